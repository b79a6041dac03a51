"""Which drivers and customers must be told that a day under way has changed."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from vrpstudio.model.entities import Stop
from vrpstudio.model.fields import Window
from vrpstudio.model.history import History, Orders
from vrpstudio.model.plan import Itinerary, Plan, Route
from vrpstudio.model.problem import Problem
from vrpstudio.model.roster import route_name
from vrpstudio.model.units import time_of_day
from vrpstudio.model.words import abridged, counted

MOST_NAMED = 4
NOTICEABLE = 5.0  # minutes by which a departure may move without a word

Slots = Mapping[str, Window]
"""By the stop's id."""


class DriverNews(NamedTuple):
    number: int
    route: Route | None
    """None if the vehicle is no longer needed."""
    added: tuple[str, ...] = ()
    dropped: tuple[str, ...] = ()
    """The ids of stops."""
    is_reordered: bool = False
    """Whether the calls that it keeps, reloads among them, come in another order."""
    leaves: float | None = None
    """A new time of departure."""

    def text(self, problem: Problem) -> str:
        """ "Anna: takes on A, B; no longer goes to C"."""
        if self.route is None:
            told = problem.history.orders if problem.history else ()
            row = next((each.vehicle for each in told if each.number == self.number), None)
            return f"{route_name(problem, Itinerary((), row, None, self.number))}: is not needed"

        def named(ids: tuple[str, ...]) -> str:
            labels = [problem.place(id).label if id in problem.index else id for id in ids]
            return abridged(labels, MOST_NAMED)

        parts = [] if self.leaves is None else [f"leaves at {time_of_day(problem, self.leaves)}"]
        errands = problem.history.errands if problem.history else frozenset()
        fetched = {
            id for id in self.added if id in errands and problem.index[id] in problem.partners
        }
        added = tuple(id for id in self.added if id not in fetched)
        goods = f"fetches the goods for {counted(len(fetched), 'stop')} from the breakdown"
        parts += [goods] * bool(fetched)
        parts += [f"takes on {named(added)}"] * bool(added)
        parts += [f"no longer goes to {named(self.dropped)}"] * bool(self.dropped)
        parts += ["has a new order of calls"] * self.is_reordered
        return f"{route_name(problem, self.route)}: {'; '.join(parts)}"


class CustomerNews(NamedTuple):
    stop: Stop
    promised: Window | None
    """None for a new order."""
    slot: Window | None
    """None if nobody is coming now."""

    def text(self, problem: Problem) -> str:
        """ "A: 11:00 to 12:00, not 10:00 to 11:00"."""
        old, new = (
            slot and " to ".join(time_of_day(problem, time) for time in slot)
            for slot in (self.promised, self.slot)
        )
        if not new:
            return f"{self.stop.label}: is not served, though promised {old}"
        return f"{self.stop.label}: {new}, {f'not {old}' if old else 'newly planned'}"


class News(NamedTuple):
    drivers: tuple[DriverNews, ...] = ()
    customers: tuple[CustomerNews, ...] = ()


def news(plan: Plan, promised: Slots, slots: Slots) -> News:
    """A customer is told whose slot is not the one that they were given."""
    if (history := plan.problem.history) is None:
        return News()
    return News(driver_news(plan), tuple(_customers(plan, history, promised, slots)))


def driver_news(plan: Plan) -> tuple[DriverNews, ...]:
    return tuple(_drivers(plan, plan.problem.history)) if plan.problem.history else ()


def _drivers(plan: Plan, history: History) -> Iterator[DriverNews]:
    """Nobody need be told what they have done, nor that they are off the road."""
    orders, routes = {o.number: o for o in history.orders}, {r.number: r for r in plan.routes}
    depots = {depot.id for depot in plan.problem.depots}
    for number in sorted(orders.keys() | routes.keys()):
        route, log = routes.get(number), history.log_of.get(number)
        if log and log.halted:
            continue
        told, done = orders.get(number) or Orders(number, 0.0, ()), set(log.stops if log else ())
        old, new = (
            [id for id in calls if id not in done]
            for calls in (told.calls, route.itinerary.calls if route else ())
        )
        added = tuple(id for id in new if id not in old and id not in depots)
        dropped = tuple(id for id in old if id not in new and id not in depots)
        kept = _ahead([id for id in old if id not in dropped], depots)
        is_reordered = kept != _ahead([id for id in new if id not in added], depots)
        waits = route and not (log and log.events) and route.leaves != (log and log.leaves_from)
        is_moved = route and waits and abs(route.leaves - told.leaves) > NOTICEABLE
        leaves = route.leaves if route and (is_moved or not told.calls) else None
        if added or dropped or is_reordered or (leaves is not None and new):
            yield DriverNews(number, route, added, dropped, is_reordered, leaves)


def _ahead(calls: list[str], depots: set[str]) -> list[str]:
    """From the first stop to the last."""
    stops = [at for at, id in enumerate(calls) if id not in depots]
    return calls[stops[0] : stops[-1] + 1] if stops else []


def _customers(
    plan: Plan, history: History, promised: Slots, slots: Slots
) -> Iterator[CustomerNews]:
    for stop in plan.problem.included:
        is_waiting = stop.id not in history.events and stop.id not in history.errands
        if is_waiting and promised.get(stop.id) != slots.get(stop.id):
            yield CustomerNews(stop, promised.get(stop.id), slots.get(stop.id))
