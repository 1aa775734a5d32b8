"""The steps of fitting refuse what would lose or invent solutions."""

from dataclasses import replace

import pytest

from equikern.budget import Budget
from equikern.certificates.carries import Piece, RowSplit, SplitRows
from equikern.certificates.digits import CopyVariables, RestateObjective, SplitVariables
from equikern.errors import CheckError
from equikern.problems.linear import LinearModel, Objective, Row, SpecialOrderedSet, Variable
from equikern.reductions.fit import fit

VARIABLES = [
    Variable("x", 0, 3, integer=True),
    Variable("y", 0, 3, integer=True),
    Variable("real", 0, 1),
    Variable("open", 0, None, integer=True),
    Variable("semi", 2, 3, integer=True, semicontinuous=True),
    Variable("member", 0, 3, integer=True),
]
ROWS = [
    Row("whole", [0, 1], [19, 28], upper=100),
    Row("mixed", [0, 2], [19, 28], upper=50),
    Row("unbounded", [0, 3], [19, -28], upper=5),
    Row("ranged", [0, 1], [19, 28], 30, 100),
]
MODEL = LinearModel(
    VARIABLES, ROWS, Objective([0, 2], [1, 1]), [SpecialOrderedSet("s", 1, [5], [1])]
)


def split(*pieces, row=0, base=10):
    return SplitRows([RowSplit(row, base, [[list(pieces)]])])


def test_a_carry_that_covers_its_range_is_accepted():
    # The low digits are 9x + 8y <= 0, so the carry runs from 0 to ceil(51 / 10).
    split(Piece(1, 0, 6)).verify(MODEL)
    split(Piece(1, 0, 1), Piece(2, 0, 1), Piece(3, 0, 1)).verify(MODEL)


@pytest.mark.parametrize(
    ("step", "complaint"),
    [
        (split(Piece(1, 0, 5)), "too narrow"),
        (split(Piece(1, 1, 6)), "too narrow"),
        (split(), "too narrow"),
        (split(Piece(1, 0, 1), Piece(3, 0, 2)), "skips values"),
        (split(Piece(1, 0, 6), Piece(0, 1, 0)), "no value"),
        (split(Piece(1, 0, 99), base=1), "at least 2"),
        (split(Piece(1, 0, 6), row=1), "continuous"),
        (split(Piece(1, -99, 99), row=2), "unbounded"),
        (split(Piece(1, -99, 99), row=3), "each side"),
        (split(Piece(1, 0, 6), row=-1), "does not exist"),
        (SplitRows([RowSplit(1, 2, [])]), "continuous"),
        (SplitRows([RowSplit(0, 2, [])] * 2), "twice"),
        (SplitVariables(1, [0]), "at least 2"),
        (SplitVariables(2, [2]), "not a bounded integer"),
        (SplitVariables(2, [3]), "not a bounded integer"),
        (SplitVariables(2, [4]), "outside linear sums"),
        (SplitVariables(2, [5]), "outside linear sums"),
        (SplitVariables(2, [0, 0]), "twice"),
        (CopyVariables([6]), "does not exist"),
        (CopyVariables([1, 1]), "twice"),
        (RestateObjective(as_variable=True), "continuous"),
    ],
)
def test_a_tampered_step_is_refused(step, complaint):
    with pytest.raises(CheckError, match=complaint):
        step.verify(MODEL)


def test_a_missing_objective_cannot_be_restated():
    with pytest.raises(CheckError, match="no objective"):
        RestateObjective(as_variable=False).verify(replace(MODEL, objective=None))


def test_new_names_avoid_those_of_the_model():
    variables = [Variable(name, 0, 1, integer=True) for name in ("carry1", "copy1", "value1")]
    row = Row("digits1", range(3), [13, 11, 7], upper=19)
    model = LinearModel(variables, [row], Objective(range(3), [5, 3, 2]))
    rows = fit(model, 1, Budget()).problem.rows
    assert len({row.name for row in rows}) == len(rows) > 1
