"""The decorators under which everything here is compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.extending import intrinsic, overload

from vrpsolvers.dispatchers import Choice, Helper, Kernel
from vrpsolvers.references import address_of

Function = TypeVar("Function", bound=Callable[..., Any])

# No value is ever NaN, which lets min and max become single instructions. Sums keep their order.
_COMMON = {"error_model": "numpy", "fastmath": {"nnan", "nsz"}, "no_cfunc_wrapper": True}
_HELPER = {"forceinline": True, "_nrt": False, "no_cpython_wrapper": True, **_COMMON}

whole = cast(Callable[[Any], int], np.int64)
"""Compiled, `int` leaves a number unsigned, and its sum with a signed one is a float."""


def helper(function: Function) -> Function:
    """A step of a kernel. It is inlined and counts no references, so it costs nothing.

    It cannot allocate, and can be called only from a kernel or another helper.
    """
    if numba.config.DISABLE_JIT:
        return function
    return cast(Function, Helper(function, _HELPER))


def routine(function: Function) -> Function:
    """A helper that is called instead, being long, and needed in several places."""
    if numba.config.DISABLE_JIT:
        return function
    return cast(Function, Helper(function, {**_HELPER, "forceinline": False}))


def by_class(cases: dict[type, Callable[..., Any]], at: int = 0) -> Callable[..., Any]:
    """One helper out of several, chosen by the named tuple, or None, that is its argument `at`.

    The choice is made while compiling, so a problem pays only for the case that it needs.
    """

    if numba.config.DISABLE_JIT:
        return lambda *arguments: cases[type(arguments[at])](*arguments)
    helpers = {
        k: each if isinstance(each, Helper) else Helper(each, _HELPER) for k, each in cases.items()
    }
    return Choice(helpers, at)


def is_given(value: Any) -> bool:
    """`value is not None`, settled while compiling, even for a field of a named tuple."""
    return value is not None


@overload(is_given, jit_options=_HELPER, strict=False)
def _is_given(value: Any) -> Any:
    given = not isinstance(value, numba.types.NoneType)
    return lambda value: given


def kernel(function: Function) -> Function:
    """An entry point: cached on disk, and run without the GIL. It cannot allocate either."""
    if numba.config.DISABLE_JIT:
        return function
    options = {"nopython": True, "nogil": True, "_nrt": False, **_COMMON}
    compiled = Kernel(function, options)
    compiled.enable_caching()
    return cast(Function, compiled)


@intrinsic
def _optimise_for_size(typing_context: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.function.attributes.add("optsize")

    return numba.types.void(), build


plain_loops: Callable[[], None] = (lambda: None) if numba.config.DISABLE_JIT else _optimise_for_size
"""Call it first in a kernel whose loops are short: unrolling and gathers only slow those down."""

by_reference: Callable[[Any], Any] = (lambda same: same) if numba.config.DISABLE_JIT else address_of
"""A named tuple that is quick to compile with. It lasts until the kernel that asks returns."""
