"""Every leg measured so far, and the router that measures them in a child process.

OSRM's library holds the GIL and a server may keep us waiting, but a child can be killed on Cancel.
"""

import math
from collections.abc import Sequence
from importlib import import_module
from typing import Any

import numpy as np

from vrpstudio.maps import Extract, Profile, ways_in
from vrpstudio.maps.sphere import Point
from vrpstudio.model import InputError
from vrpstudio.model.travel import Floats
from vrpstudio.system import watch
from vrpstudio.system.children import Child, ChildDied
from vrpstudio.travel.roads import embedded
from vrpstudio.travel.roads.router import Block, Router

OSRM, STREET_GRAPH, SERVER = "OSRM", "the built-in street graph", "an OSRM server"
WAIT_SECONDS = 10.0  # for each of a server's answers
_router: Router
"""In the child."""
NOWHERE = 0
"""The row of a place with no position."""
FAR = 1000.0  # metres from any road, beyond which a place cannot be served
CUT_OFF = 200.0  # metres by which the main network may be further off than the place's own road
ROWS_AT_ONCE = 100
SPARE_ROWS = 64


class Engine:
    """A `Router`. Nothing is prepared or started until the first question."""

    def __init__(self, source: Extract | str, profile: Profile) -> None:
        self._source, self._profile, self._child = source, profile, Child()
        local = OSRM if embedded.is_installed() else STREET_GRAPH
        self.name = local if isinstance(source, Extract) else SERVER

    @property
    def edition(self) -> str:
        """Two engines of one edition give the same answers on an extract."""
        return embedded.folder_name(self._profile) if self.name == OSRM else f"own-{self._profile}"

    def table(self, origins: Floats, destinations: Floats) -> Block:
        return self._ask("table", origins, destinations)

    def nearest(self, points: Floats) -> Floats:
        return self._ask("nearest", points)

    def lines(self, points: Floats) -> list[Floats]:
        return self._ask("lines", points)

    def _ask(self, method: str, *arguments: Floats) -> Any:
        try:
            return self._call(method, arguments)
        except (RuntimeError, MemoryError):  # the cache may be damaged
            self._child.close()
            if isinstance(self._source, Extract) and self.name == OSRM:
                self._source.cache.discard(embedded.folder_name(self._profile))
        try:
            return self._call(method, arguments)
        except (ChildDied, MemoryError) as error:
            self._child.close()
            raise InputError(
                f"Routing with {self.name} failed ({error or 'out of memory'}): "
                "close other programs, or use an extract of a smaller area."
            ) from error

    def _call(self, method: str, arguments: tuple[Floats, ...]) -> Any:
        if not self._child.is_running:
            self._child.call(_set_up, *self._recipe())
        return self._child.call(_answer, method, arguments)

    def _recipe(self) -> tuple[Any, ...]:
        """A module, its router, and the arguments. Only the child need import scipy or ssl."""
        source, profile = self._source, self._profile
        if not isinstance(source, Extract):
            return "server", "Server", source, profile, WAIT_SECONDS
        ways = ways_in(source)  # reading them finds any damage, too
        if not ways.speeds[profile].any():
            raise InputError(f"{source.name} has no road that a {profile} may use: use another.")
        if self.name == OSRM:
            return "embedded", "Embedded", embedded.prepared(source, profile)
        return "street_graph", "StreetGraph", ways, profile


def _set_up(module: str, router: str, *arguments: object) -> None:
    global _router
    _router = getattr(import_module(f"{__package__}.{module}"), router)(*arguments)


def _answer(method: str, arguments: tuple[Floats, ...]) -> Any:
    return getattr(_router, method)(*arguments)


class Legs:
    """Rows are only ever added, so an earlier problem's stay true, and undo needs no router."""

    def __init__(self) -> None:
        self.rows: dict[Point, int] = {}
        self.points: Floats = np.full((1, 2), math.nan)
        self.distance: Floats = np.full((1, 1), math.inf)
        self.duration: Floats = np.full((1, 1), math.inf)
        """Kilometres and minutes. These two have room for more rows than there are points."""
        self.gaps: Floats = np.zeros((1, 2))
        """Metres to the nearest road, and to the nearest that joins the main network."""

    def measure(self, points: Sequence[Point], router: Router) -> None:
        """Add these points or, if it fails or is cancelled, nothing."""
        new, old = np.array(points, float), self.points[1:]
        every = np.concatenate([old, new])
        share = len(every) / (len(every) + len(old))  # of the work, that the new rows are
        onward = _table(router, new, every, (0.0, share))
        gaps = np.stack([onward.moved, onward.moved], axis=1)
        if (doubtful := onward.moved > CUT_OFF).any():
            gaps[doubtful, 0] = router.nearest(new[doubtful])
        back = _table(router, old, new, (share, 1.0)) if len(old) else None
        first, end = len(self.points), len(self.points) + len(new)
        self._make_room(end)
        for table, field, unit in (self.distance, 0, 1000), (self.duration, 1, 60):
            table[first:end, 1:end] = onward[field] / unit
            if back is not None:
                table[1:first, first:end] = back[field] / unit
        self._keep(new, gaps)

    def restore(self, points: Floats, gaps: Floats, distance: Floats, duration: Floats) -> None:
        """Take up what was measured at another time. There must be nothing here yet."""
        end = len(points) + 1
        self._make_room(end)
        self.distance[1:end, 1:end], self.duration[1:end, 1:end] = distance, duration
        self._keep(points, gaps)

    def _keep(self, points: Floats, gaps: Floats) -> None:
        first, every = len(self.points), np.concatenate([self.gaps, gaps])
        rows = np.arange(first, len(every))
        adrift = np.flatnonzero(is_far(every) | is_cut_off(every))
        for table in self.distance, self.duration:
            table[adrift] = table[:, adrift] = math.inf
            table[rows, rows] = 0.0
        self.points, self.gaps = np.concatenate([self.points, points]), every
        self.rows.update(zip(map(tuple, points.tolist()), rows.tolist(), strict=True))

    def _make_room(self, rows: int) -> None:
        if (more := rows - len(self.distance)) > 0:
            self.distance, self.duration = (
                np.pad(table, (0, more + SPARE_ROWS), constant_values=math.inf)
                for table in (self.distance, self.duration)
            )


def is_far(gaps: Floats) -> np.ndarray:
    return gaps[..., 0] > FAR


def is_cut_off(gaps: Floats) -> np.ndarray:
    return gaps[..., 1] - gaps[..., 0] > CUT_OFF


def _table(router: Router, origins: Floats, targets: Floats, shares: tuple[float, float]) -> Block:
    """In blocks of rows, while the share that is reported runs from the first to the second."""
    # A router searches from the side that has fewer points, and should do so only once.
    blocks, step = [], ROWS_AT_ONCE if len(targets) > ROWS_AT_ONCE else len(origins)
    for first in range(0, len(origins), step):
        blocks.append(router.table(origins[first : first + step], targets))
        done = min((first + step) / len(origins), 1.0)
        watch.report("Measuring the roads", shares[0] + done * (shares[1] - shares[0]))
    return Block(*map(np.concatenate, zip(*blocks, strict=True)))
