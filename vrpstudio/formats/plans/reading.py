"""An earlier plan read back from a file, and known values to measure plans against."""

import re
from collections.abc import Sequence
from pathlib import Path, PurePosixPath

from vrpstudio.formats.layouts import is_solution
from vrpstudio.formats.plans.days import ListedDay, day_numbers
from vrpstudio.formats.plans.json_reading import read_json
from vrpstudio.formats.plans.matching import Matcher
from vrpstudio.formats.plans.routes_reading import read_routes_csv, routes_sheet
from vrpstudio.formats.plans.solution import read_solution
from vrpstudio.formats.project import is_project, read_project
from vrpstudio.formats.text.cells import quoted
from vrpstudio.formats.text.geojson_points import is_json
from vrpstudio.formats.text.numbers import NumberReader
from vrpstudio.formats.text.source import Source, read_source
from vrpstudio.formats.text.table import read_table, row_list
from vrpstudio.formats.text.workbook import Workbook, load
from vrpstudio.model import InputError, Itinerary, Problem, evaluate
from vrpstudio.model.days import horizon_of
from vrpstudio.model.words import abridged

# Each in order of preference.
NAME_HEADERS = ("file", "instance", "name", "problem")
VALUE_HEADERS = ("reference", "best", "best known", "bks", "optimum", "value", "cost", "profit")
_ROUTES_HEADER = re.compile(r"\W*(day\W+day_name\W+)?route\W+vehicle\W")
_COST_ALONE = re.compile(r"\s*Cost:?\s+(\d{1,15}(?:\.\d*)?)\s*")


def read_plan(
    path: Path | str, problem: Problem, lenient: bool = False, warnings: list[str] | None = None
) -> tuple[Itinerary, ...]:
    """The routes in a routes CSV, a plan's JSON, a `.sol` file or a project.

    An id that the problem lacks is an InputError or, if `lenient`, an entry in `warnings`.
    """
    matcher, itineraries = read_matched(Path(path), problem)
    return accepted(matcher, itineraries, lenient, warnings)


def read_matched(path: Path, problem: Problem) -> tuple[Matcher, list[Itinerary]]:
    """The routes of any plan, with a record of what did not match the problem."""
    if is_project(path):
        matcher, project = Matcher(Source(path.name, ""), problem), read_project(path)
        if project.itineraries is None:
            raise matcher.source.error("it holds no routes: solve it and save it first")
        return matcher, match_routes(matcher, project.itineraries, project.problem)
    if isinstance(content := load(path), Workbook):
        sheet = routes_sheet(content)
        matcher = Matcher(sheet.source, problem, sheet=sheet)
        return matcher, read_routes_csv(matcher)
    read = read_solution if is_solution(content) else read_routes_csv
    matcher = Matcher(content, problem)
    return matcher, (read_json if is_json(content) else read)(matcher)


def accepted(
    matcher: Matcher, itineraries: Sequence[Itinerary], lenient: bool, warnings: list[str] | None
) -> tuple[Itinerary, ...]:
    """What did not match is refused, or else told of."""
    source = matcher.source
    if matcher.strangers and not lenient:
        where, what = matcher.strangers[0]
        text = f"{what} is not in the problem: correct it, or choose the plan made for these stops"
        raise source.error(text, where)
    for why, found in (
        ("not in the problem", (what for _, what in matcher.strangers)),
        ("a reload that is neither between two stops nor a last tip", matcher.idle_reloads),
    ):
        if names := list(dict.fromkeys(found)):
            source.warnings.append(f"Passed over in {source.name}, as {why}: {abridged(names, 5)}.")
    if warnings is not None:
        warnings += source.warnings
    return tuple(itinerary for itinerary in itineraries if itinerary.stops)


