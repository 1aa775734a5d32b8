"""The simplex method in rational arithmetic, for ``min c·x`` with ``Ax = 0`` and bounds on x.

The dual method reaches a feasible basis, with costs shifted where the start is not dual feasible;
the primal method then restores the true costs. Both fall back on Bland's rule when they stall, so
they end on every input.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from flint import fmpq

from equikern.budget import Budget
from equikern.engines.factor import Factor, Sparse, subtract

STALL = 30
"""Pivots without progress after which Bland's rule takes over."""

_ZERO = fmpq(0)
_ONE = fmpq(1)


class Basis(NamedTuple):
    """The basic columns, and the other columns that rest at their upper bound."""

    basic: Sequence[int]
    at_upper: frozenset[int] = frozenset()


@dataclass(frozen=True)
class Matrix:
    """One sparse matrix, by columns and by rows."""

    columns: Sequence[Sparse]
    rows: Sequence[Sparse]


class Simplex:
    """One run from a given basis. No lower bound may exceed its upper bound.

    Raises `factor.Singular` if the start is not a basis, and LimitReached at the budget's end.
    """

    def __init__(
        self,
        matrix: Matrix,
        costs: Sequence[Any],
        lower: Sequence[Any],
        upper: Sequence[Any],
        start: Basis,
        budget: Budget,
    ) -> None:
        self._matrix, self._costs, self._budget = matrix, costs, budget
        self._lower, self._upper = lower, upper
        self._basic = list(start.basic)
        self._stalled = 0
        self._refactor()
        self._price()
        self._shifted = False
        self.values = [_ZERO] * len(costs)
        self._place(start.at_upper)

    def basis(self) -> Basis:
        """Return the current basis."""
        upper, values = self._upper, self.values
        resting = (j for j, end in enumerate(upper) if end is not None and values[j] == end)
        return Basis(tuple(self._basic), frozenset(resting))

    def duals(self) -> Sparse:
        """Return the row multipliers of the current basis."""
        costs = self._costs
        return self._factor.solve_transposed(
            {position: costs[j] for position, j in enumerate(self._basic) if costs[j]}
        )

    def reach_feasibility(self) -> Sparse | None:
        """Make `values` feasible and return None, or return the multipliers of a Farkas proof."""
        while violated := self._most_violated():
            position, target = violated
            inverse_row, row = self._tableau_row(position)
            excess = self.values[self._basic[position]] - target
            entering = self._dual_ratio_test(row, excess > 0)
            if entering is None:
                return {i: entry if excess > 0 else -entry for i, entry in inverse_row.items()}
            self._stalled = 0 if self._reduced.get(entering) else self._stalled + 1
            column = self._factor.solve(self._matrix.columns[entering])
            self._move(entering, column, excess / row[entering])
            self._exchange(position, entering, row)
        return None

    def optimize(self) -> Sparse | None:
        """From feasible `values`, reach an optimum and return None, or return an improving ray."""
        if not self._shifted:
            return None
        self._price()
        self._stalled = 0
        while (entering := self._most_improving()) is not None:
            self._budget.check()
            sign = 1 if self._reduced[entering] < 0 else -1
            column = self._factor.solve(self._matrix.columns[entering])
            ray = {self._basic[position]: -sign * entry for position, entry in column.items()}
            ray[entering] = fmpq(sign)
            blocked = min(self._room(ray), default=None)
            if blocked is None:
                return ray
            step, leaving = blocked
            self._stalled = 0 if step else self._stalled + 1
            self._move(entering, column, sign * step)
            if leaving != entering:
                position = self._basic.index(leaving)
                self._exchange(position, entering, self._tableau_row(position)[1])
        return None

    def _refactor(self) -> None:
        self._budget.check()
        self._factor = Factor([self._matrix.columns[j] for j in self._basic], self._budget)

    def _price(self) -> None:
        self._reduced: Sparse = {j: cost for j, cost in enumerate(self._costs) if cost}
        for i, multiplier in self.duals().items():
            subtract(self._reduced, multiplier, self._matrix.rows[i])

    def _place(self, at_upper: frozenset[int]) -> None:
        """Rest each non-basic column where its reduced cost wants it, else shift that cost."""
        basic = set(self._basic)
        sides: Sparse = {}
        for j, (lower, upper) in enumerate(zip(self._lower, self._upper)):
            if j in basic:
                continue
            reduced = self._reduced.get(j)
            wants_upper = reduced < 0 if reduced else j in at_upper
            value, other = (upper, lower) if wants_upper else (lower, upper)
            if value is None:
                value = _ZERO if other is None else other
                if reduced:
                    self._reduced[j], self._shifted = _ZERO, True
            if value:
                self.values[j] = value
                subtract(sides, value, self._matrix.columns[j])
        for position, value in self._factor.solve(sides).items():
            self.values[self._basic[position]] = value

    def _most_violated(self) -> tuple[int, Any] | None:
        """Pick a basic column outside its bounds; return its position and the bound it breaks."""
        found = []
        for position, j in enumerate(self._basic):
            value, lower, upper = self.values[j], self._lower[j], self._upper[j]
            if lower is not None and value < lower:
                found.append((lower - value, j, position, lower))
            elif upper is not None and value > upper:
                found.append((value - upper, j, position, upper))
        if not found:
            return None
        return (min(found, key=lambda entry: entry[1]) if self._stalled > STALL else max(found))[2:]

    def _tableau_row(self, position: int) -> tuple[Sparse, Sparse]:
        inverse_row = self._factor.solve_transposed({position: _ONE})
        row: Sparse = {}
        for i, entry in inverse_row.items():
            subtract(row, -entry, self._matrix.rows[i])
        return inverse_row, {j: entry for j, entry in row.items() if entry}

    def _can_move(self, j: int, up: bool) -> bool:
        end = self._upper[j] if up else self._lower[j]
        return end is None or bool(self.values[j] != end)

    def _dual_ratio_test(self, row: Sparse, falling: bool) -> int | None:
        basic, bland = set(self._basic), self._stalled > STALL
        candidates = (
            (abs(self._reduced.get(j, _ZERO) / entry), 0 if bland else -abs(entry), j)
            for j, entry in row.items()
            if j not in basic and self._can_move(j, (entry > 0) == falling)
        )
        best = min(candidates, default=None)
        return None if best is None else best[2]

    def _most_improving(self) -> int | None:
        found = [j for j, cost in self._reduced.items() if cost and self._can_move(j, cost < 0)]
        if self._stalled > STALL:
            return min(found, default=None)
        return max(found, key=lambda j: abs(self._reduced[j]), default=None)

    def _room(self, ray: Sparse) -> list[tuple[Any, int]]:
        """List how far each column lets the point move along a ray."""
        ends = ((j, self._upper[j] if rate > 0 else self._lower[j]) for j, rate in ray.items())
        return [((end - self.values[j]) / ray[j], j) for j, end in ends if end is not None]

    def _move(self, entering: int, column: Sparse, step: Any) -> None:
        self.values[entering] += step
        for position, entry in column.items():
            self.values[self._basic[position]] -= step * entry

    def _exchange(self, position: int, entering: int, row: Sparse) -> None:
        if reduced := self._reduced.get(entering):
            subtract(self._reduced, reduced / row[entering], row)
        self._basic[position] = entering
        self._refactor()
