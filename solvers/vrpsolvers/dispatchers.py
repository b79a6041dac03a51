"""Our changes to how numba compiles and caches. They rest on its private classes."""

import hashlib
import pickle
from typing import Any

from numba import types
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.registry import CPUDispatcher
from numba.core.serialize import dumps

from vrpsolvers import cache

used: set[str] = set()
"""The cache's entries that this process has read or written."""


class Helper(CPUDispatcher):
    """Compiled once, where numba would for each constant and each width of whole number.

    Once it is inlined, the optimiser sees both again.
    """

    def get_call_template(self, args: Any, kws: Any) -> Any:
        return super().get_call_template(tuple(map(_widened, args)), kws)


class Kernel(CPUDispatcher):
    def enable_caching(self) -> None:
        self._cache = _Cache(f"{self.py_func.__module__}.{self.py_func.__qualname__}")


class _Cache(NullCache):
    def __init__(self, function: str) -> None:
        self._function = function

    def load_overload(self, signature: Any, context: Any) -> Any:
        if (data := cache.read(self._entry(signature, context.codegen()))) is None:
            return None
        return CompileResult._rebuild(context, *pickle.loads(data))

    def save_overload(self, signature: Any, result: Any) -> None:
        assert not result.library.has_dynamic_globals, "it holds an address of this process"
        cache.write(self._entry(signature, result.codegen), dumps(result._reduce()))

    def _entry(self, signature: Any, codegen: Any) -> str:
        key = repr((self._function, [_spelt(kind) for kind in signature], codegen.magic_tuple()))
        used.add(name := hashlib.sha256(key.encode()).hexdigest()[:24])
        return name


def _spelt(kind: Any) -> Any:
    """A named tuple's own name leaves out its module."""
    if isinstance(kind, types.BaseNamedTuple):
        return repr(kind.instance_class), [_spelt(field) for field in kind]
    return str(kind)


def _widened(kind: Any) -> Any:
    kind = types.unliteral(kind)
    return types.int64 if isinstance(kind, types.Integer) and kind.bitwidth < 64 else kind
