"""Boxes and target rows keep what they say they keep, and false claims are refused."""

import itertools
import random
from dataclasses import replace
from fractions import Fraction

import pytest

import equikern
from equikern.certificates.static import AssumedBox, ProvedBox, TargetRow
from equikern.errors import CheckError, InputError, UnsupportedError
from equikern.problems import Indicator, LinearModel, Objective, Row, SpecialOrderedSet, Variable
from equikern.reductions.static import bound_variables, with_target
from equikern.vectors.norm_bounds import upper_bound

WINDOW = 7


def random_model(rng):
    size = rng.randint(1, 3)
    variables = [
        Variable(f"x{k}", rng.choice([None, 0, -2, 1]), rng.choice([None, None, 4]), integer=True)
        for k in range(size)
    ]

    def terms():
        return [Fraction(rng.randint(-4, 4), rng.choice([1, 1, 3])) for _ in range(size)]

    sides = [(None, 3), (Fraction(-5, 2), None), (2, 2), (-1, 6), (None, None)]
    rows = [
        Row(f"r{k}", range(size), terms(), *rng.choice(sides)) for k in range(rng.randint(0, 3))
    ]
    return LinearModel(variables, rows, Objective(range(size), terms(), 5, rng.random() < 0.5))


def solutions(model):
    window = itertools.product(range(-WINDOW, WINDOW + 1), repeat=len(model.variables))
    return {point for point in window if model.violation(point) is None}


def replayed(model, outcome):
    for step in outcome.steps:
        step.verify(model)
        model = step.apply(model)
    assert model == outcome.problem
    return model


@pytest.mark.parametrize("seed", range(25))
def test_a_given_bound_keeps_exactly_the_solutions_within_it(seed):
    model = random_model(random.Random(seed))
    boxed = replayed(model, bound_variables(model, 3))
    assert solutions(boxed) == {x for x in solutions(model) if max(map(abs, x)) <= 3}


@pytest.mark.parametrize("seed", range(25))
def test_a_target_keeps_exactly_the_solutions_that_reach_it(seed):
    model = random_model(random.Random(seed))
    question = replayed(model, with_target(model, Fraction(13, 2)))
    sense = 1 if model.objective.maximize else -1
    assert question.objective is None
    assert solutions(question) == {
        x for x in solutions(model) if sense * (model.value(x) - 6.5) >= 0
    }


def test_the_checker_accepts_the_papadimitriou_steiglitz_bound():
    boxed = 0
    for seed in range(400):
        model = random_model(random.Random(seed))
        outcome = bound_variables(model, None)
        assert all(None not in variable.hull for variable in replayed(model, outcome).variables)
        boxed += any(isinstance(step, ProvedBox) for step in outcome.steps)
    assert boxed > 200


def test_bounds_that_the_rows_imply_need_no_caveat():
    model = LinearModel(
        [Variable(x, integer=True) for x in "xy"], [Row("r", [0, 1], [3, 5], 15, 15)]
    )
    outcome = bound_variables(model, None)
    assert [variable.upper for variable in replayed(model, outcome).variables] == [5, 3]
    assert not any(step.caveat for step in outcome.steps)


def chain(length, factor):
    """x0 >= 1/2 and x(k+1) >= factor * x(k), over free integers: the least solution is huge."""
    variables = [Variable(f"x{k}", None, None, integer=True) for k in range(length)]
    rows = [Row(f"r{k}", [k, k + 1], [-1, Fraction(1, factor)], lower=0) for k in range(length - 1)]
    return LinearModel(variables, [Row("start", [0], [1], lower=Fraction(1, 2)), *rows])


def test_the_proved_box_holds_the_least_solution_when_that_is_huge():
    model, least = chain(8, 1000), [1000**k for k in range(8)]
    outcome = bound_variables(model, None)
    assert outcome.problem.violation(least) is None
    assert "only feasibility is kept" in outcome.notes[-1]
    with pytest.raises(CheckError, match="too small"):
        ProvedBox(least[-1] - 1).verify(model)


