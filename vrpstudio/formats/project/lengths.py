"""How long a project's lists may be. Repeats pack well, so a small file could hold millions."""

from typing import Any

from vrpstudio.formats.limits import MOST_COLUMNS, MOST_PLACES, MOST_PLAN_ROWS, MOST_VALUES
from vrpstudio.model.fields import MOST_WINDOWS
from vrpstudio.model.validation import MOST_VEHICLE_TYPES

MOST_ITEMS = MOST_PLAN_ROWS
MOST_SNAPSHOTS = 1_000
MOST_CLOSURES = 1_000
_LONGEST = {
    "stops": MOST_PLACES,
    "depots": MOST_PLACES,
    "fleet": MOST_VEHICLE_TYPES,
    "loads": MOST_COLUMNS,
    "snapshots": MOST_SNAPSHOTS,
    "closures": MOST_CLOSURES,
}
_WINDOWS = {"windows": MOST_WINDOWS, "further_windows": MOST_WINDOWS - 1}
_ROUTES = ("itineraries", "uneven", "untidy")


class TooLong(Exception):
    """Which limit a list exceeds, as a phrase."""


def check_lengths(record: dict[str, Any]) -> None:
    """Of the lists in one record, as JSON has it. Nothing else about it need be sound."""
    for name, items in record.items():
        if type(items) is not list:
            continue
        if name in _WINDOWS and len(items) > _WINDOWS[name]:
            raise TooLong(f"it has more than the limit of {MOST_WINDOWS} windows at one stop")
        _check(len(items), _LONGEST.get(name, MOST_ITEMS), f"entries under {name[:40]!r}")
        if name in _ROUTES:
            _check(sum(_length(route, "stops") for route in items), MOST_PLAN_ROWS, "visits")
        elif name == "loads":
            _check(len(items) * _length(record, "stops"), MOST_VALUES, "amounts")


def _length(record: Any, name: str) -> int:
    return len(items) if type(record) is dict and type(items := record.get(name)) is list else 0


def _check(count: int, most: int, noun: str) -> None:
    if count > most:
        raise TooLong(f"it has more than the limit of {most:,} {noun}")
