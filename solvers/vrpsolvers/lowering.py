"""Short cuts from numba's types to LLVM's code, for what kernels do most.

Numba's general way gives equivalent machine code in the end, but writes several times as much for
the optimiser to take away. Like `dispatchers`, this rests on its private classes.
"""

from functools import cache
from typing import Any

from numba import types
from numba.core import cgutils, config, ir, typed_passes
from numba.core.compiler_machinery import register_pass
from numba.core.lowering import Lower
from numba.np.arrayobj import load_item, store_item


class Typing:
    """Numba's typing context, which would work out each call's signature afresh, many times."""

    def __init__(self, context: Any) -> None:
        self._context = context

    def __getattr__(self, name: str) -> Any:
        return getattr(self._context, name)

    def resolve_function_type(self, function: Any, arguments: Any, keywords: Any) -> Any:
        return _signature(self._context, function, tuple(arguments), tuple(keywords.items()))


@cache
def _signature(context: Any, function: Any, arguments: Any, keywords: Any) -> Any:
    return context.resolve_function_type(function, arguments, dict(keywords))


class _Lower(Lower):
    def lower_getitem(self, result: Any, expr: Any, array: Any, index: Any, signature: Any) -> Any:
        if not self._is_item(array, index):
            return super().lower_getitem(result, expr, array, index, signature)
        kind = self.typeof(array.name)
        item = load_item(self.context, self.builder, kind, self._address(array, index))
        return self.context.cast(self.builder, item, kind.dtype, result)

    def lower_setitem(self, array: Any, index: Any, value: Any, signature: Any) -> Any:
        if not self._is_item(array, index):
            return super().lower_setitem(array, index, value, signature)
        kind = self.typeof(array.name)
        item = self._cast_var(value, kind.dtype)
        return store_item(self.context, self.builder, kind, item, self._address(array, index))

    def lower_binop(self, result: Any, expr: Any, operator: Any) -> Any:
        """Numba looks three times for a special form with a constant, and types it again."""
        signature = self.fndesc.calltypes[expr]
        if not all(isinstance(kind, types.Number | types.Boolean) for kind in signature.args):
            return super().lower_binop(result, expr, operator)
        operands = list(map(self._cast_var, (expr.lhs, expr.rhs), signature.args))
        function = self.context.typing_context.resolve_value_type(operator)
        chosen = _signature(self.context.typing_context, function, signature.args, ())
        value = self.context.get_function(function, chosen)(self.builder, operands)
        return self.context.cast(self.builder, value, signature.return_type, result)

    def _lower_call_normal(self, function: Any, expr: Any, signature: Any) -> Any:
        """No helper raises, so its status matters only if it stands for None."""
        is_optional = isinstance(signature.return_type, types.Optional)
        if is_optional or not isinstance(function, types.Dispatcher):
            return super()._lower_call_normal(function, expr, signature)
        helper = function.dispatcher.get_compile_result(signature)
        self.library.add_linking_library(helper.library)
        callee = self.context.declare_function(self.module, helper.fndesc)
        arguments = self.fold_call_args(function, signature, expr.args, expr.vararg, expr.kws)
        packed = self.context.get_arg_packer(signature.args).as_arguments(self.builder, arguments)
        returned = cgutils.alloca_once(self.builder, callee.args[0].type.pointee)
        self.builder.call(callee, [returned, self.function.args[1], *packed])
        value = self.builder.load(returned)
        return self.context.get_returned_value(self.builder, signature.return_type, value)

    def _is_item(self, array: ir.Var, index: ir.Var) -> bool:
        """Whether it is one item of a contiguous array."""
        kind, at = self.typeof(array.name), self.typeof(index.name)
        indices = tuple(at) if isinstance(at, types.BaseTuple) else (at,)
        is_contiguous = type(kind) is types.Array and kind.layout == "C"
        are_whole = all(isinstance(each, types.Integer) for each in indices)
        return is_contiguous and are_whole and len(indices) == kind.ndim

    def _address(self, array: ir.Var, index: ir.Var) -> Any:
        builder, value, given = self.builder, self.loadvar(array.name), self.loadvar(index.name)
        model = self.context.data_model_manager[self.typeof(array.name)]
        kinds = self.typeof(index.name)
        indices = [(given, kinds)]
        if isinstance(kinds, types.BaseTuple):
            indices = list(zip(cgutils.unpack_tuple(builder, given), kinds, strict=True))
        offset = cgutils.intp_t(0)
        for axis, (number, kind) in enumerate(indices):
            at = self.context.cast(builder, number, kind, types.intp)
            size = builder.extract_value(value, [model.get_field_position("shape"), axis])
            if kind.signed:
                at = builder.select(cgutils.is_neg_int(builder, at), builder.add(at, size), at)
            offset = builder.add(builder.mul(offset, size), at) if axis else at
        return builder.gep(model.get(builder, value, "data"), [offset])


@register_pass(mutates_CFG=True, analysis_only=False)
class Lowering(typed_passes.NativeLowering):
    _name = "direct_lowering"

    @property
    def lowering_class(self) -> type[Lower]:
        """Bounds checks need the general way."""
        return Lower if config.BOUNDSCHECK else _Lower
