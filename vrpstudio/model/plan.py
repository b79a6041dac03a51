"""A plan, with every figure that a user sees. `evaluate` makes them."""

import math
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from itertools import compress
from typing import NamedTuple

from vrpstudio.model.fleet import Vehicle, VehicleType
from vrpstudio.model.places import Depot, Place, Stop, Street
from vrpstudio.model.problem import Problem
from vrpstudio.model.schedule import Timing


class Locks(NamedTuple):
    """What the solver must not change about a route. Ids of stops that are not on it are idle."""

    whole: bool = False
    driven: frozenset[str] = frozenset()
    """These stops, and any before them, stay first and in their order."""
    pinned: frozenset[str] = frozenset()
    """These stops stay with this vehicle, in any order."""

    @property
    def is_set(self) -> bool:
        return any(self)


NO_LOCKS = Locks()


class Itinerary(NamedTuple):
    """A route by ids alone, which outlives edits to the problem."""

    stops: tuple[str, ...]
    vehicle: str | None = None
    depot: str | None = None
    number: int | None = None
    turned: frozenset[str] | None = None
    """The streets served from their end to their start. None leaves that to the evaluator."""
    locks: Locks = NO_LOCKS


class Violation(NamedTuple):
    """A broken rule: the field that sets it, a phrase with the numbers, and the stop if any."""

    field: str
    text: str
    stop: Stop | None = None


class Cause(StrEnum):
    """Why a stop is not in the plan."""

    OVERSIZE = "oversize"
    SKILLS = "skills"
    WINDOW = "window"
    TOO_FAR = "too far"
    CUT_OFF = "cut off"
    FLEET_FULL = "fleet full"
    NOT_WORTH = "not worth it"
    NOT_PLANNED = "not planned"
    EXCLUDED = "excluded"


class Unserved(NamedTuple):
    """A stop left out. `reason` has the numbers and a remedy; `field` is the cell to look at."""

    stop: Stop
    cause: Cause
    reason: str
    field: str = "id"
    """A field of the stop, or of `vehicle`."""
    vehicle: str | None = None
    """The id of the fleet's row to look at, or to add one of."""


class Visit(NamedTuple):
    """One row of a driver's sheet."""

    place: Place
    leg: float
    distance: float
    """Driven so far, to the far end of a street."""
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
    turned: tuple[bool, ...] = field(default=(), repr=False)
    """For each street, whether it is served from its end to its start."""
    legs: tuple[float, ...] = field(repr=False)
    """The drives between `places`. `distance` adds the lengths of the streets served."""
    timings: tuple[Timing, ...] = field(repr=False)
    """One for each of `places`, or none if the problem has no clock."""
    distance: float
    duration: float
    load: tuple[float, ...]
    broken: tuple[Violation, ...]
    locks: Locks = NO_LOCKS
    is_connected: bool = field(default=True, repr=False)
    """Whether a way leads from each of its places to the next."""

    @property
    def driven(self) -> tuple[str, ...]:
        """The ids of its first stops that are locked as already driven."""
        ids = [stop.id for stop in self.stops] if self.locks.driven else []
        count = max((at + 1 for at, id in enumerate(ids) if id in self.locks.driven), default=0)
        return tuple(ids[:count])

    @property
    def places(self) -> tuple[Place, ...]:
        return (self.depot, *self.stops, *([self.end] if self.end else []))

    @property
    def vehicle_type(self) -> VehicleType:
        return VehicleType(self.vehicle, self.depot, self.end)

    @property
    def profit(self) -> float:
        return math.fsum(stop.profit for stop in self.stops)

    @property
    def waits(self) -> tuple[float, ...]:
        """Each stop's time from the shift's start to its service; none without a clock.

        A shift starts no sooner than its depot opens.
        """
        began = self.vehicle_type.earliest
        return tuple(timing.start - began for timing in self.timings[1 : 1 + len(self.stops)])

    @property
    def budget_used(self) -> float | None:
        """The larger share used of its limits on distance and on time; None if it has neither."""
        time = min(self.vehicle.max_duration, self.vehicle_type.latest - self.vehicle_type.earliest)
        budgets = (self.distance, self.vehicle.max_distance), (self.duration, time)
        shares = [used / max(limit, 1e-9) for used, limit in budgets if limit < math.inf]
        return max(shares, default=None)

    @property
    def cost(self) -> float:
        return self.vehicle.fixed_cost + self.vehicle.distance_cost * self.distance

    @property
    def fill(self) -> float:
        """The share of its capacity used, in the fullest dimension; 0 with no limit."""
        return max(load / (self.vehicle.limit(d) or 1e-9) for d, load in enumerate(self.load))

    @cached_property
    def itinerary(self) -> Itinerary:
        ids = tuple(stop.id for stop in self.stops)
        turned = frozenset(compress(ids, self.turned)) if self.turned else None
        return Itinerary(ids, self.vehicle.id, self.depot.id, self.number, turned, self.locks)

    @cached_property
    def visits(self) -> tuple[Visit, ...]:
        distance, load, visits = 0.0, self.load, []
        for at, (place, leg) in enumerate(zip(self.places, (0.0, *self.legs), strict=True)):
            distance += leg + (place.length if isinstance(place, Street) else 0.0)
            if isinstance(place, Stop):
                load = tuple(round(had - place.amount(d), 9) + 0.0 for d, had in enumerate(load))
            timing = self.timings[at] if self.timings else None
            visits.append(Visit(place, leg, distance, load, timing))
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
    remark: str = ""
    """What else the algorithm found, such as its best weights."""
    uneven: "Plan | None" = field(default=None, repr=False)
    """The plan that the solver had before it shared the work evenly, to show what that cost."""

    @property
    def served(self) -> int:
        return len(self.problem.stops) - len(self.unserved)

    @property
    def missed(self) -> int:
        """How many required stops are not served."""
        return sum(self.problem.is_required(left.stop) for left in self.unserved)

    @property
    def feasible(self) -> bool:
        """Whether every required stop is served and no rule is broken."""
        return not any(route.broken for route in self.routes) and not self.missed

    @property
    def mean_wait(self) -> float:
        waits = [wait for route in self.routes for wait in route.waits]
        return math.fsum(waits) / len(waits) if waits else 0.0

    @property
    def longest_wait(self) -> float:
        return max((wait for route in self.routes for wait in route.waits), default=0.0)

    @property
    def workloads(self) -> tuple[float, ...]:
        """Each route's duration; with no clock its first load; with no demands its stops."""
        if self.problem.has_clock:
            return tuple(route.duration for route in self.routes)
        if self.problem.whole_loads.demand[:, 0].any():
            return tuple(route.load[0] for route in self.routes)
        return tuple(float(len(route.stops)) for route in self.routes)

    @property
    def spread(self) -> float:
        """The largest workload less the smallest."""
        return max(self.workloads) - min(self.workloads) if self.routes else 0.0

    @property
    def itineraries(self) -> tuple[Itinerary, ...]:
        return tuple(route.itinerary for route in self.routes)

    @cached_property
    def route_of(self) -> dict[str, Route]:
        """The route that serves each stop, by the stop's id."""
        return {stop.id: route for route in self.routes for stop in route.stops}
