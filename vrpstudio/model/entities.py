"""Stops, depots, streets and vehicles, with the declaration of each of their fields."""

import math
from collections.abc import Iterable
from dataclasses import KW_ONLY, MISSING, dataclass, field, replace
from enum import StrEnum
from typing import NamedTuple, TypeVar

from vrpstudio.model.fields import FieldSpec, FieldType, Unit, declare, specs_of
from vrpstudio.model.travel import Floats

_IN_FILES = "address demand service window_start window_end profit optional excluded"
_ON_SCREEN = "window_start window_end service skills optional profit"
"""The order that a stop's first fields have always had there. Any others follow."""
Amount = TypeVar("Amount", float, Floats)


class Rule(StrEnum):
    """What a method may be unable to honour. Each completes "It cannot plan with ..."."""

    CAPACITY = "a capacity"
    FLEET_SIZE = "a limit on vehicles"
    SEVERAL_LOADS = "several kinds of load"
    SEVERAL_DEPOTS = "several depots"
    MIXED_FLEET = "a mixed fleet"
    OTHER_END = "routes that end away from their depot"
    VEHICLE_COSTS = "vehicle costs"
    TIME_COST = "a cost for time"
    WINDOWS = "time windows or shifts"
    MAX_DISTANCE = "a limit on distance"
    MAX_DURATION = "a limit on duration"
    MAX_STOPS = "a limit on stops"
    SKILLS = "skills"
    ALLOWED_VEHICLES = "stops that only some vehicles may serve"
    OPTIONAL = "optional stops"
    WAITING = "least waiting as the objective"
    PROFIT = "most profit as the objective"
    STREETS = "streets to serve"
    BALANCE = "work shared evenly"


@dataclass(frozen=True, slots=True)
class Place:
    """Somewhere a vehicle goes. On the globe, `x` is the longitude and `y` the latitude."""

    id: str
    x: float | None = None
    y: float | None = None
    _: KW_ONLY
    name: str = ""
    address: str = declare(
        "",
        FieldType.TEXT,
        "Address",
        group="Address",
        guide="Shown to the driver. With no lat and lon, it is looked up on your map.",
    )
    window_start: float = declare(
        0.0,
        FieldType.TIME,
        "Earliest",
        group="Time window",
        role="Earliest time",
        guide="The earliest time, such as 8:30. Blank means any time.",
        rule=Rule.WINDOWS,
        timed=True,
    )
    window_end: float = declare(
        math.inf,
        FieldType.TIME,
        "Latest",
        group="Time window",
        role="Latest time",
        guide="The latest time, such as 12:00. Blank means any time.",
        after="window_start",
        rule=Rule.WINDOWS,
        timed=True,
    )
    site: str = ""
    """Its label in a travel matrix, or its junction, where that is not its id."""
    extra: tuple[str, ...] = field(default=(), repr=False)
    """The cells under `Problem.extra_columns`, carried to the export. May be shorter."""

    @property
    def label(self) -> str:
        """What to call it in a message."""
        return f"{self.name} ({self.id})" if self.name and self.name != self.id else self.id

    @property
    def has_window(self) -> bool:
        return self.window_start > 0 or self.window_end < math.inf

    @property
    def has_position(self) -> bool:
        return self.x is not None and self.y is not None

    @property
    def served_length(self) -> float:
        """The distance driven in serving it."""
        return 0.0

    def junctions(self, turned: bool = False) -> tuple[str, str]:
        """In a street job, where the vehicle reaches it and where it leaves it."""
        return self.site or self.id, self.site or self.id


