"""What the user says about a problem, over and above its file."""

import math
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, fields, replace
from enum import StrEnum
from functools import partial
from os import PathLike
from pathlib import Path
from typing import Any, Literal, NamedTuple

from vrpstudio.formats.text.cells import parse_limit, parse_time
from vrpstudio.formats.text.table import Sheet
from vrpstudio.maps import Profile
from vrpstudio.maps.street_kinds import Sides
from vrpstudio.model import Horizon, InputError, Objective, Vehicle, flaws_of
from vrpstudio.model.errors import one_of
from vrpstudio.model.fields import LARGEST
from vrpstudio.model.setup import Setup
from vrpstudio.model.travel import RoadUser
from vrpstudio.travel import Rounding
from vrpstudio.travel.roads import is_server

Form = Literal[
    "amount",
    "amounts",
    "whole",
    "limit",
    "detour",
    "duration",
    "time",
    "days",
    "flag",
    "text",
    "texts",
    "pairs",
    "path",
]
Companion = Sheet | str | PathLike[str]
"""A table that goes with the main one: a sheet of its workbook, or a file."""
NEVER = "never"
OF_A_MAP = ("street", "street_class", "area", "not_street", "sides")
OF_DAYS = ("even_days", "one_driver")
SIZES = ("vehicle_height", "vehicle_weight")


class Option(NamedTuple):
    """One declaration, for the command line, Python, and the files that can set it."""

    form: Form | type[StrEnum]
    metavar: str | None
    help: str
    sets: str = ""
    """The field of every vehicle that it replaces."""
    in_column: bool = False
    """Whether a column of the stops may give it."""
    in_line: bool = False
    """Whether a line above their header may."""


def _option(form: Form | type[StrEnum], metavar: str | None, help: str, **more: Any) -> Any:
    option = Option(form, metavar, help, in_column="sets" in more)._replace(**more)
    if form == "pairs":
        return field(default_factory=dict, metadata={"option": option})
    return field(default=() if form == "texts" else None, metadata={"option": option})


