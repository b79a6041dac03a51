"""How a field of a stop or a vehicle is declared, once, for all that use it."""

import dataclasses
import math
from collections.abc import Callable, Collection, Iterable, Iterator
from enum import Enum, StrEnum, auto
from functools import wraps
from itertools import repeat
from operator import attrgetter, ne
from typing import Any, NamedTuple, TypeVar

from vrpstudio.model.horizon import days_in, naming_of

LARGEST = 1e12  # of any number: sums and squares of such numbers keep their precision
MOST_WINDOWS = 100  # of one stop: a schedule tries each against each of the stop before
PRIORITIES = {"urgent": 1, "high": 2, "normal": 3, "low": 4}
NORMAL = PRIORITIES["normal"]

Window = tuple[float, float]
Row = TypeVar("Row", bound=type)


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
    OVERTIME = "overtime"
    LATENESS = "lateness at a price"
    SPEEDS = "vehicles of different speeds"
    PICKUPS = "pickups"
    BACKHAULS = "deliveries before pickups"
    PAIRS = "pairs of a pickup and a delivery"
    TRIPS = "several trips"
    TIPS = "tips or other places to reload"
    MAX_LOAD = "a limit on the day's load"
    RELEASES = "release times"
    BREAKS = "breaks"
    SEVERAL_WINDOWS = "several windows a stop"
    PRIORITIES = "priorities"
    TOGETHER = "rows served together"
    SETUPS = "setup times"
    MUSTS = "stops that must be served"
    WAITS_FROM = "waits counted from one moment"
    OPTIONAL = "optional stops"
    TIME = "least working time as the objective"
    WAITING = "least waiting as the objective"
    PROFIT = "most profit as the objective"
    STREETS = "streets to serve"
    BALANCE = "work shared evenly"
    TIDY = "tidy routes"
    ROAD_USERS = "vehicles that differ in their roads"
    U_TURNS = "a price on turning round"
    HISTORY = "a day that is under way"
    DAYS = "several days"
    EVEN_DAYS = "work spread evenly over the days"


class FieldType(Enum):
    TEXT = auto()
    FLAG = auto()
    NAMES = auto()
    """A set of them, such as skills."""
    NUMBER = auto()
    WHOLE = auto()
    """None is no limit."""
    LOADS = auto()
    """A number for each of the problem's kinds of load."""
    TIME = auto()
    """Of day."""
    DURATION = auto()
    WINDOWS = auto()
    """Any number of them, in order."""
    PRIORITY = auto()
    """A whole number, or one of `PRIORITIES`. The lowest comes first."""
    DAYS = auto()
    """A set of weekdays, dates or numbers of days, or of patterns of them."""


class Unit(Enum):
    """What a header may say that a number is measured in."""

    NONE = auto()
    LENGTH = auto()
    PER_LENGTH = auto()
    TIME = auto()
    PER_HOUR = auto()


class Flaw(NamedTuple):
    """A field that holds an impossible value."""

    field: str
    fault: str
    remedy: str = ""
    suspicion: str = ""
    """The likely cause, as a question."""

    @property
    def text(self) -> str:
        ending = f"; {self.suspicion}?" if self.suspicion else ""
        return ": ".join(filter(None, (self.fault, self.remedy))) + ending


