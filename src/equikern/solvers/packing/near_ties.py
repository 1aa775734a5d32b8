"""Shrink numbers that share a huge common part, such as 2^200 + r for small r."""

from collections.abc import Sequence
from typing import NamedTuple

_WORTH_SHRINKING = 1 << 24
"""Smaller numbers are left alone, without looking at them all."""


class NearTies(NamedTuple):
    """Numbers ``base + r`` as ``step + r``, where `step` is more than the sum of all r.

    Subsets compare by their count first and then by their sum of r, before as after.
    """

    numbers: list[int]
    base: int
    step: int

    def at_most(self, limit: int) -> int:
        """Return the limit that keeps the same subsets within it."""
        count, rest = divmod(limit, self.base)
        return count * self.step + min(rest, self.step - 1)

    def at_least(self, target: int) -> int:
        """Return the target that the same subsets reach."""
        return self.at_most(target - 1) + 1

    def restored(self, total: int) -> int:
        """Return the original sum of a subset, or the original form of a bound on such sums."""
        count, rest = divmod(total, self.step)
        return count * self.base + rest


def near_ties(numbers: Sequence[int]) -> NearTies | None:
    """Shrink positive numbers if they are nearly tied."""
    if not numbers or numbers[0] < _WORTH_SHRINKING:
        return None
    base = min(numbers)
    step = sum(numbers) - len(numbers) * base + 1
    if step >= base:
        return None
    return NearTies([number - base + step for number in numbers], base, step)
