"""Telling a file of routes from a file of stops, and which problem a `.sol` file belongs to."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from vrpstudio.formats.layouts import is_solution
from vrpstudio.formats.limits import MOST_PLACES
from vrpstudio.formats.project import SUFFIX, is_project
from vrpstudio.formats.reading import NO_OPTIONS, main_table
from vrpstudio.formats.text.geojson_points import is_json, parse_json
from vrpstudio.formats.text.source import Source
from vrpstudio.formats.text.table import read_sheet
from vrpstudio.formats.text.vocabulary import phrase
from vrpstudio.formats.text.workbook import Content, Workbook, load
from vrpstudio.model import InputError, Plan
from vrpstudio.model.words import counted

if TYPE_CHECKING:
    from vrpstudio.formats.plans.given import Given

# Each in order of preference.
LAYOUT_SUFFIXES = (".vrp", ".txt", ".tsp", ".atsp", ".oplib", ".dat", "")
OTHER_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xls", ".ods", SUFFIX)
_KEYS = set(map(phrase, ("day", "day_name", "route", "vehicle", "sequence", "kind", "id")))


def lists_only_routes(content: Content) -> bool:
    """Whether it is a plan that the readers of problems would take for stops.

    That is one written by hand, which says only who is on which route, or our exported workbook.
    """
    from vrpstudio.formats.plans.routes_reading import is_report  # which brings the writers

    with suppress(InputError):
        if isinstance(content, Workbook):
            if is_report(content):
                return True
            rows = content.sheet(content.visible[0]).rows if len(content.visible) == 1 else ()
        elif is_json(content):
            return '"routes"' in content.text and _has_bare_routes(parse_json(content))
        else:
            header = replace(content.afresh(), text=content.text.lstrip()[:200].splitlines()[0])
            rows = read_sheet(header, lambda cells: len(_keys(cells) & _KEYS)).rows
        keys = _keys(rows[0].cells) if rows else set()
        return {"route", "id"} <= keys <= _KEYS | ({"name"} if "sequence" in keys else set())
    return False


def problem_beside(
    plan: Path, suffixes: Sequence[str] = (*LAYOUT_SUFFIXES, *OTHER_SUFFIXES)
) -> Path | None:
    """The file of the same name as a `.sol` file that holds a problem, if there is one."""
    if not _is_solution_file(plan):
        return None
    for suffix in dict.fromkeys(case for each in suffixes for case in (each, each.upper())):
        if (path := plan.with_suffix(suffix)).is_file() and _holds_a_problem(path):
            return path
    return None


def refuse_stray(path: Path, given: "Given", plan: Plan, opened: Path | None) -> None:
    """A `.sol` file only counts its customers, so its numbers also fit any larger problem.

    It is this problem's if it has its name, or states the cost that its routes come to.
    """
    names = plan.problem.name.casefold(), opened.stem.casefold() if opened else ""
    agrees = given.discrepancy.is_explained if given.discrepancy else given.states_cost
    if agrees or path.stem.casefold() in names:
        return
    if own := problem_beside(path, LAYOUT_SUFFIXES):
        raise InputError(f"{path.name} holds the routes of {own.name}: open that file first.")
    missed = sum(plan.problem.is_required(left.stop) for left in plan.unserved)
    if missed and given.states_cost:
        raise InputError(
            f"{path.name} seems to be for other stops: it leaves out {counted(missed, 'stop')} and "
            "states another cost. Open its problem first, or delete its line of cost."
        )


def _holds_a_problem(path: Path) -> bool:
    """Exports and notes often share a plan's name too."""
    if is_project(path):
        return True
    with suppress(InputError):
        table, _ = main_table(content := load(path, MOST_PLACES), path, NO_OPTIONS)
        may_be_table = path.suffix.lower() not in LAYOUT_SUFFIXES
        return table is None or (may_be_table and not lists_only_routes(content))
    return False


def _is_solution_file(path: Path) -> bool:
    with suppress(InputError):
        return path.is_file() and isinstance(text := load(path), Source) and is_solution(text)
    return False


def _keys(cells: Sequence[str]) -> set[str]:
    return set(filter(None, map(phrase, cells)))


def _has_bare_routes(document: object) -> bool:
    match document:
        case {"routes": [{"stops": [{"id": _, **rest}, *_]}, *_]}:
            return rest.keys() <= {"kind", "from", "to"}
    return False
