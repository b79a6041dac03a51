"""What differs between two plans, which may be of problems an edit apart."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from vrpstudio.model.entities import Stop
from vrpstudio.model.plan import Plan
from vrpstudio.model.units import stop_noun
from vrpstudio.model.words import counted


class Transfer(NamedTuple):
    """A stop and the numbers of its routes. None is no route."""

    stop: Stop
    before: int | None
    after: int | None


@dataclass(frozen=True)
class Changes:
    before: Plan
    after: Plan

    @cached_property
    def moved(self) -> tuple[Transfer, ...]:
        old = self.before.route_of
        return tuple(
            Transfer(stop, was.number, route.number)
            for route in self.after.routes
            for stop in route.stops
            if (was := old.get(stop.id)) and was.number != route.number
        )

    @cached_property
    def added(self) -> tuple[Transfer, ...]:
        return tuple(
            Transfer(stop, None, route.number)
            for route in self.after.routes
            for stop in route.stops
            if stop.id not in self.before.route_of
        )

    @cached_property
    def dropped(self) -> tuple[Transfer, ...]:
        return tuple(
            Transfer(stop, route.number, None)
            for route in self.before.routes
            for stop in route.stops
            if stop.id not in self.after.route_of
        )

    @cached_property
    def reordered(self) -> tuple[int, ...]:
        """The routes that serve the stops they kept in another order."""
        old, numbers = {route.number: route for route in self.before.routes}, []
        for route in self.after.routes:
            was = [stop.id for stop in old[route.number].stops] if route.number in old else []
            now = [stop.id for stop in route.stops]
            kept = set(was) & set(now)
            if [id for id in was if id in kept] != [id for id in now if id in kept]:
                numbers.append(route.number)
        return tuple(numbers)

    @property
    def transfers(self) -> tuple[Transfer, ...]:
        return self.moved + self.added + self.dropped

    @property
    def summary(self) -> str:
        """ "3 stops changed route, 1 fitted in, 2 routes reordered"."""
        noun = stop_noun(self.after.problem)
        moved = counted(len(self.moved), noun) if self.moved else f"no {noun}"
        parts = [f"{moved} changed route"]
        for transfers, fate in (self.added, "fitted in"), (self.dropped, "taken off"):
            parts += [f"{len(transfers):,} {fate}"] if transfers else []
        if self.reordered:
            parts.append(f"{counted(len(self.reordered), 'route')} reordered")
        return ", ".join(parts)


def transfer_text(transfer: Transfer) -> str:
    stop, before, after = transfer
    if before is None:
        return f"{stop.label}: added to route {after}"
    fate = f"from route {before} to route {after}" if after else f"taken off route {before}"
    return f"{stop.label}: {fate}"
