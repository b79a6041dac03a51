"""The stops' fields as arrays, for asking one question of them all at once."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from operator import mul
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vrpstudio.model.entities import Stop, Street, Vehicle
from vrpstudio.model.travel import Floats

Flags = NDArray[np.bool_]
Indices = NDArray[np.intp]
MOST_DECIMALS = 9
UNLIMITED = 2**52  # more than any total of demands, and still exact as a float


class StopArrays:
    """Each array is made when first asked for, so a rule that is absent costs nothing."""

    def __init__(self, stops: Sequence[Stop], pace: float) -> None:
        self._stops, self._pace = stops, pace

    @cached_property
    def opens(self) -> Floats:
        return np.array([stop.window_start for stop in self._stops], float)

    @cached_property
    def closes(self) -> Floats:
        return np.array([stop.window_end for stop in self._stops], float)

    @cached_property
    def length(self) -> Floats:
        """The distance driven in serving it: nothing, unless it is a street."""
        return np.array([stop.served_length for stop in self._stops], float)

    @cached_property
    def work(self) -> Floats:
        """The time from the start of service to its end."""
        return np.array([stop.service for stop in self._stops], float) + self.length * self._pace

    @cached_property
    def one_way(self) -> Flags:
        return np.array([isinstance(s, Street) and s.one_way for s in self._stops], bool)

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
    """Of one vehicle."""
    total: int
    """Of them all; `UNLIMITED` if their number or the capacity of any has no limit."""
    nominal: float
    """The same, with the fractions of a unit that no demand can use."""

    def routes_for(self, demand: int) -> int | None:
        """How many of the largest vehicle it would fill. None if no number would do."""
        return -(-demand // max(self.largest, 1)) if self.largest or not demand else None

    def share(self, demand: int) -> float | None:
        return demand / self.nominal if self.nominal and self.total < UNLIMITED else None


@dataclass(frozen=True, eq=False)
class WholeLoads:
    """Every demand in the smallest decimal unit of its load, so that 0.1 + 0.2 fits in 0.3."""

    demand: NDArray[np.int64]
    """Stops by dimensions."""
    scale: Floats
    """Whole units in one of the user's, for each dimension."""

    @classmethod
    def of(cls, stops: Sequence[Stop], dimensions: int) -> "WholeLoads":
        columns = [np.array([stop.amount(d) for stop in stops], float) for d in range(dimensions)]
        scale = np.array([_scale(column) for column in columns])
        return cls(np.rint(np.stack(columns, axis=1) * scale).astype(np.int64), scale)

    def capacity(self, vehicle: Vehicle) -> NDArray[np.int64]:
        limits = np.array([vehicle.limit(d) for d in range(len(self.scale))]) * self.scale
        return np.floor(np.minimum(limits * (1 + 1e-15), UNLIMITED)).astype(np.int64)

    def capacities(self, fleet: Sequence[Vehicle]) -> list[Capacity]:

        counts = [UNLIMITED if vehicle.count is None else int(vehicle.count) for vehicle in fleet]
        limits = np.array(list(map(self.capacity, fleet))).reshape(-1, len(self.scale))
        return [
            Capacity(
                max(whole, default=UNLIMITED),
                min(sum(map(mul, counts, whole)), UNLIMITED),
                scale * math.fsum(v.count * v.limit(dimension) for v in fleet if v.count),
            )
            for dimension, (whole, scale) in enumerate(
                zip(limits.T.tolist(), self.scale.tolist(), strict=True)
            )
        ]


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
