"""What stays from one day to the next: the depots, fleet, map and settings, and known places."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from vrpstudio.model.entities import Stop
from vrpstudio.model.fields import Window
from vrpstudio.model.problem import Problem

Spot = tuple[float, float]


@dataclass(frozen=True, kw_only=True)
class KnownPlace:
    """A customer as they last were in a day's work."""

    ids: frozenset[str] = frozenset()
    """Of their last day's stops. They may be only that day's order numbers."""
    number: str = ""
    """From a column of customer numbers."""
    name: str = ""
    address: str = ""
    position: Spot | None = None
    spellings: frozenset[str] = frozenset()
    """Addresses that a file gave, and that were corrected to `address`."""
    misplaced: Spot | None = None
    """A position that a file gave, and that was corrected to `position`."""
    windows: tuple[Window, ...] = ((0.0, math.inf),)
    service: float = 0.0
    notes: tuple[tuple[str, str], ...] = ()
    """Phone, notes and contact, each with its header."""
    driver: tuple[str, str, int] | None = None
    """The vehicle, depot and number of the route that last served them,"""
    turn: int = 0
    """and how many stops came before."""


@dataclass(frozen=True)
class Origin:
    """How a day's stops came from their file."""

    stops: tuple[Stop, ...] = ()
    """As they were read."""
    roles: Mapping[str, str] = field(default_factory=dict)
    """The headers that were chosen for fields, as in `ReadOptions.column`."""


@dataclass(frozen=True, eq=False)
class Setup:
    name: str
    base: Problem
    """It has no stops."""
    places: tuple[KnownPlace, ...] = ()
    """The latest first."""
    roles: Mapping[str, str] = field(default_factory=dict)
    settings: Mapping[str, Any] = field(default_factory=dict)
