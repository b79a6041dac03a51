"""Straight-line travel, in the plane and on the globe, and how each leg is rounded."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import ClassVar

import numpy as np

from vrpstudio.model import InputError, Place, Problem
from vrpstudio.model.errors import one_of
from vrpstudio.model.notices import Advice, Remedy
from vrpstudio.model.travel import Floats, Medium, Sites

NOISE = 1e-9  # so that a leg of 4.999999999999999 still counts as 5


class Rounding(StrEnum):
    EXACT = "exact"
    NEAREST = "nearest"
    FLOOR = "floor"
    TENTHS = "tenths"
    CEILING = "ceiling"

    @property
    def grid(self) -> tuple[float, float]:
        """(steps, lift): a leg becomes floor(leg * steps + lift) / steps. No steps means exact."""
        return {
            "exact": (0.0, 0.0),
            "nearest": (1.0, 0.5),
            "floor": (1.0, NOISE),
            "tenths": (10.0, NOISE),
            "ceiling": (1.0, 1 - NOISE),
        }[self]

    def apply(self, legs: Floats) -> Floats:
        steps, lift = self.grid
        return np.floor(legs * steps + lift) / steps if steps else legs


class _Straight:
    rounding: Rounding
    medium: ClassVar[Medium] = "straight"
    title: ClassVar[str] = "Straight lines"
    extract_path: ClassVar[str] = ""

    def __post_init__(self) -> None:
        object.__setattr__(self, "rounding", one_of(Rounding, self.rounding))

    @property
    def direct_is_shortest(self) -> bool:
        return self.rounding in (Rounding.EXACT, Rounding.CEILING)


@dataclass(frozen=True)
class Plane(_Straight):
    """Distances in the units of x and y, times `scale`. Time equals distance."""

    rounding: Rounding = Rounding.EXACT
    scale: float = 1.0
    geographic: ClassVar[bool] = False

    def locate(self, places: Sequence[Place]) -> Sites:
        return _coordinates(places) * self.scale

    def distances(self, origins: Sites, destinations: Sites) -> Floats:
        return self.rounding.apply(_chords(origins, destinations))

    def durations(self, origins: Sites, destinations: Sites) -> Floats:
        return self.distances(origins, destinations)


@dataclass(frozen=True)
class Globe(_Straight):
    """Great-circle kilometres, and minutes at `speed` km/h. Sites are points in space."""

    rounding: Rounding = Rounding.EXACT
    speed: float = 40.0
    geographic: ClassVar[bool] = True
    radius: ClassVar[float] = 6371.0
    radians_a_degree: ClassVar[float] = math.pi / 180

    def __post_init__(self) -> None:
        super().__post_init__()
        if not 0 < self.speed < math.inf:
            raise InputError(f"A speed of {self.speed:g} is not possible: give a number above 0.")

    def locate(self, places: Sequence[Place]) -> Sites:
        lon, lat = _coordinates(places).T * self.radians_a_degree
        around = np.cos(lat)
        return self.radius * np.stack([around * np.cos(lon), around * np.sin(lon), np.sin(lat)], 1)

    def distances(self, origins: Sites, destinations: Sites) -> Floats:
        return self.rounding.apply(self._arcs(origins, destinations))

    def durations(self, origins: Sites, destinations: Sites) -> Floats:
        return self.rounding.apply(self._arcs(origins, destinations) * (60 / self.speed))

    def _arcs(self, origins: Sites, destinations: Sites) -> Floats:
        diameter = 2 * self.radius
        return diameter * np.arcsin(np.minimum(_chords(origins, destinations) / diameter, 1.0))


@dataclass(frozen=True)
class TsplibGlobe(Globe):
    """TSPLIB's `GEO` (Reinelt 1991): its own radius and pi, whole kilometres, time as distance."""

    rounding: Rounding = Rounding.CEILING
    speed: float = 60.0
    radius: ClassVar[float] = 6378.388
    radians_a_degree: ClassVar[float] = 3.141592 / 180


def rounding_of(problem: Problem) -> Rounding | None:
    """None unless travel is in straight lines: other legs are given, not worked out."""
    return problem.travel.rounding if isinstance(problem.travel, Plane | Globe) else None


def with_rounding(problem: Problem, rounding: Rounding) -> Problem:
    """The very same problem, if it has that rounding or can have none."""
    travel = problem.travel
    if isinstance(travel, Plane | Globe) and travel.rounding != rounding:
        return replace(problem, travel=replace(travel, rounding=rounding))
    return problem


def _coordinates(places: Sequence[Place]) -> Floats:
    points = np.array([(place.x, place.y) for place in places], float).reshape(-1, 2)
    for at in np.flatnonzero(np.isnan(points).any(axis=1))[:1]:
        remedy = Remedy.LOOK_UP_PLACE if places[at].address else Remedy.GIVE_POSITIONS
        raise InputError(f"{places[at].label} has no coordinates: ", Advice(remedy))
    return points


def _chords(origins: Sites, destinations: Sites) -> Floats:
    axes = range(origins.shape[-1])
    return np.sqrt(sum((origins[..., axis] - destinations[..., axis]) ** 2 for axis in axes))
