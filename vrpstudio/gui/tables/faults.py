"""The cell to look at for each kind of fault: an omission, a broken rule, a stop left out."""

import re
from typing import Literal, NamedTuple

from vrpstudio.formats.headers.names import field_name
from vrpstudio.gui.tables.columns import load_field
from vrpstudio.model import Constraint, Place, Problem, Route, Stop, Unserved, Vehicle, Violation
from vrpstudio.model.fields import FieldType, specs_of
from vrpstudio.model.omissions import omissions

VEHICLE_FIELDS = specs_of(Vehicle).keys() - specs_of(Stop).keys()
LOADS = tuple(name for name, spec in specs_of(Stop).items() if spec.type is FieldType.LOADS)
STREET_ENDS = {"start": "from", "end": "to"}


class Cell(NamedTuple):
    id: str
    field: str
    of: Literal["place", "vehicle"] = "place"


def cell_in(row: Place | Vehicle, field: str) -> Cell:
    return Cell(row.id, field, "vehicle" if isinstance(row, Vehicle) else "place")


def unfinished(problem: Problem) -> dict[Cell, str]:
    """What must be filled in or put right before solving. Ask for it with `Problem.once`."""
    found = {}
    for row, flaw in omissions(problem):
        text = flaw._replace(remedy=_with_headers(problem, flaw.remedy, type(row))).text
        who = f"{type(row).__name__} {row.id if isinstance(row, Vehicle) else row.label}"
        found[cell_in(row, _column(problem, row, flaw.field))] = f"{who}: {text}."
    return found


def broken_cell(problem: Problem, route: Route, violation: Violation) -> Cell | None:
    """None where only the route can be put right."""
    field, vehicle = violation.field, route.vehicle
    if violation.constraint is Constraint.RELOAD_WINDOW:
        return cell_in(violation.leg[0], field)
    if field == "shift_end" and route.end and route.end.window_end < vehicle.shift_end:
        return cell_in(route.end, "window_end")
    if field == "capacity":
        field = load_field(field, violation.dimension, problem.loads[violation.dimension])
    if violation.field in VEHICLE_FIELDS:
        return cell_in(vehicle, field)
    return cell_in(violation.stop, field) if violation.stop else None


def unserved_cell(problem: Problem, left: Unserved) -> Cell:
    if left.depot:
        return Cell(left.depot, left.field)
    if left.field in VEHICLE_FIELDS and problem.fleet:
        return Cell(left.vehicle or problem.fleet[0].id, left.field, "vehicle")
    if left.field in LOADS:
        amounts = enumerate(getattr(left.stop, left.field))
        excess = (at for at, n in amounts if all(n > each.limit(at) for each in problem.fleet))
        at = next(excess, 0)
        return cell_in(left.stop, load_field(left.field, at, problem.loads[at]))
    return cell_in(left.stop, _column(problem, left.stop, left.field))


def _column(problem: Problem, row: Place | Vehicle, field: str) -> str:
    if field == "x" and problem.has_streets and not isinstance(row, Stop):
        return "junction"
    return "lat" if field == "x" and problem.travel.geographic else STREET_ENDS.get(field, field)


def _with_headers(problem: Problem, remedy: str, row_type: type) -> str:
    """The model calls a field as a file does: break_start. The table has Break from."""

    def named(word: re.Match[str]) -> str:
        return field_name(problem, row_type, word[0]) if word[0] in specs_of(row_type) else word[0]

    return re.sub(r"\w+_\w+", named, remedy)
