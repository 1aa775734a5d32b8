"""Subset sum by a set of reachable sums held as the bits of one integer."""

import math
from collections.abc import Sequence

from equikern.budget import Budget
from equikern.solvers.packing.answer import UNDECIDED, Answer


def bitset_bytes(items: int, limit: int) -> int:
    """Estimate the memory of `fill_by_bitset`."""
    return (2 * math.isqrt(items) + 8) * (limit // 7 + 32)


def fill_by_bitset(weights: Sequence[int], limit: int, budget: Budget) -> Answer:
    """Pick positive weights, none above the limit, with the greatest sum within it.

    Only one set in about sqrt(n) is kept; those between are made again on the way back.
    """
    stride, window = math.isqrt(len(weights)) + 1, (2 << limit) - 1
    reachable, used, saved = 1, 0, []
    while used < len(weights) and reachable.bit_length() <= limit and not budget.expired():
        if used % stride == 0:
            saved.append(reachable)
        reachable |= (reachable << weights[used]) & window
        used += 1
    total = reachable.bit_length() - 1
    if used < len(weights) and total < limit:
        return UNDECIDED
    counts = [0] * len(weights)
    for first in reversed(range(0, used, stride)):
        if budget.expired():
            return UNDECIDED
        items, window = range(first, min(first + stride, used)), (2 << total) - 1
        before = [saved.pop() & window]
        for item in items[:-1]:
            before.append(before[-1] | (before[-1] << weights[item]) & window)
        for item in reversed(items):
            if not before.pop() >> total & 1:
                counts[item] = 1
                total -= weights[item]
    return Answer(counts, True)
