"""A plan, with every figure that a user sees. `evaluate` makes them."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from itertools import compress, pairwise
from operator import attrgetter
from statistics import fmean
from typing import NamedTuple

from vrpstudio.model.activity import Activity, ActivityKind, Timing
from vrpstudio.model.days import horizon_of, shifts
from vrpstudio.model.entities import Depot, Place, Stop, Street, VehicleType
from vrpstudio.model.itinerary import NO_LOCKS, Itinerary, Locks
from vrpstudio.model.memo import Memoised
from vrpstudio.model.problem import Objective, Problem
from vrpstudio.model.vehicle import Vehicle
from vrpstudio.model.violations import Constraint, Violation


class Cause(StrEnum):
    """Why a stop is not in the plan."""

    OVERSIZE = "oversize"
    INCOMPATIBLE = "incompatible"
    WINDOW = "window"
    TOO_FAR = "too far"
    CUT_OFF = "cut off"
    FLEET_FULL = "fleet full"
    NOT_WORTH = "not worth it"
    NOT_PLANNED = "not planned"
    EXCLUDED = "excluded"
    FAILED = "failed"
    DAYS = "days"


class Unserved(NamedTuple):
    """A stop left out. `reason` has the numbers and a remedy; `field` is the cell to look at."""

    stop: Stop
    cause: Cause
    reason: str
    field: str = "id"
    """A field of the stop, or of `vehicle`."""
    vehicle: str | None = None
    """The id of the fleet's row to look at, or to add one of."""
    depot: str | None = None
    """The id of the place of reloading whose field it is, if it is neither's."""


