"""Model objects to JSON and back, field by field, so that a new field needs no change here.

In reading, annotations alone decide what is built, and every value must fit.
"""

import dataclasses
import json
import math
import sys
from collections.abc import Callable, Mapping, Sequence
from enum import Enum
from functools import cache, partial
from pathlib import Path
from types import NoneType, UnionType
from typing import Any, NamedTuple, Union, get_args, get_origin, get_type_hints

import numpy as np

from vrpstudio.formats.project.archive import MOST_BYTES, Damage, TooNew, parsed
from vrpstudio.formats.project.lengths import TooLong, check_lengths
from vrpstudio.formats.project.roads import SavedRoads
from vrpstudio.model import InputError, Place, Problem, Rule, Stop, Street, Travel, Vehicle
from vrpstudio.model.fields import specs_of
from vrpstudio.model.notices import Notice
from vrpstudio.model.travel import Floats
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
RETIRED = "OSRM is not installed"
"""How a warning of earlier releases begins, which is no longer true."""
REQUIRED = dataclasses.MISSING
_KINDS = {travel: kind for kind, travel in TRAVEL_KINDS.items()}
_line = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode
Reader = Callable[[Any], Any]
WORDS = {
    str: "text",
    int: "a whole number",
    bool: "true or false",
    list: "a list",
    dict: "a record",
}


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
            each.name: each.default_factory() if callable(each.default_factory) else each.default
            for each in dataclasses.fields(record)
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

    def part(self, name: str, value: object) -> bytes:
        check_lengths({name: (plain := self._plain(value))})
        # A lone surrogate, as in a badly encoded file name, becomes JSON's escape for it.
        return (_laid_out(plain) + "\n").encode("utf-8", "backslashreplace")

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
        on_streets = isinstance(record, Problem) and record.has_streets
        implied = "stops" if on_streets and record.stops == _required(record.streets) else None
        for name, slot in slots_of(kind).items():
            value = getattr(record, name)
            if value is slot.default:  # most fields of most stops
                continue
            if name == "travel" and isinstance(value, Roads):
                value = self._saved_roads(value, value.rows_of(record.places), record.road_users)
            if name != implied and not slot.is_default(value):
                plain[name] = self._plain(value)
        check_lengths(plain)
        return plain

    def _matrix(self, table: np.ndarray) -> str:
        if id(table) not in self._names:
            name = self._names[id(table)] = f"matrix-{len(self._names) + 1}.f64"
            self.matrices[name] = np.asarray(table, MATRIX_TYPE).tobytes()
        return self._names[id(table)]


def _required(streets: Sequence[Street]) -> tuple[Street, ...]:
    """A street job's stops, which therefore need not be saved."""
    return tuple(street for street in streets if street.required)


def _laid_out(plain: Any) -> str:
    """A record to a line. One call for all of them would hold the window's thread up."""
    if isinstance(plain, dict) and plain:
        entries = (f"{_line(key)}: {_laid_out(item)}" for key, item in plain.items())
        return "{\n" + ",\n".join(entries) + "\n}"
    if isinstance(plain, list) and plain and isinstance(plain[0], dict):
        return "[\n" + ",\n".join(map(_line, plain)) + "\n]"
    return _line(plain)


class _Misfit(Exception):
    """A value that does not fit. It gathers the keys that lead to it on its way out."""

    def __init__(self, complaint: str) -> None:
        super().__init__(complaint)
        self.keys: list[str] = []


