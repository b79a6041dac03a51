"""The canvas: it follows the document, and turns mouse and keys into commands."""

from collections.abc import Sequence
from dataclasses import replace
from html import escape

import numpy as np
from PySide6.QtCore import QEvent, QPoint, QRectF, QSize, Qt, Signal
from PySide6.QtGui import (
    QContextMenuEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QResizeEvent,
    QWheelEvent,
)

from vrpstudio.gui.document import Document
from vrpstudio.gui.dragging import DELETE, STEADY, Drag, Drop, StopDrag
from vrpstudio.gui.map.controls import (
    CTRL,
    SHIFT,
    WHEEL_ZOOM,
    CanvasButtons,
    Doing,
    DragSwitch,
    Gesture,
    Key,
    Question,
    pixel_of,
    steer,
)
from vrpstudio.gui.map.editing import MapEdits, drop_on_map, lassoed
from vrpstudio.gui.map.following import DocumentMap
from vrpstudio.gui.map.overlay import draw_drag, draw_hover, draw_lasso, draw_lifted
from vrpstudio.gui.map.picture import Picture
from vrpstudio.gui.map.targets import NOTHING, Target, describe, target_at
from vrpstudio.gui.selection import Selection
from vrpstudio.gui.widgets.cards import HoverCard
from vrpstudio.gui.widgets.controls import context_menu
from vrpstudio.gui.widgets.painting import draw_placeholder
from vrpstudio.gui.widgets.theme import colours, icon
from vrpstudio.model import Depot, Place, Stop
from vrpstudio.model.travel import Floats