@dataclass(frozen=True, kw_only=True)
class Route(Memoised):
    number: int
    """From 1. A route keeps its number, and so its colour, while the plan improves.

    Over several days it is a driver's, who has one route a day at most.
    """
    vehicle_type: VehicleType
    activities: tuple[Activity, ...] = field(repr=False)
    distance: float
    duration: float
    has_clock: bool = field(repr=False)
    handled: float = 0.0
    """All that it delivers from a depot and all that it collects, of the first kind of load."""
    late_cost: float = 0.0
    """What being late costs it, at the stops that have a price for that."""
    turning: float = 0.0
    """The length that its U-turns count as, where they have a price."""
    waits_from: float | None = field(default=None, repr=False)
    broken: tuple[Violation, ...] = ()
    locks: Locks = NO_LOCKS
    failed: frozenset[str] = frozenset()
    """The ids of the stops that it called at in vain. The plan lists them as unserved too."""
    heading: str | None = None
    """On a day under way, the id of the place that it has set off for."""
    day: int = 1

    @property
    def vehicle(self) -> Vehicle:
        return self.vehicle_type.vehicle

    @property
    def depot(self) -> Depot:
        return self.vehicle_type.start

    @property
    def end(self) -> Depot | None:
        """None if the route ends at its last stop."""
        return self.vehicle_type.end

    @property
    def type_key(self) -> tuple[str, str]:
        return self.vehicle_type.key

    @cached_property
    def services(self) -> tuple[Activity, ...]:
        """The activity at each of `stops`."""
        service = ActivityKind.SERVICE
        return tuple([each for each in self.activities if each.kind is service])

    @cached_property
    def stops(self) -> tuple[Stop, ...]:
        return tuple(map(attrgetter("place"), self.services))

    @cached_property
    def calls(self) -> tuple[Activity, ...]:
        """The activities that have a place of their own: all but the breaks."""
        rest = ActivityKind.BREAK
        return tuple([each for each in self.activities if each.kind is not rest])

    @property
    def places(self) -> tuple[Place, ...]:
        return tuple(map(attrgetter("place"), self.calls))

    @cached_property
    def trips(self) -> tuple[tuple[Activity, ...], ...]:
        """The activities of each load. A trip starts with its reload; a last tip starts none."""
        activities, last = self.activities, self.activities.index(self.services[-1])
        reloads = (at for at in range(last) if activities[at].kind is ActivityKind.RELOAD)
        return tuple(activities[a:b] for a, b in pairwise([0, *reloads, len(activities)]))

    @cached_property
    def turned(self) -> tuple[bool, ...]:
        """For each street, whether it is served from its end to its start."""
        streets = self.stops and isinstance(self.stops[0], Street)
        return tuple(service.turned for service in self.services) if streets else ()

    @cached_property
    def timings(self) -> tuple[Timing, ...]:
        """One for each of `places`, or none if the problem has no clock."""
        activities = self.calls if self.has_clock else ()
        return tuple(Timing(each.arrival, each.start, each.departure) for each in activities)

    @property
    def legs(self) -> tuple[float, ...]:
        """The drives between `places`. `distance` adds the lengths of the streets served."""
        return tuple(activity.leg for activity in self.calls[1:])

    @cached_property
    def load(self) -> tuple[float, ...]:
        """The most on board at once."""
        return tuple(map(max, zip(*map(attrgetter("load"), self.activities), strict=True)))

    @property
    def waiting(self) -> float:
        """The driver's idle time, which breaks are not."""
        return math.fsum(activity.wait for activity in self.activities)

    @property
    def overtime(self) -> float:
        return max(self.duration - self.vehicle.overtime_after, 0.0)

    @property
    def leaves(self) -> float:
        return self.activities[0].departure

    @property
    def finishes(self) -> float:
        return self.activities[-1].departure

    @property
    def deadhead(self) -> float:
        """The distance driven between its places, and not in serving a street."""
        return math.fsum(self.legs)

    @property
    def cost(self) -> float:
        return self.vehicle.cost(self.distance + self.turning, self.duration) + self.late_cost

    @property
    def profit(self) -> float:
        return math.fsum(stop.profit for stop in self.stops if stop.id not in self.failed)

    @property
    def latencies(self) -> tuple[float, ...]:
        """Each stop's time to its service, from `waits_from` or from when it could first leave."""
        began = self.vehicle_type.earliest if self.waits_from is None else self.waits_from
        return tuple(max(each.start - began, 0.0) for each in self.services if self.has_clock)

    @property
    def budget_used(self) -> float | None:
        """The larger share used of its limits on distance and on time; None if it has neither."""
        time = min(self.vehicle.max_duration, self.vehicle_type.latest - self.vehicle_type.earliest)
        budgets = (self.distance, self.vehicle.max_distance), (self.duration, time)
        shares = [used / max(limit, 1e-9) for used, limit in budgets if limit < math.inf]
        return max(shares, default=None)

    @property
    def fill(self) -> float:
        """The share of its capacity used, in the fullest dimension; 0 with no limit."""
        return max(load / (self.vehicle.limit(d) or 1e-9) for d, load in enumerate(self.load))

    @property
    def driven(self) -> tuple[str, ...]:
        """The ids of its first stops that are locked as already driven."""
        return self.itinerary.stops[: self.itinerary.driven_count]

    @cached_property
    def itinerary(self) -> Itinerary:
        ids = tuple(stop.id for stop in self.stops)
        turned = frozenset(compress(ids, self.turned)) if self.turned else None
        reloads = tuple(
            (before.place.id, call.place.id)
            for before, call in pairwise(self.calls)
            if call.kind is ActivityKind.RELOAD
        )
        return Itinerary(ids, *self.type_key, self.number, turned, self.locks, reloads, self.day)

    def breaks(self, constraint: Constraint) -> bool:
        return any(violation.constraint is constraint for violation in self.broken)


class FleetUse(Counter[tuple[str | None, str | None]]):
    """How many vehicles of each type some routes take, by `VehicleType.key`."""

    def __init__(self, routes: Iterable[Route | Itinerary] = ()) -> None:
        super().__init__(route.type_key for route in routes)

    def spare(self, vehicle_type: VehicleType) -> float:
        """Negative if there are too few."""
        count = vehicle_type.vehicle.count
        return math.inf if count is None else count - self[vehicle_type.key]

    def spare_types(self, problem: Problem) -> list[VehicleType]:
        return [each for each in problem.vehicle_types if self.spare(each) > 0]


