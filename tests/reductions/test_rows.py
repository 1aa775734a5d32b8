"""Whole models through `reduce`, against brute force, known answers and plain HiGHS."""

import csv
import itertools
import math
import random
from fractions import Fraction

import highspy
import pytest

import equikern
from equikern import LinearModel, Objective, Row, Variable
from equikern.certificates.file import dumps, loads
from equikern.exact import dot, parse_number
from tests.reductions.random_models import points, random_model, solutions


def reduced_and_checked(model, **options):
    reduction = equikern.reduce(model, **options)
    equikern.check(model, reduction.problem, loads(dumps(reduction.certificate)))
    return reduction


def one_row(weights, lower=None, upper=None, top=1):
    variables = [Variable(f"x{j}", 0, top, integer=True) for j in range(len(weights))]
    return LinearModel(variables, [Row("r", range(len(weights)), weights, lower, upper)])


def plain_highs(path):
    highs = highspy.Highs()
    for option, value in {"output_flag": False, "mip_rel_gap": 0.0}.items():
        highs.setOptionValue(option, value)
    assert highs.readModel(str(path)) != highspy.HighsStatus.kError
    highs.run()
    return highs


@pytest.mark.parametrize("bounded", [True, False])
@pytest.mark.parametrize("options", [{}, {"method": "frank-tardos"}, {"keep_relaxation": True}])
def test_random_models_keep_their_solutions(bounded, options):
    rng, shrank, feasible = random.Random(f"{bounded}{options}"), 0, 0
    for _ in range(150):
        model = random_model(rng, bounded)
        reduction = reduced_and_checked(model, **options)
        after = reduction.problem
        expected = solutions(model)
        assert solutions(after) == expected
        assert [row.name for row in after.rows] == [row.name for row in model.rows]
        assert after.objective == model.objective
        for row in reduction.rows:
            assert row.lower_bound <= row.l1_after <= row.l1_before
            assert row.reason
        shrank += any(row.l1_after < row.l1_before for row in reduction.rows)
        feasible += bool(expected)
    assert shrank > 110
    assert feasible > 40


@pytest.mark.parametrize("suffix", ["mps", "lp", "opb", "json", "lp.gz"])
def test_written_models_pass_check_and_lift(suffix, tmp_path):
    rng, lifted = random.Random(suffix), 0
    output, certificate = tmp_path / f"out.{suffix}", tmp_path / "out.cert"
    for _ in range(60):
        model = random_model(
            rng, bounded=rng.random() < 0.5 or suffix == "opb", binary=suffix == "opb"
        )
        equikern.reduce(model, output, certificate=certificate, shrink_objective=rng.random() < 0.5)
        equikern.check(model, output, certificate)
        written = equikern.read(output)
        found = solutions(written)
        assert len(found) == len(solutions(model))
        for point in list(found)[:1]:
            named = {variable.name: x for variable, x in zip(written.variables, point)}
            assert not model.violation(equikern.lift(certificate, named).values)
            lifted += 1
    assert lifted > 15


def test_a_shrunk_objective_orders_all_points_alike():
    rng, shrank = random.Random(5), 0
    for _ in range(100):
        model = random_model(rng)
        reduction = reduced_and_checked(model, shrink_objective=True)
        values = sorted((model.value(x), reduction.problem.value(x)) for x in points(model))
        for (old, new), (next_old, next_new) in itertools.pairwise(values):
            assert (old < next_old) == (new < next_new)
            assert new <= next_new
        shrank += reduction.rows[-1].l1_after < reduction.rows[-1].l1_before
    assert shrank > 70


def test_ranked_goals_collapse_at_any_length():
    rng, count = random.Random(3), 3000
    goals = [[rng.randint(0, 2) for _ in range(count)] for _ in range(3)]
    folded = [a * 10**18 + b * 10**12 + c * 10**6 for a, b, c in zip(*goals)]
    variables = [Variable(f"x{j}", 0, 1, integer=True) for j in range(count)]
    model = LinearModel(variables, [], Objective(range(count), folded))
    assert "too wide" in equikern.reduce(model).notes[0]
    assert reduced_and_checked(model, shrink_objective=True).rows[-1].bits_after <= 25


