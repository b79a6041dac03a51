"""The card that tells all about whatever is under the pointer."""

import math
from collections.abc import Iterator
from html import escape

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QLabel, QWidget

from vrpstudio.gui.canvas.picture import Picture, Target
from vrpstudio.model import Place, Plan, Problem, Route, Stop
from vrpstudio.model.routes import time_of_day, time_span
from vrpstudio.model.words import amount, counted, quantity

Facts = Iterator[tuple[str, str]]

MOST_LISTED = 3
LONGEST_TEXT = 160
WIDEST = 320
GAP = 16


class HoverCard(QLabel):
    """Unlike a tooltip it comes at once, and stays for as long as the pointer does."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setProperty("floating", True)
        self.setTextFormat(Qt.TextFormat.RichText)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.setMargin(7)
        self.setIndent(0)
        self.hide()

    def tell(self, html: str, beside: QPoint | None = None) -> None:
        """Show some text beside a point, or where the card already is. No text hides it."""
        if html and html != self.text():
            self.setText(html)
            self.setWordWrap(False)
            self.resize(self.sizeHint())
            if self.width() > WIDEST:
                self.setWordWrap(True)
                self.resize(WIDEST, self.heightForWidth(WIDEST))
        if html and beside is not None and (parent := self.parentWidget()):
            x = _clear_of(beside.x(), self.width(), parent.width())
            self.move(x, _clear_of(beside.y(), self.height(), parent.height()))
        self.setVisible(bool(html))


def describe(picture: Picture, target: Target) -> str:
    """Rich text, in which whatever came from the user's file is escaped. Empty for no target."""
    problem, plan = picture.chart.problem, picture.legs.plan
    routes = plan.routes if plan else ()
    if target.place is not None:
        place = problem.places[target.place]
        facts = list(_place_facts(problem, plan, place))
        if target.sharing:
            names = [problem.places[at].label for at in target.sharing[:MOST_LISTED]]
            facts.append(("Also here", ", ".join(_first(names, len(target.sharing)))))
        title = place.label if place.label != place.id else f"{type(place).__name__} {place.id}"
        return _card(picture, title, facts, _place_troubles(plan, place))
    if route := next((route for route in routes if route.number == target.route), None):
        troubles = [breach.text for breach in route.broken]
        return _card(picture, f"Route {route.number}", list(_route_facts(problem, route)), troubles)
    return ""


def _place_facts(problem: Problem, plan: Plan | None, place: Place) -> Facts:
    if place.address:
        yield "Address", place.address
    if isinstance(place, Stop):
        yield from _stop_facts(problem, place)
    elif plan:
        yield "Depot of", counted(sum(r.depot.id == place.id for r in plan.routes), "route")
    if place.has_window:
        opens = time_of_day(problem, place.window_start)
        if math.isinf(place.window_end):
            yield "Open", f"from {opens}"
        else:
            yield "Open", f"{opens} to {time_of_day(problem, place.window_end)}"
    if plan and (route := plan.route_of.get(place.id)):
        turn = [stop.id for stop in route.stops].index(place.id) + 1
        yield "Route", f"{route.number}, stop {turn:,} of {len(route.stops):,}"
        if route.timings:
            yield "Served at", time_of_day(problem, route.timings[turn].start)
    if place.x is not None and place.y is not None:
        if problem.travel.geographic:
            yield "Lat, lon", f"{place.y:.5f}, {place.x:.5f}"
        else:
            yield "x, y", f"{place.x:.10g}, {place.y:.10g}"
    extras = [fact for fact in zip(problem.extra_columns, place.extra, strict=False) if fact[1]]
    yield from extras[:MOST_LISTED]


def _stop_facts(problem: Problem, stop: Stop) -> Facts:
    for dimension, name in enumerate(problem.loads):
        yield name or "Demand", quantity(stop.amount(dimension))
    if stop.service:
        yield "Service", time_span(problem, stop.service)
    if stop.profit:
        yield "Profit", amount(stop.profit)
    if stop.skills:
        yield "Needs", ", ".join(sorted(stop.skills))


def _place_troubles(plan: Plan | None, place: Place) -> list[str]:
    if plan is None:
        return []
    if route := plan.route_of.get(place.id):
        breaches = [breach for breach in route.broken if breach.stop in (None, place)]
        return [f"Route {route.number}: {breach.text}" for breach in breaches]
    return [f"Not served: {left.reason}" for left in plan.unserved if left.stop is place]


def _route_facts(problem: Problem, route: Route) -> Facts:
    if len(problem.fleet) > 1:
        yield "Vehicle", route.vehicle.id
    if len(problem.depots) > 1:
        yield "Depot", route.depot.label
    yield "Stops", f"{len(route.stops):,}"
    yield "Distance", amount(route.distance) + (" km" if problem.travel.geographic else "")
    if problem.has_clock or problem.travel.geographic:
        yield "Takes", time_span(problem, route.duration)
    for dimension, name in enumerate(problem.loads):
        limit = route.vehicle.limit(dimension)
        share = "" if math.isinf(limit) else f" of {quantity(limit)}"
        yield name or "Load", quantity(route.load[dimension]) + share


def _card(picture: Picture, title: str, facts: list[tuple[str, str]], troubles: list[str]) -> str:
    muted, danger = picture.colours.muted.name(), picture.colours.danger.name()
    rows = "".join(
        f'<tr><td style="color: {muted}; padding-right: 10px">{_safe(name)}</td>'
        f"<td>{_safe(value)}</td></tr>"
        for name, value in facts
    )
    warnings = "".join(
        f'<div style="color: {danger}">{_safe(text[:1].upper() + text[1:], 2)}</div>'
        for text in _first(troubles, len(troubles))
    )
    return f"<b>{_safe(title)}</b><table>{rows}</table>{warnings}"


def _first(texts: list[str], total: int) -> list[str]:
    more = [f"and {total - MOST_LISTED:,} more"] if total > MOST_LISTED else []
    return texts[:MOST_LISTED] + more


def _safe(text: str, allowance: int = 1) -> str:
    longest = allowance * LONGEST_TEXT
    return escape(text if len(text) <= longest else text[:longest] + "…")


def _clear_of(pointer: int, size: int, room: int) -> int:
    """Along one axis: after the pointer if the card fits there, or else before it."""
    return pointer + GAP if pointer + GAP + size <= room else max(0, pointer - GAP - size)
