"""The knapsack family through `reduce`, against brute force."""

import itertools
import random
from fractions import Fraction

import pytest

import equikern
from equikern import Knapsack, MultidimensionalKnapsack, SubsetSum, UnboundedKnapsack


def numbers(rng, count):
    scale = rng.choice([1, Fraction(1, 1000)])
    return [
        scale * rng.choice([0, 2**90, *(rng.getrandbits(90) + 2**88 for _ in range(6))])
        for _ in range(count)
    ]


def random_program(rng, kind):
    count = rng.randint(0, 3 if kind == "unbounded" else 6)
    weights, others, profits = (numbers(rng, count) for _ in range(3))
    capacity, target = sum(weights[::2]), rng.choice([None, sum(profits[1::2])])
    return {
        "knapsack": lambda: Knapsack(weights, profits, capacity, target),
        "unbounded": lambda: UnboundedKnapsack(
            [w or 2**89 for w in weights], profits, capacity, target
        ),
        "several": lambda: MultidimensionalKnapsack(
            [weights, others], profits, [capacity, sum(others[:2])], target
        ),
        "sum": lambda: SubsetSum(weights, target=capacity + rng.choice([0, 0, 1])),
        "best sum": lambda: SubsetSum(weights, capacity=capacity + 2**80),
    }[kind]()


def ranking(problem, count, top):
    valid = [x for x in itertools.product(range(top + 1), repeat=count) if not problem.violation(x)]
    return sorted(valid, key=lambda x: problem.value(x) or 0)


@pytest.mark.parametrize("kind", ["knapsack", "unbounded", "several", "sum", "best sum"])
@pytest.mark.parametrize("method", ["smallest", "frank-tardos"])
def test_a_program_keeps_its_kind_solutions_and_their_order(kind, method, tmp_path):
    rng, shrank = random.Random(kind), 0
    paths = [tmp_path / name for name in ("in.json", "out.json", "out.cert")]
    for _ in range(25):
        problem = random_program(rng, kind)
        equikern.write(problem, paths[0])
        reduction = equikern.reduce(
            *paths[:2], certificate=paths[2], shrink_objective=True, method=method
        )
        equikern.check(*paths)
        after = equikern.read(paths[1])
        assert type(after) is type(problem)
        size = len(problem.as_model().variables), 7 if kind == "unbounded" else 1
        assert ranking(after, *size) == ranking(problem, *size)
        shrank += max((row.bits_after for row in reduction.rows), default=0) < 60
    assert shrank > 20


@pytest.mark.parametrize("suffix", ["mps", "lp", "opb"])
@pytest.mark.parametrize("kind", ["knapsack", "unbounded", "several", "sum", "best sum"])
def test_a_program_written_as_a_model_lifts_to_its_optimum(kind, suffix, tmp_path):
    rng = random.Random(kind)
    output, certificate = tmp_path / f"out.{suffix}", tmp_path / "out.cert"
    for _ in range(8):
        problem = random_program(rng, kind)
        count = len(problem.as_model().variables)
        if not count:
            continue
        equikern.reduce(problem, output, certificate=certificate)
        equikern.check(problem, output, certificate)
        lifted = equikern.lift(certificate, equikern.solve(output))
        best = ranking(problem, count, 12 if kind == "unbounded" else 1)[-1:]
        assert (lifted.values is not None) == bool(best)
        assert lifted.objective == (problem.value(best[0]) if best else None)


def test_binary_copies_keep_odd_counts(tmp_path):
    problem = UnboundedKnapsack([3], [1], 16)
    reduction = equikern.reduce(problem, tmp_path / "out.opb")
    assert reduction.lift(equikern.solve(reduction.problem)).solution == [5]
