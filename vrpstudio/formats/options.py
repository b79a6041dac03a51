"""What the user says about a problem, over and above its file."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import Any

from vrpstudio.formats.text.table import Sheet
from vrpstudio.maps import Profile
from vrpstudio.model import InputError, Objective, Problem, Vehicle, vehicle_flaws
from vrpstudio.model.errors import one_of
from vrpstudio.model.words import counted
from vrpstudio.travel import Globe, Matrix, Network, Plane, Rounding
from vrpstudio.travel.roads import is_server

Companion = Sheet | str | PathLike[str]
"""A table that goes with the main one: a sheet of its workbook, or a file."""


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """Each field is the command-line option of the same name. None leaves it to the file."""

    objective: Objective | str | None = None
    balance: float | None = None
    capacity: tuple[float, ...] | None = None
    vehicles: int | None = None
    max_distance: float | None = None
    max_duration: float | None = None
    open_routes: bool | None = None
    speed: float | None = None
    rounding: Rounding | str | None = None
    depot: tuple[str, ...] = ()
    """Ids, names, junctions, or places written as "lat,lon" or "x,y"."""
    column: Mapping[str, str] = field(default_factory=dict)
    """The header to read each field from. A blank header leaves the field unread."""
    sheet: str | None = None
    where: Mapping[str, str] = field(default_factory=dict)
    """The value that a row must have under each header."""
    depots: Companion | None = None
    fleet: Companion | None = None
    join: Companion | None = None
    distances: Companion | None = None
    durations: Companion | None = None
    roads: str | Path | None = None
    """An `.osm.pbf` file, or the address of an OSRM server."""
    profile: Profile | str | None = None
    street: tuple[str, ...] = ()
    street_class: tuple[str, ...] = ()
    area: tuple[str, ...] = ()
    """With the two above, which streets of a map to serve. See `areas_in`."""
    corrections: Mapping[tuple[int, int], str] = field(default_factory=dict)
    """From the import dialog: other text for some cells, by row number and column."""
    left_out: frozenset[int] = frozenset()
    """From the import dialog: the numbers of the rows not to read."""
    placed_later: bool = False
    """From the window: whether a stop or a depot that has an address may wait for its position."""

    def __post_init__(self) -> None:
        capacity = (self.capacity,) if isinstance(self.capacity, int | float) else self.capacity
        depots = (self.depot,) if isinstance(self.depot, str | int) else self.depot or ()
        tidied = {
            "capacity": tuple(capacity) if capacity else None,
            "depot": tuple(str(depot) for depot in depots),
            "column": dict(self.column or {}),
            "where": {header: str(value) for header, value in (self.where or {}).items()},
            "objective": None if self.objective is None else one_of(Objective, self.objective),
            "rounding": None if self.rounding is None else one_of(Rounding, self.rounding),
            "profile": None if self.profile is None else one_of(Profile, self.profile),
        }
        for name, value in tidied.items():
            object.__setattr__(self, name, value)
        if self.vehicles is not None and not (self.vehicles >= 1 and self.vehicles % 1 == 0):
            raise InputError(f"vehicles {self.vehicles:g} must be a whole number, 1 or more.")
        if self.speed is not None and not 0 < self.speed < math.inf:
            raise InputError(f"speed {self.speed:g} must be more than 0 km/h.")
        if self.balance is not None and not 0 <= self.balance <= 1:
            raise InputError(f"balance {self.balance:g} must be between 0 and 1.")
        if self.roads is not None and self.has_matrix:
            raise InputError("Roads and a matrix both give the distances: leave out one of them.")
        for flaw in vehicle_flaws(_equipped(Vehicle(), self), set()):
            raise InputError(f"{flaw.text}.")

    @property
    def chooses_streets(self) -> bool:
        return bool(self.street or self.street_class or self.area)

    @property
    def has_extract(self) -> bool:
        return self.roads is not None and not is_server(str(self.roads))

    @property
    def has_matrix(self) -> bool:
        return self.distances is not None or self.durations is not None


def apply_options(problem: Problem, options: ReadOptions) -> Problem:
    """The problem with the fleet, travel and objective that the options ask for."""
    if options.capacity and len(options.capacity) > len(problem.loads):
        raise InputError(
            f"{len(options.capacity)} capacities were given, but the stops have "
            f"{counted(len(problem.loads), 'kind')} of load: give one for each, with no "
            "thousands marks and a point for decimals."
        )
    problem = replace(
        problem,
        fleet=tuple(_equipped(vehicle, options) for vehicle in _limited(problem, options.vehicles)),
        objective=Objective(options.objective or problem.objective),
        balance=problem.balance if options.balance is None else options.balance,
    )
    return _with_travel(problem, options)


def warned(problem: Problem, *warnings: str) -> Problem:
    return replace(problem, warnings=(*problem.warnings, *warnings))


def _limited(problem: Problem, vehicles: int | None) -> tuple[Vehicle, ...]:
    """The fleet with that many at each depot. Where kinds share one, we cannot choose for them."""
    if vehicles is None:
        return problem.fleet
    fleet = []
    for vehicle in problem.fleet:
        beside = [v for v in problem.fleet if len({v.depot, vehicle.depot} - {None}) < 2]
        counts = [math.inf if other.count is None else other.count for other in beside]
        if len(beside) > 1 and sum(counts) > vehicles:
            raise InputError(
                f"the fleet has several kinds of vehicle at one depot, so a limit of {vehicles:g} "
                "does not say which to keep: set each kind's count in the fleet instead."
            )
        fleet.append(vehicle if len(beside) > 1 else replace(vehicle, count=int(vehicles)))
    return tuple(fleet)


def _equipped(vehicle: Vehicle, options: ReadOptions) -> Vehicle:
    given = options.capacity or ()
    changes: dict[str, Any] = {
        "capacity": given + vehicle.capacity[len(given) :],
        "max_distance": options.max_distance,
        "max_duration": options.max_duration,
        "open_route": options.open_routes or None,
    }
    return replace(vehicle, **{name: new for name, new in changes.items() if new is not None})


def _with_travel(problem: Problem, options: ReadOptions) -> Problem:
    travel = problem.travel
    if options.rounding:
        rounding = Rounding(options.rounding)
        if isinstance(travel, Plane | Globe):
            travel = replace(travel, rounding=rounding)
        elif isinstance(travel, Matrix):
            duration = None if travel.duration is None else rounding.apply(travel.duration)
            travel = replace(travel, distance=rounding.apply(travel.distance), duration=duration)
        elif rounding != Rounding.EXACT:
            problem = warned(problem, "The rounding is not used: streets keep their lengths.")
    if options.speed and isinstance(travel, Globe | Network):
        travel = replace(travel, speed=options.speed)
    elif options.speed:
        use = "it is for streets, and for straight lines between latitudes and longitudes"
        problem = warned(problem, f"The speed is not used: {use}.")
    return replace(problem, travel=travel)
