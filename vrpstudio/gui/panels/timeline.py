"""The timeline: it follows the document, and draws only the rows in view."""

from collections.abc import Iterable, Sequence

from PySide6.QtCore import QEvent, QPoint, QRect, QSize, Qt, Slot
from PySide6.QtGui import (
    QContextMenuEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QAbstractScrollArea

from vrpstudio.gui.document import Document
from vrpstudio.gui.dragging import DELETE, Drag, Drop, StopDrag, scroll_near_edge, show_moves
from vrpstudio.gui.map.controls import CTRL
from vrpstudio.gui.map.labels import small_font
from vrpstudio.gui.marks import BADGE, badges_of, draw_badge, outline_target
from vrpstudio.gui.panels.route_rows import StopRow, rows_under
from vrpstudio.gui.panels.timeline_rows import (
    MIDDLE,
    ROW,
    Axis,
    Part,
    draw_day,
    draw_gap,
    draw_key,
    draw_now,
    drop_at,
    parts_in,
    stay_at,
    working_day,
)
from vrpstudio.gui.proposals import remove_reload
from vrpstudio.gui.selection import Selection
from vrpstudio.gui.widgets.cards import HoverCard, halt_card, place_card, route_card
from vrpstudio.gui.widgets.labels import depots_text
from vrpstudio.gui.widgets.painting import draw_elided, draw_placeholder
from vrpstudio.gui.widgets.theme import colours, icon
from vrpstudio.model import Activity, Plan, Problem, Route
from vrpstudio.model.day_views import view_of
from vrpstudio.model.roster import route_name
from vrpstudio.model.units import time_of_day, time_unit

KEY, HEAD = 20, 34
"""The height of the key, and of that with the axis. They do not scroll."""
EDGE = 12
MOST_KEYED = 50
"""Of more routes than this, the key explains only the first, and those that break a rule."""
CLOSEST = 50.0
STEPS = {Qt.Key.Key_Up: -1, Qt.Key.Key_Down: 1}
ALONG = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1}


