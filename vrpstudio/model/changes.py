"""What differs between two plans, which may be of problems an edit apart."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from vrpstudio.model.entities import Stop
from vrpstudio.model.plan import Plan, Route
from vrpstudio.model.roster import route_phrase
from vrpstudio.model.units import stop_noun
from vrpstudio.model.words import counted


class Transfer(NamedTuple):
    """A visit to a stop, and the numbers of its routes. None is no route."""

    stop: Stop
    before: int | None
    after: int | None
    days: tuple[int | None, int | None] = (None, None)
    """Of those routes, where several are planned."""
    day_names: tuple[str, str] = ("", "")
    route_names: tuple[str, str] = ("", "")
    """As in a sentence, without their days."""

    @property
    def is_to_another_day(self) -> bool:
        return None not in self.days and self.days[0] != self.days[1]


@dataclass(frozen=True)
class Changes:
    before: Plan
    after: Plan

    @cached_property
    def moved(self) -> tuple[Transfer, ...]:
        return tuple(
            self._transfer(stop, was, route)
            for route in self.after.routes
            for stop in route.stops
            if (was := self._origins.get((stop.id, route.day)))
            and (was.number, was.day) != (route.number, route.day)
        )

    @cached_property
    def added(self) -> tuple[Transfer, ...]:
        return tuple(
            self._transfer(stop, None, route)
            for route in self.after.routes
            for stop in route.stops
            if (stop.id, route.day) not in self._origins
        )

    @cached_property
    def dropped(self) -> tuple[Transfer, ...]:
        kept = {(id, was.day) for (id, _), was in self._origins.items()}
        return tuple(
            self._transfer(stop, route, None)
            for route in self.before.routes
            for stop in route.stops
            if (stop.id, route.day) not in kept
        )

    @cached_property
    def reordered_routes(self) -> tuple[Route, ...]:
        """Those that serve the stops they kept in another order."""
        old, routes = {(r.day, r.number): r.stops for r in self.before.routes}, []
        for route in self.after.routes:
            was = [stop.id for stop in old.get((route.day, route.number), ())]
            now = [stop.id for stop in route.stops]
            kept = set(was) & set(now)
            if [id for id in was if id in kept] != [id for id in now if id in kept]:
                routes.append(route)
        return tuple(routes)

    @property
    def reordered(self) -> tuple[int, ...]:
        return tuple(route.number for route in self.reordered_routes)

    @property
    def transfers(self) -> tuple[Transfer, ...]:
        return self.moved + self.added + self.dropped

    @property
    def summary(self) -> str:
        """ "3 stops changed route, 1 fitted in, 2 routes reordered"."""
        noun = "visit" if self.after.problem.horizon else stop_noun(self.after.problem)
        days = sum(transfer.is_to_another_day for transfer in self.moved)
        parts = [f"{counted(days, noun)} changed day"] if days else []
        if routes := len(self.moved) - days:
            parts.append(f"{counted(routes, noun)} changed route")
        parts = parts or [f"no {noun} changed route"]
        for transfers, fate in (self.added, "fitted in"), (self.dropped, "taken off"):
            parts += [f"{len(transfers):,} {fate}"] if transfers else []
        if self.reordered:
            parts.append(f"{counted(len(self.reordered), 'route')} reordered")
        return ", ".join(parts)

    @cached_property
    def _origins(self) -> dict[tuple[str, int], Route]:
        """The route that each visit was on, by its stop's id and its present day.

        A visit that keeps its day is the same visit. A stop's other visits are paired in order.
        """
        old, new = (
            {(stop.id, route.day): route for route in plan.routes for stop in route.stops}
            for plan in (self.before, self.after)
        )
        origins, left = {}, defaultdict[str, list[Route]](list)
        for visit, route in old.items():
            if visit in new:
                origins[visit] = route
            else:
                left[visit[0]].append(route)
        for visit in new:
            if visit not in old and (routes := left.get(visit[0])):
                origins[visit] = routes.pop(0)
        return origins

    def _transfer(self, stop: Stop, old: Route | None, new: Route | None) -> Transfer:
        (was, old_name), (now, new_name) = _day(self.before, old), _day(self.after, new)
        numbers = old.number if old else None, new.number if new else None
        names = _name(self.before, old), _name(self.after, new)
        return Transfer(stop, *numbers, (was, now), (old_name, new_name), names)


def _name(plan: Plan, route: Route | None) -> str:
    return route_phrase(plan.problem, route) if route else ""


def _day(plan: Plan, route: Route | None) -> tuple[int | None, str]:
    horizon = plan.problem.horizon
    return (route.day, horizon.name(route.day)) if horizon and route else (None, "")


def transfer_text(transfer: Transfer) -> str:
    stop, before, after, _, days, routes = transfer
    old, new = (
        f"{route} on {day}" if day else route for route, day in zip(routes, days, strict=True)
    )
    if before is None:
        return f"{stop.label}: added to {new}"
    return f"{stop.label}: from {old} to {new}" if after else f"{stop.label}: taken off {old}"
