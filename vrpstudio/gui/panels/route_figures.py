"""What the route list says of one route: its name, and a figure for each column."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from vrpstudio.gui.panels.figures import BUDGETS, day_figures
from vrpstudio.gui.widgets.labels import brief_hours, depots_text, distance_text
from vrpstudio.model import Objective, Problem, Route
from vrpstudio.model.cautions import Caution, Risk, cautions
from vrpstudio.model.roster import route_name
from vrpstudio.model.units import in_km, stop_noun, time_of_day
from vrpstudio.model.words import amount, counted, quantity

EXPENDABLE = "Longest", "Load", "Cost", "Distance", "Waiting", "Finish", "Hours"
"""The columns that a narrow list does without, in the order in which they go."""


class FigureCell(NamedTuple):
    text: str
    tone: str = "text"
    share: float | None = None
    """How full its bar is. None has no bar."""


class RouteLine(NamedTuple):
    name: str
    details: str
    """Its depots and trips, where they tell it from others."""
    cells: dict[str, FigureCell]
    """By title. All the routes of a problem have the same."""
    cautions: list[Caution]


def route_line(problem: Problem, route: Route) -> RouteLine:
    trips = counted(len(route.trips), "trip") if len(route.trips) > 1 else ""
    details = " · ".join(filter(None, (depots_text(problem, route), trips)))
    risks = route.once(cautions)
    cells = dict(_work(problem, route)) | _day(problem, route, {each.risk for each in risks})
    return RouteLine(route_name(problem, route), details, cells, risks)


def wording_of(problem: Problem) -> object:
    """All that a route's line takes from its problem."""
    units = problem.loads, problem.clock_times, in_km(problem), problem.has_streets
    return problem.objective, problem.fleet, problem.depots, problem.once(day_figures), units


def _work(problem: Problem, route: Route) -> Iterator[tuple[str, FigureCell]]:
    yield (
        f"{stop_noun(problem).title()}s",
        FigureCell(f"{len(route.stops):,}", _tone(route, "max_stops")),
    )
    yield (
        "Distance",
        FigureCell(distance_text(problem, route.distance), _tone(route, "max_distance")),
    )
    if problem.objective == Objective.WAITING:
        waits = route.latencies or (0.0,)
        yield "Mean wait", FigureCell(brief_hours(problem, sum(waits) / len(waits)))
        yield "Longest", FigureCell(brief_hours(problem, max(waits)))
    elif problem.objective == Objective.PROFIT:
        used = route.budget_used
        yield "Profit", FigureCell(amount(route.profit))
        yield (
            "Budget",
            FigureCell("–" if used is None else f"{used:.0%}", _tone(route, *BUDGETS), used),
        )
    else:
        limited = any(limit < math.inf for limit in route.vehicle.capacity)
        fill = route.fill if limited else None
        yield "Load", FigureCell(_load(problem, route), _tone(route, "capacity"), fill)


def _day(problem: Problem, route: Route, risks: set[Risk]) -> dict[str, FigureCell]:
    def flagged(risk: Risk) -> str:
        return "warning" if risk in risks else "text"

    hours = _tone(route, "max_duration", otherwise=flagged(Risk.OVERTIME))
    cells = {
        "Hours": FigureCell(brief_hours(problem, route.duration), hours),
        "Waiting": FigureCell(brief_hours(problem, route.waiting), flagged(Risk.LONG_WAIT)),
        "Finish": FigureCell(_finish(problem, route), _tone(route, "shift_end")),
        "Cost": FigureCell(amount(route.cost, 0 if route.cost >= 20 else 2)),
    }
    return {name: cells[name] for name in problem.once(day_figures)}


def _finish(problem: Problem, route: Route) -> str:
    return time_of_day(problem, route.finishes) if math.isfinite(route.finishes) else "–"


def _tone(route: Route, *limits: str, otherwise: str = "text") -> str:
    """`limits` are fields of a vehicle."""
    return "danger" if any(rule.field in limits for rule in route.broken) else otherwise


def _load(problem: Problem, route: Route) -> str:
    """ "98 / 100", or "5 / 6 pallets": in the dimension that is fullest."""
    loads = [(load, route.vehicle.limit(d), problem.loads[d]) for d, load in enumerate(route.load)]
    load, limit, name = max(loads, key=lambda each: each[0] / (each[1] or 1e-9))
    shown = amount(load) if load >= 10 and abs(load - limit) > 0.01 else quantity(load)
    text = shown if limit == math.inf else f"{shown} / {quantity(limit)}"
    return f"{text} {name[:12]}" if len(loads) > 1 and name else text
