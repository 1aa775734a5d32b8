"""The int64 forms of `primitives`; they replace those when a kernel is compiled."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

_LIMB = 31
_LOW = (1 << _LIMB) - 1


def zeros(count: int) -> NDArray[np.int64]:
    """Return an array of zeros."""
    return np.zeros(count, np.int64)


def packed(values: Sequence[int]) -> NDArray[np.int64]:
    """Return a list as an array."""
    return np.array(values, np.int64)


def product_at_least(a: int, b: int, c: int, d: int) -> bool:
    """Tell whether ``a * b >= c * d``, exactly, for factors below 2^61 in absolute value."""
    a1, b1, c1, d1 = a >> _LIMB, b >> _LIMB, c >> _LIMB, d >> _LIMB
    a0, b0, c0, d0 = a & _LOW, b & _LOW, c & _LOW, d & _LOW
    middle = ((a0 * b0 - c0 * d0) >> _LIMB) + (a1 * b0 - c1 * d0) + (a0 * b1 - c0 * d1)
    return a1 * b1 - c1 * d1 + (middle >> _LIMB) >= 0
