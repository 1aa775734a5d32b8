"""Small random models with awkward numbers, and their solution sets by brute force."""

import itertools
from fractions import Fraction

from equikern import LinearModel, Objective, Row, Variable
from equikern.exact import dot
from tests.vectors.test_shrink import random_weights

GRID = range(-3, 5)
"""The values that brute force tries; they reach past every finite bound."""


def coefficients(rng, count):
    weights = random_weights(rng, count)
    scale = rng.choice([1, 1, 1, Fraction(1, 10**17), Fraction(1, 3), 10**30])
    return [rng.choice([weight * scale] * 7 + [0]) for weight in weights]


def random_row(rng, name, count):
    columns = rng.sample(range(count), rng.randint(1, count))
    weights = coefficients(rng, len(columns))

    def side():
        near = dot(weights, [rng.randint(0, 2) for _ in columns])
        return near + rng.choice([0, 0, 0, 1, -1, Fraction(1, 2), 10**90, -(10**90)])

    low, high = sorted([side(), side()])
    sides = rng.choice([(None, high), (None, high), (low, None), (low, high), (low, low)])
    return Row(name, columns, weights, *sides)


def random_model(rng, bounded=True, binary=False):
    count = rng.randint(1, 6 if binary else 4)
    boxes = [(0, 1)] if binary else [(0, 1), (0, 1), (0, 3), (-2, 2), (1, 1), (Fraction(-3, 2), 2)]
    boxes += [] if bounded else [(0, None), (0, None), (None, 2), (None, None)]
    variables = [Variable(f"v{j}", *rng.choice(boxes), integer=True) for j in range(count)]
    rows = [random_row(rng, f"r{i}", count) for i in range(rng.randint(1, 3))]
    objective = Objective(
        range(count), coefficients(rng, count), rng.randint(0, 3), rng.random() < 0.5
    )
    return LinearModel(variables, rows, objective)


def points(model):
    values = [[x for x in (*GRID, -40, 90) if not v.violation(x)] for v in model.variables]
    return itertools.product(*values)


def solutions(model):
    return {point for point in points(model) if not model.violation(point)}