@dataclass(frozen=True, slots=True)
class Depot(Place):
    """Where routes start and end. Its window is its opening hours."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Stop(Place):
    """A customer. Its window bounds the start of service. Loads left off `demand` are zero."""

    demand: tuple[float, ...] = declare(
        (),
        FieldType.LOADS,
        "Demand",
        group="Demand",
        guide="The load, in the same unit as the vehicles' capacity.",
    )
    service: float = declare(
        0.0,
        FieldType.DURATION,
        "Service",
        group="Service time",
        role="Time at stop",
        guide="Minutes at the stop.",
        summary="Service: {} in all",
        timed=True,
    )
    profit: float = declare(
        0.0,
        FieldType.NUMBER,
        "Profit",
        group="Optional, with a profit",
        hint="Gained by serving it",
        summary="Profit: {} on offer",
    )
    optional: bool = declare(
        False,
        FieldType.FLAG,
        "Optional",
        group="Optional, with a profit",
        hint="Skipped if not worth its profit",
        summary="Optional: {}",
        rule=Rule.OPTIONAL,
    )
    skills: frozenset[str] = declare(
        frozenset(),
        FieldType.NAMES,
        "Skills",
        group="Skills",
        hint="What its vehicle must have: crane, fridge",
        summary="Skills needed: {}",
        rule=Rule.SKILLS,
    )
    excluded: bool = declare(
        False,
        FieldType.FLAG,
        "Excluded",
        group="Excluded for today",
        role="Excluded for today",
        hint="Kept in the table, but not planned",
    )
    allowed_vehicles: frozenset[str] = declare(
        frozenset(),
        FieldType.NAMES,
        "Allowed vehicles",
        group="Allowed vehicles",
        hint="The ids of the fleet's rows that may serve it",
        blank="any",
        summary="Vehicles named: {}",
        ids_of="vehicle",
        rule=Rule.ALLOWED_VEHICLES,
        was_carried=True,
    )

    def __post_init__(self) -> None:
        if type(self.demand) is not tuple:
            object.__setattr__(self, "demand", as_amounts(self.demand))
        if type(self.skills) is not frozenset:
            object.__setattr__(self, "skills", as_names(self.skills))
        if type(self.allowed_vehicles) is not frozenset:
            object.__setattr__(self, "allowed_vehicles", as_names(self.allowed_vehicles))

    def amount(self, dimension: int = 0) -> float:
        return self.demand[dimension] if dimension < len(self.demand) else 0.0

    @property
    def requirements(self) -> tuple[frozenset[str], ...]:
        """Stops with the same are compatible with the same vehicles."""
        return self.skills, self.allowed_vehicles

    def allows(self, vehicle: "Vehicle") -> bool:
        return not self.allowed_vehicles or vehicle.id in self.allowed_vehicles

    def is_compatible(self, vehicle: "Vehicle") -> bool:
        return self.skills <= vehicle.skills and self.allows(vehicle)

    def made_compatible(self, vehicle: "Vehicle") -> "Stop":
        return replace(self, skills=self.skills & vehicle.skills, allowed_vehicles=frozenset())


@dataclass(frozen=True, slots=True, kw_only=True)
class Street(Stop):
    """A stop with two ends. It is served by driving along it, which `service` adds time to."""

    start: str
    end: str
    """The labels of its junctions. They are the same for a loop."""
    length: float = declare(MISSING, FieldType.NUMBER, "Length")
    one_way: bool = declare(False, FieldType.FLAG, "One-way", hint="Driven only from From to To")
    required: bool = declare(
        True, FieldType.FLAG, "Required", hint="Other streets may still be driven along"
    )

    @property
    def served_length(self) -> float:
        return self.length

    def junctions(self, turned: bool = False) -> tuple[str, str]:
        return (self.end, self.start) if turned else (self.start, self.end)


@dataclass(frozen=True, slots=True)
class Vehicle:
    """One row of the fleet: `count` identical vehicles, or as many as needed if it is None.

    With no `depot` there are `count` of them at every depot. With no `end_depot` they end where
    they started, or on an `open_route` at their last stop. Loads left off `capacity` are unlimited.
    """

    id: str = "1"
    _: KW_ONLY
    count: int | None = declare(
        None,
        FieldType.WHOLE,
        "Count",
        blank="as needed",
        hint="At each depot it starts from",
        guide="How many there are. Blank means 1.",
        rule=Rule.FLEET_SIZE,
    )
    capacity: tuple[float, ...] = declare(
        (),
        FieldType.LOADS,
        "Capacity",
        blank="unlimited",
        guide="What each carries, in the same unit as the demand.",
        is_limit=True,
    )
    depot: str | None = declare(
        None, FieldType.TEXT, "Starts at", group="Start depot", blank="every depot", ids_of="depot"
    )
    end_depot: str | None = declare(
        None,
        FieldType.TEXT,
        "Ends at",
        group="End depot, or last stop",
        blank="its start",
        hint="A depot, or 'last stop'",
        ids_of="depot",
    )
    open_route: bool = declare(False, FieldType.FLAG, "Ends at its last stop")
    shift_start: float = declare(
        0.0,
        FieldType.TIME,
        "Shift starts",
        group="Shift",
        guide="The earliest departure, such as 7:00.",
        summary="works from {}",
        timed=True,
    )
    shift_end: float = declare(
        math.inf,
        FieldType.TIME,
        "Shift ends",
        group="Shift",
        guide="The latest return, such as 16:00.",
        summary="finishes by {}",
        after="shift_start",
        rule=Rule.WINDOWS,
        timed=True,
    )
    max_distance: float = declare(
        math.inf,
        FieldType.NUMBER,
        "Max distance",
        group="Limit on distance",
        blank="unlimited",
        summary="drives at most {}",
        unit=Unit.LENGTH,
        rule=Rule.MAX_DISTANCE,
    )
    max_duration: float = declare(
        math.inf,
        FieldType.DURATION,
        "Max duration",
        group="Limit on duration",
        blank="unlimited",
        summary="takes at most {}",
        unit=Unit.TIME,
        rule=Rule.MAX_DURATION,
        timed=True,
    )
    max_stops: int | None = declare(
        None,
        FieldType.WHOLE,
        "Max stops",
        group="Limit on stops",
        blank="unlimited",
        summary="makes at most {} stop{s}",
        least=1,
        rule=Rule.MAX_STOPS,
    )
    fixed_cost: float = declare(
        0.0,
        FieldType.NUMBER,
        "Fixed cost",
        group="Costs",
        hint="Paid for each vehicle used",
        unit=Unit.NONE,
        rule=Rule.VEHICLE_COSTS,
    )
    distance_cost: float = declare(
        1.0,
        FieldType.NUMBER,
        "Distance cost",
        group="Costs",
        hint="For each unit driven",
        unit=Unit.PER_LENGTH,
        rule=Rule.VEHICLE_COSTS,
    )
    time_cost: float = declare(
        0.0,
        FieldType.NUMBER,
        "Time cost",
        group="Costs",
        hint="For each hour of a route, waiting included",
        summary="costs {} an hour",
        unit=Unit.PER_HOUR,
        rule=Rule.TIME_COST,
        timed=True,
    )
    skills: frozenset[str] = declare(
        frozenset(),
        FieldType.NAMES,
        "Skills",
        group="Skills",
        hint="What it has: crane, fridge",
        summary="has {}",
    )

    def __post_init__(self) -> None:
        object.__setattr__(self, "capacity", as_amounts(self.capacity))
        object.__setattr__(self, "skills", as_names(self.skills))

    def limit(self, dimension: int = 0) -> float:
        return self.capacity[dimension] if dimension < len(self.capacity) else math.inf

    def cost(self, distance: Amount, duration: Amount) -> Amount:
        """Of one route, or of each of several."""
        return self.fixed_cost + self.distance_cost * distance + self.time_cost * duration / 60


class VehicleType(NamedTuple):
    """A row of the fleet at one depot. `end` is None where routes end at their last stop."""

    vehicle: Vehicle
    start: Depot
    end: Depot | None

    @property
    def key(self) -> tuple[str, str]:
        return self.vehicle.id, self.start.id

    @property
    def earliest(self) -> float:
        """When it may leave."""
        return max(self.vehicle.shift_start, self.start.window_start)

    @property
    def latest(self) -> float:
        """When it must have finished."""
        return min(self.vehicle.shift_end, self.end.window_end if self.end else math.inf)


def as_amounts(given: float | Iterable[float]) -> tuple[float, ...]:
    """A script may give one number, or any collection of them."""
    return tuple(given) if isinstance(given, Iterable) else (given,)


def as_names(given: str | Iterable[str]) -> frozenset[str]:
    return frozenset(filter(None, [given] if isinstance(given, str) else given))


def in_file_order(row_type: type) -> list[FieldSpec]:
    return _ordered(row_type, _IN_FILES)


def in_screen_order(row_type: type) -> list[FieldSpec]:
    return _ordered(row_type, _ON_SCREEN)


def _ordered(row_type: type, first: str) -> list[FieldSpec]:
    specs, names = specs_of(row_type), first.split() if issubclass(row_type, Stop) else []
    return [specs[name] for name in dict.fromkeys((*names, *specs))]
