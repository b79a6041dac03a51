"""A plan, with every figure that a user sees. `evaluate` makes them."""

from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

from vrpstudio.model.fleet import Vehicle
from vrpstudio.model.places import Depot, Place, Stop
from vrpstudio.model.problem import Problem
from vrpstudio.model.schedule import Timing


class Itinerary(NamedTuple):
    """A route by ids alone, which outlives edits to the problem."""

    stops: tuple[str, ...]
    vehicle: str | None = None
    depot: str | None = None
    number: int | None = None


class Breach(NamedTuple):
    """A broken rule: the field that sets it, a phrase with the numbers, and the stop if any."""

    field: str
    text: str
    stop: Stop | None = None


class Cause(StrEnum):
    """Why a stop is not in the plan."""

    OVERSIZE = "oversize"
    FLEET_FULL = "fleet full"
    NOT_PLANNED = "not planned"


class Unserved(NamedTuple):
    """A stop left out. `reason` has the numbers and a remedy; `field` is the cell to look at."""

    stop: Stop
    cause: Cause
    reason: str
    field: str = "id"


class Visit(NamedTuple):
    """One row of a driver's sheet."""

    place: Place
    leg: float
    distance: float
    """Driven so far."""
    load: tuple[float, ...]
    """Still on board when the vehicle leaves."""
    timing: Timing | None


@dataclass(frozen=True, kw_only=True)
class Route:
    number: int
    """From 1. A route keeps its number, and so its colour, while the plan improves."""
    vehicle: Vehicle
    depot: Depot
    end: Depot | None
    """None if the route ends at its last stop."""
    stops: tuple[Stop, ...] = field(repr=False)
    legs: tuple[float, ...] = field(repr=False)
    timings: tuple[Timing, ...] = field(repr=False)
    """One for each of `places`, or none if the problem has no clock."""
    distance: float
    duration: float
    load: tuple[float, ...]
    broken: tuple[Breach, ...]

    @property
    def places(self) -> tuple[Place, ...]:
        return (self.depot, *self.stops, *([self.end] if self.end else []))

    @property
    def cost(self) -> float:
        return self.vehicle.fixed_cost + self.vehicle.distance_cost * self.distance

    @property
    def fill(self) -> float:
        """The share of its capacity used, in the fullest dimension; 0 with no limit."""
        return max(load / (self.vehicle.limit(d) or 1e-9) for d, load in enumerate(self.load))

    @property
    def itinerary(self) -> Itinerary:
        ids = tuple(stop.id for stop in self.stops)
        return Itinerary(ids, self.vehicle.id, self.depot.id, self.number)

    @cached_property
    def visits(self) -> tuple[Visit, ...]:
        legs, load, visits = (0.0, *self.legs), self.load, []
        for at, (place, distance) in enumerate(zip(self.places, accumulate(legs), strict=True)):
            if isinstance(place, Stop):
                load = tuple(round(had - place.amount(d), 9) + 0.0 for d, had in enumerate(load))
            timing = self.timings[at] if self.timings else None
            visits.append(Visit(place, legs[at], distance, load, timing))
        return tuple(visits)


@dataclass(frozen=True, kw_only=True)
class Plan:
    problem: Problem = field(repr=False)
    routes: tuple[Route, ...] = field(repr=False)
    """In order of number. Unused vehicles are left out."""
    unserved: tuple[Unserved, ...] = field(repr=False)
    value: float
    """Of the problem's objective."""
    distance: float
    seconds: float = 0.0
    """How long the solver took."""

    @property
    def served(self) -> int:
        return len(self.problem.stops) - len(self.unserved)

    @property
    def feasible(self) -> bool:
        """Whether every required stop is served and no rule is broken."""
        return not any(route.broken for route in self.routes) and not any(
            self.problem.is_required(left.stop) for left in self.unserved
        )

    @property
    def itineraries(self) -> tuple[Itinerary, ...]:
        return tuple(route.itinerary for route in self.routes)

    @cached_property
    def route_of(self) -> dict[str, Route]:
        """The route that serves each stop, by the stop's id."""
        return {stop.id: route for route in self.routes for stop in route.stops}
