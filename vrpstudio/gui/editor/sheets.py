"""The editor's tabs. A new tab is a new `Sheet`; a new column, one line of its list."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import repeat
from operator import attrgetter

from vrpstudio.formats.osm.addresses import unplaced
from vrpstudio.gui import edits
from vrpstudio.gui.document import streets_of
from vrpstudio.gui.editor import place_columns
from vrpstudio.gui.editor.sheet import Sheet
from vrpstudio.gui.editor.vehicle_columns import vehicle_columns
from vrpstudio.model import (
    Depot,
    Flaw,
    Place,
    Problem,
    Stop,
    Street,
    Vehicle,
    place_flaws,
    vehicle_flaws,
)
from vrpstudio.travel import Matrix


def _place_flaws(problem: Problem, place: Place) -> Iterator[Flaw]:
    """While any place lacks a position, positions may be typed in a half at a time."""
    geographic = problem.travel.geographic
    yield from place_flaws(place, geographic)
    by_position = problem.coordinates != "none" and not isinstance(problem.travel, Matrix)
    if problem.roads:  # where an address will do instead
        by_position = not (place.address or unplaced(problem))
    if by_position and None in (place.x, place.y):
        first, second = ("lat", "lon") if geographic else ("x", "y")
        yield Flaw(first, f"it has no position: give both {first} and {second}")


def _street_flaws(problem: Problem, street: Street) -> Iterator[Flaw]:
    if math.isnan(street.length):
        yield Flaw("length", "it has no length: give one")
    yield from place_flaws(street, problem.travel.geographic)


def _junction_flaws(problem: Problem, depot: Depot) -> Iterator[Flaw]:
    if not any(depot.site in (street.start, street.end) for street in streets_of(problem)):
        text = f"no street starts or ends at '{depot.site}': use a junction of the Streets tab"
        yield Flaw("junction", text)
    yield from place_flaws(depot, problem.travel.geographic)


def _blank_streets(problem: Problem) -> Iterator[Street]:
    return (
        Street(id, start="", end="", length=math.nan) for id in edits.fresh_ids(problem, Street)
    )


STOPS = Sheet(
    title="Stops",
    noun="stop",
    rows=attrgetter("stops"),
    columns=place_columns.stop_columns,
    flaws=_place_flaws,
    blanks=lambda problem: map(Stop, edits.fresh_ids(problem, Stop)),
    store=edits.change_places,
    add=edits.add_stop,
    delete=edits.delete_places,
    commands=(("Make this the depot", edits.make_depot),),
    shown=lambda problem: not problem.has_streets,
    can_exclude=True,
)
DEPOTS = replace(
    STOPS,
    title="Depots",
    noun="depot",
    rows=attrgetter("depots"),
    columns=place_columns.depot_columns,
    blanks=lambda problem: map(Depot, edits.fresh_ids(problem, Depot)),
    add=edits.add_depot,
    commands=(),
    has_loads=False,
    can_exclude=False,
)
STREETS = Sheet(
    title="Streets",
    noun="street",
    rows=streets_of,
    columns=place_columns.street_columns,
    flaws=_street_flaws,
    blanks=_blank_streets,
    store=edits.change_streets,
    add=edits.add_street,
    delete=edits.delete_places,
    first_field="from",
    commands=(("Put the depot where this starts", edits.make_depot),),
    shown=attrgetter("has_streets"),
    can_exclude=True,
)
JUNCTION_DEPOTS = replace(
    DEPOTS,
    columns=place_columns.junction_depot_columns,
    flaws=_junction_flaws,
    blanks=lambda problem: repeat(Depot("")),
    first_field="junction",
    shown=STREETS.shown,
)
VEHICLES = Sheet(
    title="Vehicles",
    noun="vehicle",
    rows=attrgetter("fleet"),
    columns=vehicle_columns,
    flaws=lambda problem, vehicle: vehicle_flaws(vehicle, {depot.id for depot in problem.depots}),
    blanks=lambda problem: (Vehicle(id, count=1) for id in edits.fresh_ids(problem, Vehicle)),
    store=edits.change_vehicles,
    add=edits.add_vehicle_row,
    delete=edits.delete_vehicles,
    first_field="id",
    of_places=False,
)
SHEETS = (STOPS, DEPOTS, STREETS, JUNCTION_DEPOTS, VEHICLES)
