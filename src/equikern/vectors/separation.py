"""The constraints that an equivalent row must meet, found as they are needed.

The unknown is ``z = (v, c, 1)``: new weights, new cuts, and a constant. A constraint is a line
``a`` that demands ``a·z >= 0``.
"""

from collections.abc import Sequence

import numpy as np

from equikern.vectors.oracles.base import WORD_BITS, Array, Oracle
from equikern.vectors.question import Question
from equikern.vectors.relaxation import relaxation_lines

_GUARD_BITS = 2
"""A fractional point is rounded only if no line's slack changes by more than 2**-_GUARD_BITS."""


def in_words(numerators: Array, denominator: int, norm: int) -> Array:
    """Return a positive multiple of a point whose products with lines of that norm cannot wrap.

    It is exact for an integer point, and may be rounded for others.
    """
    values: list[int] = numerators.tolist()
    size = (max(map(abs, values)) * norm).bit_length()
    if size <= WORD_BITS:
        return numerators.astype(np.int64, copy=False)
    shift = WORD_BITS - 1 - (size - denominator.bit_length())
    if shift < norm.bit_length() + _GUARD_BITS:
        return numerators.astype(object)
    return np.array([(value << shift) // denominator for value in values], np.int64)


class Separator:
    """Finds the lines that a candidate breaks. Columns of equal `kinds` are interchangeable."""

    def __init__(self, question: Question, oracle: Oracle, kinds: Sequence[object]) -> None:
        self._question, self._oracle = question, oracle
        self._terms = len(question.weights)
        self._width = self._terms + len(question.cuts) + 1
        self._norm = sum(question.ranges) + 3
        self.fixed_lines = self._sign_and_order_lines(kinds)
        self.entries_touched = 0

    def _sign_and_order_lines(self, kinds: Sequence[object]) -> Array:
        """Demand non-negative unknowns, and falling weights within each kind.

        Some smallest row has them: of two columns of a kind, either the heavier one must stay
        heavier, or they can trade weights.
        """
        lines = np.eye(self._width - 1, self._width, dtype=np.int64)
        previous: dict[object, int] = {}
        for column, kind in enumerate(kinds):
            if kind in previous:
                lines[previous[kind], column] = -1
            previous[kind] = column
        return lines

    def _nearest(self, weights: Array) -> Array:
        """Return the lines of the points that these weights put nearest to the wrong side."""
        self.entries_touched += self._oracle.cost
        blocks = []
        extremes = self._oracle.extremes(weights, 2 * self._terms)
        for threshold, sides in zip(self._question.thresholds, extremes):
            for points, sign in zip(sides, (-1, 1)):
                block = np.zeros((len(points), self._width), np.int64)
                block[:, : self._terms] = sign * points
                block[:, self._terms + threshold.cut] = -sign
                block[:, -1] = threshold.offset if sign < 0 else -threshold.offset - 1
                blocks.append(block)
        return np.concatenate(blocks)

    def starting_lines(self) -> Array:
        """Return the fixed lines, and those of the points nearest to the original cuts."""
        weights = np.array(self._question.weights, object)
        return np.concatenate(
            [self.fixed_lines, self._nearest(in_words(weights, weights[0], self._norm))]
        )

    def broken_lines(self, numerators: Array, denominator: int) -> Array:
        """Return lines that a point breaks. For an integer point, none means that it is valid."""
        point = in_words(numerators, denominator, self._norm)
        broken: Array = self.fixed_lines[self.fixed_lines @ point < 0]
        if not len(broken):
            broken = relaxation_lines(self._question, numerators.tolist())
        if not len(broken):
            lines = self._nearest(point[: self._terms])
            broken = lines[lines @ point < 0]
        return broken

    def completed(self, weights: Sequence[int]) -> list[int] | None:
        """Return ``(v, c, 1)`` for non-negative weights, or None if no cuts make them valid."""
        point = np.array([*weights, *[0] * len(self._question.cuts), 1], object)
        lines = self._nearest(in_words(point, 1, self._norm)[: self._terms]).astype(object)
        slacks = lines @ point
        for column in range(self._terms, self._width - 1):
            point[column] = -slacks[lines[:, column] > 0].min()
        values: list[int] = point.tolist()
        valid = (lines @ point).min() >= 0 and not len(relaxation_lines(self._question, values))
        return values if valid else None
