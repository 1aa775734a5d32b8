"""The proximity kernel: its size, its answers, and what its certificate steps refuse."""

import random
from dataclasses import replace
from fractions import Fraction

import pytest

from equikern.budget import Budget
from equikern.certificates.proximity import EmptyRelaxation, Proximity
from equikern.errors import CheckError, UnsupportedError
from equikern.exact import dot
from equikern.problems.linear import LinearModel, Objective, Row, Variable
from equikern.reductions.proximity import kernel_bound, proximity_bound, proximity_kernel
from equikern.solvers.linear import solve_linear
from tests.engines.models import enumerated, lifted, solutions

BUDGET = Budget(threads=1)


def integers(count, lower=0, upper=None):
    return [Variable(f"x{j}", lower, upper, integer=True) for j in range(count)]


def test_the_bound_is_that_of_the_theorem():
    assert [proximity_bound(1, 3), proximity_bound(2, 5)] == [7, 2 * 21**2]


@pytest.mark.parametrize("digits", [10, 30, 60, 100])
def test_numbers_stay_under_the_bound_as_the_sides_grow(digits):
    rng = random.Random(digits)
    matrix = [[rng.randint(1, 9) for _ in range(6)] for _ in range(3)]
    point = [rng.randrange(10**digits) for _ in range(6)]
    rows = [Row(f"r{i}", range(6), a, *[dot(a, point)] * 2) for i, a in enumerate(matrix)]
    rows[2] = replace(rows[2], lower=None)
    model = LinearModel(integers(6), rows, Objective(range(6), [3, 1, 4, 1, 5, 9], 10**digits))
    outcome = proximity_kernel(model, BUDGET)
    kernel = outcome.problem
    assert all(0 == v.lower <= v.upper <= 2 * proximity_bound(3, 9) for v in kernel.variables)
    sides = [abs(side or 0) for row in kernel.rows for side in (row.lower, row.upper)]
    assert max(sides) <= kernel_bound(3, 6, 9)
    assert kernel.objective.constant == 0
    best = lifted(model, outcome, solve_linear(kernel, BUDGET).values)
    assert model.violation(best) is None
    assert model.value(best) == solve_linear(model, BUDGET).objective


def test_the_kernel_agrees_with_enumeration():
    rng, shrunk, seen = random.Random(0), 0, set()
    for _ in range(80):
        line, side = [rng.choice([-3, -2, 2, 3, 1]) for _ in range(2)], rng.randint(-60, 120)
        sides = rng.choice([(side, side), (None, side), (side, None), (side, side + 1)])
        goal = rng.choice(
            [None, Objective(range(2), [rng.randint(-5, 5), 3], 1, rng.random() < 0.5)]
        )
        model = LinearModel(integers(2, -4, 30), [Row("r", range(2), line, *sides)], goal)
        outcome = proximity_kernel(model, BUDGET)
        kernel, (status, optimum) = outcome.problem, enumerated(model)
        assert enumerated(kernel)[0] == status
        if points := solutions(kernel):
            pick = max if goal and goal.maximize else min
            best = lifted(model, outcome, pick(points, key=lambda x: kernel.value(x) or 0))
            assert (model.violation(best), model.value(best)) == (None, optimum)
        else:
            outcome.steps[0].verify(model)
        shrunk += all(v.upper < 20 for v in kernel.variables)
        seen.add((status, outcome.steps[0].rule))
    assert shrunk == 80
    assert {("optimal", "proximity"), ("infeasible", "empty-relaxation")} <= seen


def test_a_feasible_relaxation_may_leave_an_infeasible_kernel():
    big = 10**50
    rows = [Row("odd", [0, 1], [1, 2], big + 1, big + 1), Row("even", [0, 2], [1, 2], big, big)]
    outcome = proximity_kernel(LinearModel(integers(3), rows), BUDGET)
    assert outcome.steps[0].rule == "proximity"
    assert solve_linear(outcome.problem, BUDGET).status == "infeasible"


def test_what_has_no_kernel_says_so():
    endless = LinearModel(integers(1), objective=Objective([0], [1], maximize=True))
    assert "unbounded" in proximity_kernel(endless, BUDGET).shortfalls[0]
    assert "time limit" in proximity_kernel(endless, Budget(deadline=0)).shortfalls[0]
    with pytest.raises(UnsupportedError, match="integer variables only"):
        proximity_kernel(LinearModel([Variable("x")]), BUDGET)


COVER = LinearModel(integers(2), [Row("r", [0, 1], [2, 3], lower=100)], Objective([0, 1], [1, 1]))
THIRD = Fraction(1, 3)


def test_an_optimal_vertex_is_accepted():
    Proximity([0, 100 * THIRD], [THIRD]).verify(COVER)


@pytest.mark.parametrize(
    ("step", "model", "complaint"),
    [
        (Proximity([50, 0], [THIRD]), COVER, "do not prove"),
        (Proximity([50, 0], [Fraction(1, 2)]), COVER, "do not prove"),
        (Proximity([0, 33], [THIRD]), COVER, "not in the relaxation"),
        (Proximity([0], [THIRD]), COVER, "wrong length"),
        (Proximity([0, 100 * THIRD], []), COVER, "one dual"),
        (Proximity([THIRD, 100 * THIRD], [0]), replace(COVER, objective=None), "fractions"),
        (Proximity([0], []), LinearModel([Variable("x")]), "plain integer"),
        (EmptyRelaxation([1]), COVER, "does not prove"),
        (EmptyRelaxation([0]), COVER, "does not prove"),
        (EmptyRelaxation([]), COVER, "one entry"),
        (EmptyRelaxation([]), LinearModel([Variable("x")]), "plain integer"),
    ],
)
def test_a_tampered_step_is_refused(step, model, complaint):
    with pytest.raises(CheckError, match=complaint):
        step.verify(model)
