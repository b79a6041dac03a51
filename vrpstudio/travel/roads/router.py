"""What every router can do. They are made and used in a child process; see `engine`."""

from typing import NamedTuple, Protocol

from vrpstudio.model.travel import Floats


class Block(NamedTuple):
    """The quickest way from each of some points to each of some others; `inf` if there is none."""

    metres: Floats
    seconds: Floats
    moved: Floats
    """In metres, from each origin to where it was put on a road."""


class Router(Protocol):
    """Points are rows of (longitude, latitude).

    A point beside a scrap of road that joins nothing is moved on to the main network.
    """

    def table(self, origins: Floats, destinations: Floats) -> Block: ...

    def nearest(self, points: Floats) -> Floats:
        """The metres from each point to the nearest road, scraps included."""

    def lines(self, points: Floats) -> list[Floats]:
        """The way from each point to the next, where `table` has found that there is one."""
