"""Records as a sheet: a row for each, and a column for each key."""

import json
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, islice
from typing import Any

from vrpstudio.formats.limits import MOST_COLUMNS, MOST_JSON_KEYS, MOST_PLACES
from vrpstudio.formats.text.cells import ExactNumber, quoted
from vrpstudio.formats.text.source import Source
from vrpstudio.formats.text.table import (
    HEAD_ROWS,
    Recognise,
    Row,
    Sheet,
    check_lengths,
    check_shape,
    first_few,
    row_list,
)

Record = dict[str, Any]
LONGEST_PATH = 100  # letters of a key such as "customer.address.city"; deeper objects stay whole


def records_sheet(source: Source, records: Mapping[int, Record]) -> Sheet:
    """`records` go by the numbers that their rows get."""
    headers = list(dict.fromkeys(chain.from_iterable(records.values())))
    check_shape(source, len(records), len(headers))
    body = (Row(n, [_text(record.get(h)) for h in headers]) for n, record in records.items())
    rows = [row for row in (Row(0, headers), *body) if any(row.cells)]
    check_lengths(source, rows)
    return Sheet(source, rows)


def pass_over_shapes(source: Source, numbers: Sequence[int], noun: str) -> None:
    if numbers:
        listed = row_list([Row(number, []) for number in numbers]).replace("row", noun)
        source.doubt(f"Passed over, as lines or areas: {listed}.")


def json_sheet(source: Source, document: Any, recognise: Recognise) -> Sheet:
    """Of the document's lists of objects, the one with the most known keys, numbered from 1."""
    members = dict(_members(document))
    lists = {path: m for path, m in members.items() if isinstance(m, list) and _are_records(m)}
    if not lists:
        example = '[{"id": "A", "lat": 52.5, "lon": 13.4}]'
        text = f"it is JSON with no list of records: give GeoJSON points, or a list like {example}"
        raise source.error(text)
    keys = {path: _keys(records) for path, records in lists.items()}
    different = len({*chain.from_iterable(keys.values())})
    source.check_size(different, MOST_JSON_KEYS, "different keys", "keep only the list of stops")
    merits = {path: recognise(own[:MOST_COLUMNS]) for path, own in keys.items()}
    chosen = max(lists, key=lambda path: (merits[path], len(lists[path])))
    source.check_size(len(lists[chosen]), MOST_PLACES, "records")
    others = [path for path in lists if path != chosen and merits[path]]
    beside = (p for p, m in members.items() if isinstance(m, dict) and not chosen.startswith(p))
    others += _with_known_keys({path: members[path] for path in beside}, recognise)
    if others:
        source.doubt(f"The list {quoted(chosen)} was read, and not {first_few(others, 5)}.")
    records = {number: dict(_flat(record)) for number, record in enumerate(lists[chosen], 1)}
    for key in (key for key, value in records[1].items() if _is_bare_position(value)):
        source.doubt(
            f"Under {quoted(key)}, nothing says whether the latitude or the longitude comes "
            "first: check the places on the map."
        )
    return records_sheet(source, records)


def _members(value: Any, path: str = "") -> Iterator[tuple[str, Any]]:
    """The lists and objects that lie in no list, each by its path."""
    if isinstance(value, list | dict):
        yield path, value
    if isinstance(value, dict) and len(path) < LONGEST_PATH:
        for key, member in value.items():
            yield from _members(member, f"{path}.{key}" if path else key or ".")


def _with_known_keys(objects: Mapping[str, Record], recognise: Recognise) -> Iterator[str]:
    """Their paths. Only so many keys are looked at, as an object may be keyed by ids."""
    left = MOST_JSON_KEYS
    for path, member in objects.items():
        keys = list(islice(member, min(left, MOST_COLUMNS)))
        left -= len(keys)
        if keys and recognise(keys) > 1:
            yield path


def _are_records(values: list[Any]) -> bool:
    return any(values) and all(isinstance(value, dict) for value in values)


def _keys(records: Sequence[Record]) -> list[str]:
    return list(dict.fromkeys(key for record in records[:HEAD_ROWS] for key, _ in _flat(record)))


def _flat(record: Record, prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in record.items():
        path = prefix + key
        if not isinstance(value, dict) or len(path) > LONGEST_PATH:
            if value is not None:  # or an object that some records lack would be a column too
                yield path, value
        elif value.get("type") == "Point" and isinstance(at := value.get("coordinates"), list):
            yield from zip((f"{path}.lon", f"{path}.lat"), at, strict=False)
        else:
            yield from _flat(value, f"{path}.")


def _is_bare_position(value: Any) -> bool:
    is_pair = isinstance(value, list) and len(value) == 2
    return is_pair and all(isinstance(n, ExactNumber) and abs(float(n)) <= 180 for n in value)


def _text(value: Any) -> str:
    if isinstance(value, list):
        return ", ".join(map(_text, value))
    if isinstance(value, dict):
        return json.dumps(value, ensure_ascii=False)
    if isinstance(value, ExactNumber):
        return value
    return "" if value is None else str(value).strip()
