"""A revised simplex method in integers that takes new columns as it goes."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import TypeAlias

from flint import fmpz_mat

from equikern.reductions.load_balancing.configurations import dense, weigh
from equikern.reductions.load_balancing.tasks import Task

Column: TypeAlias = tuple[tuple[int, int], ...]
"""The (row, entry) pairs of a column, without zeros."""


class Simplex:
    """Minimise the cost of columns that add up to `targets`, none of which is negative.

    The first basis is the unit columns, each at a cost of `penalty`. The caller sees to it that
    the cost is bounded below. The current `cost`, and the `prices` that are the rows' dual values,
    are kept multiplied by `scale`, the determinant of the basis.
    """

    def __init__(self, targets: Sequence[int], penalty: int) -> None:
        size = len(targets)
        self.scale = 1
        self.prices = [penalty] * size
        self._values = list(targets)
        self.cost = penalty * sum(targets)
        self._basis: list[Column] = [((row, 1),) for row in range(size)]
        self._inverse = fmpz_mat(size, size)
        for row in range(size):
            self._inverse[row, row] = 1

    def solution(self) -> dict[Column, Fraction]:
        """Return the columns in use and their amounts."""
        amounts = zip(self._basis, self._values)
        return {column: Fraction(value, self.scale) for column, value in amounts if value}

    def optimise(self, costs: Mapping[Column, int], floor: int | None = None) -> Task[None]:
        """Pivot until none of these columns lowers the cost, or the cost is down to `floor`."""
        while costs and (floor is None or self.cost > floor * self.scale):
            gain, column = max((weigh(self.prices, c) - costs[c] * self.scale, c) for c in costs)
            if gain <= 0:
                return
            self._enter(column, gain)
            yield len(costs) + len(self._basis) ** 2 // 16

    def _enter(self, column: Column, gain: int) -> None:
        """Pivot as Bareiss does: no division leaves a remainder."""
        size, scale = len(self._basis), self.scale
        direction = self._inverse * fmpz_mat(size, 1, dense(column, size))
        rates = list(map(int, direction.entries()))
        leaving = self._leaving(rates)
        pivot, value = rates[leaving], self._values[leaving]
        lead = [self._inverse[leaving, position] for position in range(size)]
        rates[leaving] = direction[leaving, 0] = pivot - scale  # This leaves the pivot row alone.
        self._inverse = (self._inverse * pivot - direction * fmpz_mat(1, size, lead)) / scale
        self._values = [(v * pivot - rate * value) // scale for v, rate in zip(self._values, rates)]
        self.prices = [(p * pivot - gain * int(x)) // scale for p, x in zip(self.prices, lead)]
        self.cost = (self.cost * pivot - gain * value) // scale
        self._basis[leaving], self.scale = column, pivot

    def _leaving(self, rates: Sequence[int]) -> int:
        """Choose a row by the lexicographic ratio test, which cannot cycle."""
        tied = {row: self._values[row] for row, rate in enumerate(rates) if rate > 0}
        for position in range(len(rates)):
            least = next(iter(tied))
            for row, entry in tied.items():
                if entry * rates[least] < tied[least] * rates[row]:
                    least = row
            rows = [row for row in tied if tied[row] * rates[least] == tied[least] * rates[row]]
            if len(rows) == 1:
                return least
            tied = {row: int(self._inverse[row, position]) for row in rows}
        return min(tied, key=lambda row: Fraction(tied[row], rates[row]))
