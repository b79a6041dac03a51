"""JSON as a sheet. GeoJSON gives a row for each point, and a column for each property."""

import json
import math
import re
from itertools import zip_longest
from typing import Any, TypeGuard

from vrpstudio.formats.limits import MOST_JSON_VALUES, MOST_PLACES
from vrpstudio.formats.text.cells import ExactNumber
from vrpstudio.formats.text.records import Record, json_sheet, pass_over_shapes, records_sheet
from vrpstudio.formats.text.sizes import is_too_much_json
from vrpstudio.formats.text.source import HoldsRoutes, Source
from vrpstudio.formats.text.table import Recognise, Sheet
from vrpstudio.formats.text.vocabulary import phrase

DEGREES = ("4326", "CRS84", "4258", "4269")  # how the names of the usual systems in degrees end
MERCATOR_RADIUS = 6_378_137  # metres
_WEB_MERCATOR = re.compile(r"\b(?:3857|3785|900913|102100|102113)$")
_OPENING = re.compile(r"\s*(?:\{|\[\s*[\[\]{])")  # a table may start with [Name]
_TOO_DEEP = "it is nested too deeply to be GeoJSON: choose another file"
_ESCAPE = re.compile(r"\\(?:\\|u[dD][89abAB]\w\w\\u[dD][c-fC-F]|(u[dD][89a-fA-F]))")


def is_json(source: Source) -> bool:
    return bool(_OPENING.match(source.text[:1000]))


def sheet_of_json(source: Source, recognise: Recognise) -> Sheet:
    """GeoJSON, or else a list of records."""
    source.check_size(source.text.count('"Feature"'), MOST_PLACES, "features")
    document = parse_json(source, parse_float=ExactNumber, parse_int=str)
    top = document if isinstance(document, dict) else {"features": document}
    features = [top] if top.get("type") == "Feature" else top.get("features")
    try:
        if _are_features(features, in_collection=top is document):
            return _points_sheet(source, features, _member(_member(top, "crs"), "properties"))
        if "routes" in top and "unserved" in top:
            raise HoldsRoutes(source.name)
        return json_sheet(source, document, recognise)
    except RecursionError:
        raise source.error(_TOO_DEEP) from None


def _are_features(values: Any, in_collection: bool) -> TypeGuard[list[Record]]:
    if not isinstance(values, list) or not all(isinstance(value, dict) for value in values):
        return False
    return in_collection or any(value.get("type") == "Feature" for value in values)


def _points_sheet(source: Source, features: list[Record], crs: Record) -> Sheet:
    """Rows are numbered as the features are, from 1."""
    system = str(crs.get("name", crs.get("code", DEGREES[0])))
    is_mercator = bool(_WEB_MERCATOR.search(system))
    axes = ("lon", "lat") if is_mercator or system.endswith(DEGREES) else ("x", "y")
    records, others = {}, []
    for number, feature in enumerate(features, 1):
        if (position := _position(_member(feature, "geometry"))) is None:
            others.append(number)
            continue
        own = {k: v for k, v in _member(feature, "properties").items() if phrase(k) not in axes}
        if "id" in feature and "id" not in map(phrase, own):
            own = {"id": feature["id"]} | own
        position = _from_web_mercator(position) if is_mercator else position
        records[number] = own | dict(zip_longest(axes, position[:2]))
    if not records:
        raise source.error("none of its features is a point: give a point for each stop")
    pass_over_shapes(source, others, "feature")
    return records_sheet(source, records)


def _from_web_mercator(position: list[Any]) -> list[Any]:
    """Metres as degrees. What is no position is left for the table's reader to refuse."""
    try:
        x, y = (float(metres) / MERCATOR_RADIUS for metres in position[:2])
        return [ExactNumber(f"{math.degrees(angle):.8f}") for angle in (x, math.atan(math.sinh(y)))]
    except (TypeError, ValueError, OverflowError):
        return position


def parse_json(source: Source, **hooks: Any) -> Any:
    if is_too_much_json(source.text):
        raise source.too_large(MOST_JSON_VALUES, "values")
    if _has_half_a_letter(source.text):
        raise source.error("the JSON is damaged (half of a character is missing): save it again")
    try:
        return json.loads(source.text, **hooks)
    except json.JSONDecodeError as error:
        text = f"the JSON is damaged or cut short ({error.msg.lower()}): save it again"
        raise source.error(text, f"line {error.lineno}") from None
    except RecursionError:
        raise source.error(_TOO_DEEP) from None


def _has_half_a_letter(text: str) -> bool:
    """JSON can spell a lone surrogate, which no file or terminal could then be given."""
    return ("\\ud" in text or "\\uD" in text) and any(m[1] for m in _ESCAPE.finditer(text))


def _member(parent: dict[str, Any], key: str) -> dict[str, Any]:
    return member if isinstance(member := parent.get(key), dict) else {}


def _position(geometry: dict[str, Any]) -> list[Any] | None:
    """Empty for a feature that is not placed yet, and None for one that is no point."""
    position = geometry.get("coordinates")
    position = position if isinstance(position, list) else []
    if geometry.get("type") == "MultiPoint" and len(position) == 1:
        return position[0] if isinstance(position[0], list) else []
    return position if geometry.get("type", "Point") == "Point" else None