class Timeline(QAbstractScrollArea):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._plan: Plan | None = None
        self._day, self._zoom, self._names = (0.0, 1.0), 1.0, 0
        self._hovered: Activity | None = None
        self._parts: list[Part] = []
        self._pointer: QPoint | None = None
        self._drag: Drag | None = None
        self.stop_drag = StopDrag(document, self)
        self.card = HoverCard(self)
        self.setAccessibleName("Timeline of the routes")
        self.setFrameShape(QAbstractScrollArea.Shape.NoFrame)
        self.setMinimumHeight(HEAD + 2 * ROW)
        self.viewport().setMouseTracking(True)
        self.verticalScrollBar().setSingleStep(ROW)
        self.horizontalScrollBar().setSingleStep(ROW)
        document.opened.connect(self._open)
        document.plan_changed.connect(self._refill)
        document.selection_changed.connect(self._reveal)

    @property
    def routes(self) -> tuple[Route, ...]:
        return self._plan.routes if self._plan else ()

    @property
    def axis(self) -> Axis:
        left = self._names - self.horizontalScrollBar().value()
        return Axis(*self._day, left, left + self._zoom * self._room())

    def position_of(self, route: Route, time: float) -> QPoint:
        """Where a moment of a route's day is in the viewport."""
        return QPoint(round(self.axis.x(time)), self._top(self.routes.index(route)) + MIDDLE)

    def drop_at(self, point: QPoint, ids: Sequence[str]) -> Drop | None:
        """On a route's name, wherever is best."""
        if (route := self._at(point)[0]) is None:
            return None
        on_name = point.x() < self._names
        return Drop(route.number) if on_name else drop_at(route, self.axis, point.x())

    def show_drag(self, drag: Drag | None) -> None:
        if drag != self._drag:
            self._drag = drag
            self._hover(None)
            self.viewport().update()

    def scroll_towards(self, point: QPoint) -> None:
        scroll_near_edge(self, point.y(), HEAD - ROW // 2)

    def sizeHint(self) -> QSize:
        return QSize(480, HEAD + 8 * ROW)

    def paintEvent(self, event: QPaintEvent) -> None:
        area, scheme = self.viewport().rect(), colours(self)
        with QPainter(self.viewport()) as painter:
            painter.fillRect(area, scheme.surface)
            if self._plan is None or not self.routes:
                is_idle = self._plan and self._document.day
                text = (
                    "No routes on this day." if is_idle else "Solve to see each vehicle's day here."
                )
                draw_placeholder(painter, self.viewport(), text)
                return
            painter.setFont(small_font(self.font()))
            draw_key(painter, QRect(EDGE, 0, area.width() - 2 * EDGE, KEY), self._parts, scheme)
            self._paint_axis(painter, self._plan)
            self._paint_rows(painter, self._plan)
            if history := self._plan.problem.history:
                painter.setClipRect(area.adjusted(self._names - 2, 0, 0, 0))
                label = f"Now {time_of_day(self._plan.problem, history.now)}"
                draw_now(
                    painter,
                    area.adjusted(self._names, KEY, 0, 0),
                    self.axis.x(history.now),
                    label,
                    scheme,
                )

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton:
            return
        route, row = self._at(point := event.position().toPoint())
        if row and row.reload:
            self._document.select_reload(row.reload)
            self.stop_drag.pick_up_reload(row.reload, point, row.route.day)
            return
        kept = self._document.selection if event.modifiers() & CTRL else Selection()
        if (stop := row.stop if row else None) and route:
            self.stop_drag.pick_up(stop.id, point, route.day)
        self._document.select(kept.toggled(stop, route.number if route else None))

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        by_mouse = event.reason() == QContextMenuEvent.Reason.Mouse
        route, row = self._at(event.pos()) if by_mouse else (None, None)
        if row and (row.stop or row.reload):
            if not row.is_in(self._document.selection):
                self._document.select(row.selection)
        elif route:
            self._document.select_route(route.number)
        self._hover(None)
        show_moves(self._document, self, event.globalPos())

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._hover(event.position().toPoint())

    def wheelEvent(self, event: QWheelEvent) -> None:
        self._hover(None)
        if not event.modifiers() & CTRL:
            super().wheelEvent(event)
            return
        x, bar = event.position().x(), self.horizontalScrollBar()
        time = self.axis.time(x)
        self._zoom = min(max(self._zoom * 1.25 ** (event.angleDelta().y() / 120), 1.0), CLOSEST)
        self._measure()
        self.viewport().update()
        bar.setValue(bar.value() + round(self.axis.x(time) - x))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in ALONG and self.routes:
            self._step_along(ALONG[Qt.Key(event.key())])
        elif event.key() in DELETE and (after := self._document.selection.reload):
            remove_reload(self._document, after)
        elif event.key() in STEPS and self.routes:
            row = min(self._lit_rows(), default=-1) + STEPS[Qt.Key(event.key())]
            route = self.routes[min(max(row, 0), len(self.routes) - 1)]
            self._document.select_route(route.number)
        else:
            super().keyPressEvent(event)

    def viewportEvent(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Leave:
            self._hover(None)
        return super().viewportEvent(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._measure()

    def _step_along(self, step: int) -> None:
        """Choose the lit route's next or previous stop or reload, and bring it into view."""
        route, chosen = self.routes[min(self._lit_rows(), default=0)], self._document.selection
        rows = [row for row in rows_under(route) if row.stop or row.reload]
        now = next((at for at, row in enumerate(rows) if row.is_in(chosen)), -1)
        row = rows[min(max(now + step, 0), len(rows) - 1)]
        self._document.select(row.selection)
        x, bar = round(self.axis.x(row.activity.start)), self.horizontalScrollBar()
        if not self._names <= x <= self._names + self._room():
            bar.setValue(bar.value() + x - self._names - self._room() // 2)

    def _paint_axis(self, painter: QPainter, plan: Plan) -> None:
        axis, scheme, area = self.axis, colours(self), self.viewport().rect()
        for time in axis.ticks(on_a_clock=bool(time_unit(plan.problem))):
            if self._names <= (x := round(axis.x(time))) <= area.width() - EDGE:
                painter.fillRect(x, HEAD, 1, area.height(), scheme.grid)
                painter.setPen(scheme.muted)
                text = time_of_day(plan.problem, time)
                width = painter.fontMetrics().horizontalAdvance(text)
                painter.drawText(min(x - width // 2, area.width() - width - 2), HEAD - 4, text)

    def _paint_rows(self, painter: QPainter, plan: Plan) -> None:
        scheme, area, lit = colours(self), self.viewport().rect(), self._lit_rows()
        for row, route in self._rows_in_view():
            top = self._top(row)
            painter.setClipRect(area.adjusted(0, HEAD, 0, 0))
            if row in lit:
                painter.fillRect(0, top, area.width(), ROW, scheme.selection)
            if route.broken:
                icon("warning", "danger").paint(painter, EDGE - 2, top + MIDDLE - 6, 13, 13)
            else:
                painter.fillRect(EDGE, top + MIDDLE - 4, 8, 8, scheme.of_route(route.number))
            room = QRect(EDGE + 14, top, self._names - EDGE - 20, 2 * MIDDLE)
            for lock in badges_of(route):
                room.setWidth(room.width() - BADGE)
                draw_badge(painter, lock, room.right() + 3, top + MIDDLE)
            drop = self._drag.drop if self._drag else None
            if drop := drop if drop and drop.route == route.number else None:
                outline_target(painter, QRect(0, top, area.width(), ROW), scheme)
            name = _title(plan.problem, route)
            draw_elided(painter, room, name, scheme.danger if route.broken else scheme.text)
            painter.setClipRect(area.adjusted(self._names - 2, HEAD, 0, 0))
            draw_day(painter, route, self.axis, top, scheme, self._marked(route))
            if drop and drop.gap is not None and drop.gap <= len(route.stops):
                draw_gap(painter, route, self.axis, top, drop, scheme.accent)

    def _marked(self, route: Route) -> list[Activity]:
        chosen, hovered = self._document.selection, self._hovered
        rows = rows_under(route) if hovered or chosen.places or chosen.reload else ()
        return [row.activity for row in rows if row.activity is hovered or row.is_in(chosen)]

    def _rows_in_view(self) -> Iterable[tuple[int, Route]]:
        first = self.verticalScrollBar().value() // ROW
        return enumerate(self.routes[first : first + self.viewport().height() // ROW + 1], first)

    def _top(self, row: int) -> int:
        return HEAD + row * ROW - self.verticalScrollBar().value()

    def _room(self) -> int:
        return max(self.viewport().width() - self._names - EDGE, 1)

    def _at(self, point: QPoint) -> tuple[Route | None, StopRow | None]:
        row = (point.y() - self._top(0)) // ROW
        if point.y() < HEAD or row >= len(self.routes):
            return None, None
        route = self.routes[row]
        at = stay_at(route, self.axis, point.x()) if point.x() >= self._names else None
        return route, next((each for each in rows_under(route) if each.at == at), None)

    def _lit_rows(self) -> set[int]:
        """Those of the chosen routes, and of the chosen stops' routes."""
        numbers = self._document.selection.route_numbers(self._plan)
        return {row for row, route in enumerate(self.routes) if route.number in numbers}

    def _hover(self, point: QPoint | None) -> None:
        self._pointer = point
        route, row = self._at(point) if point else (None, None)
        if (activity := row.activity if row else None) is not self._hovered:
            self._hovered = activity
            self.viewport().update()
        if point and route and (plan := self._plan):
            scheme = colours(self)
            if row is None:
                text = route_card(plan.problem, route, scheme)
            elif row.stop:
                own = view_of(self._document.week or plan, route.day)
                text = place_card(plan.problem, own, row.stop, scheme)
            else:
                text = halt_card(plan.problem, route, row.activity, scheme)
            if self.card.parentWidget() is not self.window():  # it may be taller than this view
                self.card.setParent(self.window())
            self.card.tell(text, self.viewport().mapTo(self.window(), point))
            self.card.raise_()
        else:
            self.card.tell("")

    def _measure(self) -> None:
        problem, width = self._document.problem, self.viewport().width()
        titles = {_title(problem, route) for route in self.routes if problem}
        advance = self.fontMetrics().horizontalAdvance
        marks = EDGE + 24 + BADGE * max(map(len, map(badges_of, self.routes)), default=0)
        full = marks + max(map(advance, titles), default=0)
        self._names = max(marks + advance("Route 00"), min(full, 200, width // 4))
        height, room = self.viewport().height() - HEAD, self._room()
        for bar, page, whole in (
            (self.verticalScrollBar(), height, ROW * len(self.routes)),
            (self.horizontalScrollBar(), room, round(self._zoom * room)),
        ):
            bar.setPageStep(page)
            bar.setRange(0, max(whole - page, 0))

    def _in_view(self) -> object:
        """All that a plan decides about the drawing. Most edits change no row that is in view."""
        if (plan := self._plan) is None:
            return None
        routes = [(route, _title(plan.problem, route)) for _, route in self._rows_in_view()]
        now = plan.problem.history and plan.problem.history.now
        return self.axis, self._parts, time_unit(plan.problem), routes, now

    @Slot()
    def _open(self) -> None:
        self._zoom = 1.0

    @Slot()
    def _refill(self) -> None:
        plan = self._document.plan
        before, self._plan = self._in_view(), plan if plan and plan.problem.has_clock else None
        self._day = working_day(self._document.week or self._plan) if self._plan else (0.0, 1.0)
        keyed = (r for at, r in enumerate(self.routes) if at < MOST_KEYED or r.broken)
        self._parts = parts_in(keyed)
        self._measure()
        if self._in_view() != before:
            self.viewport().update()
        self._hover(self._pointer)

    @Slot()
    def _reveal(self) -> None:
        """Scroll to the first lit row, unless one is in view already."""
        bar, rows = self.verticalScrollBar(), self._lit_rows()
        lowest = self.viewport().height() - ROW
        if rows and not any(HEAD <= self._top(row) <= lowest for row in rows):
            top = min(rows) * ROW
            bar.setValue(min(max(bar.value(), top + HEAD - lowest), top))
        self.viewport().update()


def _title(problem: Problem, route: Route) -> str:
    return " · ".join(filter(None, (route_name(problem, route), depots_text(problem, route))))
