"""The one way that equikern compiles a loop. Importing it loads Numba, so do that late."""

from collections.abc import Callable
from typing import TypeVar, cast

from numba import njit

Function = TypeVar("Function", bound=Callable[..., object])


def compiled(function: Function) -> Function:
    """Compile on first call, without the GIL, cached on disk wherever a folder is writable.

    int64 arithmetic wraps silently in compiled code: the caller proves the range first.
    """
    try:
        return cast(Function, njit(cache=True, nogil=True)(function))
    except RuntimeError:  # Numba found no folder to write its cache to.
        return cast(Function, njit(nogil=True)(function))