@dataclasses.dataclass(frozen=True, eq=False)
class FieldSpec:
    name: str
    """Of the attribute, the header and the key in a project."""
    default: Any
    type: FieldType
    label: str
    """In the window."""
    group: str = ""
    """What a planner asks for to see its column, with any others of the same group."""
    hint: str = ""
    """On its column's header."""
    blank: str = ""
    """What the window shows in an empty cell."""
    guide: str = ""
    """What to fill in. A field that has one is in the blank template."""
    summary: str = ""
    """For `inspect`: the words round a vehicle's value, or "Title: {total}" for the stops'."""
    unit: Unit | None = None
    least: int = 0
    is_positive: bool = False
    """Whether 0 is impossible too."""
    is_limit: bool = False
    """Whether it may be infinite."""
    after: str = ""
    """The field of a time that this one may not be before."""
    ids_of: str = ""
    """"depot" or "vehicle", if it names those."""
    rule: str = ""
    """The `Rule` that any value but the default switches on."""
    was_carried: bool = False
    """Whether a release only carried its column to the export, as must still be done."""
    timed: bool = False
    """Whether any value but the default puts the problem on a clock."""
    of_days: bool = False
    """Whether it means nothing unless several days are planned."""

    @property
    def is_text(self) -> bool:
        return self.type in (FieldType.TEXT, FieldType.NAMES, FieldType.DAYS)

    @property
    def absent(self) -> Any:
        """What a blank cell stands for."""
        if self.type is FieldType.LOADS:
            return math.inf if self.is_limit else 0.0
        return self.default

    def is_used(self, rows: Iterable[object]) -> bool:
        values = map(attrgetter(self.name), rows)
        if self.type is FieldType.LOADS and not self.is_limit:
            return any(map(any, values))
        return any(map(ne, values, repeat(self.default)))

    def flaws(self, value: Any, ids: Collection[str] | None = None) -> Iterator[Flaw]:
        """`ids` are those that it may name, if they are known."""
        name = self.name
        if self.ids_of and ids is not None:
            named = {value} if isinstance(value, str) else set(value)
            for id in sorted(named.difference(ids)):
                choices = " or ".join(sorted(ids))
                remedy = f"use {choices}" if ids else "add it as one"
                yield Flaw(name, f"{name} '{id}' is not a {self.ids_of}", remedy)
        elif self.type is FieldType.DAYS:
            for day in (day for day in days_in(value) if not naming_of(day)):
                remedy = "use a weekday, a date such as 2026-03-02, or the day's number"
                yield Flaw(name, f"'{day:.40}' is not a day", remedy)
        elif self.type in (FieldType.WHOLE, FieldType.PRIORITY):
            if isinstance(value, str):
                yield Flaw(name, f"{name} '{value}' is not a whole number")
            elif value is not None and not (self.least <= value <= LARGEST and value == int(value)):
                yield Flaw(name, f"{name} {value:g} must be a whole number, {self.least} or more")
        elif self.is_positive and value == 0:
            yield Flaw(name, f"{name} is 0", "use more than 0, or leave it blank")
        elif self.type is FieldType.WINDOWS and len(value) >= MOST_WINDOWS:
            fault = f"it has more than the limit of {MOST_WINDOWS} windows"
            yield Flaw(name, fault, "join or delete some")
        elif self.type is FieldType.WINDOWS:
            times = (time for window in value for time in window)
            for time in (t for t in times if not (0 <= t <= LARGEST or t == math.inf)):
                yield Flaw(name, f"{time:g} is not a time", "correct that window")
        elif not self.is_text:
            for number in value if self.type is FieldType.LOADS else (value,):
                if number < 0:
                    yield Flaw(name, f"{name} {number:g} is negative", "use 0 or more")
                elif not (number <= LARGEST or (self.is_limit and number == math.inf)):
                    yield Flaw(name, f"{name} {number:g} is not a number up to {LARGEST:g}")


def declare(default: Any, type: FieldType, label: str, **details: Any) -> Any:
    """A field of a dataclass, with its `FieldSpec`."""
    details = {"type": type, "label": label, "is_limit": default == math.inf} | details
    return dataclasses.field(default=default, metadata=details)


def with_keywords(fold: Callable[[dict[str, Any]], None], *starts: str) -> Callable[[Row], Row]:
    """Let a dataclass take keywords that start like these, which `fold` turns into its fields."""

    def decorated(row: Any) -> Any:
        initialise, own = row.__init__, frozenset(each.name for each in dataclasses.fields(row))

        @wraps(initialise)
        def __init__(self: Any, *values: Any, **given: Any) -> None:
            if not own.issuperset(given) and any(name.startswith(starts) for name in given):
                fold(given)
            initialise(self, *values, **given)

        row.__init__ = __init__
        return row

    return decorated


def as_amounts(given: float | Iterable[float]) -> tuple[float, ...]:
    """A script may give one number, or any collection of them."""
    return tuple(given) if isinstance(given, Iterable) else (given,)


def as_names(given: str | Iterable[str]) -> frozenset[str]:
    return frozenset(filter(None, [given] if isinstance(given, str) else given))


def specs_of(row: type) -> dict[str, FieldSpec]:
    """By name, in the order of their declarations."""
    if row not in _SPECS:
        declared = (field for field in dataclasses.fields(row) if field.metadata)
        _SPECS[row] = {f.name: FieldSpec(f.name, f.default, **f.metadata) for f in declared}
    return _SPECS[row]


_SPECS: dict[type, dict[str, FieldSpec]] = {}
