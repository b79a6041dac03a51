"""The one kind of algorithm.

An algorithm is a generator function `(instance, parameters, run)`. Each step does some 20 ms of
compiled work and yields a `Step`. The caller keeps the clock, and ends the search by closing the
generator; an algorithm that has nothing more to try returns.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple

from vrpsolvers.instance import Visits


class Step(NamedTuple):
    best: Visits
    """The same object for as long as no better plan is found. It breaks no rule."""
    iterations: int
    """Done so far."""
    remark: str = ""
    """What else the method found, in a sentence for the user."""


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


@dataclass(frozen=True)
class Parameters:
    def __post_init__(self) -> None:
        for each in fields(self):
            least, most = each.metadata["range"]
            if not least <= getattr(self, each.name) <= most:
                raise ValueError(f"{each.name} must be from {least:g} to {most:g}")
