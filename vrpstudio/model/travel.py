"""What the model needs to know about getting from one place to another."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Literal, Protocol

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from vrpstudio.model.entities import Depot, Place, Street

Sites = NDArray[Any]
Floats = NDArray[np.float64]

Medium = Literal["straight", "matrix", "roads", "streets"]


class Travel(Protocol):
    """Distances and durations. `vrpstudio.travel` holds the implementations."""

    @property
    def geographic(self) -> bool:
        """Whether coordinates are longitudes and latitudes."""

    @property
    def direct_is_shortest(self) -> bool:
        """Whether it is certain that no detour through another place is shorter or quicker."""

    @property
    def medium(self) -> Medium:
        """Which of the protocols here it follows, if it is roads or streets."""

    @property
    def title(self) -> str:
        """What a planner calls it: "Straight lines"."""

    @property
    def extract_path(self) -> str:
        """The file of the map that it came from, or nothing."""

    def locate(self, places: Sequence["Place"]) -> Sites:
        """One entry for each place, in this travel's own terms.

        Raises InputError, naming the place, if it cannot say how to get to one.
        """

    def distances(self, origins: Sites, destinations: Sites) -> Floats:
        """The length of each leg. The two arguments broadcast against each other."""

    def durations(self, origins: Sites, destinations: Sites) -> Floats:
        """The driving time of each leg."""


class RoadTravel(Travel, Protocol):
    """Travel along real roads. Where there is no way, a leg is endless."""

    @property
    def description(self) -> str:
        """ "by car on monaco.osm.pbf"."""

    def check_source(self) -> None:
        """Raise InputError if the map has gone, or the server has not been agreed to."""

    def knows(self, places: Sequence["Place"]) -> bool:
        """Whether `locate` would return at once."""

    def metres_from_road(self, place: "Place") -> float:
        """How far a located place is from where the vehicle stops."""

    def trouble_with(self, place: "Place") -> str | None:
        """What keeps a located place off the roads, and what to do, as a phrase."""


class StreetTravel(Travel, Protocol):
    """Travel along streets, whose sites are pairs: the junction of entry, and that of exit.

    A site with its pair reversed is the same street, served from `end` to `start`.
    """

    @property
    def streets(self) -> tuple["Street", ...]:
        """All of them, required or not."""

    @property
    def has_coordinates(self) -> bool:
        """Whether every junction has."""

    @property
    def pace(self) -> float:
        """The time it takes to drive one unit of length."""

    @property
    def layout(self) -> dict[str, tuple[float, float]]:
        """Where to draw each junction."""

    def depot(self, label: str) -> "Depot":
        """At that junction."""

    def with_streets(self, streets: tuple["Street", ...]) -> "StreetTravel":
        """The same, on other streets."""

    def line(self, street: "Street") -> tuple[tuple[float, float], ...]:
        """Where to draw a street, from its start to its end."""

    def landmark(self, street: "Place", junction: str) -> str:
        """What a driver knows a street's end by."""
