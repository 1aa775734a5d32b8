"""How small an equivalent vector or a solution can be, as exact functions.

A bound that is irrational is rounded down: what it bounds is an integer, so nothing is lost.
"""

from math import isqrt

from equikern.exact import whole


def upper_bound(dimension: int, delta: int) -> int:
    """Return ``N^2 (2 sqrt(N) delta)^(N-1)``.

    Every vector of N entries has an integer equivalent on ``[-delta, delta]^N`` whose l1 norm is
    at most this: the sum of at most N generators of a cone whose rows have entries up to 2 delta.
    """
    size, radius = _box(dimension, delta)
    return isqrt(size**4 * (4 * size * radius**2) ** (size - 1))


def graver_upper_bound(dimension: int, delta: int) -> int:
    """Return ``N (4 N delta)^(N-1)``, the earlier l1 bound of Eisenbrand et al."""
    size, radius = _box(dimension, delta)
    return int(size * (4 * size * radius) ** (size - 1))


def lower_bound(dimension: int, delta: int) -> int:
    """Return ``delta^(N-1)``: no integer equivalent of `hardest_vector` has a smaller l1 norm."""
    return hardest_vector(dimension, delta)[-1]


def hardest_vector(dimension: int, delta: int) -> tuple[int, ...]:
    """Return ``(1, delta, ..., delta^(N-1))``, whose only equivalents are its multiples."""
    size, radius = _box(dimension, delta)
    return tuple(radius**power for power in range(size))


def generator_bound(dimension: int, largest: int) -> int:
    """Return ``N (sqrt(N) largest)^(N-1)``.

    A cone ``A x >= 0`` in N dimensions, whose integer entries are at most `largest` in absolute
    value, has integer generators of at most this l1 norm (Cramer's rule, Hadamard's inequality).
    """
    size = whole(dimension, "the dimension", 1)
    # The unit rows that complete a basis have entries of 1, even if A has none.
    entry = max(1, whole(largest, "the largest entry", 0))
    return isqrt(size**2 * (size * entry**2) ** (size - 1))


def frank_tardos_bound(dimension: int, delta: int) -> int:
    """Return ``2^(4 N^3) delta^(N (N+2))``.

    Frank and Tardos keep the sign of ``w . x`` for all integer x of l1 norm below delta, with
    entries of at most this size.
    """
    size, radius = _box(dimension, delta)
    return int(radius ** (size * (size + 2))) << 4 * size**3


def papadimitriou_steiglitz_bound(rows: int, columns: int, largest: int, largest_rhs: int) -> int:
    """Return ``N (M largest)^(2M+3) (1 + largest_rhs)``, for M rows and N columns.

    If ``A x = b`` has a solution in non-negative integers, it has one with no entry above this.
    `largest` and `largest_rhs` bound the absolute values of the integers in A and in b.
    """
    height = max(1, whole(rows, "the number of rows", 0))
    width = whole(columns, "the number of columns", 0)
    entry = max(1, whole(largest, "the largest entry", 0))
    side = whole(largest_rhs, "the largest right-hand side", 0)
    return int(width * (height * entry) ** (2 * height + 3) * (1 + side))


def static_instance_bits(rows: int, columns: int, bound: int) -> int:
    """Return the bits that suffice for `rows` rows over `columns` variables within ``±bound``.

    Each row with its right-hand side is a vector of ``columns + 1`` entries within `upper_bound`;
    an entry takes the bits of that bound and one for its sign.
    """
    length = whole(columns, "the number of columns", 0) + 1
    entry = upper_bound(length, bound).bit_length() + 1
    return whole(rows, "the number of rows", 0) * length * entry


def _box(dimension: int, delta: int) -> tuple[int, int]:
    return whole(dimension, "the dimension", 1), whole(delta, "delta", 1)
