"""GeoJSON points as a sheet: a row for each feature, and a column for each property."""

import json
import re
from typing import Any

from vrpstudio.formats.limits import MOST_JSON_VALUES, MOST_PLACES
from vrpstudio.formats.text.cells import ExactNumber
from vrpstudio.formats.text.sizes import is_too_much_json
from vrpstudio.formats.text.source import Source
from vrpstudio.formats.text.table import Row, Sheet, check_lengths, check_shape, row_list
from vrpstudio.formats.text.vocabulary import phrase

DEGREES = ("4326", "CRS84", "4258", "4269")  # how the names of the usual systems in degrees end
_TOO_DEEP = "it is nested too deeply to be GeoJSON: choose another file"
_ESCAPE = re.compile(r"\\(?:\\|u[dD][89abAB]\w\w\\u[dD][c-fC-F]|(u[dD][89a-fA-F]))")


def is_json(source: Source) -> bool:
    return source.text[:1000].lstrip().startswith("{")


def points_sheet(source: Source) -> Sheet:
    """Rows are numbered as the features are, from 1."""
    source.check_size(source.text.count('"Feature"'), MOST_PLACES, "features")
    document = parse_json(source, parse_float=ExactNumber, parse_int=str)
    features = [document] if document.get("type") == "Feature" else document.get("features")
    if not isinstance(features, list) or not all(isinstance(f, dict) for f in features):
        raise source.error("it is JSON, but not GeoJSON: give a FeatureCollection of points")
    system = str(_member(_member(document, "crs"), "properties").get("name", DEGREES[0]))
    axes = ("lon", "lat") if system.endswith(DEGREES) else ("x", "y")
    records, others = {}, []
    for number, feature in enumerate(features, 1):
        if (position := _position(_member(feature, "geometry"))) is None:
            others.append(Row(number, []))
            continue
        own = {k: v for k, v in _member(feature, "properties").items() if phrase(k) not in axes}
        if "id" in feature and "id" not in map(phrase, own):
            own = {"id": feature["id"]} | own
        records[number] = own | dict(zip(axes, position, strict=False))
    if not records:
        raise source.error("none of its features is a point: give a point for each stop")
    if others:
        source.doubt(
            f"Passed over, as lines or areas: {row_list(others).replace('row', 'feature')}."
        )
    headers = list(dict.fromkeys([*(key for record in records.values() for key in record), *axes]))
    check_shape(source, len(records), len(headers))
    try:
        body = (Row(n, [_text(record.get(h)) for h in headers]) for n, record in records.items())
        rows = [Row(0, headers), *body]
    except RecursionError:
        raise source.error(_TOO_DEEP) from None
    check_lengths(source, rows)
    return Sheet(source, rows)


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


def _text(value: Any) -> str:
    if isinstance(value, list):
        return ", ".join(map(_text, value))
    if isinstance(value, dict):
        return json.dumps(value, ensure_ascii=False)
    if isinstance(value, ExactNumber):
        return value
    return "" if value is None else str(value).strip()
