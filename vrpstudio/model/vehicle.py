"""A row of the fleet, with the declaration of each of its fields."""

import math
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any, TypeVar

from vrpstudio.model.fields import (
    FieldType,
    Rule,
    Unit,
    as_amounts,
    as_names,
    declare,
    with_keywords,
)
from vrpstudio.model.horizon import as_days
from vrpstudio.model.travel import Floats, Profile, RoadUser

PROFILES = (*map(str, Profile), "truck")
SIZES = {"vehicle_height": (0.5, 6.0, "m"), "vehicle_weight": (0.05, 100.0, "t")}
"""The least and the most that can be meant, and their unit."""
ROAD_FIELDS = ("profile", *SIZES)
Amount = TypeVar("Amount", float, Floats)


def _degrees(given: dict[str, Any]) -> None:
    given["x"], given["y"] = given.pop("lon", None), given.pop("lat", None)


@with_keywords(_degrees, "lat", "lon")
@dataclass(frozen=True, slots=True)
class Vehicle:
    """One row of the fleet: `count` identical vehicles, or as many as needed if it is None.

    With no `depot` there are `count` of them at every depot. With no `end_depot` they end where
    they started, or on an `open_route` at their last stop. Loads left off `capacity` are unlimited.
    A `Problem` turns a home (`x` and `y`, `lat` and `lon`, or `address`) into a depot for this row.
    """

    id: str = "1"
    _: KW_ONLY
    count: int | None = declare(
        None,
        FieldType.WHOLE,
        "Vehicles",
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
    overtime_after: float = declare(
        math.inf,
        FieldType.DURATION,
        "Overtime after",
        group="Overtime",
        blank="never",
        summary="is on overtime after {}",
        unit=Unit.TIME,
        rule=Rule.OVERTIME,
        timed=True,
    )
    overtime_cost: float = declare(
        0.0,
        FieldType.NUMBER,
        "Overtime cost",
        group="Overtime",
        hint="The extra for each hour of overtime",
        summary="costs {} more for an hour of overtime",
        unit=Unit.PER_HOUR,
        rule=Rule.OVERTIME,
    )
    trips: int | None = declare(
        1,
        FieldType.WHOLE,
        "Trips",
        group="Second trips",
        hint="The most loads in a day, or 'unlimited'",
        summary="makes up to {} trip{s}",
        least=1,
        rule=Rule.TRIPS,
    )
    reload_time: float = declare(
        0.0,
        FieldType.DURATION,
        "Reload time",
        group="Second trips",
        hint="For each load after the first",
        summary="reloads in {}",
        unit=Unit.TIME,
        timed=True,
    )
    max_load: float = declare(
        math.inf,
        FieldType.NUMBER,
        "Max load a day",
        group="Limit on the day's load",
        blank="unlimited",
        hint="All that it delivers and collects, in the first kind of load",
        summary="moves at most {} a day",
        rule=Rule.MAX_LOAD,
    )
    break_duration: float = declare(
        0.0,
        FieldType.DURATION,
        "Break",
        group="Break",
        hint="How long it lasts",
        summary="takes a break of {}",
        unit=Unit.TIME,
        rule=Rule.BREAKS,
        timed=True,
    )
    break_start: float = declare(
        0.0, FieldType.TIME, "Break from", group="Break", summary="starts its break from {}"
    )
    break_end: float = declare(
        math.inf,
        FieldType.TIME,
        "Break by",
        group="Break",
        hint="The latest that it may start",
        summary="starts its break by {}",
        after="break_start",
    )
    break_after: float = declare(
        math.inf,
        FieldType.DURATION,
        "Break after",
        group="Break",
        hint="The most driving and service without one",
        summary="works at most {} without a break",
        unit=Unit.TIME,
        is_positive=True,
    )
    speed_factor: float = declare(
        1.0,
        FieldType.NUMBER,
        "Speed factor",
        group="Speed",
        hint="0.5 takes twice as long over every leg",
        summary="goes at {} times the usual speed",
        is_positive=True,
        rule=Rule.SPEEDS,
        timed=True,
    )
    off: bool = declare(
        False,
        FieldType.FLAG,
        "Off today",
        group="Off today",
        hint="Kept in the fleet, but not used",
    )
    profile: str = declare(
        "",
        FieldType.TEXT,
        "Profile",
        group="Roads: profile, height and weight",
        blank="default",
        hint="On roads: car, lorry or bicycle",
        summary="goes by {}",
    )
    vehicle_height: float = declare(
        0.0,
        FieldType.NUMBER,
        "Vehicle height (m)",
        group="Roads: profile, height and weight",
        blank="usual",
        hint="It keeps off roads with less headroom",
        summary="is {} m high",
    )
    vehicle_weight: float = declare(
        0.0,
        FieldType.NUMBER,
        "Gross weight (t)",
        group="Roads: profile, height and weight",
        blank="usual",
        hint="Fully laden. It keeps off roads with a lower limit",
        summary="weighs {} t",
    )
    days: frozenset[str] = declare(
        frozenset(),
        FieldType.DAYS,
        "Days",
        group="Working days",
        blank="all",
        hint="The days on which it works: Mon, Tue, Thu",
        summary="works on {}",
        of_days=True,
    )
    x: float | None = None
    y: float | None = None
    address: str = ""

    def __post_init__(self) -> None:
        object.__setattr__(self, "capacity", as_amounts(self.capacity))
        object.__setattr__(self, "skills", as_names(self.skills))
        object.__setattr__(self, "days", as_days(self.days))

    def limit(self, dimension: int = 0) -> float:
        return self.capacity[dimension] if dimension < len(self.capacity) else math.inf

    def road_user(self, usual: RoadUser) -> RoadUser:
        """Whatever it does not say is the job's, unless its profile is another."""
        profile = Profile(self.profile) if self.profile in PROFILES else usual.profile
        _, height, weight = usual if profile == usual.profile else RoadUser()
        return RoadUser(profile, self.vehicle_height or height, self.vehicle_weight or weight)

    def on_duty(self, lost: int = 0) -> "Vehicle":
        """With a count of none if it is off today, and else of those that are not `lost`."""
        if self.off or (lost and self.count):
            return replace(self, count=0 if self.off else max((self.count or 0) - lost, 0))
        return self

    @property
    def has_home(self) -> bool:
        return self.x is not None or self.y is not None or bool(self.address)

    @property
    def most_trips(self) -> float:
        return math.inf if self.trips is None else self.trips

    def cost(self, distance: Amount, duration: Amount) -> Amount:
        """Of one route, or of each of several."""
        cost = self.fixed_cost + self.distance_cost * distance + self.time_cost * duration / 60
        if self.overtime_after == math.inf:
            return cost
        beyond = duration - self.overtime_after
        return cost + self.overtime_cost * beyond * (beyond > 0) / 60
