"""The paper's equivalent vectors: vectors that put all points of a box in the same order."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from equikern.budget import Budget, LimitReached
from equikern.exact import dot, text
from equikern.vectors.oracles import choose_oracle
from equikern.vectors.oracles.base import dtype_for
from equikern.vectors.question import Answer, Cut, Frame
from equikern.vectors.shrink import shrink

_SEARCHED_AT_ONCE = 40
"""Two vectors are compared directly on up to 2**40 differences."""


@dataclass(frozen=True)
class EquivalentVector:
    """A vector that orders the integer points of a box as another does.

    Attributes
    ----------
    vector
        The entries, with the signs of the original.
    lower_bound
        No equivalent integer vector has a smaller l1 norm.
    note
        The method, or why the search went no further.
    complete
        False if the time limit, or an interruption, ended the search.
    """

    vector: tuple[int, ...]
    lower_bound: int
    note: str
    complete: bool = True

    @property
    def l1(self) -> int:
        """The sum of the absolute entries."""
        return sum(map(abs, self.vector))

    @property
    def minimal(self) -> bool:
        """Whether no equivalent integer vector has a smaller l1 norm, by an exact proof."""
        return self.l1 == self.lower_bound

    def to_json(self) -> dict[str, Any]:
        """Return the object that ``--json`` prints, with exact values as strings."""
        return {
            "vector": list(map(text, self.vector)),
            "minimal": self.minimal,
            "l1": text(self.l1),
            "lower_bound": text(self.lower_bound),
            "note": self.note,
        }


def order_frame(weights: Sequence[int], widths: Sequence[int]) -> Frame:
    """Pose the order of a box's points as the sign of ``w·z`` over their differences z."""
    return Frame(weights, [-width for width in widths], widths, [Cut(0, sign=True)])


def shrink_order(
    weights: Sequence[int], widths: Sequence[int], method: str, budget: Budget
) -> tuple[tuple[int, ...], Answer]:
    """Shrink a vector on a box with these side lengths; the answer holds the proof and bound."""
    frame = order_frame(weights, widths)
    answer = shrink(frame.question, method, budget)
    return frame.restore(answer)[0], answer


def separating_points(
    first: Sequence[int], second: Sequence[int], delta: int, budget: Budget
) -> tuple[tuple[int, ...], tuple[int, ...]] | None:
    """Find x and y in the box such that just one vector has ``w·x >= w·y``; None if there are none.

    Raises LimitReached if the box is too large to decide this.
    """
    difference = _separating_difference(first, second, 2 * delta, budget)
    if difference is None:
        return None
    y = tuple(-(step // 2) for step in difference)
    x = tuple(start + step for start, step in zip(y, difference))
    return (x, y) if (dot(first, difference) >= 0) != (dot(second, difference) >= 0) else (y, x)


def _separating_difference(
    first: Sequence[int], second: Sequence[int], width: int, budget: Budget
) -> list[int] | None:
    """Find z in ``[-width, width]^n`` on which the vectors differ in sign."""
    signs = [(a > 0) - (a < 0) for a in first]
    for j, b in enumerate(second):
        if width and signs[j] != (b > 0) - (b < 0):
            return [int(k == j) for k in range(len(first))]
    columns = [j for j, sign in enumerate(signs) if sign and width]
    if len({Fraction(first[j], second[j]) for j in columns}) <= 1:
        return None

    # Equivalent vectors have the same small equivalents, which are far cheaper to search.
    widths = [width] * len(first)
    if order_frame(first, widths).question.log_points > _SEARCHED_AT_ONCE:
        first, second = (shrink_order(w, widths, "smallest", budget)[0] for w in (first, second))
        if first == second:
            return None
    old, new = ([abs(weights[j]) for j in columns] for weights in (first, second))
    shifted = _disagreement(old, new, width, budget)
    if shifted is None:
        return None
    entries = dict(zip(columns, shifted))
    return [sign * (entries.get(j, width) - width) for j, sign in enumerate(signs)]


def _disagreement(old: list[int], new: list[int], width: int, budget: Budget) -> list[int] | None:
    """Search ``0..2*width`` for a point on another side of the centre; one test will do."""
    oracle = choose_oracle(old, [2 * width] * len(old), [sum(old) * width], budget, np.inf)
    if oracle is None:
        raise LimitReached("the box has too many points to compare the vectors within the limits")
    centre = sum(new) * width
    (sides,) = oracle.extremes(np.array(new, dtype_for(2 * centre)), 1)
    wrong = [point for point in sides.inside.tolist() if dot(new, point) > centre]
    wrong += [point for point in sides.outside.tolist() if dot(new, point) <= centre]
    return wrong[0] if wrong else None
