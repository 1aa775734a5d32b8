"""The constraints that keep a row's LP relaxation from getting weaker."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from equikern.exact import Number, clear_denominators, dot
from equikern.vectors.oracles.base import Array
from equikern.vectors.question import Question


def relaxation_lines(question: Question, point: Sequence[int]) -> Array:
    """Return the lines that a multiple of ``(v, c, 1)`` breaks by admitting new real points.

    The new row is no weaker when the real points on the old boundary are on or outside the new
    one. The worst of them solves a fractional knapsack.
    """
    terms = len(question.weights)
    lines = []
    for cut, side in enumerate(question.real_sides):
        sign = 1 if side.upper else -1
        worst = _cheapest_fill(question, [sign * weight for weight in point[:terms]], side.value)
        line: list[Number] = [sign * amount for amount in worst] + [0] * (len(point) - terms)
        line[terms + cut] = -sign
        line[-1] = 0 if side.upper else 1  # A lower side L is the cut L - 1.
        if dot(line, point) < 0:
            lines.append(clear_denominators(line)[0])
    return np.array(lines, object).reshape(len(lines), len(point))


def _cheapest_fill(question: Question, prices: Sequence[int], weight: Number) -> list[Number]:
    """Find the real point of the box with this weight and the least price."""
    amounts: list[Number] = [0] * len(prices)
    for j in sorted(range(len(prices)), key=lambda j: Fraction(prices[j], question.weights[j])):
        amounts[j] = min(Fraction(question.ranges[j]), Fraction(weight, question.weights[j]))
        weight -= amounts[j] * question.weights[j]
    return amounts
