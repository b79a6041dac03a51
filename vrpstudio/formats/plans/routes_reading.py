"""A routes CSV read back as itineraries, whoever wrote or edited it."""

from collections.abc import Sequence

from vrpstudio.formats.limits import MOST_PLAN_ROWS
from vrpstudio.formats.plans.days import ListedDay, day_numbers
from vrpstudio.formats.plans.matching import Listed, Matcher
from vrpstudio.formats.reports.entries import DAY_HEADERS, RELOAD, STOP
from vrpstudio.formats.reports.routes_csv import KEY_HEADERS
from vrpstudio.formats.text.cells import from_text, quoted
from vrpstudio.formats.text.numbers import NumberReader
from vrpstudio.formats.text.table import HEAD_ROWS, Row, Sheet, Table, read_sheet, table_in
from vrpstudio.formats.text.vocabulary import phrase
from vrpstudio.formats.text.workbook import Workbook
from vrpstudio.model import Itinerary
from vrpstudio.model.activity import Timing
from vrpstudio.model.words import abridged


def read_routes_csv(matcher: Matcher) -> list[Itinerary]:
    """Only `route` and `id` are needed. Stops follow `sequence` if there is one, else the rows."""
    source = matcher.source
    sheet = matcher.sheet or read_sheet(source, _count_keys, MOST_PLAN_ROWS)
    table = table_in(sheet, _count_keys, MOST_PLAN_ROWS)
    headers = [phrase(header) for header in table.headers]
    keys = (*KEY_HEADERS, *DAY_HEADERS, "from", "to", *Timing._fields)
    column = {key: headers.index(phrase(key)) for key in keys if phrase(key) in headers}
    if missing := [key for key in ("route", "id") if key not in column]:
        raise source.error(
            f"there is no column '{missing[0]}': choose a routes CSV, with the columns route "
            "and id, or a .sol file"
        )
    routes = _rows_by_route(table, column, _days(matcher, table, column))
    numbers = route_numbers([label for _, label in routes], [day for day, _ in routes])
    return [
        matcher.itinerary([_listed(row, column) for row in rows], number)._replace(day=day)
        for ((day, _), rows), number in zip(routes.items(), numbers, strict=True)
    ]


def is_report(book: Workbook) -> bool:
    """Whether it is the workbook that we export, with a summary and a sheet for each route."""
    if len(book.names) < 2 or book.names[0] != "Summary":
        return False
    return any(
        list(r.cells[:2]) == ["No.", "Id"] for r in book.sheet(book.names[-1]).rows[:HEAD_ROWS]
    )


def routes_sheet(book: Workbook) -> Sheet:
    """The one that a routes CSV became when a spreadsheet saved it."""
    if is_report(book):
        raise book.source.error(
            "a workbook with a sheet for each route cannot be read back: choose the plan's routes "
            "CSV, JSON or project"
        )
    found = [
        name
        for name in book.visible
        if any(
            {"route", "id"} <= set(map(phrase, r.cells)) for r in book.sheet(name).rows[:HEAD_ROWS]
        )
    ]
    if not found:
        raise book.source.error(
            "no sheet has the columns route and id: choose a routes CSV, or one saved as XLSX"
        )
    if len(found) > 1:
        names = abridged(list(map(quoted, found)), 5)
        raise book.source.error(
            f"the sheets {names} each list routes: keep one, or hide the others"
        )
    sheet = book.sheet(found[0])
    sheet.source.warnings.extend(book.source.warnings)
    return sheet


def route_numbers(labels: Sequence[str], days: Sequence[int]) -> list[int | None]:
    """Routes keep their labels only if these are all numbers, and those of a day all differ.

    Any other label is one driver's on every day, and so has one number.
    """
    if not all(labels) or len(set(zip(days, labels, strict=True))) < len(labels):
        return [None] * len(labels)
    if all(label.isdecimal() and len(label) < 10 and label[0] != "0" for label in labels):
        return list(map(int, labels))
    drivers = {label: at for at, label in enumerate(dict.fromkeys(labels), 1)}
    return list(map(drivers.get, labels)) if len(set(days)) > 1 else [None] * len(labels)


def _days(matcher: Matcher, table: Table, column: dict[str, int]) -> dict[int, int]:
    """By the number of each row of a route. A one-day plan may carry the planner's own `day`."""
    rows, problem = [row for row in table.rows if row.cells[column["route"]]], matcher.problem
    listed = [
        ListedDay(f"row {row.number}", *(_cell(row, column, key) for key in DAY_HEADERS))
        for row in rows
    ]
    if not (problem.horizon or "day_name" in column):
        own = (*problem.extra_columns, *(header for _, header in problem.columns))
        if "day" in map(phrase, own) or not all(each.day for each in listed):
            listed = [each._replace(day="") for each in listed]
    return dict(zip((row.number for row in rows), day_numbers(matcher, listed), strict=True))


def _cell(row: Row, column: dict[str, int], key: str) -> str:
    return from_text(row.cells[column[key]]) if key in column else ""


def _listed(row: Row, column: dict[str, int]) -> Listed:
    id, kind, vehicle, enters, leaves, *times = (
        _cell(row, column, key) for key in ("id", "kind", "vehicle", "from", "to", *Timing._fields)
    )
    return Listed(f"row {row.number}", id, kind.casefold(), vehicle, (enters, leaves), tuple(times))


def _count_keys(cells: Sequence[str]) -> int:
    return len({phrase(cell) for cell in cells}.intersection(KEY_HEADERS))


def _rows_by_route(
    table: Table, column: dict[str, int], days: dict[int, int]
) -> dict[tuple[int, str], list[Row]]:
    order: list[float | None] = [row.number for row in table.rows]
    if (sequence := column.get("sequence")) is not None:
        order = NumberReader(table, (sequence,)).read(sequence, "sequence")
    routes: dict[tuple[int, str], list[tuple[float, Row]]] = {}
    for position, row in zip(order, table.rows, strict=True):
        if label := row.cells[column["route"]].removesuffix(".0"):
            if position is None:
                text = "the sequence is blank: give the stop's place in its route"
                raise table.error(text, row, sequence)
            routes.setdefault((days[row.number], label), []).append((position, row))
        elif "kind" in column and row.cells[column["kind"]].casefold() in (STOP, RELOAD):
            text = "the route is blank: fill it in, or make the row's kind 'unserved'"
            raise table.error(text, row, column["route"])
    return {key: [row for _, row in sorted(visits)] for key, visits in routes.items()}
