"""The rows of the route list: each route with a bar for its load or budget, and its stops."""

import math
import re
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

from PySide6.QtCore import QRect, QRectF, QSize, Qt
from PySide6.QtGui import QFont, QPainter
from PySide6.QtWidgets import QStyleOptionViewItem, QWidget

from vrpstudio.formats.reports.figures import PAID_TIME, RELOADING
from vrpstudio.gui.document import Document, Selection
from vrpstudio.gui.marks import BADGE, badges_of, draw_badge
from vrpstudio.gui.panels.figures import BUDGETS
from vrpstudio.gui.widgets.labels import (
    depots_text,
    distance_text,
    followed,
    halt_text,
    sentence,
    tooltip,
)
from vrpstudio.gui.widgets.painting import (
    LEFT,
    RIGHT,
    Index,
    RowDelegate,
    Rows,
    draw_dot,
    draw_elided,
    fill_rounded,
)
from vrpstudio.gui.widgets.theme import colours, icon
from vrpstudio.model import Activity, Objective, Problem, Route, Stop
from vrpstudio.model.cautions import cautions
from vrpstudio.model.edits.routes import Lock, lock_note, locks_on
from vrpstudio.model.plan import ActivityKind
from vrpstudio.model.roster import route_name
from vrpstudio.model.units import hours_text, stop_noun, time_of_day, time_span
from vrpstudio.model.words import amount, counted, quantity

FOLD = 22
"""The width of the strip on the right that has the arrows for showing stops."""


class StopRow(NamedTuple):
    """The row of one stop, reload or break, under its route's."""

    route: Route
    at: int
    """Among the route's activities."""
    number: int = 0
    """Among its stops, from 1, if it is one."""
    lock: Lock | None = None

    @property
    def activity(self) -> Activity:
        return self.route.activities[self.at]

    @property
    def stop(self) -> Stop | None:
        return self.route.stops[self.number - 1] if self.number else None

    @property
    def reload(self) -> str | None:
        """If it is one, the id of the stop that it follows."""
        is_reload = self.activity.kind is ActivityKind.RELOAD
        return followed(self.route, self.at).id if is_reload else None

    @property
    def selection(self) -> Selection:
        """Empty for a break, which is worked out and cannot be moved."""
        return Selection(frozenset({self.stop.id})) if self.stop else Selection(reload=self.reload)

    def is_in(self, chosen: Selection) -> bool:
        if self.stop:
            return self.stop.id in chosen.places
        return chosen.reload is not None and self.reload == chosen.reload

    @property
    def name(self) -> str:
        stop = self.stop
        return " ".join(stop.label.split()) if stop else halt_text(self.route, self.activity)

    @property
    def troubles(self) -> list[str]:
        stop, at = self.stop, (self.activity.place,) if self.reload else None
        broken = self.route.broken
        own = (rule for rule in broken if (rule.stop is stop if stop else rule.leg == at))
        return [sentence(rule.text) for rule in own]


def rows_under(route: Route) -> Iterator[StopRow]:
    locks, numbers = locks_on(route), count(1)
    for at, activity in enumerate(route.activities):
        if activity.kind is ActivityKind.SERVICE:
            yield StopRow(route, at, next(numbers), locks.get(activity.place.id))
        elif activity.kind in (ActivityKind.RELOAD, ActivityKind.BREAK):
            yield StopRow(route, at)


class Gauge(NamedTuple):
    """The last line of a row: what matters most about a route in this job."""

    name: str
    """Left off beside a bar."""
    text: str
    share: float | None = None
    """How full its bar is. None has no bar."""
    exceeded: bool = False


