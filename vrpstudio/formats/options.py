"""What the user says about a problem, over and above its file."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Any, TypeVar

from vrpstudio.model import InputError, Objective, Problem, Vehicle, vehicle_flaws
from vrpstudio.model.words import counted
from vrpstudio.travel import Globe, Matrix, Plane, Rounding

Choice = TypeVar("Choice", bound=StrEnum)


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """Each field is the command-line option of the same name. None leaves it to the file."""

    objective: Objective | str | None = None
    capacity: tuple[float, ...] | None = None
    vehicles: int | None = None
    max_distance: float | None = None
    max_duration: float | None = None
    open_routes: bool | None = None
    speed: float | None = None
    rounding: Rounding | str | None = None
    depot: tuple[str, ...] = ()
    """Ids, names, or places written as "lat,lon" or "x,y"."""
    column: Mapping[str, str] = field(default_factory=dict)
    """The header to read each field from. A blank header leaves the field unread."""

    def __post_init__(self) -> None:
        capacity = (self.capacity,) if isinstance(self.capacity, int | float) else self.capacity
        depots = (self.depot,) if isinstance(self.depot, str | int) else self.depot or ()
        tidied = {
            "capacity": tuple(capacity) if capacity else None,
            "depot": tuple(str(depot) for depot in depots),
            "column": dict(self.column or {}),
            "objective": _choice("objective", Objective, self.objective),
            "rounding": _choice("rounding", Rounding, self.rounding),
        }
        for name, value in tidied.items():
            object.__setattr__(self, name, value)
        if self.vehicles is not None and not (self.vehicles >= 1 and self.vehicles % 1 == 0):
            raise InputError(f"vehicles {self.vehicles:g} must be a whole number, 1 or more.")
        if self.speed is not None and not 0 < self.speed < math.inf:
            raise InputError(f"speed {self.speed:g} must be more than 0 km/h.")
        for flaw in vehicle_flaws(_equipped(Vehicle(), self), set()):
            raise InputError(f"{flaw.text}.")


def apply_options(problem: Problem, options: ReadOptions) -> Problem:
    """The problem with the fleet, travel and objective that the options ask for."""
    if options.capacity and len(options.capacity) > len(problem.loads):
        raise InputError(
            f"{len(options.capacity)} capacities were given, but the stops have "
            f"{counted(len(problem.loads), 'kind')} of load: give one for each, with no "
            "thousands marks and a point for decimals."
        )
    fleet = tuple(_equipped(vehicle, options) for vehicle in problem.fleet)
    objective = Objective(options.objective or problem.objective)
    return _with_travel(replace(problem, fleet=fleet, objective=objective), options)


def warned(problem: Problem, *warnings: str) -> Problem:
    return replace(problem, warnings=(*problem.warnings, *warnings))


def _choice(name: str, choices: type[Choice], given: str | None) -> Choice | None:
    try:
        return None if given is None else choices(given.lower())
    except ValueError:
        raise InputError(f"{name} '{given}' is not one of {', '.join(choices)}.") from None


def _equipped(vehicle: Vehicle, options: ReadOptions) -> Vehicle:
    given = options.capacity or ()
    changes: dict[str, Any] = {
        "capacity": given + vehicle.capacity[len(given) :],
        "count": None if options.vehicles is None else int(options.vehicles),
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
    if options.speed and isinstance(travel, Globe):
        travel = replace(travel, speed=options.speed)
    elif options.speed:
        problem = warned(problem, "The speed is not used: it applies to latitudes and longitudes.")
    return replace(problem, travel=travel)