@dataclass(frozen=True)
class SearchReport:
    """How far a published method went, and what else it found."""

    iterations: int
    planned: int | None = None
    """The iterations that its stopping rule asks for, if that counts them."""
    cut_short: bool = False
    """Whether it ended before that rule was met."""
    figures: dict[str, float] = field(default_factory=dict, hash=False)


@dataclass(frozen=True, kw_only=True)
class Plan(Memoised):
    problem: Problem = field(repr=False)
    routes: tuple[Route, ...] = field(repr=False)
    """In order of day and number. Unused vehicles are left out."""
    unserved: tuple[Unserved, ...] = field(repr=False)
    value: float
    """Of the problem's objective."""
    distance: float
    seconds: float = 0.0
    """How long the solver took."""
    remark: str = ""
    """What else the algorithm found, such as its best weights."""
    search: SearchReport | None = None
    """None for `auto`, which has no rule but the limit that it is given."""
    notices: tuple[str, ...] = ()
    """What the planner should know of it, though it is no fault."""
    uneven: "Plan | None" = field(default=None, repr=False)
    """The plan that the solver had before it shared the work evenly, to show what that cost."""
    untidy: "Plan | None" = field(default=None, repr=False)
    """Likewise, the plan before it was tidied."""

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

    def loss_from(self, other: "Plan") -> float:
        """How much worse its value is."""
        return (self.value - other.value) * (
            -1 if self.problem.objective == Objective.PROFIT else 1
        )

    @property
    def latencies(self) -> list[float]:
        return [latency for route in self.routes for latency in route.latencies]

    @property
    def mean_latency(self) -> float:
        return fmean(self.latencies or [0.0])

    @property
    def longest_latency(self) -> float:
        return max(self.latencies, default=0.0)

    @property
    def deadhead(self) -> float:
        return math.fsum(leg for route in self.routes for leg in route.legs)

    @property
    def served_length(self) -> float:
        return math.fsum(stop.served_length for route in self.routes for stop in route.stops)

    @property
    def workloads(self) -> tuple[float, ...]:
        """Each route's duration; with no clock its first load; with no demands its stops."""
        if self.problem.has_clock:
            return tuple(route.duration for route in self.routes)
        if self.problem.handled.any():
            return tuple(route.handled for route in self.routes)
        return tuple(float(len(route.stops)) for route in self.routes)

    @property
    def spread(self) -> float:
        """The largest workload less the smallest, which may be an idle driver's."""
        if not self.routes:
            return 0.0
        return max(self.workloads) - (0.0 if self.idle_drivers else min(self.workloads))

    @property
    def idle_drivers(self) -> int:
        """Where the work is to be shared, the vehicles of a limited fleet that have none."""
        problem, days = self.problem, horizon_of(self.problem).numbers
        if not problem.balance:
            return 0
        used = {
            day: FleetUse(r for r in self.routes if r.day == day or not problem.horizon)
            for day in days
        }
        limited = ((day, each) for day, each in shifts(problem) if problem.is_limited(each.vehicle))
        idle = sum(max(used[day].spare(each), 0) for day, each in limited)
        return int(min(idle, sum(len(route.stops) - 1 for route in self.routes)))

    @property
    def itineraries(self) -> tuple[Itinerary, ...]:
        return tuple(route.itinerary for route in self.routes)

    @cached_property
    def route_of(self) -> dict[str, Route]:
        """The route that serves each stop, by the stop's id; over several days, the last."""
        return {stop.id: route for route in self.routes for stop in route.stops}

    @cached_property
    def routes_of(self) -> dict[str, list[Route]]:
        """Those that serve each stop, in order of day."""
        routes = defaultdict(list)
        for route in self.routes:
            for stop in route.stops:
                routes[stop.id].append(route)
        return dict(routes)
