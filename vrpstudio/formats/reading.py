"""A file to a problem. The format is told from the content, never from the name."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

from vrpstudio.formats.applying import apply_options
from vrpstudio.formats.depots import settle_depots
from vrpstudio.formats.geography import doubts_about_positions
from vrpstudio.formats.headers.claims import claim_of
from vrpstudio.formats.headers.columns import count_fields
from vrpstudio.formats.headers.street_columns import count_street_fields, is_street_table
from vrpstudio.formats.layouts import is_solution, reader_for
from vrpstudio.formats.limits import MOST_PLACES
from vrpstudio.formats.options import ReadOptions
from vrpstudio.formats.osm.roads import with_roads
from vrpstudio.formats.outdated import ignores_road_users, lacks_capacity, without_outdated_warnings
from vrpstudio.formats.planned_days import notices_of_days, with_days, with_only_days
from vrpstudio.formats.project import is_project, read_project
from vrpstudio.formats.setups.opening import with_setup, with_setup_options
from vrpstudio.formats.tables.companions import (
    KINDS,
    best_sheet,
    filled_sheets,
    kind_of,
    opened_table,
)
from vrpstudio.formats.tables.depots import add_depots, count_depot_fields
from vrpstudio.formats.tables.fleet import (
    all_have_homes,
    count_fleet_fields,
    with_fleet,
    with_range_converted,
)
from vrpstudio.formats.tables.matrices import with_matrices
from vrpstudio.formats.tables.preamble import FILES, with_preamble
from vrpstudio.formats.tables.stops import problem_from_table, stops_table
from vrpstudio.formats.tables.streets import streets_from_table, with_junctions, with_street_clock
from vrpstudio.formats.text.cells import quoted
from vrpstudio.formats.text.geojson_points import is_json
from vrpstudio.formats.text.source import HoldsRoutes, Source
from vrpstudio.formats.text.table import BadCell, BadRows, Sheet, Table, table_in
from vrpstudio.formats.text.workbook import Content, Workbook, load, sheet_of_text
from vrpstudio.formats.warning import warned
from vrpstudio.maps.extract import MapError, is_extract
from vrpstudio.model import InputError, Place, Problem, Stop, Vehicle
from vrpstudio.model.fields import Flaw, specs_of
from vrpstudio.model.notices import Advice, Notice, Remedy, Topic
from vrpstudio.model.omissions import omissions
from vrpstudio.model.validation import check_fleet_size, known_ids
from vrpstudio.system.collecting import collector_paused

NO_OPTIONS = ReadOptions()


def amended(problem: Problem, options: ReadOptions, source: Source | None = None) -> Problem:
    """The companions come first, so that an option overrules them too.

    A table of stops has had all but its fleet from its own reader, which knows its rows.
    The `source` is told where any depots came from.
    """
    notes: list[str] = []
    problem = with_days(problem, options)
    if problem.has_streets:
        if options.has_matrix:
            raise InputError("streets give their own distances: leave out the matrix.")
        if options.join is not None:
            junctions = ReadOptions(join=options.join)
            with opened_table(junctions, "join", count_depot_fields, notes, "stops") as table:
                problem = with_junctions(problem, table)
        if options.depots is not None:
            with opened_table(options, "depots", count_depot_fields, notes) as table:
                problem = add_depots(problem, table, need_coordinates=False)
                if source:
                    source.origins[:0] = table.source.origins
    elif not problem.is_from_table:
        if options.where or options.join is not None or options.depots is not None:
            raise InputError(Advice(Remedy.USE_A_TABLE))
        order = sorted(problem.index, key=lambda id: (len(id), id))  # the ids are numbers
        problem = with_matrices(problem, options.distances, options.durations, order)
    if options.fleet is not None:
        with opened_table(options, "fleet", count_fleet_fields, notes) as table:
            problem = with_fleet(
                problem, table, options.takes_addresses, on_roads=bool(options.roads)
            )
    return apply_options(warned(problem, *notes), options)


def read_problem(path: Path | str, options: ReadOptions = NO_OPTIONS) -> Problem:
    """The problem in a file and those it names. It may lack a depot. Raises InputError."""
    path = Path(path)
    if path.is_file() and is_extract(path):
        return _from_map(path, options)
    if options.chooses_streets and path.exists():
        flags = "--street, --street-class, --area, --not-street and --sides"
        raise InputError(f"{path.name}: {flags} are for an .osm.pbf map: leave them out.")
    if path.is_file() and is_project(path):  # a pipe can be read only once
        return _from_project(path, options)
    return problem_in(load(path, MOST_PLACES), path, options)


def problem_in(content: Content, path: Path, options: ReadOptions) -> Problem:
    table, options = main_table(content, path, options)
    if table is not None:
        return problem_of(table, path, options)
    assert isinstance(content, Source)
    source, read = content.afresh(), reader_for(content)
    assert read
    if options.column:
        source.warnings.append("The choice of columns is not used: this is not a table.")
    return _finished(read(source), source, path, options)


@collector_paused()
def main_table(
    content: Content, path: Path, options: ReadOptions
) -> tuple[Table | None, ReadOptions]:
    """The table of stops or streets, if it is one, and the options with its companions added."""
    recognise = partial(_recognise, options=options)
    if isinstance(content, Workbook):
        sheet, options = _main_sheet(content, options)
    else:
        source = content.afresh()
        options = with_preamble(source, path.parent, options)
        if options.sheet is not None:
            raise source.error("it is not a workbook, so it has no sheets: leave out --sheet")
        if not is_json(source) and is_solution(source):
            raise HoldsRoutes(source.name)
        if not is_json(source) and reader_for(source):
            return None, with_setup_options(options, ())
        sheet = sheet_of_text(source, recognise)
    table = table_in(sheet, recognise)
    if {"route", "sequence", "leg_distance"} <= set(table.headers):
        raise HoldsRoutes(table.source.name)
    options = with_setup_options(options, table.headers)
    if is_street_table(table, options.column):
        return table, options
    return stops_table(table, options), options


@collector_paused()
def problem_of(table: Table, path: Path, options: ReadOptions) -> Problem:
    """The problem in a `main_table`, which can be read again with other options."""
    table = table.amended(options.corrections, options.left_out)
    read = streets_from_table if is_street_table(table, options.column) else problem_from_table
    problem = with_range_converted(read(table, options), table.source, options)
    return _finished(problem, table.source, path, options)


def _recognise(cells: Sequence[str], options: ReadOptions) -> int:
    return max(count(cells, options.column) for count in (count_fields, count_street_fields))


def _main_sheet(book: Workbook, options: ReadOptions) -> tuple[Sheet, ReadOptions]:
    name = options.sheet or best_sheet(book, "stops", partial(_recognise, options=options))
    sheet = book.sheet(name)
    sheet.source.warnings.extend(book.source.warnings)
    others = {n: kind_of(book, n) for n in filled_sheets(book) if n != book.find(name)}
    # A sheet with only a header is a blank form.
    spare = {n: kind for n, kind in others.items() if len(book.sheet(n).rows) > 1}
    companions: dict[str, Any] = {}
    for kind in FILES:
        given, found = getattr(options, kind), [n for n in spare if spare[n] == kind]
        if isinstance(given, str | Path) and not Path(given).exists():
            chosen = book.find(str(given))
        elif given is None and len(found) == 1 and _is_wanted(kind, sheet):
            chosen = found[0]
        else:
            continue
        if chosen:
            companions[kind] = book.sheet(chosen)
            spare.pop(chosen, None)
    if spare and options.sheet is None:
        rivals = any(kind in ("stops", "join", *KINDS) for kind in spare.values())
        text = f"Sheet {quoted(name)} was read, and not {', '.join(map(quoted, spare))}."
        sheet.source.warnings.append(Notice.of(text).doubted(rivals))
    return sheet, replace(options, sheet=book.find(name), **companions)


def _is_wanted(kind: str, sheet: Sheet) -> bool:
    """Another sheet of amounts is joined unasked only to stops that have none of their own."""
    if kind != "join":
        return True
    table = table_in(replace(sheet, source=sheet.source.afresh()), partial(count_fields, chosen={}))
    return not any((c := claim_of(h)) and c.field.startswith("demand") for h in table.headers)


def _from_map(path: Path, options: ReadOptions) -> Problem:
    from vrpstudio.formats.osm.streets import read_map_streets

    source = Source(path.name, "")
    try:
        problem = read_map_streets(path, options)
    except InputError as error:
        raise error if isinstance(error, MapError) else source.named(error) from None
    return _finished(problem, source, path, replace(options, depot=()))


def _from_project(path: Path, options: ReadOptions) -> Problem:
    """A project is taken as it was saved: no depot is guessed for it."""
    problem, source = read_project(path).problem, Source(path.name, "")
    try:
        options.refuse_table_options("a project", "distances", "durations")
        placed = settle_depots(problem, options.depot) if options.depot else problem
        changed = amended(placed, options)
        changed = with_street_clock(changed) if options.speed else changed
        return without_outdated_warnings(with_roads(changed, options))
    except InputError as error:
        raise source.named(error) from None


def _finished(problem: Problem, source: Source, path: Path, options: ReadOptions) -> Problem:
    try:
        if problem.has_streets and options.depot and options.join:  # a depot may be lat,lon
            problem = amended(problem, ReadOptions(join=options.join))
            options = replace(options, join=None)
        problem = with_setup(problem, options)
        needs_depot = bool(problem.bases) or _needs_depot(options)
        problem = settle_depots(problem, options.depot, needs_depot)
        problem = with_street_clock(amended(problem, options, source))
        problem = with_only_days(problem, options.only_days)
        check_fleet_size(problem)
        _refuse(_unknown_references(problem), source)
        problem = with_roads(problem, options)
        _refuse(((row, flaw) for row, flaw in omissions(problem) if isinstance(row, Place)), source)
    except InputError as error:
        raise source.named(error) from None
    warnings = (
        *source.warnings,
        *problem.warnings,
        *(doubts_about_positions(problem, source.place_rows) if source.place_rows else ()),
        *_unlimited_loads(problem, options),
        *notices_of_days(problem, source),
        *[Notice(Topic.NOT_ON_ROADS)] * ignores_road_users(problem),
    )
    name = path.stem.encode(errors="replace").decode()  # a file's name need not be valid text
    return replace(problem, name=problem.name or name, warnings=warnings)


def _unlimited_loads(problem: Problem, options: ReadOptions) -> list[str]:
    return [
        Notice(Topic.NO_CAPACITY_FOR, load=name) if name else Notice(Topic.NO_CAPACITY)
        for dimension, name in enumerate(problem.loads)
        if dimension >= len(options.capacity or ()) and lacks_capacity(problem, name)
    ]


def _needs_depot(options: ReadOptions) -> bool:
    if options.fleet is None or options.has_matrix:
        return True
    with opened_table(options, "fleet", count_fleet_fields, []) as table:
        return not all_have_homes(table)


def _unknown_references(problem: Problem) -> Iterator[tuple[Place, Flaw]]:
    """Until a fleet is given, the stops may name vehicles that are yet to come."""
    has_fleet = [vehicle.id for vehicle in problem.fleet] != [Vehicle().id]
    specs = [spec for spec in specs_of(Stop).values() if spec.ids_of and has_fleet]
    ids = known_ids(problem)
    for spec, stop in product(specs, problem.rows):
        yield from ((stop, flaw) for flaw in spec.flaws(getattr(stop, spec.name), ids[spec.ids_of]))


def _refuse(flaws: Iterable[tuple[Place, Flaw]], source: Source) -> None:
    """Name each flaw's cell. Those of the main table can be corrected in the import dialog."""
    own: list[BadCell] = []
    for place, flaw in flaws:
        found = (error for origin in source.origins if (error := origin(place, flaw)))
        error = next(found, source.error(flaw.text, place.label))
        if not (isinstance(error, BadCell) and error.source is source):
            raise error
        own.append(error)
    if own:
        raise BadRows(own)
