"""Named tuples that compiled code passes by address.

Numba passes one as all its numbers, which are hundreds here. That costs nothing once the calls
are inlined, but it is most of the work of compiling them.
"""

from typing import Any

from numba import types
from numba.core import cgutils
from numba.core.imputils import impl_ret_borrowed, lower_getattr_generic
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import intrinsic, models, register_model


class Reference(types.Type):
    def __init__(self, fields: Any) -> None:
        self.fields, self.instance_class = fields, fields.instance_class
        super().__init__(f"&{fields.instance_class.__name__}")

    @property
    def key(self) -> Any:
        return self.fields


@register_model(Reference)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Reference) -> None:
        super().__init__(manager, kind, manager.lookup(kind.fields).get_value_type().as_pointer())


def _field(reference: Reference, name: str) -> tuple[int, Any]:
    at = reference.fields.fields.index(name)
    kind = reference.fields[at]
    return at, Reference(kind) if isinstance(kind, types.BaseNamedTuple) else kind


@infer_getattr
class _Attributes(AttributeTemplate):
    key = Reference

    def generic_resolve(self, reference: Reference, name: str) -> Any:
        return _field(reference, name)[1] if name in reference.fields.fields else None


@lower_getattr_generic(Reference)
def _read(context: Any, builder: Any, reference: Reference, address: Any, name: str) -> Any:
    at, kind = _field(reference, name)
    address = cgutils.gep_inbounds(builder, address, 0, at)
    if isinstance(kind, Reference):
        return address
    return impl_ret_borrowed(context, builder, kind, builder.load(address))


@intrinsic
def address_of(typing_context: Any, fields: Any) -> Any:
    """Anything but a named tuple is returned as it is."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        if isinstance(fields, types.NamedTuple):
            return cgutils.alloca_once_value(builder, arguments[0])
        return arguments[0]

    return (Reference(fields) if isinstance(fields, types.NamedTuple) else fields)(fields), build
