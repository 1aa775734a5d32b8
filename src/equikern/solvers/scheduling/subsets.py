"""Subsets whose sum is near a goal. A subset is a mask with one bit a size."""

import heapq
from bisect import bisect_left
from collections.abc import Sequence

BITSET_TOTAL = 1 << 19
"""The largest total for which subset sums are kept as a bitset."""

HALVED_SIZES = 24
"""The most sizes that can meet in the middle; more are first paired off."""


def near_subset(sizes: Sequence[int], goal: int, side: int) -> tuple[int, int]:
    """Return a subset with a sum near the goal, and the effort spent.

    A `side` of 1 prefers sums above the goal, -1 those below, and 0 neither.
    """
    total = sum(sizes)
    goal = min(max(goal, 0), total)
    if total <= BITSET_TOTAL:
        return _by_bitset(sizes, goal, side), len(sizes) * (2 + total // 20_000)
    if len(sizes) <= HALVED_SIZES:
        return _by_halves(sizes, goal, side), 1 << len(sizes) // 2
    return _by_differencing(sizes, goal), 1 << HALVED_SIZES // 2


def _by_differencing(sizes: Sequence[int], goal: int) -> int:
    """Put the two largest on opposite sides (Karmarkar and Karp) until few sizes are left."""
    surplus = 2 * goal - sum(sizes)
    padded = [*sizes, abs(surplus)]  # With this one added, the goal is an even split.
    heap = [(-size, 1 << position) for position, size in enumerate(padded)]
    heapq.heapify(heap)
    chosen, rest = 0, sum(padded) // 2
    while len(heap) > HALVED_SIZES:
        (larger, first), (smaller, second) = heapq.heappop(heap), heapq.heappop(heap)
        chosen, rest = chosen ^ second, rest + smaller
        heapq.heappush(heap, (larger - smaller, first | second))
    flipped = _by_halves([-size for size, _ in heap], rest, 0)
    for position, (_, members) in enumerate(heap):
        chosen ^= members * (flipped >> position & 1)
    if chosen >> len(sizes) == (surplus > 0):
        chosen = ~chosen
    return chosen & (1 << len(sizes)) - 1


def _miss(total: int, goal: int, side: int) -> tuple[bool, int]:
    """Rank a sum: first those not on the wrong `side` of the goal, then the nearest."""
    return (total - goal) * side < 0, abs(total - goal)


def _by_bitset(sizes: Sequence[int], goal: int, side: int) -> int:
    """Return, as a mask, a subset whose sum misses the goal least."""
    reach = [1]
    for size in sizes:
        reach.append(reach[-1] | reach[-1] << size)
    upper = reach[-1] >> goal
    below = (reach[-1] & (2 << goal) - 1).bit_length() - 1
    above = goal + (upper & -upper).bit_length() - 1
    rest = min(below, above, key=lambda total: _miss(total, goal, side))
    chosen = 0
    for position in reversed(range(len(sizes))):
        if not reach[position] >> rest & 1:
            chosen |= 1 << position
            rest -= sizes[position]
    return chosen


def _by_halves(sizes: Sequence[int], goal: int, side: int) -> int:
    """Return what `_by_bitset` does, for sizes of any length."""
    half = len(sizes) // 2
    left, right = _subset_sums(sizes[:half]), _subset_sums(sizes[half:])
    ranked = sorted(right)
    below, above = (0, 0), (sum(sizes), len(left) - 1)
    for mask, part in enumerate(left):
        position = bisect_left(ranked, goal - part)
        if position < len(ranked) and part + ranked[position] < above[0]:
            above = part + ranked[position], mask
        if position and part + ranked[position - 1] > below[0]:
            below = part + ranked[position - 1], mask
    total, mask = min(below, above, key=lambda entry: _miss(entry[0], goal, side))
    return mask | right.index(total - left[mask]) << half


def _subset_sums(sizes: Sequence[int]) -> list[int]:
    sums = [0]
    for size in sizes:
        sums += [total + size for total in sums]
    return sums