_companion = partial(_option, "path", "FILE", in_line=True)
_anywhere = partial(_option, in_column=True, in_line=True)


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """None leaves an option to the file. A blank header in `column` leaves that field unread."""

    objective: Objective | str | None = _anywhere(
        Objective, None, "Cost, unless the file implies another."
    )
    balance: float | None = _anywhere(
        "amount", "SHARE", "Share the work evenly: from 0 (not at all) to 1."
    )
    tidy: bool | None = _option(
        "flag", None, "Compact routes that overlap less, for at most 2% more.", in_line=True
    )
    days: Horizon | int | str | Iterable[object] | None = _option(
        "days", "N|Mon..Fri|DATE..DATE", "Plan these days together; also Mon,Tue,Thu.", in_line=True
    )
    even_days: bool | None = _option(
        "flag", None, "With --days: spread the work evenly over them.", in_line=True
    )
    one_driver: bool | None = _option(
        "flag", None, "With --days: one driver makes all of a stop's visits.", in_line=True
    )
    capacity: tuple[float, ...] | None = _option(
        "amounts", "Q[,Q...]", "Of a vehicle, for each load; 'inf' lifts it.", sets="capacity"
    )
    vehicles: int | None = _option("whole", "K", "At most this many, at each depot.", sets="count")
    max_distance: float | None = _option("amount", "D", "Of a route.", sets="max_distance")
    max_duration: float | None = _option(
        "duration", "T", "Of a route: minutes, or such as 7:30 or 8h.", sets="max_duration"
    )
    open_routes: bool | None = _option(
        "flag", None, "End routes at their last stop.", sets="open_route"
    )
    trips: float | str | None = _option(
        "limit",
        "N|unlimited",
        "The most loads a vehicle takes in a day.",
        sets="trips",
        in_column=False,
    )
    backhauls_last: bool | None = _option(
        "flag", None, "On each trip, all deliveries come before any pickup.", in_line=True
    )
    waits_from: float | str | None = _option(
        "time", "TIME", "Under 'waiting', count every wait from this time of day.", in_line=True
    )
    speed: float | None = _anywhere(
        "amount", "KMH", "On streets, or between lat,lon places (40 unless given)."
    )
    serving_speed: float | None = _option(
        "amount", "KMH", "On streets, while serving one; --speed unless given.", in_line=True
    )
    u_turns: float | str | None = _option(
        "detour", "never|METRES", "On streets: only at dead ends, or to save so far.", in_line=True
    )
    keep_whole: float | None = _option(
        "amount", "METRES", "Drive so much further to serve a street in one pass.", in_line=True
    )
    rounding: Rounding | str | None = _option(
        Rounding, None, "Of each leg; nearest for EUC_2D.", in_column=True
    )
    depot: tuple[str, ...] = _option(
        "texts", "ID|A,B", "An id, name, junction, lat,lon or x,y. May be repeated."
    )
    column: Mapping[str, str] = _option(
        "pairs", "FIELD=HEADER", "Read a field from this column. May be repeated."
    )
    sheet: str | None = _option("text", "NAME", "The sheet of a workbook that holds the stops.")
    where: Mapping[str, str] = _option(
        "pairs", "HEADER=VALUE", "Read only the rows with this. May be repeated."
    )
    setup: Setup | str | PathLike[str] | None = _option(
        "path", "FILE", "Take the fleet, depots, map and known places from a set-up or a project."
    )
    depots: Companion | None = _companion("A table of depots, with their opening hours.")
    fleet: Companion | None = _companion("A table of vehicles, one kind to a row.")
    join: Companion | None = _companion(
        "More columns for the stops, or the junctions' coordinates."
    )
    distances: Companion | None = _companion("A matrix: square, triangular, or from,to,value.")
    durations: Companion | None = _companion("A matrix of driving times, in the same layouts.")
    roads: str | Path | None = _option(
        "text", "FILE|URL", "An OpenStreetMap extract (.osm.pbf), or an OSRM server.", in_line=True
    )
    profile: Profile | str | None = _option(
        Profile, None, "On roads and streets; car unless given.", in_line=True
    )
    vehicle_height: float | None = _option(
        "amount", "METRES", "Keep off roads with less headroom.", in_line=True
    )
    vehicle_weight: float | None = _option(
        "amount", "TONNES", "Keep off roads with a lower weight limit.", in_line=True
    )
    street: tuple[str, ...] = _option(
        "texts", "NAME", "Of a map: serve this street. May be repeated."
    )
    street_class: tuple[str, ...] = _option(
        "texts", "CLASS[=PRIORITY]", "Of a map: serve residential streets, say. Likewise."
    )
    not_street: tuple[str, ...] = _option(
        "texts", "NAME", "Of a map: leave this street out of a class or an area. Likewise."
    )
    sides: Sides | str | None = _option(
        Sides, None, "Of a map: serve one side, both in one pass, or each in its own."
    )
    area: tuple[str, ...] = _option(
        "texts", "AREA", "Of a map: only within LAT,LON,LAT,LON[,...] or a GeoJSON file."
    )
    corrections: Mapping[tuple[int, int], str] = field(default_factory=dict)
    """From the import dialog: other text for some cells, by row number and column."""
    left_out: frozenset[int] = frozenset()
    """From the import dialog: the numbers of the rows not to read."""
    only_days: tuple[str, ...] = ()
    """From the window: those of `days` whose rows are wanted. One alone is an ordinary day."""
    placed_later: bool = False
    """From the window: whether a stop or a depot that has an address may wait for its position."""

    def __post_init__(self) -> None:
        for name, option in OPTIONS.items():
            try:
                object.__setattr__(self, name, _tidied(option.form, getattr(self, name)))
            except InputError:
                raise
            except ValueError as error:
                raise InputError(f"{name} {error}.") from None
        if self.vehicles is not None and not (self.vehicles >= 1 and self.vehicles % 1 == 0):
            raise InputError(f"vehicles {self.vehicles:g} must be a whole number, 1 or more.")
        if self.waits_from is not None and not 0 <= float(self.waits_from) <= LARGEST:
            raise InputError(f"waits cannot count from {self.waits_from:g}: give a time of day.")
        for name in "speed", "serving_speed":
            if (speed := getattr(self, name)) is not None and not 0 < speed < math.inf:
                raise InputError(f"{name} {speed:g} must be more than 0 km/h.")
        for name in "keep_whole", *SIZES:
            if not 0 <= (number := getattr(self, name) or 0) <= LARGEST:
                raise InputError(f"{name} {number:g} must be a number from 0 to {LARGEST:g}.")
        if self.balance is not None and not 0 <= self.balance <= 1:
            raise InputError(f"balance {self.balance:g} must be between 0 and 1.")
        if self.roads is not None and self.has_matrix:
            raise InputError("Roads and a matrix both give the distances: leave out one of them.")
        for flaw in flaws_of(self.equipped(Vehicle())):
            raise InputError(f"{flaw.text}.")

    @property
    def horizon(self) -> Horizon | None:
        return None if self.days is None else Horizon.of(self.days)

    @property
    def chooses_streets(self) -> bool:
        return any(getattr(self, name) for name in OF_A_MAP)

    def road_user(self, usual: RoadUser) -> RoadUser:
        """What is not given stays as `usual`, unless the profile is another."""
        kept = Vehicle(profile=self.profile or "").road_user(usual)
        height, weight = self.vehicle_height, self.vehicle_weight
        return RoadUser(
            kept.profile,
            kept.height if height is None else float(height),
            kept.weight if weight is None else float(weight),
        )

    @property
    def has_extract(self) -> bool:
        return self.roads is not None and not is_server(str(self.roads))

    @property
    def takes_addresses(self) -> bool:
        return self.has_extract or self.placed_later or self.setup is not None

    @property
    def has_matrix(self) -> bool:
        return self.distances is not None or self.durations is not None

    def equipped(self, vehicle: Vehicle) -> Vehicle:
        """With what the options say of every vehicle. Its count depends on the whole fleet."""
        changes = {field: getattr(self, name) for name, field in VEHICLE_OPTIONS.items()}
        changes["capacity"] = (given := self.capacity or ()) + vehicle.capacity[len(given) :]
        changes |= {"count": None, "open_route": self.open_routes or None}
        changes = {name: new for name, new in changes.items() if new is not None}
        if "trips" in changes:
            changes["trips"] = as_count(changes["trips"])
        return replace(vehicle, **changes)

    def refuse_table_options(self, file: str, *also: str) -> None:
        for name in ("sheet", "column", "where", "join", "depots", "setup", *also):
            if getattr(self, name):
                raise InputError(f"--{name} is for tables, and this is {file}: leave it out.")


