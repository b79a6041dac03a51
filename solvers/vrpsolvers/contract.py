"""The one kind of algorithm.

An algorithm is a generator function `(instance, parameters, run)`. Each step does some 20 ms of
compiled work and yields a `Step`. The caller keeps the clock, and ends the search by closing the
generator; an algorithm that has nothing more to try returns.
"""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from enum import StrEnum
from types import MappingProxyType
from typing import Any, NamedTuple

from vrpsolvers.instance import Visits

MOST_NUMBERS = 101


class Step(NamedTuple):
    best: Visits
    """The same object for as long as no better plan is found. It breaks no rule."""
    iterations: int
    """Done so far."""
    remark: str = ""
    """What else the method found, in a sentence for the user."""
    planned: int | None = None
    """The iterations that its own stopping rule asks for, where it can tell."""
    figures: Mapping[str, float] = MappingProxyType({})
    """The remark's numbers, by name."""
    descent: "Descent | None" = None


class Descent(NamedTuple):
    """The start that led to the best plan: as it was built, and at its first local optimum."""

    before: Visits
    after: Visits


@dataclass(frozen=True)
class Run:
    seed: int = 0
    threads: int = 1
    start: Visits | None = None
    """An earlier plan to continue from. It may break rules."""
    iterations: int | None = None
    """The budget, if it is not time. The result then depends on nothing but the input."""
    clock: Callable[[], float] = lambda: 0.0
    """The share of the time limit that has gone."""

    def share(self, iterations: int) -> float:
        """How much of the budget has gone, from 0 to 1."""
        return min(1.0, iterations / self.iterations if self.iterations else self.clock())


def parameter(default: Any, least: float, most: float, label: str, help: str) -> Any:
    """A field of a `Parameters` dataclass. The form and `--param` are built from these."""
    return field(default=default, metadata={"label": label, "help": help, "range": (least, most)})


def choice(default: StrEnum, label: str, help: str) -> Any:
    """Likewise, for one of several words."""
    return field(default=default, metadata={"label": label, "help": help})


class Numbers(str):
    """A parameter that lists numbers, with commas, semicolons or spaces between them."""

    __slots__ = ()

    def __new__(cls, text: str = "") -> "Numbers":
        values = map(float, re.findall(r"[^\s,;()\[\]]+", text))
        return super().__new__(cls, " ".join(f"{value:.12g}" for value in values))

    @property
    def values(self) -> list[float]:
        return [float(word) for word in self.split()]


@dataclass(frozen=True)
class Parameters:
    def __post_init__(self) -> None:
        for each in fields(self):
            if "range" not in each.metadata:
                continue
            (least, most), given = each.metadata["range"], getattr(self, each.name)
            values = given.values if isinstance(given, Numbers) else [given]
            if not all(least <= value <= most for value in values):
                raise ValueError(f"{each.name} must be from {least:g} to {most:g}")
            if len(values) > MOST_NUMBERS:
                raise ValueError(f"{each.name} may list at most {MOST_NUMBERS} numbers")
