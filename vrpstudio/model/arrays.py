"""The stops' fields as arrays, for asking one question of them all at once."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from operator import mul
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vrpstudio.model.entities import Stop, Street
from vrpstudio.model.travel import Floats
from vrpstudio.model.vehicle import Vehicle

Flags = NDArray[np.bool_]
Indices = NDArray[np.intp]
MOST_DECIMALS = 9
UNLIMITED = 2**52  # more than any total of demands, and still exact as a float


def in_every_column(flags: Flags) -> Flags:
    return np.asarray(flags.all(axis=1))


class StopArrays:
    """Each array is made when first asked for, so a rule that is absent costs nothing."""

    def __init__(self, stops: Sequence[Stop], pace: float) -> None:
        self._stops, self._pace = stops, pace

    @cached_property
    def opens(self) -> Floats:
        return np.array([stop.window_start for stop in self._stops], float)

    @cached_property
    def closes(self) -> Floats:
        return np.array([stop.deadline for stop in self._stops], float)

    @cached_property
    def length(self) -> Floats:
        """The distance driven in serving it: nothing, unless it is a street."""
        return np.array([stop.served_length for stop in self._stops], float)

    @cached_property
    def service(self) -> Floats:
        return np.array([stop.service for stop in self._stops], float)

    def work(self, indices: Indices | list[int], speed_factor: float = 1.0) -> Floats:
        """The time from the start of service to its end."""
        return self.service[indices] + self.length[indices] * (self._pace / speed_factor)

    @cached_property
    def two_way(self) -> Flags:
        """Which can be served from either end."""
        return np.array([isinstance(s, Street) and not s.one_way for s in self._stops], bool)

    def compatible(self, vehicle: Vehicle) -> Flags:
        examples, kind_of = self._requirements
        return np.array([stop.is_compatible(vehicle) for stop in examples], bool)[kind_of]

    @cached_property
    def _requirements(self) -> tuple[list[Stop], Indices]:
        """One stop of each kind, and each stop's kind."""
        kinds: dict[object, tuple[int, Stop]] = {}
        kind_of = [kinds.setdefault(s.requirements, (len(kinds), s))[0] for s in self._stops]
        return [stop for _, stop in kinds.values()], np.array(kind_of, np.intp)


class Capacity(NamedTuple):
    """What a fleet carries of one load, in whole units."""

    largest: int
    """Of one vehicle, at once."""
    daily: int
    """Of one vehicle, on all its trips."""
    total: int
    """Of them all; `UNLIMITED` if their number or the capacity of any has no limit."""
    nominal: float
    """The same, with the fractions of a unit that no demand can use."""

    def routes_for(self, demand: int) -> int | None:
        """How many of the largest vehicle it would fill. None if no number would do."""
        return -(-demand // max(self.daily, 1)) if self.daily or not demand else None

    def share(self, demand: int) -> float | None:
        return demand / self.nominal if self.nominal and self.total < UNLIMITED else None


@dataclass(frozen=True, eq=False)
class WholeLoads:
    """Every demand in the smallest decimal unit of its load, so that 0.1 + 0.2 fits in 0.3."""

    demand: NDArray[np.int64]
    pickup: NDArray[np.int64]
    """Stops by dimensions."""
    scale: Floats
    """Whole units in one of the user's, for each dimension."""

    @classmethod
    def of(cls, stops: Sequence[Stop], dimensions: int) -> "WholeLoads":
        amounts = np.zeros((2, len(stops), dimensions))
        for dimension in range(dimensions):
            amounts[0, :, dimension] = [stop.amount(dimension) for stop in stops]
            amounts[1, :, dimension] = [stop.collected(dimension) for stop in stops]
        scale = np.array([_scale(amounts[..., dimension]) for dimension in range(dimensions)])
        demand, pickup = np.rint(amounts * scale).astype(np.int64)
        return cls(demand, pickup, scale)

    def capacity(self, vehicle: Vehicle) -> NDArray[np.int64]:
        return _whole(np.array([vehicle.limit(d) for d in range(len(self.scale))]) * self.scale)

    def max_load(self, vehicle: Vehicle) -> int:
        return int(_whole(vehicle.max_load * self.scale[:1])[0])

    def capacities(self, fleet: Sequence[Vehicle]) -> list[Capacity]:
        trips = [int(min(vehicle.most_trips, UNLIMITED)) for vehicle in fleet]
        counts = [UNLIMITED if vehicle.count is None else int(vehicle.count) for vehicle in fleet]
        loads = list(map(mul, counts, trips))
        limits = np.array(list(map(self.capacity, fleet))).reshape(-1, len(self.scale))
        return [
            Capacity(
                max(whole, default=UNLIMITED),
                min(max(map(mul, trips, whole), default=UNLIMITED), UNLIMITED),
                min(sum(map(mul, loads, whole)), UNLIMITED),
                scale * math.fsum(n * v.limit(at) for n, v in zip(loads, fleet, strict=True) if n),
            )
            for at, (whole, scale) in enumerate(
                zip(limits.T.tolist(), self.scale.tolist(), strict=True)
            )
        ]


def _whole(limits: Floats) -> NDArray[np.int64]:
    return np.floor(np.minimum(limits * (1 + 1e-15), UNLIMITED)).astype(np.int64)


def _scale(amounts: Floats) -> float:
    total, scale = amounts.sum(), 1.0
    while total * scale >= UNLIMITED:
        scale /= 10
    while scale < 10**MOST_DECIMALS and total * scale * 10 < UNLIMITED:
        scaled = amounts * scale
        if np.allclose(scaled, np.rint(scaled), rtol=1e-14, atol=0):
            break
        scale *= 10
    return scale
