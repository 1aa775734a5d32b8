"""The operations that a kernel cannot write in one way for both lists and int64 arrays."""

from collections import defaultdict
from collections.abc import Sequence


def zeros(count: int) -> list[int]:
    """Return an array of zeros."""
    return [0] * count


def packed(values: Sequence[int]) -> Sequence[int]:
    """Return a list in the form that is passed to and from kernels."""
    return values


def table(size: int) -> defaultdict[int, int]:
    """Return `size` zeros, of which few may ever be touched."""
    return defaultdict(int)


def product_at_least(a: int, b: int, c: int, d: int) -> bool:
    """Tell whether ``a * b >= c * d``."""
    return a * b >= c * d