class RouteRows(Rows[Route | StopRow]):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.unfolded: set[int] = set()
        """The numbers of the routes whose stops are listed."""

    def rebuild(self) -> None:
        plan = self._document.plan
        rows: list[Route | StopRow] = []
        for route in plan.routes if plan else ():
            rows.append(route)
            if route.number in self.unfolded:
                rows += rows_under(route)
        self.refill(rows)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> str | None:
        if role not in (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.ToolTipRole):
            return None
        row = self.rows[index.row()]
        if isinstance(row, StopRow):
            name = f"{row.number}. {row.name}" if row.number else row.name
            lines = [name, *self._delays(row), *filter(None, [row.lock]), *row.troubles]
        else:
            lines = self._lines(row)
        return tooltip(*lines) if role == Qt.ItemDataRole.ToolTipRole else ". ".join(lines)

    def _delays(self, row: StopRow) -> Iterator[str]:
        activity, stop = row.activity, row.stop
        stay = 0.0 if stop else activity.departure - activity.start
        late = activity.lateness if activity.late_cost else 0.0
        for verb, time in ("Takes", stay), ("Waits", activity.wait), ("Late by", late):
            if time > 1e-7:
                yield f"{verb} {time_span(self.problem, time)}"

    def _lines(self, route: Route) -> list[str]:
        gauge = self.gauge(route)
        lines = [f"{route_name(self.problem, route)}: {self.extent(route)}"]
        lines += filter(None, [self.details(route), f"{gauge.name} {gauge.text}".strip()])
        notes = [lock_note(route, stop_noun(self.problem)), *(rule.text for rule in route.broken)]
        notes += [caution.text(self.problem) for caution in cautions(route)]
        return lines + [sentence(note) for note in notes if note]

    @property
    def problem(self) -> Problem:
        return self._document.editable

    def extent(self, route: Route) -> str:
        stops = counted(len(route.stops), stop_noun(self.problem))
        return f"{stops} · {distance_text(self.problem, route.distance)}"

    def details(self, route: Route) -> str:
        """ "van · 2 trips · 7 h 40 min". Every route has some, or none has."""
        problem, parts = self.problem, [depots_text(self.problem, route)]
        if problem.rules & RELOADING and (len(route.trips) > 1 or not parts[0]):
            parts.append(counted(len(route.trips), "trip"))
        if problem.objective == Objective.TIME or problem.rules & PAID_TIME:
            parts.append(hours_text(problem, route.duration))
        return " · ".join(filter(None, parts))

    def gauge(self, route: Route) -> Gauge:
        problem, broken = self.problem, {rule.field for rule in route.broken}
        if problem.objective == Objective.WAITING and route.has_clock:
            mean, longest = sum(route.latencies) / len(route.latencies), max(route.latencies)
            return Gauge("Mean wait", f"{amount(mean, 1)}, longest {time_span(problem, longest)}")
        if problem.objective == Objective.PROFIT:
            if (used := route.budget_used) is None:
                return Gauge("Earns", amount(route.profit))
            over = bool(broken & BUDGETS)
            return Gauge("", f"Earns {amount(route.profit)} · {used:.0%} of budget", used, over)
        limited = any(limit < math.inf for limit in route.vehicle.capacity)
        fill = route.fill if limited else None
        return Gauge("Load", _load(problem, route), fill, "capacity" in broken)


