"""The PuLP bridge, with CBC on the reduced problems."""

from fractions import Fraction

import pulp
import pytest

import equikern
from equikern.bridges import pulp as bridge
from tests.bridges.models import BEST, CAPACITY, OPTIMUM, PROFITS, WEIGHTS

pytestmark = pytest.mark.filterwarnings(
    "ignore::DeprecationWarning", "error::equikern.errors.EquikernWarning"
)


def knapsack(total=sum):
    problem = pulp.LpProblem("knapsack", pulp.LpMaximize)
    x = [pulp.LpVariable(f"x{item}", cat="Binary") for item in range(5)]
    problem += pulp.lpDot(PROFITS, x) + 7
    problem += total(weight * item for weight, item in zip(WEIGHTS, x)) <= CAPACITY, "room"
    return problem, x


def test_solving_sets_the_users_variables():
    problem, x = knapsack()
    result = equikern.solve(problem)
    assert result.objective == pulp.value(problem.objective) == OPTIMUM + 7
    assert tuple(item.value() for item in x) == BEST
    assert pulp.LpStatus[problem.status] == "Optimal"


@pytest.mark.parametrize("options", [{}, {"fit": 3, "shrink_objective": True}])
def test_cbc_is_right_on_the_reduced_problem(options):
    problem, x = knapsack()
    before = problem.toDict()
    reduced = equikern.reduce(problem, **options)
    assert problem.toDict() == before
    assert bridge.reduction_of(reduced).original == bridge.to_model(problem)
    with pytest.raises(equikern.InputError, match="solve it first"):
        bridge.lift(reduced)
    reduced.solve(pulp.PULP_CBC_CMD(msg=False))
    assert bridge.lift(reduced).objective == OPTIMUM + 7
    assert tuple(item.value() for item in x) == BEST


def test_a_wrong_solution_is_not_lifted():
    problem, x = knapsack()
    reduced = bridge.reduce(problem)
    for variable in reduced.variables():
        variable.varValue = 1
    with pytest.raises(equikern.CheckError, match="room"):
        bridge.lift(reduced)
    assert x[0].value() is None
    with pytest.raises(equikern.InputError, match="not returned by reduce"):
        bridge.lift(problem)


def test_lp_sum_loses_digits_and_draws_one_warning():
    with pytest.warns(equikern.EquikernWarning, match="lpSum") as caught:
        bridge.to_model(knapsack(pulp.lpSum)[0])
    assert sum(entry.category is equikern.EquikernWarning for entry in caught) == 1


def test_continuous_values_are_exact_and_sets_bind():
    problem = pulp.LpProblem("sets", pulp.LpMaximize)
    x, y = pulp.LpVariable("x", 0, 5), pulp.LpVariable("y", 0, 0.3)
    problem += x + y
    problem += Fraction(3, 7) * x + Fraction(1, 2) * y <= Fraction(1, 7)
    problem.sos1["either"] = {x: 1, y: 2}
    assert bridge.solve(problem).objective == x.value() == Fraction(1, 3)
    reduced = bridge.reduce(problem)
    assert len(reduced.sos1) == 1
    assert bridge.solve(reduced).objective == Fraction(1, 3)


def test_a_continuous_value_from_cbc_is_recomputed_exactly():
    problem = pulp.LpProblem("mixed", pulp.LpMaximize)
    x, on = pulp.LpVariable("x", 0, 5), pulp.LpVariable("on", cat="Binary")
    problem += 3 * x - on
    problem += x <= 10**18 * on
    problem += 3 * x + on == 3
    reduced = bridge.reduce(problem)
    reduced.solve(pulp.PULP_CBC_CMD(msg=False))
    assert (bridge.lift(reduced).objective, x.value()) == (1, Fraction(2, 3))


def test_statuses_without_an_optimum():
    problem = pulp.LpProblem("statuses", pulp.LpMaximize)
    x = pulp.LpVariable("x", 0, cat="Integer")
    problem += x >= 2
    bridge.solve(problem)
    assert (problem.status, x.value() >= 2) == (pulp.LpStatusOptimal, True)
    problem += 1 * x
    bridge.solve(problem)
    assert problem.status == pulp.LpStatusUnbounded
    problem += 2 * x == 7
    bridge.solve(problem)
    assert (problem.status, x.value()) == (pulp.LpStatusInfeasible, None)


def test_an_unknown_category_is_refused():
    problem = pulp.LpProblem("odd")
    problem += pulp.LpVariable("x", cat="integer") >= 1
    with pytest.raises(equikern.UnsupportedError, match="category integer"):
        bridge.solve(problem)
