"""What writing and reading agree on: the fields of each record, and the names of kinds."""

import dataclasses
from functools import cache
from typing import Any, NamedTuple, get_type_hints

import numpy as np

from vrpstudio.formats.project.roads import SavedRoads
from vrpstudio.travel import Globe, Matrix, Network, Plane, TsplibGlobe

TRAVEL_KINDS: dict[str, type] = {
    "plane": Plane,
    "globe": Globe,
    "tsplib-globe": TsplibGlobe,
    "matrix": Matrix,
    "network": Network,
    "roads": SavedRoads,
}
MATRIX_TYPE = np.dtype("<f8")
REQUIRED = dataclasses.MISSING


class Slot(NamedTuple):
    """A field. It is left out while it has its default, so defaults are part of the format."""

    annotation: Any
    default: Any

    def is_default(self, value: object) -> bool:
        return not isinstance(value, np.ndarray) and value == self.default


@cache
def is_record(kind: Any) -> bool:
    return isinstance(kind, type) and (dataclasses.is_dataclass(kind) or hasattr(kind, "_fields"))


@cache
def slots_of(record: Any) -> dict[str, Slot]:
    """Of a dataclass or a named tuple."""
    if dataclasses.is_dataclass(record):
        defaults = {
            field.name: field.default_factory()
            if callable(field.default_factory)
            else field.default
            for field in dataclasses.fields(record)
        }
    else:
        defaults = {name: record._field_defaults.get(name, REQUIRED) for name in record._fields}
    annotations = get_type_hints(record)
    return {name: Slot(annotations[name], default) for name, default in defaults.items()}
