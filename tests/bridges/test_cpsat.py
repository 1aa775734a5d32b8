"""The CP-SAT bridge, against CP-SAT itself."""

import random
from fractions import Fraction

import pytest
from ortools.sat.python import cp_model

import equikern
from equikern.bridges import cpsat as bridge
from tests.bridges.models import BEST, CAPACITY, OPTIMUM, PROFITS, WEIGHTS


def knapsack():
    model = cp_model.CpModel()
    x = [model.new_bool_var("same name") for _ in WEIGHTS]
    model.add(cp_model.LinearExpr.weighted_sum(x, WEIGHTS) <= CAPACITY)
    model.maximize(cp_model.LinearExpr.weighted_sum(x, PROFITS) + 7)
    return model, x


def run(model):
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    return solver, solver.solve(model)


def test_a_model_that_cp_sat_refuses_is_solved():
    model, x = knapsack()
    assert run(model)[1] == cp_model.MODEL_INVALID
    result = equikern.solve(model)
    assert result.objective == OPTIMUM + 7
    assert tuple(map(result.value, x)) == BEST
    assert result.boolean_value(~x[0]) is not result.boolean_value(x[0])
    assert result.value(2**61 * x[3] + 1) == 2**61 * BEST[3] + 1
    assert result.value(0.1 * x[3]) == Fraction(BEST[3], 10)


def test_cp_sat_accepts_the_reduced_model():
    model, x = knapsack()
    model.add_hint(x[0], 1)
    model.add_decision_strategy(x, cp_model.CHOOSE_FIRST, cp_model.SELECT_MAX_VALUE)
    before = str(model.proto)
    reduced = equikern.reduce(model)
    assert str(model.proto) == before
    assert list(reduced.proto.solution_hint.vars) == [0]
    assert len(reduced.proto.search_strategy) == 1
    with pytest.raises(equikern.InputError, match="no solution"):
        bridge.lift(reduced, cp_model.CpSolver())
    solver, status = run(reduced)
    assert (status, solver.objective_value) == (cp_model.OPTIMAL, OPTIMUM + 7)
    assert tuple(map(solver.value, x)) == tuple(map(bridge.lift(reduced, solver).value, x)) == BEST


def random_model(rng):
    model = cp_model.CpModel()
    flags = [model.new_bool_var("") for _ in range(5)]
    domain = cp_model.Domain.from_values([-4, -1, 0, 1, 5])
    x = [*flags, model.new_int_var(-3, 3, "x"), model.new_int_var_from_domain(domain, "y")]

    def literals(count):
        return [rng.choice([flag, ~flag]) for flag in rng.choices(flags, k=count)]

    def total():
        return sum(rng.randint(1, 9) * rng.choice([-1, 1]) * variable for variable in x)

    for constraint in (
        model.add(total() <= rng.randint(-9, 9)),
        model.add(total() == rng.randint(-9, 9)),
        model.add(x[5] != x[6] + rng.randint(-3, 3)),
        model.add_bool_or(literals(2)),
        model.add_bool_and(literals(2)),
    ):
        constraint.only_enforce_if(literals(rng.randint(0, 2)))
    rng.choice([model.add_at_most_one, model.add_exactly_one])(literals(3))
    model.add_assumptions(literals(rng.randint(0, 1)))
    rng.choice([model.minimize, model.maximize])(rng.choice([1, 0.5]) * total() + 3)
    return model


def test_random_models_agree_with_cp_sat():
    rng, solvable = random.Random(1), 0
    for _ in range(30):
        model = random_model(rng)
        solver, status = run(model)
        result, reduced = bridge.solve(model, jobs=1), bridge.reduce(model, jobs=1)
        second, second_status = run(reduced)
        assert second_status == status
        if status == cp_model.OPTIMAL:
            solvable += 1
            assert bridge.lift(reduced, second).objective == result.objective
            assert result.objective == pytest.approx(solver.objective_value)
        else:
            assert result.status is equikern.Status.INFEASIBLE
    assert 10 <= solvable < 30


def test_other_constraints_are_refused_by_name():
    model, x = knapsack()
    model.add_all_different(x[:2]).with_name("apart")
    with pytest.raises(equikern.UnsupportedError, match="apart is of the kind all_diff"):
        bridge.solve(model)


def test_digits_that_cp_sat_lost_are_reported():
    model, x = knapsack()
    model.maximize((2**70 + 1) * x[0])
    with pytest.warns(equikern.EquikernWarning, match="as floats"):
        bridge.to_model(model)
    model.add(2**62 * x[0] + 2**62 * x[0] + x[1] <= 5)
    with pytest.raises(equikern.InputError, match="overflowed"):
        bridge.to_model(model)
