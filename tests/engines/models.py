"""Seeded small integer models with awkward numbers, and their answers by enumeration."""

from fractions import Fraction
from itertools import product

from equikern.problems.linear import LinearModel, Objective, Row, Variable


def numbers(rng, count, bits):
    """Draw random, near-tied, ranked, fractional or mixed-size numbers."""
    kind = rng.choice(["random", "random", "tied", "ranked", "fraction", "mixed"])
    base = rng.getrandbits(bits) | 1 << bits - 1
    draw = {
        "random": lambda: rng.getrandbits(bits),
        "tied": lambda: base + rng.randint(-3, 3),
        "ranked": lambda: base * rng.randint(0, 3) + rng.randint(0, 9),
        "fraction": lambda: Fraction(rng.getrandbits(bits), rng.choice([3, 10, 1 << bits])),
        "mixed": lambda: rng.getrandbits(rng.randint(1, bits)),
    }[kind]
    signs = rng.choice([[1], [1, -1], [1, 1, 1, -1, 0]])
    return [draw() * rng.choice(signs) for _ in range(count)]


def random_model(rng, bits, width=7, general=True):
    """Draw a bounded model whose rows pass through, or just beside, one point."""
    variables = []
    for j in range(width):
        lower = rng.choice([0, 0, 0, -1, 2]) if general else 0
        span = rng.choice([1, 1, 1, 2, 3, 0]) if general else 1
        variables.append(Variable(f"x{j}", lower, lower + span, integer=True))
    point = [rng.randint(v.lower, v.upper) for v in variables]
    rows = []
    for i in range(rng.randint(1, 3)):
        columns = rng.sample(range(width), rng.randint(max(1, width // 2), width))
        weights = numbers(rng, len(columns), bits)
        side = sum(w * point[j] for w, j in zip(weights, columns)) + rng.choice([0, 0, 0, 1, -1])
        ranged = side - abs(weights[0]), side
        sides = rng.choice([(None, side), (None, side), (side, None), (side, side), ranged])
        rows.append(Row(f"r{i}", columns, weights, *sides))
    costs = numbers(rng, width, rng.choice([4, bits]))
    objective = Objective(range(width), costs, rng.randint(-5, 5), maximize=rng.random() < 0.5)
    return LinearModel(variables, rows, objective if rng.random() < 0.9 else None)


def solutions(model):
    """List every solution of a model of bounded integers."""
    ranges = [range(v.hull[0], v.hull[1] + 1) for v in model.variables]
    return [point for point in product(*ranges) if model.violation(point) is None]


def enumerated(model):
    """Return the status and the optimal value of a model of bounded integers."""
    values = [model.value(point) for point in solutions(model)]
    if not values:
        return "infeasible", None
    if model.objective is None:
        return "feasible", None
    return "optimal", max(values) if model.objective.maximize else min(values)


def lifted(model, outcome, point):
    """Verify the steps of an outcome, and lift a point of its problem back through them."""
    models = [model]
    for step in outcome.steps:
        step.verify(models[-1])
        models.append(step.apply(models[-1]))
    assert models.pop() == outcome.problem
    for step in reversed(outcome.steps):
        point = step.lift(models.pop(), point)
    return list(point)
