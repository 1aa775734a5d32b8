"""Oracles: exact searches for the points where a candidate row differs from the original."""

from collections.abc import Sequence

from equikern.budget import Budget, LimitReached
from equikern.vectors.oracles.base import WORD_BITS, Oracle
from equikern.vectors.oracles.diagram import DecisionDiagram, TooLarge
from equikern.vectors.oracles.halves import Halves, MeetInTheMiddle

_SMALL_TABLES = 1 << 14
"""Up to this many half sums, no other oracle is worth trying first."""

_ENTRIES_A_SECOND = 1 << 22
"""About how many half sums can be sorted in a second; a sort cannot be interrupted."""

_MOST_NODES = 1 << 21
"""The largest decision diagram on which the many rounds of a long row are still quick."""


def choose_oracle(
    weights: Sequence[int],
    ranges: Sequence[int],
    limits: Sequence[int],
    budget: Budget,
    most_entries: float,
) -> Oracle | None:
    """Build the cheaper oracle that fits the memory and `most_entries`; None if neither does."""
    if sum(ranges).bit_length() >= WORD_BITS:
        return None
    halves = Halves(ranges)
    fits = halves.entries <= most_entries and halves.memory(len(limits)) <= budget.memory
    if not fits or halves.entries > _SMALL_TABLES:
        most_nodes = min(most_entries, _MOST_NODES, halves.entries // 8 if fits else _MOST_NODES)
        try:
            return DecisionDiagram(weights, ranges, limits, int(most_nodes), budget)
        except TooLarge:
            pass
    if fits and halves.entries > max(budget.remaining() * _ENTRIES_A_SECOND, _SMALL_TABLES):
        raise LimitReached("time limit reached")
    return MeetInTheMiddle(weights, halves, limits, budget) if fits else None
