"""Roads in a project. Their legs are saved, so that it opens without the extract or the server."""

import math
import os
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath

import numpy as np

from vrpstudio.maps import Closure, Profile
from vrpstudio.model import InputError
from vrpstudio.model.travel import Floats, RoadUser
from vrpstudio.travel import Roads
from vrpstudio.travel.roads import is_server
from vrpstudio.travel.roads.legs import Addition, Legs
from vrpstudio.travel.roads.router import Barred
from vrpstudio.travel.roads.users import Thresholds

Pairs = tuple[tuple[float, float], ...]


@dataclass(frozen=True, eq=False)
class SavedLegs:
    """Those of a vehicle whose roads are not the job's."""

    user: RoadUser
    gaps: Pairs
    distance: Floats
    duration: Floats
    barred: tuple[int, ...] = ()

    @classmethod
    def of(cls, user: RoadUser, legs: Legs, rows: tuple[int, ...]) -> "SavedLegs":
        chosen = np.array(rows, np.intp)
        cells, barred = np.ix_(chosen, chosen), legs.barred[chosen]
        reasons = tuple(barred.tolist()) if barred.any() else ()
        return cls(
            user, _pairs(legs.gaps[chosen]), legs.distance[cells], legs.duration[cells], reasons
        )

    def addition(self, points: Floats) -> Addition:
        gaps, tables = np.reshape(self.gaps, (-1, 2)), (self.distance, self.duration)
        if not all(len(each) == len(points) and (each >= 0).all() for each in (gaps, *tables)):
            raise InputError("its legs do not match its points")
        if not np.isfinite(points).all() or math.isinf(gaps.max(initial=0)):
            raise InputError("a point is infinitely far away")
        if len(self.barred) not in (0, len(points)) or not {*self.barred} <= {*Barred}:
            raise InputError("its barred points do not match its points")
        return Addition(points, gaps, np.array(self.barred or [0] * len(points), np.int64), tables)


@dataclass(frozen=True, eq=False)
class SavedRoads:
    source: str
    profile: Profile
    engines: tuple[str, ...]
    points: Pairs
    gaps: Pairs
    distance: Floats
    duration: Floats
    closures: tuple[Closure, ...] = ()
    barred: tuple[int, ...] = ()
    vehicles: tuple[SavedLegs, ...] = ()
    thresholds: dict[str, Thresholds] | None = None

    @classmethod
    def of(
        cls, roads: Roads, rows: tuple[int, ...], users: tuple[RoadUser, ...] = ()
    ) -> "SavedRoads":
        """Only those rows: a customer who has been deleted must leave no trace."""
        views = dict.fromkeys(filter(None, map(roads.known_view, users)))
        others = [v for v in views if v is not roads and len(v.legs) > max(rows, default=0)]
        own, is_mixed = SavedLegs.of(roads.user, roads.legs, rows), bool({*users} - {roads.user})
        # Without any of these, the file is one that the first release can open.
        is_new = is_mixed or roads.closures or roads.profile == Profile.LORRY
        return cls(
            roads.source,
            roads.profile,
            roads.engines,
            _pairs(roads.legs.points[list(rows)]),
            own.gaps,
            own.distance,
            own.duration,
            roads.closures,
            own.barred if is_new else (),
            tuple(SavedLegs.of(view.user, view.legs, rows) for view in others),
            roads.thresholds if is_mixed else None,
        )

    @property
    def bytes_of_legs(self) -> int:
        others = sum(legs.distance.nbytes + legs.duration.nbytes for legs in self.vehicles)
        return self.distance.nbytes + self.duration.nbytes + others

    def restored(self, folder: Path) -> Roads:
        """`folder` is the project's. Raises InputError if the parts do not fit together."""
        if self.thresholds is not None and {*self.thresholds} != {*Profile}:
            raise InputError("its thresholds are not one for each profile")
        roads, points = (
            Roads(self.source, self.profile, self.closures),
            np.reshape(self.points, (-1, 2)),
        )
        if not is_server(self.source):
            roads.source = found_again(self.source, folder)
        roads.engines, roads.may_connect, roads.thresholds = self.engines, False, self.thresholds
        own = SavedLegs(roads.user, self.gaps, self.distance, self.duration, self.barred)
        roads.legs.add(own.addition(points))
        for legs in self.vehicles:
            roads.add_view(legs.user).legs.add(legs.addition(points))
        return roads


def _pairs(rows: Floats) -> Pairs:
    return tuple(map(tuple, rows.tolist()))


def found_again(extract: str, folder: Path) -> str:
    """An extract's saved path or, if it has come along to `folder` instead, its path there."""
    beside = folder.absolute() / PureWindowsPath(extract).name  # which parts at either slash
    return str(beside) if not is_file(extract) and is_file(beside) else extract


def is_file(path: str | Path) -> bool:
    return os.path.isfile(path)  # noqa: PTH113 - `Path.is_file` raises for an impossible name
