"""Model objects to JSON, field by field, so that a new field is saved with no change here."""

import dataclasses
import json
import math
from collections.abc import Mapping
from enum import Enum
from functools import cache
from typing import Any, NamedTuple, get_type_hints

import numpy as np

from vrpstudio.formats.project.roads import SavedRoads
from vrpstudio.model import Problem
from vrpstudio.travel import Globe, Matrix, Network, Plane, Roads, TsplibGlobe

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
_KINDS = {travel: kind for kind, travel in TRAVEL_KINDS.items()}
_line = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode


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


class Encoder:
    def __init__(self) -> None:
        self.matrices: dict[str, bytes] = {}
        """The parts that the encoded values name."""
        self._names: dict[int, str] = {}
        self._saved_roads = cache(SavedRoads.of)  # so that snapshots share their matrices

    def part(self, value: object) -> bytes:
        # A lone surrogate, as in a badly encoded file name, becomes JSON's escape for it.
        return (_laid_out(self._plain(value)) + "\n").encode("utf-8", "backslashreplace")

    def _plain(self, value: Any) -> Any:
        kind: type = type(value)
        if value is None or kind in (str, int, bool):
            return value
        if isinstance(value, Enum):
            return value.value
        if isinstance(value, str):
            return str(value)
        if isinstance(value, float):
            return str(float(value)) if math.isinf(value) else value
        if is_record(kind):
            return self._record(value)
        if isinstance(value, tuple | list):
            return [self._plain(item) for item in value]
        if isinstance(value, frozenset | set):
            return sorted(self._plain(item) for item in value)
        if isinstance(value, Mapping):
            return {key: self._plain(item) for key, item in value.items()}
        if isinstance(value, np.generic):
            return self._plain(value.item())
        if isinstance(value, np.ndarray):
            return self._matrix(value)
        raise TypeError(f"a project cannot hold a {type(value).__name__}")

    def _record(self, record: Any) -> dict[str, Any]:
        kind: type = type(record)
        plain = {"kind": _KINDS[kind]} if kind in _KINDS else {}
        implied = "stops" if isinstance(record, Problem) and _stops_are_implied(record) else None
        for name, slot in slots_of(kind).items():
            value = getattr(record, name)
            if value is slot.default:  # most fields of most stops
                continue
            if name == "travel" and isinstance(value, Roads):
                value = self._saved_roads(value, value.rows_of(record.places))
            if name != implied and not slot.is_default(value):
                plain[name] = self._plain(value)
        return plain

    def _matrix(self, table: np.ndarray) -> str:
        if id(table) not in self._names:
            name = self._names[id(table)] = f"matrix-{len(self._names) + 1}.f64"
            self.matrices[name] = np.asarray(table, MATRIX_TYPE).tobytes()
        return self._names[id(table)]


def _stops_are_implied(problem: Problem) -> bool:
    network = problem.travel
    return isinstance(network, Network) and problem.stops == tuple(
        street for street in network.streets if street.required
    )


def _laid_out(plain: Any) -> str:
    """A record to a line. One call for all of them would hold the window's thread up."""
    if isinstance(plain, dict) and plain:
        entries = (f"{_line(key)}: {_laid_out(item)}" for key, item in plain.items())
        return "{\n" + ",\n".join(entries) + "\n}"
    if isinstance(plain, list) and plain and isinstance(plain[0], dict):
        return "[\n" + ",\n".join(map(_line, plain)) + "\n]"
    return _line(plain)
