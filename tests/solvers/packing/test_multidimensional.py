"""The multidimensional knapsack against brute force."""

import random
from functools import partial

import pytest

from equikern.budget import Budget
from equikern.exact import dot
from equikern.problems import MultidimensionalKnapsack, Status
from equikern.solvers.packing import solve_packing
from equikern.solvers.packing.multidimensional import pack_dimensions
from tests.solvers.packing.reference import NUMBERS, assert_optimum, best_profit, near_a_subset

OWN_NUMBERS = {name: draw for name, draw in NUMBERS.items() if name != "beyond doubles"} | {
    "32 bits": lambda rng: rng.getrandbits(32),
    "mixed sizes": lambda rng: rng.getrandbits(rng.choice([1, 8, 30])),
}


@pytest.mark.parametrize("numbers", OWN_NUMBERS)
def test_agrees_with_brute_force(numbers, tier):
    rng, draw = random.Random(numbers), OWN_NUMBERS[numbers]
    for size in [*range(9)] * 3:
        weights = [[abs(draw(rng)) for _ in range(size)] for _ in range(rng.randint(0, 4))]
        capacities = [near_a_subset(rng, row) + max(row, default=0) // 2 for row in weights]
        profits = [draw(rng) for _ in range(size)]
        optimum = best_profit(list(zip(weights, capacities)), profits)
        assert_optimum(partial(MultidimensionalKnapsack, weights, profits, capacities), optimum)


@pytest.mark.parametrize("numbers", ["signed", "beyond doubles"])
def test_other_data_goes_to_the_general_solver(numbers):
    rng = random.Random(numbers)
    for _ in range(3):
        *weights, profits = ([NUMBERS[numbers](rng) for _ in range(6)] for _ in range(3))
        capacities = [sum(row) // 2 for row in weights]
        problem = MultidimensionalKnapsack(weights, profits, capacities)
        result = solve_packing(problem, Budget(threads=1))
        assert result.status is Status.OPTIMAL
        assert result.objective == best_profit(list(zip(weights, capacities)), profits)


class Countdown(Budget):
    """A budget that expires on its third reading."""

    def share(self, fraction):
        return self

    def within(self, seconds):
        return self

    def expired(self):
        self.__dict__["readings"] = self.__dict__.get("readings", 0) + 1
        return self.readings > 2


@pytest.mark.parametrize("tier", ["plain"], indirect=True)
def test_a_stopped_search_brackets_the_optimum(tier):
    rng = random.Random(1)
    weights = [[rng.randint(1, 1000) for _ in range(30)] for _ in range(5)]
    profits = [sum(column) // 5 + rng.randint(0, 200) for column in zip(*weights)]
    rows = [(row, sum(row) // 4) for row in weights]
    stopped = pack_dimensions(rows, profits, None, Countdown())
    optimum = dot(profits, pack_dimensions(rows, profits, None, Budget()).counts)
    assert not stopped.settled
    assert 0 < dot(profits, stopped.counts) <= optimum <= stopped.bound
