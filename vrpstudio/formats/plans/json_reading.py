"""The JSON of `solve` or `check` read back as itineraries, whoever wrote or edited it."""

from vrpstudio.formats.limits import MOST_PLAN_ROWS
from vrpstudio.formats.plans.days import ListedDay, day_numbers
from vrpstudio.formats.plans.matching import Listed, Matcher
from vrpstudio.formats.plans.routes_reading import route_numbers
from vrpstudio.formats.reports.entries import BREAK, DAY_HEADERS, DEPOT
from vrpstudio.formats.reports.summaries import Json
from vrpstudio.formats.text.geojson_points import parse_json
from vrpstudio.formats.text.source import Source
from vrpstudio.model import Itinerary
from vrpstudio.model.activity import Timing


def read_json(matcher: Matcher) -> list[Itinerary]:
    """Only `routes`, their `stops` and each one's `id` are needed, and any `day`."""
    source = matcher.source
    for key, noun in ("id", "visits"), ("kind", "visits"), ("stops", "routes"):
        source.check_size(source.text.count(f'"{key}"'), MOST_PLAN_ROWS, noun)
    routes = _records(source, parse_json(source, parse_int=str, parse_float=str), "routes")
    source.check_size(len(routes), MOST_PLAN_ROWS, "routes")
    wheres = [f"route {at}" for at in range(1, len(routes) + 1)]
    labels, *days_and_names = (
        [_text(source, route, key, where) for route, where in zip(routes, wheres, strict=True)]
        for key in ("route", *DAY_HEADERS)
    )
    days = day_numbers(matcher, list(map(ListedDay, wheres, *days_and_names)))
    numbers = route_numbers(labels, days)
    return [
        matcher.itinerary(_steps(source, route, where), number)._replace(day=day)
        for route, where, number, day in zip(routes, wheres, numbers, days, strict=True)
    ]


def _steps(source: Source, route: Json, where: str) -> list[Listed]:
    vehicle, *depots = (_text(source, route, k, where) for k in ("vehicle", "depot", "end_depot"))
    start, end = ([Listed(where, id, DEPOT, vehicle)] if id else [] for id in depots)
    steps = []
    for at, stop in enumerate(_records(source, route, "stops", where), 1):
        here = f"{where}, stop {at}"
        id, kind, enters, leaves = (
            _text(source, stop, k, here) for k in ("id", "kind", "from", "to")
        )
        if not id and kind != BREAK:
            raise source.error("it has no 'id': give that of its stop or place", here)
        times = tuple(time if isinstance(time := stop.get(k), str) else "" for k in Timing._fields)
        steps.append(Listed(here, id, kind, vehicle, (enters, leaves), times))
    return [*start, *steps, *end]


def _records(source: Source, parent: Json, key: str, where: str = "") -> list[Json]:
    records = parent.get(key) if isinstance(parent, dict) else None
    if not isinstance(records, list) or not all(isinstance(each, dict) for each in records):
        text = f"'{key}' must be a list of objects: choose the JSON of a plan, as solve writes it"
        raise source.error(text, where)
    return records


def _text(source: Source, record: Json, key: str, where: str) -> str:
    value = record.get(key)
    if not isinstance(value, str | None):
        raise source.error(f"'{key}' is neither text nor a number: correct it", where)
    return value or ""