def test_a_kept_relaxation_admits_no_new_real_point():
    rng, shrank = random.Random(8), 0
    for _ in range(40):
        weights = [rng.randint(1, 10**9) * rng.choice([1, -1]) for _ in range(rng.randint(3, 7))]
        side = dot(weights, [rng.random() > 0.5 for _ in weights]) + rng.randint(0, 10**8)
        model = one_row(weights, *rng.choice([(None, side), (side, None), (side - 10**9, side)]))
        reduction = reduced_and_checked(model, keep_relaxation=True)
        (old,), (new,) = model.rows, reduction.problem.rows
        dense = [dict(zip(new.columns, new.coefficients)).get(j, 0) for j in range(len(weights))]
        # Every vertex of the new polytope is a corner of the box, or lies on one of its edges.
        for corner in itertools.product((0, 1), repeat=len(weights)):
            vertices = [list(corner)]
            for j, end in itertools.product(range(len(weights)), (new.lower, new.upper)):
                if dense[j] and end is not None:
                    vertices.append(list(corner))
                    vertices[-1][j] += Fraction(end - dot(dense, corner), dense[j])
            for vertex in vertices:
                if all(0 <= x <= 1 for x in vertex) and not new.violation(vertex):
                    assert not old.violation(vertex)
        shrank += reduction.rows[0].bits_after < 16
    assert shrank > 30


def test_big_m_is_tightened_from_derived_bounds():
    rng, tightened = random.Random(4), 0
    for _ in range(60):
        variables = [Variable("flow"), Variable("shift", -2, 1), Variable("on", 0, 2, integer=True)]
        weights = [rng.randint(1, 3), Fraction(rng.randint(-9, 9), 4), rng.choice([-1, 1]) * 10**9]
        side = rng.randint(-3, 3) + rng.choice([0, 2 * weights[2]])
        link = Row("link", range(3), weights, *rng.choice([(None, side), (side, None)]))
        model = LinearModel(variables, [Row("supply", [0], [2], upper=7), link])
        reduction = reduced_and_checked(model)
        quarters = [Fraction(k, 4) for k in range(-9, 17)]
        for point in itertools.product(quarters[9:], quarters[:14], range(3)):
            assert bool(model.violation(point)) == bool(reduction.problem.violation(point))
        if reduction.rows[1].changed:
            tightened += 1
            assert reduction.problem.variables[0].upper == Fraction(7, 2)
    assert tightened > 20


def test_missing_bounds_are_derived_through_other_rows_and_written_out():
    variables = [Variable(name, integer=True) for name in "xyz"]
    rows = [Row("wide", [0, 1], [10**20 + 1, -(10**20)], upper=5), Row("cap", [1], [3], upper=13)]
    after = reduced_and_checked(LinearModel(variables, rows)).problem
    assert [variable.upper for variable in after.variables] == [4, 4, None]
    assert after.rows[0].coefficients == (1, -1)


def test_known_rows_come_back_minimal(cases):
    with (cases / "rows.csv").open() as stream:
        for line in csv.DictReader(stream):
            model = one_row(line["weights"].split(), upper=line["bound"])
            (row,) = reduced_and_checked(model).rows
            assert row.minimal
            assert row.l1_after <= int(line["best_known_l1"])


def test_plain_highs_is_exact_on_the_reduced_cases(cases, tmp_path):
    output, certificate, solution = (tmp_path / name for name in ("m.mps", "m.cert", "m.sol"))
    with (cases / "answers.csv").open() as stream:
        for line in csv.DictReader(stream):
            wide = "lexicographic" in line["file"]
            for options in [{"shrink_objective": wide}, {"fit": "highs"}]:
                equikern.reduce(cases / line["file"], output, certificate=certificate, **options)
                equikern.check(cases / line["file"], output, certificate)
                highs = plain_highs(output)
                assert highs.modelStatusToString(highs.getModelStatus()).lower() == line["status"]
                highs.writeSolution(str(solution), 0)
                expected = parse_number(line["objective"]) if line["objective"] else None
                assert equikern.lift(certificate, solution).objective == expected


