"""Giving a problem several days, and saying which stops they have no room for."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import cache
from typing import cast

from vrpstudio.formats.headers.claims import DAY_ROLES
from vrpstudio.formats.headers.day_columns import day_columns
from vrpstudio.formats.options import ReadOptions
from vrpstudio.formats.tables.timetables import read_timetables
from vrpstudio.formats.text.numbers import NumberReader
from vrpstudio.formats.text.source import Source
from vrpstudio.formats.text.table import BadCell, Row, Table, row_list
from vrpstudio.formats.warning import unwarned, warned
from vrpstudio.model import Horizon, InputError, Problem, Street, Unserved
from vrpstudio.model.day_reasons import beyond_their_days
from vrpstudio.model.fields import Flaw
from vrpstudio.model.notices import DAY_TOPICS, Notice, Topic
from vrpstudio.model.units import stop_noun
from vrpstudio.model.words import abridged, counted

OF_ONE_DAY = *DAY_TOPICS, Topic.UNUSED_WITH_ONE_DAY


def with_days(problem: Problem, options: ReadOptions) -> Problem:
    """With the options' days. If it had none, its carried columns of days are now read."""
    if options.days is None:
        return problem
    horizon, had = Horizon.of(options.days), problem.horizon
    if had and had.days == horizon.days:
        return problem
    problem = replace(problem, horizon=horizon)
    return problem if had else with_carried_days(problem)


def with_carried_days(problem: Problem) -> Problem:
    """Read the days that were only carried while one day was planned. Raises InputError."""
    rows, horizon, width = problem.rows, problem.horizon, len(problem.extra_columns)
    if not horizon:
        return problem
    problem = unwarned(problem, OF_ONE_DAY)
    if not width or any(row.days or row.visits != 1 or row.spacing for row in rows):
        return problem
    cells = [Row(at, [*row.extra, *[""] * width][:width]) for at, row in enumerate(rows)]
    table, faults = Table(Source(problem.name, ""), problem.extra_columns, cells), list[BadCell]()
    if not (column := day_columns(table, (), (), horizon)):
        return problem
    timetables = read_timetables(NumberReader(table, (), faults), column, horizon)
    for fault in faults:
        where = f"{rows[fault.row].label}, column {table.header(fault.column or 0)}"
        raise InputError(f"{where}: {fault.reason}.")
    read = tuple((role, table.headers[at]) for role, at in column.items())
    problem = problem.with_rows(replace(r, **own) for r, own in zip(rows, timetables, strict=True))
    said = ", ".join(f"{table.header(at)} as {role}" for role, at in column.items())
    return warned(
        replace(problem, columns=(*problem.columns, *read)),
        f"For these days, more columns are read: {said}.",
        *table.source.warnings,
    )


def notices_of_days(problem: Problem, source: Source) -> Iterator[Notice]:
    """For each field that keeps stops out of every plan, the first, and the others' rows."""
    alike: dict[str, list[Unserved]] = {}
    for left in beyond_their_days(problem):
        alike.setdefault(left.field, []).append(left)
    for field, (first, *others) in alike.items():
        cell, *cells = (_cell_of(left, field, source) for left in (first, *others))
        rows = [Row(each.row, []) for each in cells if each]
        more = row_list(rows) if rows else abridged([left.stop.label for left in others], 5)
        yield Notice(
            Topic.BEYOND_THE_DAYS,
            place=f"{first.stop.label}, in row {cell.row}," if cell else first.stop.label,
            reason=first.reason,
            more=f" See also {more}." * bool(others),
        )


def _cell_of(left: Unserved, field: str, source: Source) -> BadCell | None:
    found = (origin(left.stop, Flaw(field, left.reason)) for origin in source.origins)
    return next((cell for cell in found if isinstance(cell, BadCell)), None)


def with_only_days(problem: Problem, names: Collection[str]) -> Problem:
    """Without the stops that are for other days. One day becomes an ordinary one-day problem.

    A street of another day stays, to be driven along.
    """
    if not (names and (horizon := problem.horizon)):
        return problem
    days = horizon.meant_by(names)
    is_due = cache(lambda own: bool(days & horizon.meant_by(own)))
    rows = [
        row if is_due(row.days) else replace(cast(Street, row), required=False)
        for row in problem.rows
        if problem.has_streets or is_due(row.days)
    ]
    kept = problem.with_rows(rows)
    if gone := len(problem.stops) - len(kept.stops):
        when = horizon.names(days) if len(days) == 1 else f"these {len(days)} days"
        others = counted(gone, stop_noun(problem))
        kept = warned(kept, f"Planning only {when} leaves out {others} of other days.")
    if len(names) > 1:
        return kept
    fleet = (replace(v, off=v.off or not is_due(v.days)) for v in kept.fleet)
    return replace(
        kept.with_rows(replace(row, days=frozenset(), visits=1, spacing=0.0) for row in rows),
        horizon=None,
        fleet=tuple(fleet),
        columns=tuple(each for each in kept.columns if each[0] not in DAY_ROLES),
    )