def test_a_far_bound_on_a_variable_counts_as_a_right_hand_side():
    variables = [Variable("x", 10**30, None, integer=True), Variable("y", None, 0, integer=True)]
    model = LinearModel(variables, [Row("r", [0, 1], [7, 1], 0, 0)])
    assert replayed(model, bound_variables(model, None)).violation([10**30, -7 * 10**30]) is None
    with pytest.raises(CheckError, match="too small"):
        ProvedBox(7 * 10**30 - 1).verify(model)


PLAIN = chain(2, 2)


@pytest.mark.parametrize(
    "change",
    [
        {"variables": [PLAIN.variables[0], Variable("y")]},
        {"variables": [PLAIN.variables[0], Variable("y", 2, None, True, semicontinuous=True)]},
        {"rows": [Row("r", [0], [1], lower=1, indicator=Indicator(1))]},
        {"sets": [SpecialOrderedSet("s", 1, [0, 1], [1, 2])]},
    ],
)
def test_the_proved_box_needs_plain_integer_rows(change):
    model = replace(PLAIN, **change)
    with pytest.raises(UnsupportedError, match="give a bound of your own"):
        bound_variables(model, None)
    with pytest.raises(CheckError, match="plain rows"):
        ProvedBox(10**100).verify(model)


def test_tampered_steps_are_refused():
    with pytest.raises(CheckError, match="negative"):
        AssumedBox(-1).verify(PLAIN)
    with pytest.raises(CheckError, match="no objective"):
        TargetRow("target", 3).verify(PLAIN)
    with pytest.raises(CheckError, match="taken"):
        TargetRow("start", 3).verify(replace(PLAIN, objective=Objective()))


def test_requests_that_cannot_be_met_are_named():
    with pytest.raises(InputError, match="x has no value"):
        bound_variables(LinearModel([Variable("x", 5, None, integer=True)]), 4)
    with pytest.raises(InputError, match="100,000 digits"):
        bound_variables(chain(2000, 10**30), None)
    with pytest.raises(InputError, match="objective"):
        with_target(PLAIN, 1)


def test_the_target_row_gets_a_free_name():
    model = LinearModel(PLAIN.variables, [Row("target", [0], [1], 0)], Objective([1], [1]))
    assert replayed(model, with_target(model, 4)).rows[-1] == Row("target_", [1], [1], upper=4)


@pytest.mark.parametrize("seed", range(8))
def test_the_static_instance_is_small_and_has_the_solutions_within_the_bound(seed):
    rng = random.Random(seed)
    entries = [rng.getrandbits(300), -rng.getrandbits(300), rng.getrandbits(300)]
    side = entries[0] + 2 * entries[1] + 3 * entries[2]
    variables = [Variable(name, integer=True) for name in "xyz"]
    rows = [Row("r", range(3), entries, side, rng.choice([side, None]))]
    model = LinearModel(variables, rows, Objective(range(3), entries[::-1]))
    target = model.value([1, 2, 3])
    reduction = equikern.reduce(model, bound=4, objective_target=target)
    assert len(equikern.check(model, reduction.problem, reduction.certificate).caveats) == 2
    kept = {x for x in solutions(model) if max(x) <= 4 and model.value(x) <= target}
    assert solutions(reduction.problem) == kept
    assert all(row.l1_after <= upper_bound(4, 4) for row in reduction.rows)


def test_the_automatic_bound_goes_through_files(tmp_path):
    model, small, proof = chain(3, 10), tmp_path / "small.lp", tmp_path / "proof"
    equikern.reduce(model, small, certificate=proof, bound="auto", time_limit=1)
    assert "proved-box" in equikern.check(model, small, proof).steps
    assert equikern.lift(proof, [1, 10, 100]).values == (1, 10, 100)
