"""The two decorators under which everything here is compiled."""

from collections.abc import Callable
from typing import Any, TypeVar

import numba

from vrpsolvers import cache

Function = TypeVar("Function", bound=Callable[..., Any])

# No value is ever NaN, which lets min and max become single instructions. Sums keep their order.
_COMMON = {"error_model": "numpy", "fastmath": {"nnan", "nsz"}, "no_cfunc_wrapper": True}


def helper(function: Function) -> Function:
    """A step of a kernel. It is inlined and counts no references, so it costs nothing.

    It cannot allocate, and cannot be called from Python.
    """
    options = {"forceinline": True, "_nrt": False, "no_cpython_wrapper": True}
    return numba.njit(**options, **_COMMON)(function)


def kernel(function: Function) -> Function:
    """An entry point: cached on disk, and run without the GIL. It cannot allocate either."""
    before = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(cache.folder())  # read as the function is decorated
    try:
        return numba.njit(cache=True, nogil=True, _nrt=False, **_COMMON)(function)
    finally:
        numba.config.CACHE_DIR = before
