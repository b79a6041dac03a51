"""Stops and depots."""

import math
from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass, field


@dataclass(frozen=True, slots=True)
class Place:
    """Somewhere a vehicle goes. On the globe, `x` is the longitude and `y` the latitude."""

    id: str
    x: float | None = None
    y: float | None = None
    _: KW_ONLY
    name: str = ""
    address: str = ""
    window_start: float = 0.0
    window_end: float = math.inf
    site: str = ""
    """Its label in a travel matrix, where that is not its id."""
    extra: tuple[str, ...] = field(default=(), repr=False)
    """The cells under `Problem.extra_columns`, carried to the export. May be shorter."""

    @property
    def label(self) -> str:
        """What to call it in a message."""
        return f"{self.name} ({self.id})" if self.name and self.name != self.id else self.id

    @property
    def has_window(self) -> bool:
        return self.window_start > 0 or self.window_end < math.inf


@dataclass(frozen=True, slots=True)
class Depot(Place):
    """Where routes start and end. Its window is its opening hours."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Stop(Place):
    """A customer. Its window bounds the start of service."""

    demand: tuple[float, ...] = ()
    """One amount for each of `Problem.loads`; those left off are zero."""
    service: float = 0.0
    profit: float = 0.0
    optional: bool = False
    skills: frozenset[str] = frozenset()
    excluded: bool = False
    """Set aside for today: it stays in the data, but is on no route, and that is no fault."""

    def __post_init__(self) -> None:
        if type(self.demand) is not tuple:
            object.__setattr__(self, "demand", as_amounts(self.demand))
        if type(self.skills) is not frozenset:
            object.__setattr__(self, "skills", as_skills(self.skills))

    def amount(self, dimension: int = 0) -> float:
        return self.demand[dimension] if dimension < len(self.demand) else 0.0


@dataclass(frozen=True, slots=True, kw_only=True)
class Street(Stop):
    """A stop with two ends. It is served by driving along it, which `service` adds time to."""

    start: str
    end: str
    """The labels of its junctions. They are the same for a loop."""
    length: float
    one_way: bool = False
    """Whether it may be driven only from `start` to `end`."""
    required: bool = True
    """Whether it is to be served. Any street may be driven through."""


def as_amounts(given: float | Iterable[float]) -> tuple[float, ...]:
    """A script may give one number, or any collection of them."""
    return tuple(given) if isinstance(given, Iterable) else (given,)


def as_skills(given: str | Iterable[str]) -> frozenset[str]:
    return frozenset(filter(None, [given] if isinstance(given, str) else given))
