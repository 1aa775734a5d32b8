"""Block-structured programs mean what their matrices say."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

from equikern.errors import InputError
from equikern.problems import Row
from equikern.problems.blocks import NFold, TwoStage

N_FOLD = NFold(
    linking=[[[1, 2]], [[3, 0, 1]]],
    blocks=[[[1, -1]], [[1, 1, 1], [0, 2, -2]]],
    linking_rhs=[6],
    block_rhs=[[0], [1, 0]],
    upper=[2] * 5,
    objective=[1, 0, 5, 0, 2],
    maximize=True,
)
N_FOLD_MATRIX = [[1, 2, 3, 0, 1], [1, -1, 0, 0, 0], [0, 0, 1, 1, 1], [0, 0, 0, 2, -2]]

TWO_STAGE = TwoStage(
    first_stage=[[[1, 1]], [[2, 0], [0, 1]]],
    second_stage=[[[1]], [[1, -1], [0, 1]]],
    rhs=[[3], [2, 2]],
    upper=[2] * 5,
)
TWO_STAGE_MATRIX = [[1, 1, 1, 0, 0], [2, 0, 0, 1, -1], [0, 1, 0, 0, 1]]


@pytest.mark.parametrize(
    ("problem", "matrix", "rhs"),
    [(N_FOLD, N_FOLD_MATRIX, [6, 0, 1, 0]), (TWO_STAGE, TWO_STAGE_MATRIX, [3, 2, 2])],
)
def test_solutions_are_those_of_the_written_out_matrix(problem, matrix, rhs):
    box = list(itertools.product(range(3), repeat=5))
    expected = [x for x in box if (np.array(matrix) @ x).tolist() == rhs]
    assert expected
    assert [x for x in box if problem.violation(x) is None] == expected
    assert problem.with_numbers_of(problem.as_model()) == problem


def test_only_a_program_with_an_objective_has_a_value():
    assert N_FOLD.value([1, 1, 1, 0, 0]) == 6
    assert N_FOLD.as_model().objective.maximize
    assert TWO_STAGE.value([1, 1, 1, 1, 1]) is None


def test_arrays_and_infinite_bounds_are_taken_exactly():
    ones = np.ones((2, 1, 2), dtype=np.int64)
    problem = NFold(ones * 2**62, ones, [2**64], [[2], [2]], lower=[-np.inf, None, 0, "1/2"])
    assert problem.lower[:3] == (None, None, 0)
    assert problem.violation([1, 1, 1, 1]) is None


@pytest.mark.parametrize(
    ("problem", "change", "cause"),
    [
        (N_FOLD, {"blocks": []}, "at least one block"),
        (N_FOLD, {"blocks": 5}, "list of matrices"),
        (N_FOLD, {"blocks": [[1, -1], [1, 1]]}, "list of numbers"),
        (N_FOLD, {"block_rhs": [[0]]}, "block_rhs has 1 entries for 2 blocks"),
        (N_FOLD, {"linking_rhs": [1, 2]}, "linking matrix 1 has 1 rows"),
        (N_FOLD, {"linking": [[[1, 2]], [[3, 0]]]}, "brick 2"),
        (N_FOLD, {"upper": [1]}, "upper has 1 entries for 5 variables"),
        (TWO_STAGE, {"first_stage": [[[1]], [[2, 0], [0, 1]]]}, "the first stage"),
        (TWO_STAGE, {"rhs": [[3], [2]]}, "matrix 2 has 2 rows"),
        (TWO_STAGE, {"objective": [1]}, "objective has 1 entries"),
    ],
)
def test_shapes_that_do_not_fit_are_named(problem, change, cause):
    with pytest.raises(InputError, match=cause):
        replace(problem, **change)


@pytest.mark.parametrize(
    ("row", "cause"),
    [(Row("r", [2], [1], 1, 1), "outside its block"), (Row("r", [0], [1], 0, 1), "equation")],
)
def test_a_model_that_lost_the_structure_is_refused(row, cause):
    model = TWO_STAGE.as_model()
    with pytest.raises(InputError, match=cause):
        TWO_STAGE.with_numbers_of(replace(model, rows=[*model.rows[:2], row]))
