"""The generators of a cone and their sum, against brute force and linear programming."""

import itertools
import random
from fractions import Fraction

import numpy as np
import pytest
from scipy.optimize import nnls

from equikern.errors import InputError
from equikern.exact import dot
from equikern.vectors.cones import cone_generators, generator_sum
from equikern.vectors.norm_bounds import generator_bound, hardest_vector, upper_bound


def ranks(weights, delta):
    """The place of each point of the box among all values; equivalent vectors agree on it."""
    box = itertools.product(range(-delta, delta + 1), repeat=len(weights))
    values = [dot(weights, point) for point in box]
    place = {value: rank for rank, value in enumerate(sorted(set(values)))}
    return [place[value] for value in values]


def signs(vector):
    return [(entry > 0) - (entry < 0) for entry in vector]


@pytest.mark.parametrize("seed", range(60))
def test_generators_span_exactly_the_cone_within_the_lemmas_bound(seed):
    rng = random.Random(seed)
    size, largest = rng.randint(1, 4), rng.choice([1, 2, 9])
    matrix = [
        [rng.randint(-largest, largest) for _ in range(size)] for _ in range(rng.randint(0, 6))
    ]
    generators = cone_generators(matrix, size)
    for generator in generators:
        assert all(dot(row, generator) >= 0 for row in matrix)
        assert 0 < sum(map(abs, generator)) <= generator_bound(size, largest)
    columns = np.array([*generators, [0] * size], dtype=float).T
    for point in itertools.product(range(-2, 3), repeat=size):
        if all(dot(row, point) >= 0 for row in matrix):
            assert nnls(columns, np.array(point, dtype=float))[1] < 1e-7


def test_a_square_cone_has_its_four_edges():
    faces = [[1, 0, 1], [-1, 0, 1], [0, 1, 1], [0, -1, 1], [1, 1, 2], [0, 0, 1]]
    assert cone_generators(faces, 3) == [(-1, -1, 1), (-1, 1, 1), (1, -1, 1), (1, 1, 1)]


@pytest.mark.parametrize("seed", range(60))
def test_generator_sum_is_equivalent_within_the_bound_and_keeps_signs(seed):
    rng = random.Random(seed)
    size, delta = rng.choice([(1, 3), (2, 5), (3, 1), (3, 3), (4, 1), (4, 2), (5, 1)])
    pool = [0, 1, -2, Fraction(1, 3), 10**30, *(rng.randint(-(2**200), 2**200) for _ in range(9))]
    weights = rng.choices(pool, k=size)
    vector = generator_sum(weights, delta)
    assert ranks(vector, delta) == ranks(weights, delta)
    assert sum(map(abs, vector)) <= upper_bound(size, delta)
    assert signs(vector) == signs(weights)


@pytest.mark.parametrize(("size", "delta"), [(2, 7), (3, 3), (4, 2), (5, 1)])
def test_powers_of_delta_cannot_shrink(size, delta):
    hardest = hardest_vector(size, delta)
    assert generator_sum([entry * 10**20 for entry in hardest], delta) == hardest


def test_degenerate_and_oversized_input():
    assert generator_sum([], 1) == ()
    assert generator_sum([0, 0], 2) == (0, 0)
    with pytest.raises(InputError, match="limit"):
        generator_sum(range(10_000), 1)
    with pytest.raises(InputError, match="2 entries in 3 dimensions"):
        cone_generators([[1, 2]], 3)
