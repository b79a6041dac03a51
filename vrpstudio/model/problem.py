"""The problem: who needs a visit, with which vehicles, and what to optimise."""

import math
from dataclasses import dataclass, field
from enum import StrEnum
from functools import cached_property
from typing import Any, Literal

from vrpstudio.model.errors import one_of
from vrpstudio.model.fleet import Vehicle, VehicleType
from vrpstudio.model.loads import WholeLoads
from vrpstudio.model.places import Depot, Place, Stop
from vrpstudio.model.stop_arrays import StopArrays
from vrpstudio.model.travel import RoadTravel, Sites, StreetTravel, Travel


class Objective(StrEnum):
    COST = "cost"
    WAITING = "waiting"
    PROFIT = "profit"


@dataclass(frozen=True, kw_only=True)
class Problem:
    """A problem never changes: an edit makes a new one with `dataclasses.replace`.

    It may be incomplete (no depot yet, say); `validate` says whether it can be solved.
    """

    depots: tuple[Depot, ...]
    stops: tuple[Stop, ...] = field(repr=False)
    travel: Travel
    fleet: tuple[Vehicle, ...] = (Vehicle(),)
    objective: Objective = Objective.COST
    balance: float = 0.0
    """From 0 to 1: how much it matters that the routes share the work evenly."""
    loads: tuple[str, ...] = ("",)
    """The name of each load dimension. The first, plain `demand`, usually has none."""
    clock_times: bool = False
    """Whether times are minutes from midnight, to be shown as 08:20. Always so on the globe."""
    name: str = ""
    extra_columns: tuple[str, ...] = ()
    """Headers of the input's other columns; see `Place.extra`."""
    columns: tuple[tuple[str, str], ...] = ()
    """Each field that was read from a table, with the header it was found under."""
    warnings: tuple[str, ...] = ()
    """What the reader assumed or passed over."""

    def __post_init__(self) -> None:
        for name in ("depots", "stops", "fleet", "loads"):
            object.__setattr__(self, name, tuple(getattr(self, name)))
        object.__setattr__(self, "objective", one_of(Objective, self.objective))

    @cached_property
    def places(self) -> tuple[Place, ...]:
        """Stops, then depots: a stop has the same index here and in `stops`."""
        return self.stops + self.depots

    @cached_property
    def index(self) -> dict[str, int]:
        """Each id's index in `places`."""
        return {place.id: at for at, place in enumerate(self.places)}

    @cached_property
    def excluded(self) -> frozenset[int]:
        """The indices of the stops that are set aside for today."""
        return frozenset(at for at, stop in enumerate(self.stops) if stop.excluded)

    @cached_property
    def included(self) -> tuple[Stop, ...]:
        """The stops that are not set aside."""
        return tuple(stop for stop in self.stops if not stop.excluded)

    @cached_property
    def sites(self) -> Sites:
        """`places`, in the terms of `travel`."""
        return self.travel.locate(self.places)

    @cached_property
    def network(self) -> StreetTravel | None:
        """`travel`, if the job is to serve streets."""
        return self.travel if isinstance(self.travel, StreetTravel) else None

    @cached_property
    def roads(self) -> RoadTravel | None:
        """`travel`, if it is along real roads."""
        return self.travel if isinstance(self.travel, RoadTravel) else None

    @property
    def has_streets(self) -> bool:
        return self.network is not None

    @cached_property
    def arrays(self) -> StopArrays:
        return StopArrays(self.stops, self.network.pace if self.network else 0.0)

    @cached_property
    def whole_loads(self) -> WholeLoads:
        return WholeLoads.of(self.stops, len(self.loads))

    @cached_property
    def vehicle_types(self) -> tuple[VehicleType, ...]:
        """Every row of the fleet at every depot it starts from."""
        depots = {depot.id: depot for depot in self.depots}
        return tuple(
            VehicleType(
                vehicle,
                start,
                None if vehicle.open_route else depots.get(vehicle.end_depot or start.id, start),
            )
            for vehicle in self.fleet
            for start in (self.depots if vehicle.depot is None else [depots.get(vehicle.depot)])
            if start
        )

    @property
    def posted_fleet(self) -> tuple[Vehicle, ...]:
        """Each row of the fleet once for each depot it starts from, or once if there are none."""
        return tuple(vehicle_type.vehicle for vehicle_type in self.vehicle_types) or self.fleet

    @property
    def fleet_size(self) -> int | None:
        """How many vehicles there are. None is as many as needed."""
        counts = [vehicle.count for vehicle in self.posted_fleet]
        return None if None in counts else sum(filter(None, counts))

    @cached_property
    def coordinates(self) -> Literal["planar", "geographic", "none"]:
        if self.network:
            placed = self.network.has_coordinates
        elif self.roads:  # a place without a position is merely left unserved
            placed = True
        else:
            placed = all(place.x is not None and place.y is not None for place in self.places)
        if not placed:
            return "none"
        return "geographic" if self.travel.geographic else "planar"

    @cached_property
    def has_windows(self) -> bool:
        return any(place.has_window for place in self.places)

    @cached_property
    def has_clock(self) -> bool:
        """Whether any rule or objective depends on the time."""
        return (
            self.objective == Objective.WAITING
            or self.has_windows
            or any(stop.service for stop in self.stops)
            or any(v.shift_start or min(v.shift_end, v.max_duration) < math.inf for v in self.fleet)
        )

    @cached_property
    def memo(self) -> dict[type, Any]:
        """What other modules have worked out about this very problem, by its type."""
        return {}

    def is_required(self, stop: Stop) -> bool:
        return not (stop.optional or stop.excluded) and self.objective != Objective.PROFIT

    def place(self, id: str) -> Place:
        return self.places[self.index[id]]
