"""The stops' fields as arrays, for asking one question of them all at once."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from vrpstudio.model.places import Stop, Street
from vrpstudio.model.travel import Floats

Flags = NDArray[np.bool_]
Indices = NDArray[np.intp]


class StopArrays:
    """Each array is made when first asked for, so a rule that is absent costs nothing."""

    def __init__(self, stops: Sequence[Stop], pace: float) -> None:
        self._stops, self._pace = stops, pace

    @cached_property
    def opens(self) -> Floats:
        return np.array([stop.window_start for stop in self._stops], float)

    @cached_property
    def closes(self) -> Floats:
        return np.array([stop.window_end for stop in self._stops], float)

    @cached_property
    def length(self) -> Floats:
        """The distance driven in serving it: nothing, unless it is a street."""
        return np.array([s.length if isinstance(s, Street) else 0 for s in self._stops], float)

    @cached_property
    def work(self) -> Floats:
        """The time from the start of service to its end."""
        return np.array([stop.service for stop in self._stops], float) + self.length * self._pace

    @cached_property
    def one_way(self) -> Flags:
        return np.array([isinstance(s, Street) and s.one_way for s in self._stops], bool)

    def within(self, skills: frozenset[str]) -> Flags:
        """Whether each stop needs no skill beyond these."""
        kinds, kind_of = self._skills
        return np.array([kind <= skills for kind in kinds], bool)[kind_of]

    @cached_property
    def _skills(self) -> tuple[list[frozenset[str]], Indices]:
        kinds: dict[frozenset[str], int] = {}
        kind_of = [kinds.setdefault(frozenset(stop.skills), len(kinds)) for stop in self._stops]
        return list(kinds), np.array(kind_of, np.intp)
