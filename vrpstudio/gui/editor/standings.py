"""Where each stop stands in the plan on show: its route, and anything wrong."""

import math
import re
from typing import NamedTuple

from vrpstudio.gui.document import Document
from vrpstudio.gui.editor.columns import Column, Kind, Mark
from vrpstudio.model import Plan, Problem, Route, Stop, Unserved

UNSERVED, OVERLOADED = "unserved", "overloaded"
ROUTE_CELL = re.compile(rf"[0-9]*|{UNSERVED}")
ROUTE_PHRASE = re.compile(r"route ([0-9]{1,9})")


class Standing(NamedTuple):
    route: Route | None = None
    unserved: Unserved | None = None

    @property
    def exact(self) -> str:
        return str(self.route.number) if self.route else UNSERVED if self.unserved else ""

    @property
    def shown(self) -> str:
        if self.route:
            return f"{self.route.number}{' ⚠' if self.route.broken else ''}"
        return "none" if self.unserved else ""

    @property
    def rank(self) -> float:
        """Unserved stops sort first, since they need attention."""
        return self.route.number if self.route else 0 if self.unserved else math.inf


class Standings:
    """Answers from the document's plan of the moment, so that columns outlive plans."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._indexed: Plan | None = None
        self._unserved: dict[str, Unserved] = {}

    def of(self, stop: Stop) -> Standing:
        plan = self._document.plan
        if plan is None:
            return Standing()
        if plan is not self._indexed:
            self._indexed, self._unserved = plan, {left.stop.id: left for left in plan.unserved}
        return Standing(plan.route_of.get(stop.id), self._unserved.get(stop.id))

    def route_column(self, problem: Problem) -> Column:
        kind = Kind(_route_cell, lambda s: s.exact, lambda s: s.shown, lambda s: s.rank)
        widest = f"{len(problem.stops) // 4} ⚠"  # so that a running solve seldom outgrows it
        return Column("route", "Route", kind, self.of, mark=self._route_mark, widest=widest)

    def demand_mark(self, stop: Stop) -> Mark:
        """Points at the demands to blame for an overload, or for a stop being left out."""
        route, left = self.of(stop)
        if left and left.field == "demand":
            return Mark(trouble=f"Unserved: {left.reason}")
        if route and any(breach.field == "capacity" for breach in route.broken):
            return Mark(trouble=_breaches(route))
        return Mark()

    def stops_called(self, phrase: str) -> set[str]:
        """The ids of the stops that "route 3", "unserved" or "overloaded" stands for."""
        plan = self._document.plan
        if plan is None:
            return set()
        if phrase == UNSERVED:
            return {left.stop.id for left in plan.unserved}
        if phrase == OVERLOADED:
            routes = [r for r in plan.routes if any(b.field == "capacity" for b in r.broken)]
        else:
            asked = ROUTE_PHRASE.fullmatch(phrase)
            routes = [route for route in plan.routes if asked and route.number == int(asked[1])]
        return {stop.id for route in routes for stop in route.stops}

    def _route_mark(self, stop: Stop) -> Mark:
        route, left = self.of(stop)
        if route:
            return Mark(route.number, _breaches(route))
        return Mark(trouble=f"Unserved: {left.reason}" if left else "")


def is_group(phrase: str) -> bool:
    """Whether a filter's phrase stands for some of a plan's stops."""
    return phrase in (UNSERVED, OVERLOADED) or bool(ROUTE_PHRASE.fullmatch(phrase))


def _breaches(route: Route) -> str:
    return "\n".join(f"Route {route.number}, {breach.text}" for breach in route.broken[:3])


def _route_cell(text: str) -> str:
    """Lets rows copied from the table be pasted back, yet stops a block that is out of line."""
    if not ROUTE_CELL.fullmatch(text):
        raise ValueError(
            f"'{text}' cannot go here, since routes come from solving: "
            "copy the headers too, and each column will find its place"
        )
    return text
