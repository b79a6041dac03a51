"""Our changes to how numba compiles and caches. They rest on its private classes."""

import hashlib
import pickle
from typing import Any

from llvmlite import ir
from llvmlite.binding import Linkage
from numba import types
from numba.core import typed_passes, untyped_passes
from numba.core.caching import NullCache
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler, CompileResult
from numba.core.compiler_machinery import PassManager, register_pass
from numba.core.ir_utils import build_definitions
from numba.core.registry import CPUDispatcher
from numba.core.serialize import dumps

from vrpsolvers import cache
from vrpsolvers.lowering import Lowering, Typing

used: set[str] = set()
"""The cache's entries that this process has read or written."""


class Helper(CPUDispatcher):
    """Compiled once, where numba would for each constant and each width of whole number.

    Once it is inlined, the optimiser sees both again.
    """

    def __init__(self, function: Any, options: dict[str, Any]) -> None:
        options = {"nopython": True, **options}
        super().__init__(function, targetoptions=options, pipeline_class=_HelperCompiler)

    def add_overload(self, result: Any) -> None:
        """It has no entry point for Python, so any object will do to look it up by."""
        result = self.overloads[tuple(result.signature.args)] = result._replace(
            entry_point=object()
        )
        self.targetctx.insert_user_function(result.entry_point, result.fndesc, [result.library])

    def get_call_template(self, args: Any, kws: Any) -> Any:
        return super().get_call_template(tuple(map(_widened, args)), kws)


class Choice(Helper):
    """One of several, by the class of its argument `at`."""

    def __init__(self, cases: dict[type, Helper], at: int) -> None:
        super().__init__(next(iter(cases.values())).py_func, {})
        self._cases, self._at = cases, at

    def get_call_template(self, args: Any, kws: Any) -> Any:
        return self._case(args).get_call_template(args, kws)

    def get_overload(self, args: Any) -> Any:
        return self._case(args).get_overload(args)

    def get_compile_result(self, signature: Any) -> Any:
        return self._case(signature.args).get_compile_result(signature)

    def _case(self, args: Any) -> Helper:
        return self._cases[getattr(args[self._at], "instance_class", type(None))]


class _Library(JITCodeLibrary):
    """Numba's passes over each function only serve to prune reference counts, and we have none."""

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout


class _Unoptimised(_Library):
    """Only to be linked into a kernel, which is then optimised and made machine code once."""

    def add_ir_module(self, module: Any) -> None:
        """No helper keeps an address. Told so, the optimiser knows what a call cannot change."""
        for function in module.functions:
            for argument in function.args if function.blocks else ():
                if isinstance(getattr(argument.type, "pointee", None), ir.LiteralStructType):
                    argument.add_attribute("captures(none)")
        super().add_ir_module(module)

    def add_llvm_module(self, module: Any) -> None:
        """It has only the one, so there is nothing to link it to."""
        module.data_layout = self._codegen._data_layout
        for function in module.functions:
            if not function.is_declaration and function.linkage == Linkage.external:
                function.linkage = Linkage.linkonce_odr
        self._shared_module = module

    def finalize(self) -> None:
        self._finalized = True


class _Lean(Compiler):
    """Without the passes for closures, array expressions and the lifetimes of references."""

    def define_pipelines(self) -> list[PassManager]:
        self.state.typingctx = Typing(self.state.typingctx)
        passes = PassManager("lean")
        for each in (
            untyped_passes.TranslateByteCode,
            untyped_passes.FixupArgs,
            untyped_passes.IRProcessing,
            untyped_passes.GenericRewrites,
            *[untyped_passes.DeadBranchPrune] * (types.none in self.state.args),
            untyped_passes.ReconstructSSA,
            typed_passes.NopythonTypeInference,
            _StripPhis,
            Lowering,
            typed_passes.NoPythonBackend,
        ):
            passes.add_pass(each)
        passes.finalize()
        return [passes]


@register_pass(mutates_CFG=True, analysis_only=False)
class _StripPhis(typed_passes.PreLowerStripPhis):
    """Numba's own goes on to work out every variable's lifetime."""

    _name = "strip_phis_only"

    def run_pass(self, state: Any) -> bool:
        state.func_ir = self._strip_phi_nodes(state.func_ir)
        state.func_ir._definitions = build_definitions(state.func_ir.blocks)
        state.type_annotation = None
        return True


class _HelperCompiler(_Lean):
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _Unoptimised(self.state.targetctx.codegen(), function.__qualname__)
        self.state.flags.no_compile = True
        return super().compile_extra(function)


class _OptimisedOnce(_Library):
    def finalize(self) -> None:
        """A function is linked only if it is already called, so callers go first."""
        ordered: dict[Any, None] = {}

        def visit(library: Any) -> None:
            if library not in ordered:
                for callee in library._linking_libraries if isinstance(library, _Library) else ():
                    visit(callee)
                ordered[library] = None

        visit(self)
        self._linking_libraries = list(ordered)[-2::-1]
        super().finalize()

    def _optimize_final_module(self) -> None:
        passes, builder = self._codegen._module_pass_manager()
        passes.run(self._final_module, builder)


class _KernelCompiler(_Lean):
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _OptimisedOnce(self.state.targetctx.codegen(), function.__qualname__)
        self.state.library.enable_object_caching()
        return super().compile_extra(function)


class Kernel(CPUDispatcher):
    def __init__(self, function: Any, options: dict[str, Any]) -> None:
        super().__init__(function, targetoptions=options, pipeline_class=_KernelCompiler)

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
        keys = (self._function, [_spelt(kind) for kind in signature]), codegen.magic_tuple()
        what, where = (hashlib.sha256(repr(key).encode()).hexdigest() for key in keys)
        used.add(name := f"{what[:24]}{cache.FOR}{where[:12]}")
        return name


def _spelt(kind: Any) -> Any:
    """A named tuple's own name leaves out its module."""
    if isinstance(kind, types.BaseNamedTuple):
        return repr(kind.instance_class), [_spelt(field) for field in kind]
    return str(kind)


def _widened(kind: Any) -> Any:
    kind = types.unliteral(kind)
    return types.int64 if isinstance(kind, types.Integer) and kind.bitwidth < 64 else kind
