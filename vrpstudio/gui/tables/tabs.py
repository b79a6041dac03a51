"""The editor's tabs as data: what each lists, and how it changes the document."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import repeat
from operator import attrgetter

from vrpstudio.formats.headers.names import field_name
from vrpstudio.gui.tables import tab_columns
from vrpstudio.gui.tables.columns import Column, Row
from vrpstudio.gui.tables.standings import Standings
from vrpstudio.gui.widgets.labels import sentence
from vrpstudio.model import Depot, InputError, Place, Problem, Stop, Street, Vehicle, flaws_of
from vrpstudio.model.edits.edit import Edit, fresh_ids
from vrpstudio.model.edits.fleet import add_vehicle_row, delete_vehicles
from vrpstudio.model.edits.places import (
    add_depot,
    add_stop,
    add_street,
    delete_places,
    make_depot,
    make_tip,
)
from vrpstudio.model.fields import Flaw
from vrpstudio.model.validation import known_ids


@dataclass(frozen=True, kw_only=True)
class Tab:
    """Its edits raise InputError to refuse."""

    title: str
    noun: str
    rows: Callable[[Problem], Sequence[Row]]
    columns: Callable[[Problem, Standings], Iterable[Column]]
    flaws: Callable[[Problem, Row], Iterable[Flaw]]
    blanks: Callable[[Problem], Iterator[Row]]
    """Endless new rows with unused ids, for a paste to fill."""
    add: Callable[[Problem], Edit]
    delete: Callable[[Problem, Iterable[str]], Edit]
    first_field: str = "name"
    """Where typing starts in a new row."""
    commands: tuple[tuple[str, Callable[[Problem, str], Edit]], ...] = ()
    """More entries for a row's menu."""
    shown: Callable[[Problem], bool] = lambda problem: True
    of_places: bool = True
    """Whether its ids are those of the document's selection and of the plan."""
    has_loads: bool = True
    can_exclude: bool = False

    def check(self, problem: Problem, row: Row) -> None:
        for flaw in self.flaws(problem, row):
            raise InputError(sentence(flaw.text))


def _row_flaws(problem: Problem, place: Place) -> Iterator[Flaw]:
    if len(place.windows) > 1 and place.window_end == math.inf:
        fault = "further windows follow a first one, which has no end"
        latest = field_name(problem, type(place), "window_end")
        yield Flaw("further_windows", fault, f"give it one under {latest}, or have no further ones")
    yield from flaws_of(place, problem.travel.geographic, known_ids(problem))


def _place_flaws(problem: Problem, place: Place) -> Iterator[Flaw]:
    """While any place lacks a position, positions may be typed in a half at a time."""
    geographic = problem.travel.geographic
    yield from _row_flaws(problem, place)
    by_position = problem.coordinates != "none" and not problem.matrix
    if problem.roads:  # where an address will do instead
        by_position = not (place.address or problem.unplaced)
    if by_position and not place.has_position:
        first, second = ("lat", "lon") if geographic else ("x", "y")
        yield Flaw(first, f"it has no position: give both {first} and {second}")


def _street_flaws(problem: Problem, street: Street) -> Iterator[Flaw]:
    if math.isnan(street.length):
        yield Flaw("length", "it has no length: give one")
    yield from _row_flaws(problem, street)


def _junction_flaws(problem: Problem, depot: Depot) -> Iterator[Flaw]:
    if not any(depot.site in (street.start, street.end) for street in problem.streets):
        text = f"no street starts or ends at '{depot.site}': use a junction of the Streets tab"
        yield Flaw("junction", text)
    yield from flaws_of(depot, problem.travel.geographic)


def _blank_streets(problem: Problem) -> Iterator[Street]:
    return (Street(id, start="", end="", length=math.nan) for id in fresh_ids(problem, Street))


STOPS = Tab(
    title="Stops",
    noun="stop",
    rows=attrgetter("stops"),
    columns=tab_columns.stop_columns,
    flaws=_place_flaws,
    blanks=lambda problem: map(Stop, fresh_ids(problem, Stop)),
    add=add_stop,
    delete=delete_places,
    commands=(
        ("Make this the depot", make_depot),
        ("Make this a place to tip or reload", make_tip),
    ),
    shown=lambda problem: not problem.has_streets,
    can_exclude=True,
)
DEPOTS = replace(
    STOPS,
    title="Depots",
    noun="depot",
    rows=attrgetter("depots"),
    columns=tab_columns.depot_columns,
    blanks=lambda problem: map(Depot, fresh_ids(problem, Depot)),
    add=add_depot,
    commands=(),
    has_loads=False,
    can_exclude=False,
)
STREETS = Tab(
    title="Streets",
    noun="street",
    rows=attrgetter("streets"),
    columns=tab_columns.street_columns,
    flaws=_street_flaws,
    blanks=_blank_streets,
    add=add_street,
    delete=delete_places,
    first_field="from",
    commands=(
        ("Put the depot where this starts", make_depot),
        ("Put a place to refill where this starts", make_tip),
    ),
    shown=attrgetter("has_streets"),
    can_exclude=True,
)
JUNCTION_DEPOTS = replace(
    DEPOTS,
    columns=tab_columns.junction_depot_columns,
    flaws=_junction_flaws,
    blanks=lambda problem: repeat(Depot("")),
    first_field="junction",
    shown=STREETS.shown,
)
VEHICLES = Tab(
    title="Vehicles",
    noun="vehicle",
    rows=attrgetter("fleet"),
    columns=tab_columns.vehicle_columns,
    flaws=lambda problem, vehicle: flaws_of(vehicle, ids=known_ids(problem)),
    blanks=lambda problem: (Vehicle(id, count=1) for id in fresh_ids(problem, Vehicle)),
    add=add_vehicle_row,
    delete=delete_vehicles,
    first_field="id",
    of_places=False,
)
TABS = (STOPS, DEPOTS, STREETS, JUNCTION_DEPOTS, VEHICLES)
