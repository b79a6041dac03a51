"""Vehicles."""

import math
from dataclasses import KW_ONLY, dataclass
from typing import NamedTuple

from vrpstudio.model.places import Depot, as_amounts, as_skills


@dataclass(frozen=True, slots=True)
class Vehicle:
    """One row of the fleet: `count` identical vehicles, or as many as needed if it is None."""

    id: str = "1"
    _: KW_ONLY
    count: int | None = None
    capacity: tuple[float, ...] = ()
    """One limit for each of `Problem.loads`; those left off are unlimited."""
    depot: str | None = None
    """The id of the depot they start from. None puts `count` of them at every depot."""
    end_depot: str | None = None
    """The id of the depot they end at. None is where they started."""
    open_route: bool = False
    """Whether they end at their last stop instead."""
    shift_start: float = 0.0
    shift_end: float = math.inf
    max_distance: float = math.inf
    max_duration: float = math.inf
    max_stops: int | None = None
    fixed_cost: float = 0.0
    distance_cost: float = 1.0
    skills: frozenset[str] = frozenset()

    def __post_init__(self) -> None:
        object.__setattr__(self, "capacity", as_amounts(self.capacity))
        object.__setattr__(self, "skills", as_skills(self.skills))

    def limit(self, dimension: int = 0) -> float:
        return self.capacity[dimension] if dimension < len(self.capacity) else math.inf


class VehicleType(NamedTuple):
    """A row of the fleet at one depot. `end` is None where routes end at their last stop."""

    vehicle: Vehicle
    start: Depot
    end: Depot | None

    @property
    def earliest(self) -> float:
        """When it may leave."""
        return max(self.vehicle.shift_start, self.start.window_start)

    @property
    def latest(self) -> float:
        """When it must have finished."""
        return min(self.vehicle.shift_end, self.end.window_end if self.end else math.inf)