class Decoder:
    def __init__(self, parts: Mapping[str, bytes], folder: Path) -> None:
        self._parts, self._folder = parts, folder
        self._roads: dict[object, Roads] = {}
        self._bytes_of_legs = 0
        self.unread = set(parts)
        self._matrices: dict[str, Floats] = {}
        self._readers: dict[Any, Reader] = {
            Any: lambda plain: plain,
            float: _number,
            Floats: self._matrix,
            Travel: self._travel,
            Stop: self._stop,
            Problem: self._problem,
        } | {kind: partial(_exactly, kind) for kind in (str, int, bool)}
        self._field_readers: dict[type, dict[str, Reader]] = {}

    def part(self, name: str, annotation: Any) -> Any:
        self.unread.discard(name)
        check_lengths({name.removesuffix(".json"): (plain := parsed(name, self._parts[name]))})
        try:
            return self._reader(annotation)(plain)
        except _Misfit as misfit:
            where = "/".join([name, *reversed(misfit.keys)])
            raise Damage(f"{where:.120} {misfit}") from None

    def _reader(self, annotation: Any) -> Reader:
        if annotation not in self._readers:
            self._readers[annotation] = self._new_reader(annotation)
        return self._readers[annotation]

    def _new_reader(self, annotation: Any) -> Reader:
        origin, arguments = get_origin(annotation), get_args(annotation)
        if is_record(annotation):
            return partial(self._record, annotation)
        if isinstance(annotation, type) and issubclass(annotation, Enum):
            return partial(_choice, {member.value: member for member in annotation})
        readers = [self._reader(each) for each in arguments if each not in (NoneType, ...)]
        if origin in (Union, UnionType) and len(readers) == 1:
            return lambda plain: None if plain is None else readers[0](plain)
        if origin is tuple and ... not in arguments:
            return partial(_fixed, readers)
        if origin in (tuple, Sequence, frozenset):
            gather = frozenset if origin is frozenset else tuple
            return lambda plain: gather(_items(readers[0], plain))
        if origin in (dict, Mapping):
            return lambda plain: {
                key: _under(key, readers[1], item) for key, item in _exactly(dict, plain).items()
            }
        raise TypeError(f"a project cannot hold a {annotation}")

    def _record(self, record: type, plain: Any) -> Any:
        return _built(record, self._fields(record, plain))

    def _fields(self, record: type, plain: Any) -> dict[str, Any]:
        if (readers := self._field_readers.get(record)) is None:
            readers = {name: self._reader(s.annotation) for name, s in slots_of(record).items()}
            self._field_readers[record] = readers
        for name in _exactly(dict, plain).keys() - readers.keys():
            raise TooNew(f"this one does not know a {record.__name__.lower()}'s {name[:40]!r}")
        check_lengths(plain)
        return {name: _under(name, readers[name], item) for name, item in plain.items()}

    def _stop(self, plain: Any) -> Stop:
        return self._record(Street if "length" in _exactly(dict, plain) else Stop, plain)

    def _travel(self, plain: Any) -> Travel:
        kind = _under("kind", partial(_choice, TRAVEL_KINDS), _exactly(dict, plain).pop("kind", 0))
        travel = self._record(kind, plain)
        if isinstance(travel, SavedRoads):
            key = travel.source, travel.points, travel.closures, id(travel.distance)
            if key not in self._roads:
                self._count_legs(travel)
                self._roads[key] = _possible(travel.restored, self._folder)
            return self._roads[key]
        for name in "speed", "scale":
            if (rate := getattr(travel, name, None)) is not None and not 0 < rate < math.inf:
                raise _Misfit(f"has a {name} of {rate:g}")
        return travel

    def _count_legs(self, roads: SavedRoads) -> None:
        """Roads copy their tables, and one part could be named any number of times."""
        self._bytes_of_legs += roads.bytes_of_legs
        if self._bytes_of_legs > MOST_BYTES:
            raise TooLong(
                f"its roads' legs come to more than the limit of {MOST_BYTES // 1000**2} MB"
            )

    def _problem(self, plain: Any) -> Problem:
        fields = self._fields(Problem, plain)
        if (streets := getattr(fields.get("travel"), "streets", None)) is not None:
            fields.setdefault("stops", _required(streets))
        warnings = (text for text in fields.get("warnings", ()) if not text.startswith(RETIRED))
        fields["warnings"] = tuple(map(Notice.parsed, warnings))
        return _coherent(_built(Problem, fields))

    def _matrix(self, plain: Any) -> Floats:
        data = self._parts.get(_exactly(str, plain), b"?")
        size = math.isqrt(len(data) // MATRIX_TYPE.itemsize)
        if len(data) != size * size * MATRIX_TYPE.itemsize:
            raise _Misfit("names a matrix that is missing or not square")
        self.unread.discard(plain)
        # Snapshots share their problem's matrix, and must still do so when saved again.
        matrix = np.frombuffer(data, MATRIX_TYPE).reshape(size, size)
        return self._matrices.setdefault(plain, matrix)


def _coherent(problem: Problem) -> Problem:
    """Only what no editing could have led to is refused: unfinished work must open again."""
    if not problem.loads:
        raise _Misfit("has no kind of load")
    for at, place in enumerate(problem.places):
        if problem.index[place.id] != at:
            raise _Misfit(f"has the id {place.id[:40]!r} twice")
        if math.isinf(place.x or 0) or math.isinf(place.y or 0):
            raise _Misfit(f"puts {place.id[:40]!r} infinitely far away")
        if math.isinf(place.window_start) or place.window_end == -math.inf:
            raise _Misfit(f"gives {place.id[:40]!r} a window that never opens")
    if problem.rules & {Rule.BREAKS, Rule.SPEEDS}:  # no route could be timed with such a value
        for row in list[Place | Vehicle]((*problem.places, *problem.fleet)):
            for name, spec in specs_of(type(row)).items():
                if spec.timed or spec.is_positive:
                    for flaw in spec.flaws(getattr(row, name)):
                        raise _Misfit(f"has {row.id[:40]!r}, whose {flaw.fault}")
    return problem


def _built(record: type, fields: dict[str, Any]) -> Any:
    try:
        return _possible(record, **fields)
    except TypeError:
        for name, slot in slots_of(record).items():
            if slot.default is REQUIRED and name not in fields:
                raise _Misfit(f"has no {name}") from None
        raise


def _possible(make: Callable[..., Any], /, *arguments: Any, **fields: Any) -> Any:
    try:
        return make(*arguments, **fields)
    except InputError as error:
        raise _Misfit(f"is not possible ({str(error).rstrip('.')})") from None


def _under(key: object, read: Reader, plain: Any) -> Any:
    try:
        return read(plain)
    except _Misfit as misfit:
        misfit.keys.append(str(key))
        raise


def _items(read: Reader, plain: Any) -> list[Any]:
    return [_under(at, read, item) for at, item in enumerate(_exactly(list, plain), 1)]


def _fixed(readers: list[Reader], plain: Any) -> tuple[Any, ...]:
    if len(_exactly(list, plain)) != len(readers):
        raise _Misfit(f"is not a list of {len(readers)}")
    return tuple(read(item) for read, item in zip(readers, plain, strict=True))


def _exactly(kind: type, plain: Any) -> Any:
    if kind is int and type(plain) is float and plain.is_integer():
        plain = int(plain)
    if type(plain) is int and abs(plain) > sys.float_info.max:
        raise _Misfit("is too large")
    if type(plain) is not kind:
        raise _Misfit(f"is not {WORDS[kind]}")
    return plain


def _number(plain: Any) -> float:
    fits = type(plain) in (float, int) and abs(plain) <= sys.float_info.max
    if fits or plain in ("inf", "-inf"):
        return float(plain)
    raise _Misfit("is not a number")


def _choice(choices: Mapping[str, Any], plain: Any) -> Any:
    if _exactly(str, plain) not in choices:
        raise TooNew(f"this one knows {', '.join(choices)}, but not {plain[:40]!r}")
    return choices[plain]
