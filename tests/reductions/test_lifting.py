"""Solutions as solvers give them, mapped back and judged."""

from fractions import Fraction

import pytest

import equikern
from equikern import CheckError, LinearModel, Objective, Row, Variable
from tests.reductions.test_rows import one_row, plain_highs

REDUCTION = equikern.reduce(one_row([10**20, 10**20 + 7], upper=2 * 10**20))


def test_near_integers_are_rounded_and_an_optimum_is_not_taken_on_trust(tmp_path):
    path = tmp_path / "scip.sol"
    path.write_text("solution status: optimal solution found\nobjective value: 0\nx1 0.99999997\n")
    result = REDUCTION.lift(path)
    assert (result.status, result.solution) == ("feasible", {"x0": 0, "x1": 1})


@pytest.mark.parametrize(
    ("solution", "complaint"),
    [
        ([1, 1], "row r is broken by 7"),
        ([0.5, 0], "x0 must be whole"),
        ([2, 0], "x0 is outside its bounds by 1"),
        ([1], "1 values for 2 variables"),
        ({"x0": 1}, "x1 has no value"),
        ({"x0": 1, "x1": 0, "y": 0}, "no variable y"),
        ([equikern.Pattern(1, [1])], "a schedule is no solution"),
    ],
)
def test_a_wrong_solution_is_refused_by_name(solution, complaint):
    with pytest.raises(CheckError, match=complaint):
        REDUCTION.lift(solution)


def test_a_solvers_no_is_not_a_proof():
    result = REDUCTION.lift(equikern.Result(REDUCTION.problem, equikern.Status.INFEASIBLE))
    assert result.status == "unknown"
    assert "infeasible" in result.notes[0]


def test_continuous_values_from_doubles_are_recomputed(tmp_path):
    model = LinearModel(
        [Variable("a flow", 0, 50), Variable("on", 0, 1, integer=True)],
        [Row("need", [0], [3], 10, 10), Row("link", [0, 1], [1, -(10**12)], upper=0)],
        Objective([0, 1], [1, 5]),
    )
    reduction = equikern.reduce(model, tmp_path / "m.lp")
    plain_highs(tmp_path / "m.lp").writeSolution(str(tmp_path / "m.sol"), 0)
    assert reduction.lift(tmp_path / "m.sol").solution == {"a flow": Fraction(10, 3), "on": 1}
    with pytest.raises(CheckError, match=r"row need is broken by 0\.1"):
        reduction.lift([3.3, 1])