def test_no_time_leaves_rows_as_they_were():
    rng = random.Random(1)
    weights = [rng.getrandbits(100) for _ in range(30)]
    model = one_row(weights, upper=sum(weights) // 2)
    reduction = reduced_and_checked(model, time_limit=0)
    assert reduction.problem == model
    assert reduction.shortfalls
    assert not reduction.rows[0].minimal
    assert reduction.rows[0].reason == "time limit reached"


def test_a_small_memory_limit_steps_down():
    rng = random.Random(1)
    weights = [rng.getrandbits(2000) for _ in range(32)]
    model = one_row(weights, upper=sum(weights) // 2)
    (plenty,), (little,) = (reduced_and_checked(model, memory_limit=m).rows for m in (None, "1MB"))
    assert plenty.minimal
    assert not little.minimal
    assert little.lower_bound <= plenty.l1_after < little.l1_after <= little.l1_before


def test_frank_tardos_takes_enormous_rows_down_without_a_search():
    rng = random.Random(20)
    weights = [rng.getrandbits(4096) for _ in range(20)]
    reduction = reduced_and_checked(
        one_row(weights, upper=sum(weights) // 2), method="frank-tardos"
    )
    assert reduction.rows[0].bits_after < 1000
    assert '"search"' not in dumps(reduction.certificate)


def test_a_thousand_near_equal_weights_fall_below_25_bits():
    rng = random.Random(40)
    weights = [10**40 + rng.randrange(1000) for _ in range(1000)]
    assert reduced_and_checked(one_row(weights, upper=sum(weights[::2]))).rows[0].bits_after < 25


def test_numbers_beyond_the_interpreters_text_limit(tmp_path):
    model = one_row([10**5000 + 1, 2 * 10**5000, 7 * 10**4999], upper=27 * 10**4999)
    paths = [tmp_path / name for name in ("in.lp", "out.mps", "out.cert")]
    equikern.write(model, paths[0])
    assert equikern.reduce(paths[0], paths[1], certificate=paths[2]).to_json()["complete"]
    assert equikern.check(*paths).steps == ("replace-rows",)


def test_the_weighted_rows_of_p2756(data):
    reduction = reduced_and_checked(equikern.read(data / "mps" / "p2756.mps.gz"))
    norms = [
        report.l1_after
        for row, report in zip(reduction.original.rows, reduction.rows)
        if len(row.columns) <= 20 and len(set(map(abs, row.coefficients))) > 1
    ]
    norms = [norm for norm in norms if norm]  # Five of these rows always hold.
    assert len(norms) == 368
    assert math.exp(sum(map(math.log, norms)) / 368) <= 342


@pytest.mark.filterwarnings("ignore::equikern.EquikernWarning")
def test_every_public_model_is_reduced_and_confirmed(data, tmp_path):
    refused = []
    for folder in ("mps", "mps-format", "lp", "opb"):
        for path in sorted((data / folder).iterdir()):
            output = tmp_path / f"out.{folder.partition('-')[0]}"
            try:
                equikern.reduce(path, output, certificate=tmp_path / "cert", time_limit=1)
            except equikern.InputError as error:
                assert error.line  # noqa: PT017
                refused.append(path.name[:10])
            else:
                equikern.check(path, output, tmp_path / "cert")
    assert refused == ["warnings.m", "factor-mod"]


@pytest.mark.parametrize(
    ("name", "optimum"),
    {"p0033": 3089, "p0282": 258411, "lseu": 1120, "gt2": 21166, "flugpl": 1201500}.items(),
)
def test_published_optima_survive(name, optimum, data, tmp_path):
    reduction = equikern.reduce(data / "mps" / f"{name}.mps.gz", tmp_path / "out.lp")
    assert any(row.changed for row in reduction.rows)
    plain_highs(tmp_path / "out.lp").writeSolution(str(tmp_path / "out.sol"), 0)
    assert reduction.lift(tmp_path / "out.sol").objective == optimum
