"""Reduced block-structured programs keep their blocks and their solutions."""

import itertools
import random

import pytest

import equikern
from equikern.exact import dot
from equikern.problems.blocks import NFold, TwoStage


def wide_rows(rng, count, width):
    """Rows of near-tied, huge entries, so that an equation has several solutions."""
    pool = [0, *(rng.getrandbits(200) for _ in range(2))]
    return [[rng.choice(pool) * rng.choice([1, 2, -1]) for _ in range(width)] for _ in range(count)]


def n_fold(rng):
    """Three bricks of two variables, of which the first two have the same block."""
    brick, other = ([rng.randint(0, 2) for _ in range(2)] for _ in range(2))
    point = [brick, brick, other]
    block, [top] = wide_rows(rng, 1, 2), wide_rows(rng, 1, 6)
    blocks = [block, block, wide_rows(rng, 1, 2)]
    rhs = [[dot(row, x) for row in matrix] for matrix, x in zip(blocks, point)]
    linking = [[top[start : start + 2]] for start in (0, 2, 4)]
    side = dot(top, itertools.chain(*point))
    return NFold(linking, blocks, [side], rhs, upper=[2] * 6, objective=range(6))


def two_stage(rng):
    """Two shared variables and three scenarios of one, of which the first two are the same."""
    shared, same, other = (
        [rng.randint(0, 2) for _ in range(2)],
        wide_rows(rng, 2, 3),
        wide_rows(rng, 1, 3),
    )
    scenarios = [same, same, other]
    return TwoStage(
        [[row[:2] for row in rows] for rows in scenarios],
        [[row[2:] for row in rows] for rows in scenarios],
        [[dot(row, [*shared, 1]) for row in rows] for rows in scenarios],
        upper=[2] * 5,
    )


def solutions(problem, values=range(3)):
    model = problem.as_model()
    box = itertools.product(values, repeat=len(model.variables))
    return {x: model.value(x) for x in box if model.violation(x) is None}


@pytest.mark.parametrize("build", [n_fold, two_stage])
@pytest.mark.parametrize("seed", range(12))
def test_blocks_stay_blocks_and_equal_blocks_stay_equal(build, seed):
    problem = build(random.Random(seed))
    reduction = equikern.reduce(problem)
    small = reduction.problem
    equikern.check(problem, small, reduction.certificate)
    assert type(small) is type(problem)
    assert solutions(small) == solutions(problem) != {}
    assert all(abs(entry) < 2**12 for row in small.as_model().rows for entry in row.coefficients)
    per_block = (
        ("blocks", "block_rhs") if build is n_fold else ("first_stage", "second_stage", "rhs")
    )
    for name in per_block:
        assert getattr(small, name)[0] == getattr(small, name)[1]


def test_derived_bounds_are_stored_so_that_no_solution_appears():
    big = 10**30
    problem = NFold([[[big + 1, big + 2]]] * 2, [[[1, 1]]] * 2, [4 * big + 5], [[2], [2]])
    small = equikern.reduce(problem).problem
    assert max(small.linking[0][0]) < 100
    assert solutions(small, range(-1, 6)) == solutions(problem, range(-1, 6)) != {}


def test_an_equation_without_solutions_stays_one():
    problem = TwoStage([[[2 * 10**30]]], [[[4 * 10**30 + 2]]], [[10**30 + 1]], upper=[2, 2])
    assert solutions(equikern.reduce(problem).problem) == {}


@pytest.mark.parametrize("build", [n_fold, two_stage])
def test_files_go_through_reduce_check_and_solve(build, tmp_path):
    problem = build(random.Random(0))
    wide, small, proof = (tmp_path / name for name in ("wide.json", "small.json", "proof"))
    equikern.write(problem, wide)
    assert equikern.read(wide) == problem
    reduction = equikern.reduce(wide, small, certificate=proof)
    assert equikern.read(small) == reduction.problem
    equikern.check(wide, small, proof)
    result, expected = equikern.solve(wide), solutions(problem)
    assert result.values in expected
    assert result.objective == (min(expected.values()) if problem.objective else None)
