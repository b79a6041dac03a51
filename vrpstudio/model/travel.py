"""What the model needs to know about getting from one place to another."""

from collections.abc import Sequence
from typing import Any, Protocol, runtime_checkable

import numpy as np
from numpy.typing import NDArray

from vrpstudio.model.places import Place, Street

Sites = NDArray[Any]
Floats = NDArray[np.float64]


class Travel(Protocol):
    """Distances and durations. `vrpstudio.travel` holds the implementations."""

    @property
    def geographic(self) -> bool:
        """Whether coordinates are longitudes and latitudes."""

    @property
    def direct_is_shortest(self) -> bool:
        """Whether it is certain that no detour through another place is shorter or quicker."""

    def locate(self, places: Sequence[Place]) -> Sites:
        """One entry for each place, in this travel's own terms.

        Raises InputError, naming the place, if it cannot say how to get to one.
        """

    def distances(self, origins: Sites, destinations: Sites) -> Floats:
        """The length of each leg. The two arguments broadcast against each other."""

    def durations(self, origins: Sites, destinations: Sites) -> Floats:
        """The driving time of each leg."""


@runtime_checkable
class RoadTravel(Travel, Protocol):
    """Travel along real roads. Where there is no way, a leg is endless."""

    def trouble_with(self, place: Place) -> str | None:
        """What keeps a located place off the roads, and what to do, as a phrase."""


@runtime_checkable
class StreetTravel(Travel, Protocol):
    """Travel along streets, whose sites are pairs: the junction of entry, and that of exit.

    A site with its pair reversed is the same street, served from `end` to `start`.
    """

    @property
    def extract_path(self) -> str:
        """The map that the streets were chosen on, or nothing."""
        ...

    @property
    def streets(self) -> tuple[Street, ...]:
        """All of them, required or not."""

    @property
    def has_coordinates(self) -> bool:
        """Whether every junction has."""

    @property
    def pace(self) -> float:
        """The time it takes to drive one unit of length."""
