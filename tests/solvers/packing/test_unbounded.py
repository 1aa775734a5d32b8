"""The unbounded knapsack against the textbook table, and at capacities that no table reaches."""

import random
from functools import partial
from itertools import product

import pytest

from equikern.budget import Budget
from equikern.exact import dot
from equikern.problems import Status, UnboundedKnapsack
from equikern.solvers.packing import solve_packing
from tests.solvers.packing.reference import NUMBERS, assert_optimum, solved


def table(weights, profits, capacity):
    best = [0]
    for room in range(1, capacity + 1):
        best.append(max([0] + [best[room - w] + p for w, p in zip(weights, profits) if w <= room]))
    return best[-1]


def correlated(rng, heaviest):
    weights = [rng.randint(heaviest // 4, heaviest) for _ in range(rng.randint(1, 8))]
    slope, shift, noise = rng.choice([1, 5]), rng.randint(-4, 4), rng.choice([0, 2])
    return weights, [slope * weight + shift + rng.randint(0, noise) for weight in weights]


def test_agrees_with_the_table(tier):
    rng = random.Random(1)
    for _ in range(300):
        weights, profits = correlated(rng, 60)
        capacity = rng.randint(0, 400)
        optimum = table(weights, profits, capacity)
        assert_optimum(partial(UnboundedKnapsack, weights, profits, capacity), optimum)


def test_a_huge_capacity_only_adds_copies_of_the_best_item(tier):
    rng = random.Random(2)
    for _ in range(60):
        weights, profits = correlated(rng, 24)
        weight, profit = max(zip(weights, profits), key=lambda item: item[1] / item[0])
        capacity = 24**2 + rng.randint(0, 50)
        optimum = table(weights, profits, capacity) + 10**30 * max(profit, 0)
        capacity += 10**30 * weight
        assert_optimum(partial(UnboundedKnapsack, weights, profits, capacity), optimum)


@pytest.mark.parametrize("numbers", NUMBERS)
def test_agrees_with_brute_force(numbers, tier):
    rng = random.Random(numbers)
    for size in [*range(5)] * 4:
        weights = [abs(NUMBERS[numbers](rng)) or 1 for _ in range(size)]
        profits = [NUMBERS[numbers](rng) for _ in range(size)]
        capacity = 4 * min(weights, default=1) + rng.randint(-1, 30) * min(weights, default=0) // 31
        points = (x for x in product(range(5), repeat=size) if dot(weights, x) <= capacity)
        if capacity < 5 * min(weights, default=1):
            optimum = max((dot(profits, x) for x in points), default=None)
            assert_optimum(partial(UnboundedKnapsack, weights, profits, capacity), optimum)


def test_a_profit_without_weight():
    assert solved(UnboundedKnapsack([3, 0], [1, 2], 5)).status is Status.UNBOUNDED
    assert solved(UnboundedKnapsack([3, 0], [1, 2], 5, 10**30 + 1)).status is Status.FEASIBLE
    assert solved(UnboundedKnapsack([3, 0], [1, 2], -1)).status is Status.INFEASIBLE
    assert solved(UnboundedKnapsack([3, 0, 0], [1, 0, -2], 7)).objective == 2


def test_no_time_gives_a_bound_but_no_proof(tier):
    weights, capacity = [1_000_003, 1_000_033], 1_000_003 * 1_000_032 - 1_000_033
    result = solve_packing(UnboundedKnapsack(weights, weights, capacity), Budget(deadline=0))
    assert (result.status, result.proof, result.bound) == (Status.FEASIBLE, None, capacity)


def test_the_frobenius_number_cannot_be_filled(tier):
    a, b = 10_007, 12_345
    assert solved(UnboundedKnapsack([a, b], [a, b], a * b - a - b)).objective == a * b - a - b - 1
