"""One model for all bridges, on which rounding to doubles changes the answer."""

from itertools import product

from equikern.exact import dot

WEIGHTS = [2**61 + extra for extra in (1, 2, 4, 8, 16)]
PROFITS = [3, 4, 6, 9, 11]
CAPACITY = 2**62 + 12
BEST = max(
    (point for point in product((0, 1), repeat=5) if dot(WEIGHTS, point) <= CAPACITY),
    key=lambda point: dot(PROFITS, point),
)
OPTIMUM = dot(PROFITS, BEST)
