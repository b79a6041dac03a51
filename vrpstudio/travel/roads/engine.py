"""The router that suits a source, at work in a child process.

OSRM's library holds the GIL, and a server may keep us waiting. A child can be killed on Cancel.
"""

from importlib import import_module
from typing import Any

from vrpstudio.maps import Extract, Profile, ways_in
from vrpstudio.model import InputError
from vrpstudio.model.travel import Floats
from vrpstudio.system.children import Child, ChildDied
from vrpstudio.travel.roads import embedded
from vrpstudio.travel.roads.router import Block, Router

OSRM, STREET_GRAPH, SERVER = "OSRM", "the built-in street graph", "an OSRM server"
WAIT_SECONDS = 10.0  # for each of a server's answers

_router: Router
"""In the child."""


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
