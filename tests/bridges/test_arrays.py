"""NumPy arrays and pandas columns work wherever lists do, with no wrap-around."""

from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import equikern
from equikern.bridges.scipy import to_model

pytestmark = pytest.mark.filterwarnings("error::equikern.errors.EquikernWarning")

NUMBERS = {
    "int8": [127, 126, 100],
    "int64": [2**63 - 1, 2**63 - 2, 2**62 + 1],
    "uint64": [2**64 - 1, 2**64 - 2, 2**63 + 1],
    "float32": [Fraction(7, 10), Fraction(3, 10), Fraction(1, 10)],
    "object": [10**40 + 1, 10**40, Fraction(10**40, 3)],
}

MAKERS = {
    "knapsack": lambda v, limit: equikern.Knapsack(v, v, limit),
    "unbounded": lambda v, limit: equikern.UnboundedKnapsack(v, v, limit),
    "multidimensional": lambda v, limit: equikern.MultidimensionalKnapsack([v, v, v], v, v),
    "subset sum": lambda v, limit: equikern.SubsetSum(v, limit),
    "load balancing": lambda v, limit: equikern.LoadBalancing(v, np.array([1, 2, 3]), np.int8(2)),
    "cutting stock": lambda v, limit: equikern.CuttingStock(v, pd.Series([1, 2, 3]), limit),
    "row": lambda v, limit: equikern.Row("row", np.arange(3), v, upper=limit),
    "milp": lambda v, limit: to_model(v, bounds=(0, v), constraints=([v, v, v], 0, v)),
    "vector": lambda v, limit: tuple(equikern.vector(v, np.int64(1)).vector),
}


@pytest.fixture(params=NUMBERS)
def dtype(request):
    return request.param


@pytest.fixture(params=[np.array, pd.Series])
def column(request, dtype):
    return request.param(np.array(NUMBERS[dtype], dtype=dtype))


@pytest.mark.parametrize("kind", MAKERS)
def test_a_column_reads_as_the_list_does(kind, column, dtype):
    numbers = NUMBERS[dtype]
    assert MAKERS[kind](column, sum(numbers[1:])) == MAKERS[kind](numbers, sum(numbers[1:]))


def test_sums_do_not_wrap_around(column, dtype):
    total = sum(NUMBERS[dtype][:2])
    result = equikern.solve(equikern.Knapsack(column, column, total))
    assert (result.solution, result.objective) == ([1, 1, 0], total)


def test_a_float_column_does_not_round_its_neighbour():
    frame = pd.DataFrame({"large": [2**62 + 1], "small": [0.5]})
    row = to_model([1, 1], constraints=(frame, 0, 1)).rows[0]
    assert row.coefficients == (2**62 + 1, Fraction(1, 2))


def test_a_float32_that_has_lost_digits_draws_a_warning():
    with pytest.warns(equikern.EquikernWarning):
        equikern.SubsetSum(np.array([2**24 + 1], np.float32), 1)
