"""What an oracle does, and the pieces that oracles share."""

from collections.abc import Sequence
from typing import Any, NamedTuple, Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]

WORD_BITS = 61
"""Sums below 2**WORD_BITS are safe in int64, even after a few more additions."""


class Extremes(NamedTuple):
    """Points of the box on the two sides of one threshold of the original row, one a line.

    `inside` includes a point with the greatest candidate value on its side, and `outside` one
    with the least. A side that has no point has no line.
    """

    inside: Array
    outside: Array


class Oracle(Protocol):
    """Finds the points on which a candidate row is most likely to differ from the original."""

    cost: int
    """About how many array entries one call touches."""

    def extremes(self, candidate: Array, count: int) -> list[Extremes]:
        """Return about `count` points a side for each threshold; exact for the given weights.

        The candidate is non-negative, and of dtype object unless its sums fit WORD_BITS.
        """


def dtype_for(magnitude: int) -> type:
    """Choose the array type that holds sums up to `magnitude` without wrapping."""
    return np.int64 if magnitude.bit_length() <= WORD_BITS else object


def binary_pieces(size: int) -> Sequence[int]:
    """Split a range into pieces whose subsets sum to exactly the numbers ``0..size``."""
    powers = [1 << bit for bit in range(size.bit_length() - 1)]
    return [*powers, size - sum(powers)]
