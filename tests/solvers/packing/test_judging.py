"""The packing problems judge a solution as their linear models do."""

from fractions import Fraction
from itertools import product

import pytest

from equikern.problems import Knapsack, MultidimensionalKnapsack, SubsetSum, UnboundedKnapsack

WEIGHTS, PROFITS = [2, 3, Fraction(1, 2)], [3, -1, Fraction(5, 2)]
PROBLEMS = [
    *(
        kind(WEIGHTS, PROFITS, 4, goal)
        for kind in (Knapsack, UnboundedKnapsack)
        for goal in (None, 3)
    ),
    *(MultidimensionalKnapsack([WEIGHTS, PROFITS], PROFITS, [4, 3], goal) for goal in (None, 3)),
    *(SubsetSum([2, -2, 3], 0, nonempty=flag) for flag in (False, True)),
    *(SubsetSum([2, -2, 3], capacity=2, nonempty=flag) for flag in (False, True)),
]


@pytest.mark.parametrize("problem", PROBLEMS)
def test_the_direct_judgement_is_the_models(problem):
    model = problem.as_model()
    for point in product([-1, 0, Fraction(1, 2), 1, 2], repeat=3):
        assert problem.violation(point) == model.violation(point)
        assert problem.value(point) == model.value(point)
    assert problem.violation([0, 0]) == "there are 2 values for 3 variables"
