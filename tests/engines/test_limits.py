"""What each solver is said to get wrong, and that the solvers stop when they are told to."""

import random
import subprocess
import sys
import threading

import pytest

from equikern.budget import Budget
from equikern.engines import cpsat
from equikern.engines.highs import propose_solution
from equikern.engines.limits import SOLVERS, objective_problems, row_problems
from equikern.errors import InputError
from equikern.problems.linear import LinearModel, Objective, Row, Variable

MODEL = LinearModel([Variable("x", 0, 1, True), Variable("y", 0, 1, True), Variable("real", 0, 1)])


@pytest.mark.parametrize("solver", SOLVERS)
def test_small_numbers_are_safe(solver):
    assert row_problems(MODEL, Row("r", [0, 1], [30, 41], upper=50), solver) == []
    model = LinearModel(MODEL.variables, objective=Objective([0, 1], [30, 41]))
    assert objective_problems(model, solver) == []


@pytest.mark.parametrize(
    ("solver", "columns", "coefficients", "upper", "reason"),
    [
        ("highs", [0, 1], [10**15, 1], 1, "only those below 1e+15"),
        ("highs", [0, 1], [10**6, 10**6 + 1], 10**6, "let a point break it"),
        ("highs", [0, 1], [1, 1], "0.99999999", "let a point break it"),
        ("highs", [0, 2], [1, "1e-10"], 1, "drops"),
        ("highs", [0, 2], [10**8, 1], 1, "span"),
        ("highs", [0, 2], [1, "1.00000001"], 1, "differ by less"),
        ("gurobi", [0, 1], [10**4, 10**4 + 1], 10**4, "let a point break it"),
        ("cpsat", [0, 1], [10**9999, 1], 1, "less than 2^62"),
        ("cpsat", [0, 1], [2**33, 1], 1, "presolve"),
        ("cpsat", [0, 1], ["0.5", 1], 1, "not whole"),
        ("cpsat", [0, 2], [1, 1], 1, "continuous"),
    ],
)
def test_each_danger_is_named(solver, columns, coefficients, upper, reason):
    assert reason in row_problems(MODEL, Row("r", columns, coefficients, upper=upper), solver)[0]


@pytest.mark.parametrize("solver", SOLVERS)
def test_ranked_goals_are_too_wide(solver):
    model = LinearModel(MODEL.variables, objective=Objective([0, 1], [10**18, 1]))
    assert objective_problems(model, solver)


def test_an_unknown_solver_is_refused():
    with pytest.raises(InputError, match="must be one of"):
        row_problems(MODEL, Row("r", [], []), "glpk")


def test_the_limits_load_no_solver():
    code = (
        "import sys, equikern.engines.limits; exit(bool({'highspy', 'ortools'} & {*sys.modules}))"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


@pytest.mark.parametrize("search", [cpsat.search, propose_solution])
def test_a_search_without_a_deadline_ends_when_it_is_stopped(search):
    rng = random.Random(0)
    lines = [[rng.randrange(100) for _ in range(70)] for _ in range(8)]
    rows = [Row("r", range(70), line, *[sum(line) // 2] * 2) for line in lines]
    market_split = LinearModel([Variable(f"x{j}", 0, 1, True) for j in range(70)], rows)
    budget = Budget(threads=1)
    threading.Timer(0.1, budget.stop.set).start()
    assert search(market_split, budget).status == "unknown"