def match_routes(
    matcher: Matcher, saved: Sequence[Itinerary], made_for: Problem
) -> list[Itinerary]:
    """Routes of another problem, matched to today's by id."""
    problem, name, itineraries = matcher.problem, matcher.source.name, []
    stops = {stop.id for stop in problem.stops}
    vehicles, depots = {v.id for v in problem.fleet}, {depot.id for depot in problem.depots}
    if problem.horizon and len(problem.horizon) > 1 and not made_for.horizon:
        matcher.source.warnings.append(
            f"{name} plans one day, so its routes were put on {problem.horizon.name(1)}."
        )
    names = horizon_of(made_for).days
    listed = [
        ListedDay(f"route {r.number or at}", str(r.day), "".join(names[r.day - 1 : r.day]))
        for at, r in enumerate(saved, 1)
    ]
    for route, (where, *_), day in zip(saved, listed, day_numbers(matcher, listed), strict=True):
        gone = [f"stop {quoted(id)}" for id in route.stops if id not in stops]
        if route.vehicle and route.vehicle not in vehicles and len(vehicles) > 1:
            gone.append(f"vehicle {quoted(route.vehicle)}")
        called = filter(None, (route.depot, *dict(route.reloads).values()))
        gone += [f"depot {quoted(id)}" for id in called if id not in depots]
        for what in gone:
            matcher.note(where, what)
        route = route._replace(reloads=tuple(each for each in route.reloads if each[1] in depots))
        itineraries.append(route.keeping(stops.intersection(route.stops))._replace(day=day))
    return itineraries


class ReferenceTable:
    """A row for each problem, which names its file, with or without folders and extension."""

    def __init__(self, path: Path) -> None:
        table = self._table = read_table(read_source(path), _recognise)
        headers = [_plain(header) for header in table.headers]
        self._names = [headers.index(header) for header in NAME_HEADERS if header in headers]
        values = [headers.index(header) for header in VALUE_HEADERS if header in headers]
        if not (self._names and values):
            raise table.source.error(
                "a table of reference values needs a column 'instance' and a column 'best': "
                "add or rename them"
            )
        self._values = NumberReader(table, (values[0],)).read(values[0], "the reference")
        self.warnings = table.source.warnings

    def value_for(self, file: Path) -> float:
        """Raises InputError unless the rows that name the file agree on one."""
        endings = [part.casefold() for part in file.absolute().parts]
        for column in self._names:
            found = [
                (row, value)
                for row, value in zip(self._table.rows, self._values, strict=True)
                if value is not None and _names(row.cells[column], endings)
            ]
            if len({value for _, value in found}) > 1:
                text = f"{file.name} has more than one value: keep one"
                raise self._table.source.error(text, row_list([row for row, _ in found]))
            if found:
                return found[0][1]
        raise self._table.source.error(f"no row gives a value for {file.name}: add one")


def plan_value(path: Path, problem: Problem) -> float:
    """Recomputed, so that it is under the same rounding and rules as the plans it judges."""
    if stated := _COST_ALONE.fullmatch(read_source(path).text):
        return float(stated[1])
    plan = evaluate(problem, read_plan(path, problem))
    if not plan.feasible:
        raise InputError(
            f"{path.name} leaves out stops or breaks a rule of this problem, so it is no "
            "reference: choose a plan made for the same rules."
        )
    return plan.value


def reference_in(path: Path, problem: Problem, file: Path) -> float:
    """From a plan or a table, whichever `path` holds. `file` is the problem's."""
    source = read_source(path)
    if is_solution(source) or is_json(source) or _ROUTES_HEADER.match(source.text):
        return plan_value(path, problem)
    return ReferenceTable(path).value_for(file)


def _recognise(cells: Sequence[str]) -> int:
    return sum(_plain(cell) in NAME_HEADERS + VALUE_HEADERS for cell in cells)


def _plain(header: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", header.casefold()))


def _names(cell: str, path: list[str]) -> bool:
    parts = list(PurePosixPath(cell.casefold().replace("\\", "/")).parts)
    bare = [*path[:-1], PurePosixPath(path[-1]).stem]
    return bool(parts) and parts in (path[-len(parts) :], bare[-len(parts) :])