OPTIONS: dict[str, Option] = {
    f.name: f.metadata["option"] for f in fields(ReadOptions) if f.metadata
}
VEHICLE_OPTIONS = {name: option.sets for name, option in OPTIONS.items() if option.sets}


def several(value: Any) -> tuple[Any, ...]:
    """A script may give one value, or any collection of them."""
    return tuple(value) if isinstance(value, Iterable) and not isinstance(value, str) else (value,)


def _tidied(form: Form | type[StrEnum], value: Any) -> Any:
    if form == "pairs":
        return {key: "" if text is None else str(text) for key, text in (value or {}).items()}
    if form == "texts":
        return () if value is None else tuple(map(str, several(value)))
    if value is None:
        return None
    if isinstance(form, type):
        return one_of(form, value)
    if form == "days":
        return parse_horizon(value)
    if form == "detour":
        return parse_detour(str(value))
    if isinstance(value, str) and form in ("limit", "time"):
        return parse_limit(value) if form == "limit" else parse_time(value)
    return several(value) or None if form == "amounts" else value


def parse_horizon(given: Any) -> Horizon:
    """What `Horizon.of` reads, and "Mon-Fri" or a lone date too."""
    if isinstance(given, str):
        return Horizon.of(re.sub(r"(?<=[a-z]) ?[-–] ?(?=[a-z])", "..", given, flags=re.IGNORECASE))
    return Horizon.of(given if isinstance(given, Horizon) else several(given))


def parse_detour(text: str) -> float:
    """In metres. "never" is a detour of any length."""
    if text.strip().casefold() in (NEVER, "inf"):
        return math.inf
    with suppress(ValueError):
        if 0 <= (metres := float(text)) <= LARGEST:
            return metres
    raise ValueError(f"'{text}' is neither '{NEVER}' nor a number of metres, 0 or more")


def as_count(number: float) -> float | None:
    """For a field of whole numbers, where None is no limit. A fraction stays, to be refused."""
    return None if number == math.inf else number if number % 1 else int(number)
