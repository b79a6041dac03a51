"""Travel looked up in a table."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import ClassVar

import numpy as np

from vrpstudio.model import InputError, Place
from vrpstudio.model.travel import Floats, Medium, Sites


@dataclass(frozen=True, eq=False)
class Matrix:
    """Square tables whose rows are "from". A place is found by its `site`, or else its id.

    With no table of durations, time equals distance. The diagonal is taken as zero, and a leg
    of infinite length cannot be driven. A table is copied unless it is read-only.
    """

    labels: Sequence[str] = field(repr=False)
    distance: Floats = field(repr=False)
    duration: Floats | None = field(default=None, repr=False)
    geographic: bool = False
    in_km: bool = False
    """Whether the distances are known to be kilometres, so that other units can be converted."""
    direct_is_shortest: ClassVar[bool] = False
    medium: ClassVar[Medium] = "matrix"
    title: ClassVar[str] = "A matrix"
    extract_path: ClassVar[str] = ""

    def __post_init__(self) -> None:
        for name in ("distance", "duration"):
            if getattr(self, name) is not None:
                object.__setattr__(self, name, self._checked(name))
        if self.duration is not None and (np.isinf(self.distance) != np.isinf(self.duration)).any():
            raise InputError("A leg that cannot be driven must be infinite in both matrices.")

    @cached_property
    def rows(self) -> dict[str, int]:
        return {label: row for row, label in enumerate(self.labels)}

    @cached_property
    def has_impassable_legs(self) -> bool:
        return bool(np.isinf(self.distance).any())

    def locate(self, places: Sequence[Place]) -> Sites:
        rows = np.array([self.rows.get(place.site or place.id, -1) for place in places], np.intp)
        for at in np.flatnonzero(rows < 0)[:1]:
            raise InputError(
                f"{places[at].label} is not in the matrix of distances: "
                "add its row and column there, or remove it."
            )
        return rows

    def distances(self, origins: Sites, destinations: Sites) -> Floats:
        return self.distance[origins, destinations]

    def durations(self, origins: Sites, destinations: Sites) -> Floats:
        return (self.distance if self.duration is None else self.duration)[origins, destinations]

    def _checked(self, name: str) -> Floats:
        table, size = np.asarray(getattr(self, name), float), len(self.labels)
        if table.shape != (size, size):
            raise InputError(f"The {name} matrix must have {size} rows of {size} numbers.")
        if table.flags.writeable or table.diagonal().any():
            table = table.copy()
            np.fill_diagonal(table, 0.0)
        for origin, destination in np.argwhere(~(table >= 0))[:1]:
            raise InputError(
                f"The {name} from {self.labels[origin]} to {self.labels[destination]} "
                "is missing or negative: give a number, 0 or more."
            )
        return table
