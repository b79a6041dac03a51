"""What the model needs to know about getting from one place to another."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Literal, Protocol

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from vrpstudio.model.entities import Place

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
        """`Problem` gives all but straight lines by name, with what only they have."""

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
