"""Meet in the middle: sort the half sums of the original row once, then scan for each candidate."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from equikern.budget import Budget
from equikern.exact import dot
from equikern.vectors.oracles.base import WORD_BITS, Array, Extremes, binary_pieces

_WHOLE_RANGE = 32
"""Longer ranges are split into binary pieces, so that they can be shared between the halves."""

_COMPILED_FROM = 1 << 21
"""From this many half sums on, compiled scans repay the time that Numba takes to load."""

_TIE_BYTES = 160
"""The working memory for one half sum that must be compared in big integers, digits aside."""


class Half:
    """The points of some of the columns, numbered in mixed radix."""

    def __init__(self, width: int) -> None:
        self.width = width
        self.size = 1
        self._digits: list[tuple[int, int, int]] = []

    def add(self, column: int, step: int, radix: int) -> None:
        """Let a column take ``0, step, ..., (radix - 1) * step`` more."""
        self._digits.append((column, step, radix))
        self.size *= radix

    def sums(self, weights: Array) -> Array:
        """Return the weight of every point, by its number."""
        sums = np.zeros(self.size, weights.dtype)
        filled = 1
        for column, step, radix in self._digits:
            for digit in range(1, radix):
                place = digit * filled
                np.add(sums[:filled], weights[column] * step * digit, sums[place : place + filled])
            filled *= radix
        return sums

    def decoder(self) -> tuple[Array, Array, Array]:
        """Return what makes ``(n // strides % radices) @ matrix`` the point numbered n."""
        radices = np.array([radix for *_, radix in self._digits], np.int64)
        matrix = np.zeros((len(radices), self.width), np.int64)
        for place, (column, step, _) in enumerate(self._digits):
            matrix[place, column] = step
        return np.cumprod(radices) // radices, radices, matrix


class Halves:
    """A box as the sum of two halves of about equal size."""

    def __init__(self, ranges: Sequence[int]) -> None:
        self.ranges = ranges
        self.left, self.right = Half(len(ranges)), Half(len(ranges))
        digits = [(column, 1, u + 1) for column, u in enumerate(ranges) if u <= _WHOLE_RANGE]
        for column, size in enumerate(ranges):
            if size > _WHOLE_RANGE:
                digits += [(column, piece, 2) for piece in binary_pieces(size)]
        for digit in sorted(digits, key=lambda digit: -digit[2]):
            (self.left if self.left.size <= self.right.size else self.right).add(*digit)
        self.entries = self.left.size + self.right.size

    def memory(self, thresholds: int) -> int:
        """Estimate the bytes that the oracle needs at its peak."""
        return self.entries * (48 + 8 * thresholds)


class MeetInTheMiddle:
    """An oracle for rows of any numbers, in time and memory near the root of the box's size."""

    def __init__(
        self, weights: Sequence[int], halves: Halves, limits: Sequence[int], budget: Budget
    ) -> None:
        self.cost = halves.entries * len(limits)
        self._halves, self._budget = halves, budget
        self._decoders = halves.left.decoder(), halves.right.decoder()

        # Sort by the leading bits. They order all sums but those within `blur` of each other.
        shift = max(0, dot(weights, halves.ranges).bit_length() - WORD_BITS)
        leading = np.array([weight >> shift for weight in weights], np.int64)
        blur = sum(halves.ranges) + 1 if shift else 0
        (left, self._left_order), (right, self._right_order) = (
            self._sorted(half, leading) for half in (halves.left, halves.right)
        )
        rooms = [(limit >> shift) - left for limit in limits]
        # The first `fitting[t][i]` right points complete left point i within limit t.
        self._fitting = [np.searchsorted(right, room - blur, "right") for room in rooms]
        if blur:
            self._settle_ties(weights, limits, [room + blur for room in rooms], right)

    def _sorted(self, half: Half, weights: Array) -> tuple[Array, Array]:
        self._budget.check()
        sums = half.sums(weights)
        order = np.argsort(sums)
        return sums[order], order

    def _settle_ties(
        self, weights: Sequence[int], limits: Sequence[int], rooms: list[Array], right: Array
    ) -> None:
        """Compare in big integers the pairs whose leading bits leave their side in doubt."""
        edges = np.zeros(len(right) + 1, np.int32)
        doubts = []
        for fitting, room in zip(self._fitting, rooms):
            nearest = right[np.minimum(fitting, len(right) - 1)]
            lefts = np.flatnonzero((fitting < len(right)) & (nearest <= room))
            np.add.at(edges, fitting[lefts], 1)
            np.add.at(edges, np.searchsorted(right, room[lefts], "right"), -1)
            doubts.append(lefts)
        rights = np.flatnonzero(np.cumsum(edges))
        tied = len(rights) + max(map(len, doubts))
        self._budget.afford(tied * (_TIE_BYTES + max(weights).bit_length() // 4))

        exact = np.array(weights, object)
        sums = self._exact_sums(1, self._right_order[rights], exact)
        order = np.argsort(sums, kind="stable")
        self._right_order[rights], sums = self._right_order[rights[order]], sums[order]
        for fitting, lefts, limit in zip(self._fitting, doubts, limits):
            self._budget.check()
            room = limit - self._exact_sums(0, self._left_order[lefts], exact)
            sure = fitting[lefts] - np.searchsorted(rights, fitting[lefts])
            fitting[lefts] = sure + np.searchsorted(sums, room, "right")
        if tied:  # The compiled scan needs the left points in an order in which no count rises.
            order = np.argsort(-sum(self._fitting), kind="stable")
            self._left_order = self._left_order[order]
            self._fitting = [fitting[order] for fitting in self._fitting]

    def _exact_sums(self, side: int, numbers: Array, weights: Array) -> Array:
        half = (self._halves.left, self._halves.right)[side]
        if len(numbers) * half.width > half.size:
            self._budget.afford(half.size * (_TIE_BYTES + max(weights).bit_length() // 4))
            return half.sums(weights)[numbers]
        sums: Array = self._points(side, numbers).astype(object) @ weights
        return sums

    def _points(self, side: int, numbers: Array) -> Array:
        strides, radices, matrix = self._decoders[side]
        points: Array = (numbers[:, None] // strides % radices) @ matrix
        return points

    def extremes(self, candidate: Array, count: int) -> list[Extremes]:
        """Return about `count` points a side for each threshold; exact for the given weights."""
        if self._halves.entries >= _COMPILED_FROM and candidate.dtype != object:
            pairs = self._compiled_pairs(candidate, count)
        else:
            if candidate.dtype == object:
                self._budget.afford(self._halves.entries * _TIE_BYTES)
            left = self._halves.left.sums(candidate)[self._left_order]
            right = self._halves.right.sums(candidate)[self._right_order]
            prefixes, suffixes = np.maximum.accumulate(right), np.maximum.accumulate(-right[::-1])
            pairs = []
            for fitting in self._fitting:
                pairs.append(_best_pairs(left, prefixes, fitting, count))
                lefts, rights = _best_pairs(-left, suffixes, len(right) - fitting, count)
                pairs.append((lefts, len(right) - 1 - rights))
        points = [
            self._points(0, self._left_order[lefts]) + self._points(1, self._right_order[rights])
            for lefts, rights in pairs
        ]
        return [Extremes(*points[place : place + 2]) for place in range(0, len(points), 2)]

    def _compiled_pairs(self, candidate: Array, count: int) -> list[tuple[Array, Array]]:
        from equikern.vectors.oracles.scans import best_pairs, sorted_sums

        halves = self._halves.left, self._halves.right
        with ThreadPoolExecutor(min(self._budget.threads, 2 * len(self._fitting))) as threads:
            left, right = threads.map(
                lambda half, order: sorted_sums(half.sums(candidate), order),
                halves,
                (self._left_order, self._right_order),
            )
            scans = [
                threads.submit(best_pairs, left, right, fitting, inside, count)
                for fitting in self._fitting
                for inside in (True, False)
            ]
            return [scan.result() for scan in scans]


def _best_pairs(left: Array, peaks: Array, lengths: Array, count: int) -> tuple[Array, Array]:
    """Find the greatest ``left[i] + right[j]`` with ``j < lengths[i]``, from running peaks."""
    lefts = np.flatnonzero(lengths)
    best = peaks[lengths[lefts] - 1]
    if len(lefts) > count:
        chosen = np.argpartition(left[lefts] + best, -count)[-count:]
        lefts, best = lefts[chosen], best[chosen]
    return lefts, np.searchsorted(peaks, best)