class RouteDelegate(RowDelegate):
    def __init__(self, routes: RouteRows, view: QWidget) -> None:
        super().__init__(view)
        self._routes, self._view = routes, view

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        if isinstance(row := self._routes.rows[index.row()], StopRow):
            return QSize(200, self._view.fontMetrics().height() + 6)
        lines = 3 if self._routes.details(row) else 2
        return QSize(200, lines * (self._view.fontMetrics().height() + 1) + 12)

    def paint_row(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        if isinstance(row := self._routes.rows[index.row()], StopRow):
            self._paint_stop(painter, option.rect, row)
        else:
            self._paint_route(painter, option, row)

    def _paint_stop(self, painter: QPainter, area: QRect, row: StopRow) -> None:
        scheme, metrics, route = colours(self._view), painter.fontMetrics(), row.route
        colour, middle = scheme.of_route(route.number), area.center().y() + 1
        painter.fillRect(area.left() + 15, area.top(), 2, area.height(), colour)
        if row.stop:
            draw_dot(painter, area.left() + 12.5, middle - 3.5, 7, colour)
        else:
            picture = icon("reload" if row.reload else "break")
            picture.paint(painter, area.left() + 28, middle - BADGE // 2, BADGE, BADGE)
        if row.lock:
            draw_badge(painter, row.lock, area.right() - FOLD + 4, middle)
        area, when = area.adjusted(29, 0, -FOLD, 0), ""
        if route.has_clock:
            when = time_of_day(self._routes.problem, row.activity.start)
        is_late = row.stop and row.activity.lateness
        painter.setPen(scheme.warning if is_late else scheme.muted)
        painter.drawText(area, RIGHT, when)
        painter.setPen(scheme.muted)
        painter.drawText(area, LEFT, str(row.number or ""))
        area.adjust(max(metrics.horizontalAdvance(f"{len(route.stops)}0"), BADGE + 4), 0, 0, 0)
        area.adjust(0, 0, -metrics.horizontalAdvance(when) - 6, 0)
        calm = scheme.text if row.stop else scheme.muted
        draw_elided(painter, area, row.name, scheme.danger if row.troubles else calm)

    def _paint_route(self, painter: QPainter, option: QStyleOptionViewItem, route: Route) -> None:
        scheme, area = colours(self._view), option.rect.adjusted(10, 6, -FOLD, -6)
        arrow = "chevron-open" if route.number in self._routes.unfolded else "chevron-right"
        icon(arrow, "muted").paint(painter, area.right() + 6, area.center().y() - 5, 12, 12)
        upper = QRect(area.left(), area.top(), area.width(), option.fontMetrics.height() + 1)
        self._paint_gauge(painter, upper.translated(0, area.height() - upper.height()), route)
        middle = upper.translated(0, upper.height()).adjusted(19, 0, 0, 0)
        draw_elided(painter, middle, self._routes.details(route), scheme.muted)
        name, badges = route_name(self._routes.problem, route), badges_of(route)
        left = upper.left() + option.fontMetrics.horizontalAdvance(name) + 30
        for at, lock in enumerate(badges):
            draw_badge(painter, lock, left + at * BADGE, upper.center().y())
        left += len(badges) * BADGE
        if cautions(route):
            icon("warning").paint(painter, left - 2, upper.center().y() - 7, 14, 14)
            left += BADGE
        room = upper.right() - left
        extent = upper.adjusted(upper.width() - room, 0, 0, 0)
        draw_elided(painter, extent, self._routes.extent(route), scheme.muted, RIGHT)
        if route.broken:
            icon("warning", "danger").paint(painter, upper.left() - 1, upper.top(), 15, 15)
        else:
            colour = scheme.of_route(route.number)
            draw_dot(painter, upper.left() + 1, upper.center().y() - 4, 10, colour)
        font = painter.font()
        font.setWeight(QFont.Weight.DemiBold)
        painter.setFont(font)
        painter.setPen(scheme.danger if route.broken else scheme.text)
        painter.drawText(upper.adjusted(19, 0, 0, 0), LEFT, name)

    def _paint_gauge(self, painter: QPainter, area: QRect, route: Route) -> None:
        scheme = colours(self._view)
        name, text, share, exceeded = self._routes.gauge(route)
        ink = scheme.danger if exceeded else scheme.muted
        if share is None:
            draw_elided(painter, area.adjusted(19, 0, 0, 0), f"{name} {text}", ink)
            return
        painter.setPen(ink)
        painter.drawText(area, RIGHT, text)
        longest = re.sub(r"\d+%", "100%", text)  # so that bars of budget share one scale
        taken = max(painter.fontMetrics().horizontalAdvance(longest) + 10, 0.38 * area.width())
        bar = QRectF(area.left() + 19, area.center().y() - 2, area.width() - 19 - taken, 6)
        fill_rounded(painter, bar, 3, scheme.grid)
        bar.setWidth(bar.width() * min(share, 1.0))
        fill_rounded(painter, bar, 3, scheme.danger if exceeded else scheme.of_route(route.number))


def _load(problem: Problem, route: Route) -> str:
    """ "98 / 100", or "5 / 6 pallets": in the dimension that is fullest."""
    loads = [(load, route.vehicle.limit(d), problem.loads[d]) for d, load in enumerate(route.load)]
    load, limit, name = max(loads, key=lambda each: each[0] / (each[1] or 1e-9))
    shown = amount(load) if load >= 10 and abs(load - limit) > 0.01 else quantity(load)
    text = shown if limit == math.inf else f"{shown} / {quantity(limit)}"
    return f"{text} {name[:12]}" if len(loads) > 1 and name else text