class RouteCanvas(DocumentMap):
    menu_opened = Signal(object, object)
    """Its context menu may be added to. The pixel is where it was asked for."""
    margin = (64, 56)  # clear of the buttons, even for a depot in a ring

    def __init__(self, document: Document) -> None:
        self._ready = False
        super().__init__(document)
        self._gesture: Gesture | None = None
        self._drag: Drag | None = None
        self._hovered = NOTHING
        self._adding: type[Place] | None = None
        self.question: Question | None = None
        self._click_spent = False
        self._commands = MapEdits(document)
        self.buttons, self.card = CanvasButtons(self, self.zoom, self.fit), HoverCard(self)
        self.switch, self.stop_drag = DragSwitch(self), StopDrag(document, self)
        self.buttons.lasso.clicked.connect(lambda on: self._arm(None, lasso=on))
        self.switch.hide()
        self.buttons.add_stop.clicked.connect(lambda on: self._arm(Stop if on else None))
        self.buttons.add_depot.clicked.connect(lambda on: self._arm(Depot if on else None))
        self.setAccessibleName("Map of stops and routes")
        self.setMinimumSize(240, 200)
        self.setAcceptDrops(False)  # so that a file dropped here reaches the window
        document.opened.connect(self._open)
        for signal in document.problem_changed, document.plan_changed, document.selection_changed:
            signal.connect(self._refresh)
        document.hidden_changed.connect(self._refresh)
        self._ready = True
        self._open()

    def ask(self, question: Question | None) -> None:
        """Give the next click or drawn area to a question. None drops the one being asked."""
        self._cancel()
        self._arm(None)
        if question:
            self.question = question
            self.setFocus()
            self._hover(NOTHING)

    def drop_at(self, point: QPoint, ids: Sequence[str]) -> Drop | None:
        pixel = np.array([point.x(), point.y()], float)
        return drop_on_map(self.picture, self.frame, pixel, ids) if self.picture else None

    def show_drag(self, drag: Drag | None) -> None:
        if drag != self._drag:
            self._drag = drag
            self._cancel()
            self._refresh()
            self.viewport().update()

    def scroll_towards(self, point: QPoint) -> None:
        """The map stays still, as a drag may be only passing on its way to another view."""

    def sizeHint(self) -> QSize:
        return QSize(640, 480)

    def drawForeground(self, painter: QPainter, _: QRectF) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if self.picture is None:
            draw_placeholder(painter, self.viewport(), "Open a file of stops to see them here.")
            return
        draw_hover(painter, self.picture, self.frame, self._hovered)
        if self._drag:
            draw_drag(painter, self.picture, self.frame, self._drag)
        elif self._gesture and self._gesture.doing is Doing.LASSOING:
            draw_lasso(painter, self.picture, self._gesture.loop)
        elif self._gesture:
            draw_lifted(painter, self.picture, self.frame, self._gesture.last)
        self.explain(painter, self.picture)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        pixel, self._click_spent = pixel_of(event), False
        self._cancel()
        if self.picture and event.button() == Qt.MouseButton.LeftButton:
            target = self._target_at(self.picture, pixel)
            place = target.place_in(self.picture)
            self._gesture = Gesture(Doing.CLICKING, target, pixel)
            lasso = event.modifiers() & SHIFT or self.buttons.lasso.isChecked()
            if self.question.area if self.question else lasso:
                self._gesture = Gesture(Doing.LASSOING, NOTHING, pixel, [pixel])
            elif target.reload:
                self.stop_drag.pick_up_reload(target.reload, event.position().toPoint())
            elif place and self.switch.route.isChecked() != bool(event.modifiers() & CTRL):
                self.stop_drag.pick_up(place.id, event.position().toPoint())
        elif self.picture and event.button() == Qt.MouseButton.MiddleButton:
            self._gesture = Gesture(Doing.PANNING, NOTHING, pixel)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        gesture, pixel = self._gesture, pixel_of(event)
        if self.picture is None:
            return
        if gesture is None:
            self._hover(self._target_at(self.picture, pixel), event.position().toPoint())
            return
        if gesture.doing is Doing.CLICKING:
            if np.hypot(*(pixel - gesture.last)) < STEADY:
                return
            self._begin_moving(self.picture, gesture)
        if gesture.doing is Doing.PANNING:
            self.look_through(self.frame.panned(pixel - gesture.last))
        elif gesture.doing is Doing.LASSOING:
            gesture.loop.append(pixel)
        gesture.last = pixel
        self.viewport().update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        gesture, picture, adding = self._gesture, self.picture, self._adding
        self._cancel()
        if gesture is None or picture is None:
            return
        chart, toggle = picture.chart, bool(event.modifiers() & CTRL)
        spot = chart.coordinates_at(pixel_of(event), self.frame)
        if (question := self.question) and gesture.doing is not Doing.PANNING:
            if len(gesture.loop) > 2 or not question.area:
                self.question, self._click_spent = None, True
                self._hover(NOTHING)
                question.answer(chart, self.frame, gesture.loop or [pixel_of(event)])
        elif gesture.doing is Doing.DRAGGING and picture.lifted is not None:
            self._commands.move(chart.problem.places[picture.lifted], spot)
        elif gesture.doing is Doing.LASSOING:
            self._arm(None)
            kept = self._document.selection.places if toggle else frozenset()
            self._document.select(Selection(kept | lassoed(picture, self.frame, gesture.loop)))
        elif gesture.doing is Doing.CLICKING and adding:
            self._arm(None)
            (self._commands.add_depot if adding is Depot else self._commands.add_stop)(chart, spot)
        elif gesture.doing is Doing.CLICKING and gesture.target.cluster and not toggle:
            self._click_spent = True
            self._open_cluster(picture, gesture.target.cluster)
        elif gesture.doing is Doing.CLICKING:
            self._commands.select(picture, gesture.target, toggle)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self._click_spent:  # it must not add a stop, or answer the next question too
            return
        self.mousePressEvent(event)
        gesture, picture = self._gesture, self.picture
        if not (picture and gesture) or picture.chart.streets or self.question:
            return
        is_taken = gesture.target.place is not None or gesture.target.cluster
        if gesture.doing is Doing.CLICKING and not is_taken:
            self._cancel()
            spot = picture.chart.coordinates_at(gesture.last, self.frame)
            self._commands.add_stop(picture.chart, spot)

    def wheelEvent(self, event: QWheelEvent) -> None:
        self._hover(NOTHING)
        if turned := event.angleDelta().y():
            self.zoom(WHEEL_ZOOM**turned, pixel_of(event))

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if self.picture is None:
            return
        self._arm(None)
        chart, pixel = self.picture.chart, np.array([event.x(), event.y()], float)
        menu = context_menu(self)
        target = target_at(self.picture, self.frame, pixel)
        self._commands.offer(menu, self.picture, target, chart.coordinates_at(pixel, self.frame))
        menu.addSeparator()
        self.menu_opened.emit(menu, pixel)
        menu.addAction(icon("fit"), "Show everything", self.fit)
        menu.popup(event.globalPos())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = event.key()
        self._hover(NOTHING)
        if key == Key.Key_Escape and self._is_busy():
            self._cancel()
            self._arm(None)
        elif key == Key.Key_Escape:
            self._document.select(Selection())
        elif key in DELETE:
            self._commands.delete_selected()
        elif not steer(self, key):
            event.ignore()

    def event(self, event: QEvent) -> bool:
        kind = event.type() if self._ready else None
        if kind == QEvent.Type.PaletteChange:
            self._refresh()
        elif kind == QEvent.Type.Leave:
            self._hover(NOTHING)
        elif kind == QEvent.Type.ShortcutOverride and isinstance(event, QKeyEvent):
            # During a drag, Esc cancels it even if the window uses that key too.
            event.setAccepted(event.key() == Key.Key_Escape and self._is_busy())
            return True
        return bool(super().event(event))

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        if self._ready:
            self.buttons.put_left_of(self.width())
            self.switch.put_left_of(self.buttons.x())

    def _open(self) -> None:
        self.show_picture(None)
        self._arm(None)
        self._refresh()
        self.fit()

    def _refresh(self) -> None:
        document, old = self._document, self.picture
        self.setBackground(colours(self).surface)
        self.buttons.setVisible(document.problem is not None)
        if (problem := document.problem) is None:
            return
        # While stops are dragged, no target may be dimmed.
        new = self._picture_of(problem, Selection() if self._drag else document.selection)
        chart = new.chart
        if not old or chart is not old.chart:
            self._gesture = None
            self._hover(NOTHING)
        self.buttons.add_stop.setEnabled(not chart.streets)
        self.switch.setVisible(document.plan is not None and not chart.is_fixed)
        if chart.is_fixed:
            self.switch.route.setChecked(True)
        if new != old:
            self.show_picture(new)
            self._hover(self._hovered)
        if old and not chart.shares_axes(old.chart):
            self.fit()

    def _begin_moving(self, picture: Picture, gesture: Gesture) -> None:
        place = gesture.target.place
        if place is not None and self._commands.may_position(picture.chart):
            gesture.doing = Doing.DRAGGING
            self.show_picture(replace(picture, lifted=place))
        else:
            gesture.doing = Doing.PANNING
        self._hover(NOTHING)
        self.viewport().setCursor(Qt.CursorShape.ClosedHandCursor)

    def _cancel(self) -> None:
        self._gesture = None
        if self.picture and self.picture.lifted is not None:
            self.show_picture(replace(self.picture, lifted=None))
        self._hover(NOTHING)

    def _is_busy(self) -> bool:
        armed = self._adding or self.question or self.buttons.lasso.isChecked()
        return bool(self._gesture or armed)

    def _target_at(self, picture: Picture, pixel: Floats) -> Target:
        return NOTHING if self._adding or self.question else target_at(picture, self.frame, pixel)

    def _arm(self, kind: type[Place] | None, lasso: bool = False) -> None:
        """Have the next click add a place of this kind, or the next drag be a lasso."""
        if question := self.question:
            self.question = None
            question.dropped()
        self.buttons.lasso.setChecked(lasso)
        if (
            kind
            and self.picture
            and (kind is Depot or self._commands.may_position(self.picture.chart))
        ):
            self._adding = kind
            self.setFocus()
        else:
            self._adding = None
        self.buttons.add_stop.setChecked(self._adding is Stop)
        self.buttons.add_depot.setChecked(self._adding is Depot)
        self._hover(NOTHING)

    def _hover(self, target: Target, pointer: QPoint | None = None) -> None:
        if target != self._hovered:
            self._hovered = target
            self.viewport().update()
        text = describe(self.picture, target) if self.picture else ""
        if self._adding and pointer is not None:
            text = f"Click to add a {self._adding.__name__.lower()}, or press Esc"
        elif self.question and pointer is not None:
            text = escape(self.question.prompt)
        self.card.tell(text, pointer, leftwards=self._links_rightwards(target))
        shapes = Qt.CursorShape
        idle = shapes.CrossCursor if self._is_busy() else shapes.ArrowCursor
        if self._gesture is None and self._drag is None:
            self.viewport().setCursor(idle if target == NOTHING else shapes.PointingHandCursor)

    def _links_rightwards(self, target: Target) -> bool:
        """Whether a card in its usual place would hide the other end of a pair."""
        if self.picture is None or (at := target.place) is None:
            return False
        chart = self.picture.chart
        return bool(chart.points[chart.problem.partners.get(at, at), 0] > chart.points[at, 0])
