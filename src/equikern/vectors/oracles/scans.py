"""The compiled scans of meet in the middle. All sums are below 2**WORD_BITS."""

import numpy as np

from equikern.compiled import compiled
from equikern.vectors.oracles.base import Array

_NOTHING = -(1 << 62)


@compiled
def sorted_sums(sums: Array, order: Array) -> Array:
    """Return ``sums[order]`` without holding the GIL."""
    result = np.empty(len(order), np.int64)
    for place in range(len(order)):
        result[place] = sums[order[place]]
    return result


@compiled
def best_pairs(
    left: Array, right: Array, fitting: Array, inside: bool, count: int
) -> tuple[Array, Array]:
    """Find `count` pairs of greatest sum inside the limit, or of least sum outside it.

    Pair (i, j) is inside when ``j < fitting[i]``, and `fitting` never rises, so one sweep
    over each half is enough.
    """
    values = np.full(count, _NOTHING, np.int64)
    lefts, rights = np.zeros(count, np.int64), np.zeros(count, np.int64)
    sign = 1 if inside else -1
    seen, peak, partner, weakest, found = 0, _NOTHING, 0, 0, 0
    for step in range(len(left)):
        i = len(left) - 1 - step if inside else step
        allowed = fitting[i] if inside else len(right) - fitting[i]
        while seen < allowed:
            j = seen if inside else len(right) - 1 - seen
            if sign * right[j] > peak:
                peak, partner = sign * right[j], j
            seen += 1
        if allowed and sign * left[i] + peak > values[weakest]:
            values[weakest], lefts[weakest], rights[weakest] = sign * left[i] + peak, i, partner
            found = min(found + 1, count)
            weakest = 0
            for place in range(count):
                if values[place] < values[weakest]:
                    weakest = place
    return lefts[:found], rights[:found]
