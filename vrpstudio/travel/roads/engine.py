"""The router that suits a source, at work in a child process.

OSRM's library holds the GIL, and a server may keep us waiting. A child can be killed on Cancel.
"""

from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

from vrpstudio.maps import Extract, Profile, ways_in
from vrpstudio.model import InputError
from vrpstudio.model.travel import Floats
from vrpstudio.system.children import Child, ChildDied
from vrpstudio.travel.roads import embedded
from vrpstudio.travel.roads.router import Block, Router

OSRM, STREET_GRAPH, SERVER = "OSRM", "the built-in street graph", "an OSRM server"

Recipe = tuple[Any, ...]
"""A function that makes a router, and its arguments."""


class Engine:
    """A `Router`. Nothing is prepared or started until the first question."""

    def __init__(self, source: Extract | str, profile: Profile) -> None:
        self._source, self._profile, self._child = source, profile, Child()
        self._recipe: Recipe | None = None
        local = OSRM if embedded.is_installed() else STREET_GRAPH
        self.name = local if isinstance(source, Extract) else SERVER

    def table(self, origins: Floats, destinations: Floats) -> Block:
        return self._ask("table", origins, destinations)

    def nearest(self, points: Floats) -> Floats:
        return self._ask("nearest", points)

    def lines(self, points: Floats) -> list[Floats]:
        return self._ask("lines", points)

    def _ask(self, method: str, *arguments: Floats) -> Any:
        try:
            return self._call(method, arguments)
        except (RuntimeError, MemoryError):  # the cache may be damaged, or have been emptied
            self._child.close()
            self._recipe = None
            if isinstance(self._source, Extract) and self.name == OSRM:
                self._source.shelf.discard(embedded.folder_name(self._profile))
        try:
            return self._call(method, arguments)
        except (ChildDied, MemoryError) as error:
            raise InputError(
                f"Routing with {self.name} failed ({error or 'out of memory'}): "
                "close other programs, or use an extract of a smaller area."
            ) from error

    def _call(self, method: str, arguments: tuple[Floats, ...]) -> Any:
        self._recipe = self._recipe or self._prepared()
        return self._child.call(_answer, self._recipe, method, arguments)

    def _prepared(self) -> Recipe:
        source, profile = self._source, self._profile
        if not isinstance(source, Extract):
            return _server, source, profile
        if not ways_in(source).speeds[profile].any():  # reading them finds any damage, too
            raise InputError(f"{source.name} has no road that a {profile} may use: use another.")
        if self.name == OSRM:
            return embedded.Embedded, embedded.prepared(source, profile)
        return _street_graph, source.path, profile


def _answer(recipe: Recipe, method: str, arguments: tuple[Floats, ...]) -> Any:
    return getattr(_router(*recipe), method)(*arguments)


@cache
def _router(make: Callable[..., Router], *arguments: Any) -> Router:
    return make(*arguments)


def _server(url: str, profile: Profile) -> Router:
    from vrpstudio.travel.roads.server import Server  # only the child needs http and ssl

    return Server(url, profile)


def _street_graph(path: Path, profile: Profile) -> Router:
    from vrpstudio.travel.roads.street_graph import StreetGraph  # or scipy

    return StreetGraph(path, profile)
