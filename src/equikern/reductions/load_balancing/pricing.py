"""Find heavy configurations exactly: the knapsack oracle of column generation.

A depth-first search is pruned by a dynamic program over the load. The program's table groups
loads into cells, so its size does not depend on the times; it is refined when the search is slow.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from equikern.budget import LimitReached
from equikern.reductions.load_balancing.configurations import Configuration, Configurations
from equikern.reductions.load_balancing.tasks import Task
from equikern.reductions.load_balancing.walk import compiled_walk, walk

FIRST_CELLS = 3_000
"""The cells in a row of the first table."""

MOST_ENTRIES = 1 << 25
"""The entries of the finest table, if memory allows."""

SLICE = 50_000
"""The steps of the search between two pauses."""

INTERPRETED_STEPS = 300_000
"""The steps after which loading the compiled search pays."""

NARROW = 1 << 60
"""Loads and weights below this cannot overflow int64, even added to the mark of a dead end."""


@dataclass(frozen=True)
class Priced:
    """Configurations above a threshold and, if the search was exhaustive, a weight none exceeds."""

    found: list[Configuration]
    ceiling: int | None


class Pricer:
    """Searches sets of configurations, and remembers how fine a table they have needed."""

    def __init__(self, memory: int) -> None:
        self.memory = memory
        self.cells = FIRST_CELLS

    def heaviest(
        self, space: Configurations, weights: Sequence[int], threshold: int, hurry: bool = False
    ) -> Task[Priced]:
        """Find, for each type, the heaviest configuration above `threshold` that it leads.

        In a `hurry` a long search ends as soon as it has found any.
        """
        while True:
            search = _Search(space, weights, threshold, self.cells, self.memory, listing=False)
            yield search.setup_effort
            while not search.over and not (search.is_slow and search.can_refine):
                yield search.advance()
                if hurry and search.is_slow and search.found():
                    break
            if search.is_slow and search.can_refine:
                self.cells *= 4
            found = search.found()
            if search.over:
                return Priced(found, search.ceiling())
            if hurry and found:
                return Priced(found, None)

    def every(
        self, space: Configurations, weights: Sequence[int], threshold: int, most: int
    ) -> Task[list[Configuration] | None]:
        """List all configurations above `threshold`; None if there are more than `most`."""
        search = _Search(space, weights, threshold, self.cells, self.memory, listing=True)
        found = search.found()
        while not search.over:
            yield search.advance() + len(search.order)
            if search.level == len(search.order):
                reached = search.configuration(search.path[0], 0)
                found += [reached] if reached in space else []
            if len(found) > most:
                return None
        return found


class _Search:
    """One run of `walk`, with its table."""

    steps_so_far: ClassVar[int] = 0

    def __init__(
        self,
        space: Configurations,
        weights: Sequence[int],
        threshold: int,
        cells: int,
        memory: int,
        listing: bool,
    ) -> None:
        caps = {
            j: min(cap, space.high // space.times[j]) for j, cap in enumerate(space.caps) if cap
        }
        caps.update(
            {j: min(1, caps[j]) for j, other in space.conflicts if j == other and j in caps}
        )
        self.order = sorted((j for j in caps if caps[j] > 0), key=lambda j: -space.times[j])
        size = len(self.order)
        self.threshold = threshold
        self.empty = threshold < 0 and () in space
        self.level = 0 if size and space.low <= space.high else -1
        self.steps = self.setup_effort = self.entries = 0
        self.can_refine = False
        self.jobs: Any = [[row[j] for j in self.order] for row in (space.times, weights, caps)]
        self.jobs.append([threshold] * size)
        if self.over:
            return
        span = abs(threshold) + sum(abs(weights[j]) * caps[j] for j in self.order) + 1
        self.narrow = max(span, space.high) < NARROW
        entry_bytes = 8 if span < NARROW else 48 + span.bit_length() // 7
        finest = min(MOST_ENTRIES, memory // (2 * entry_bytes)) // (size + 1)
        if finest < 1 or 16 * size * size > memory:
            raise LimitReached("memory limit reached")
        unit = space.high // min(cells, finest) + 1
        width = space.high - max(0, space.low)
        self.can_refine = unit > 1 and cells < finest
        self.shape = (size, unit, width, listing)
        self.table = _bounds(self.jobs, space.high, width, unit, span)
        self.entries = self.table.size
        passes = sum(cap.bit_length() for cap in self.jobs[2])
        self.setup_effort = passes * (4 + self.table.shape[1] // (700 if span < NARROW else 15))
        self.clashes: Any = _clashes(self.order, space.conflicts)
        self.path: Any = [[start] * size for start in (self.jobs[2][0] + 1, space.high, 0, 0)]
        self.best: Any = None
        if unit == 1 and not listing and not space.conflicts:
            self._aim(space.high)

    @property
    def over(self) -> bool:
        return self.level < 0

    @property
    def is_slow(self) -> bool:
        """Whether the search has cost more than its table."""
        return self.steps > max(SLICE, self.entries // (1 if self.entries and self.narrow else 16))

    def _aim(self, high: int) -> None:
        """Raise each floor to just below its optimum, which an exact table gives away."""
        times, weights, caps, floors = self.jobs
        for job, (time, weight, cap) in enumerate(zip(times, weights, caps)):
            after = self.table[job + 1, high - time :: -time][:cap].tolist()
            top = max(copies * weight + rest for copies, rest in enumerate(after, 1))
            floors[job] = max(floors[job], top - 1)

    def advance(self) -> int:
        """Search for one slice, and return the effort."""
        size = len(self.order)
        if self.narrow and _Search.steps_so_far + size * size > INTERPRETED_STEPS:
            if not isinstance(self.jobs, np.ndarray):
                self.jobs, self.path, self.clashes, self.best = (
                    np.array(part, dtype=np.int64)
                    for part in (self.jobs, self.path, self.clashes, self._best(np.zeros))
                )
            run, table = compiled_walk(), self.table
        else:
            self.best = self._best(lambda shape: [[0] * size for _ in range(size)])
            run = walk
            table = self.table if self.table.dtype == object else self.table.data
        self.level, left = run(
            self.jobs, self.path, table, self.clashes, self.best, self.level, self.shape, SLICE
        )
        self.steps += SLICE - left
        _Search.steps_so_far += SLICE - left
        return 1 + (SLICE - left) // (80 if self.narrow else 2)

    def _best(self, blank: Any) -> Any:
        return blank((len(self.order),) * 2) if self.best is None else self.best

    def configuration(self, copies: Any, leader: int) -> Configuration:
        held = np.flatnonzero(copies[leader:]).tolist()
        return tuple(sorted((self.order[leader + j], int(copies[leader + j])) for j in held))

    def found(self) -> list[Configuration]:
        leaders = [j for j in range(len(self.order)) if self.steps and self.best[j][j]]
        return [()] * self.empty + [self.configuration(self.best[j], j) for j in leaders]

    def ceiling(self) -> int:
        return int(max(self.threshold, 0 if self.empty else self.threshold, *self.jobs[3]))


def _bounds(jobs: Sequence[Sequence[int]], high: int, width: int, unit: int, span: int) -> Any:
    """Bound the weight that each tail of the types can add, for each cell of the room left.

    A room from which the window cannot be reached is marked by a weight below ``-2 * span``.
    """
    times, weights, caps = jobs[:3]
    cells = high // unit + 1
    table: NDArray[Any] = np.empty((len(times) + 1, cells), np.int64 if span < NARROW else object)
    table[-1] = -4 * span
    table[-1, : width // unit + 1] = 0
    for job in reversed(range(len(times))):
        row, cap = table[job], caps[job]
        row[:] = table[job + 1]
        while cap:
            copies, cap = cap - cap // 2, cap // 2
            shift, inexact = divmod(copies * times[job], unit)
            gain = row[: cells - shift] + copies * weights[job]
            np.maximum(row[shift:], gain, out=row[shift:])
            if inexact:  # The room may drop into the next cell.
                np.maximum(row[shift + 1 :], gain[:-1], out=row[shift + 1 :])
    return table


def _clashes(order: Sequence[int], conflicts: frozenset[tuple[int, int]]) -> list[list[int]]:
    """List for each level the earlier levels that it conflicts with, padded with -1."""
    levels = {job: level for level, job in enumerate(order)}
    earlier: list[list[int]] = [[] for _ in order]
    for job, other in conflicts:
        if job != other and job in levels and other in levels:
            first, second = sorted((levels[job], levels[other]))
            earlier[second].append(first)
    length = max(map(len, earlier)) + 1
    return [row + [-1] * (length - len(row)) for row in earlier]
