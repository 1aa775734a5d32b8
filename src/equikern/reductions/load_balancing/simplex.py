"""A revised simplex method in integers that takes new columns as it goes."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import TypeAlias

from equikern.reductions.load_balancing.configurations import weigh
from equikern.reductions.load_balancing.tasks import Task

Column: TypeAlias = tuple[tuple[int, int], ...]
"""The (row, entry) pairs of a column, without zeros."""


class Simplex:
    """Minimise the cost of columns that add up to `targets`, none of which is negative.

    The first basis is the unit columns, each at a cost of `penalty`. The caller sees to it that
    the cost is bounded below. Values and prices are kept multiplied by `scale`, the determinant
    of the basis.
    """

    def __init__(self, targets: Sequence[int], penalty: int) -> None:
        size = len(targets)
        self.scale = 1
        self._basis: list[Column] = [((row, 1),) for row in range(size)]
        # Each row is a row of the inverse, then the value of its basic column.
        self._rows = [[int(i == j) for j in range(size)] + [targets[i]] for i in range(size)]
        self._totals = [penalty] * size + [penalty * sum(targets)]

    @property
    def prices(self) -> list[int]:
        """The dual value of each row, times `scale`."""
        return self._totals[:-1]

    @property
    def cost(self) -> int:
        """The cost of the current solution, times `scale`."""
        return self._totals[-1]

    def solution(self) -> dict[Column, Fraction]:
        """Return the columns in use and their amounts."""
        return {
            column: Fraction(row[-1], self.scale)
            for column, row in zip(self._basis, self._rows)
            if row[-1]
        }

    def optimise(self, costs: Mapping[Column, int], floor: int | None = None) -> Task[None]:
        """Pivot until none of these columns lowers the cost, or the cost is down to `floor`."""
        while costs and (floor is None or self.cost > floor * self.scale):
            gain, column = max((weigh(self._totals, c) - costs[c] * self.scale, c) for c in costs)
            if gain <= 0:
                return
            self._enter(column, gain)
            yield len(costs) + len(self._rows) ** 2 // 8

    def _enter(self, column: Column, gain: int) -> None:
        rates = [weigh(row, column) for row in self._rows]
        leaving = self._leaving(rates)
        pivot, lead, scale = rates[leaving], self._rows[leaving], self.scale

        def eliminated(row: list[int], rate: int) -> list[int]:
            if rate == 0 and pivot == scale:
                return row
            # Bareiss: the division leaves no remainder.
            return [(entry * pivot - rate * other) // scale for entry, other in zip(row, lead)]

        self._rows = [
            row if row is lead else eliminated(row, rate) for row, rate in zip(self._rows, rates)
        ]
        self._totals = eliminated(self._totals, gain)
        self._basis[leaving], self.scale = column, pivot

    def _leaving(self, rates: Sequence[int]) -> int:
        """Choose a row by the lexicographic ratio test, which cannot cycle."""
        tied = [row for row, rate in enumerate(rates) if rate > 0]
        position = -1
        while len(tied) > 1:
            least = tied[0]
            for row in tied:
                if (
                    self._rows[row][position] * rates[least]
                    < self._rows[least][position] * rates[row]
                ):
                    least = row
            entry, rate = self._rows[least][position], rates[least]
            tied = [row for row in tied if self._rows[row][position] * rate == entry * rates[row]]
            position += 1
        return tied[0]
