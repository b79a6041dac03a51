"""What a comparison found: the methods' standings, their convergence, and one plan."""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPoint, QRectF, QSignalBlocker, Qt, Signal, Slot
from PySide6.QtGui import QIcon, QPainter, QPaintEvent, QPen, QPixmap
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem, QWidget

from vrpstudio.gui.dialogs.comparing.study import Curve
from vrpstudio.gui.document import Selection
from vrpstudio.gui.map.chart import chart_of
from vrpstudio.gui.map.legend import credit_for
from vrpstudio.gui.map.legs import legs_of
from vrpstudio.gui.map.picture import Picture
from vrpstudio.gui.map.stack import LayerStack
from vrpstudio.gui.panels.convergence import ValuePlot, readable_range
from vrpstudio.gui.widgets.controls import set_up_table
from vrpstudio.gui.widgets.labels import sentence, tooltip
from vrpstudio.gui.widgets.painting import LEFT, RIGHT, draw_placeholder
from vrpstudio.gui.widgets.theme import colours, route_colour
from vrpstudio.model import Plan
from vrpstudio.solving.studies import Standing
from vrpstudio.solving.studies.runs import HEADERS, cells

MEANINGS = (
    "Click a row to see its best plan, and double-click to use it.",
    "How many are in the figures: a plan that leaves out required stops is not.",
    "The value of its best run.",
    "The mean of its runs' values.",
    "The standard deviation of its runs' values.",
    "The mean time of a run.",
    "How much worse its best run is than the reference, or than the best run of all.",
    "How much worse its mean is than the reference, or than the best run of all.",
)
NAME_WIDTH = 150
NO_RESULTS = "Each method gets a row here as its first run ends."


class StandingsTable(QTableWidget):
    picked = Signal()

    def __init__(self) -> None:
        super().__init__(0, len(HEADERS))
        self.standings: Sequence[Standing] = ()
        self._clicked: str | None = None
        for column, (header, meaning) in enumerate(zip(HEADERS, MEANINGS, strict=True)):
            self.setHorizontalHeaderItem(column, _item(header, column, meaning))
        set_up_table(self, "Results of the comparison", padding=9)
        self.setEditTriggers(self.EditTrigger.NoEditTriggers)
        self.setSelectionBehavior(self.SelectionBehavior.SelectRows)
        self.setSelectionMode(self.SelectionMode.SingleSelection)
        self.verticalHeader().hide()
        top = self.horizontalHeader()
        top.setHighlightSections(False)
        top.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        top.setSectionResizeMode(0, QHeaderView.ResizeMode.Fixed)
        top.resizeSection(0, NAME_WIDTH)
        self.setHorizontalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.setMinimumHeight(3 * self.verticalHeader().defaultSectionSize())
        self.currentCellChanged.connect(self._pick)

    @property
    def chosen(self) -> Standing | None:
        """The one last clicked, or else whichever is leading."""
        clicked = (each for each in self.standings if each.algorithm == self._clicked)
        return next(clicked, self.standings[0] if self.standings else None)

    def fill(self, standings: Sequence[Standing], methods: Sequence[str]) -> None:
        """A method's place in `methods` gives its colour."""
        self.standings, self._clicked = standings, self._clicked if standings else None
        with QSignalBlocker(self):
            self.setRowCount(len(standings))
            for row, standing in enumerate(standings):
                hint = standing.shortfall and sentence(standing.shortfall)
                items = [_item(text, at, hint) for at, text in enumerate(cells(standing))]
                items[0].setIcon(swatch(methods.index(standing.algorithm), self))
                if hint:
                    items[1].setForeground(colours(self).warning)
                for column, item in enumerate(items):
                    self.setItem(row, column, item)
                if standing is self.chosen and row != self.currentRow():
                    self.setCurrentCell(row, 0)
        self._keep_figures_whole()

    def _keep_figures_whole(self) -> None:
        """Where they do not all fit, the table scrolls."""
        top, figures = self.horizontalHeader(), range(1, len(HEADERS))
        widths = (
            max(self.sizeHintForColumn(at), top.sectionSizeFromContents(at).width())
            for at in figures
        )
        top.setMinimumSectionSize(max(widths))

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.standings:
            with QPainter(self.viewport()) as painter:
                draw_placeholder(painter, self.viewport(), NO_RESULTS)

    @Slot(int)
    def _pick(self, row: int) -> None:
        if 0 <= row < len(self.standings):
            self._clicked = self.standings[row].algorithm
            self.picked.emit()


def _item(text: str, column: int, hint: str) -> QTableWidgetItem:
    item = QTableWidgetItem(text)
    item.setTextAlignment(RIGHT if column else LEFT)
    item.setToolTip(hint and tooltip(hint))
    return item


def method_pen(place: int, widget: QWidget, width: float = 2.0) -> QPen:
    """For the method in this place, from 0. Dots tell apart two that share a colour."""
    style = Qt.PenStyle.SolidLine if place < len(colours().routes) else Qt.PenStyle.DotLine
    return pg.mkPen(route_colour(place + 1, widget), width=width, style=style)


def swatch(place: int, widget: QWidget) -> QIcon:
    pixmap = QPixmap(32, 32)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        painter.setPen(method_pen(place, widget, 7))
        painter.drawLine(QPoint(4, 16), QPoint(28, 16))
    icon = QIcon(pixmap)
    icon.addPixmap(pixmap, QIcon.Mode.Selected)
    return icon


class Curves(ValuePlot):
    def __init__(self) -> None:
        super().__init__()
        self.lines: list[pg.PlotDataItem] = []
        self._label = ""
        self.setAccessibleName("Convergence of each method")
        self._restyle()

    @property
    def caption(self) -> str:
        if not self.lines:
            return "Each method's progress is drawn here."
        return f"{self._label} in each method's best run"

    def draw(
        self,
        label: str,
        curves: Sequence[tuple[int, Curve]],
        limit: float,
        chosen: str | None,
        reference: float | None,
    ) -> None:
        """Each curve comes with its method's place. A dot marks where it last improved."""
        curves = [(place, curve) for place, curve in curves if curve.values]
        self._plot.clear()
        self._plot.setVisible(bool(curves))
        self._label, self.lines = label, []
        self.viewport().update()
        if not curves:
            return
        span = max(limit, *(curve.seconds[-1] for _, curve in curves))
        for place, curve in sorted(curves, key=lambda pair: pair[1].algorithm == chosen):
            self._add(place, curve, span, curve.algorithm == chosen)
        bounds = [
            bound
            for _, curve in curves
            for bound in readable_range([*curve.seconds, span], curve.values + curve.values[-1:])
        ]
        if reference is not None:
            pen = pg.mkPen(colours(self).muted, style=Qt.PenStyle.DashLine)
            self._plot.addItem(pg.InfiniteLine(reference, angle=0, pen=pen))
            bounds.append(reference)
        self._plot.setXRange(0, 1.01 * span, padding=0)
        self._plot.setYRange(min(bounds), max(bounds), padding=0.04)

    def _add(self, place: int, curve: Curve, span: float, chosen: bool) -> None:
        pen = method_pen(place, self, 3.5 if chosen else 1.5)
        # Each value holds until the next is found, and the last to the end.
        seconds, values = np.repeat([*curve.seconds, span], 2)[1:-1], np.repeat(curve.values, 2)
        self.lines.append(self._plot.plot(seconds, values, pen=pen, antialias=True))
        dot = pg.ScatterPlotItem(size=9 if chosen else 7, pen=None, antialias=True)
        dot.setData(curve.seconds[-1:], curve.values[-1:], brush=pen.color())
        self._plot.addItem(dot)


class PlanView(LayerStack):
    def __init__(self) -> None:
        super().__init__()
        self.plan: Plan | None = None
        self.setAccessibleName("Map of the chosen plan")
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setMinimumSize(180, 100)

    def show_plan(self, plan: Plan | None) -> None:
        old, scheme = self.picture, colours(self)
        self.setBackground(scheme.surface)
        if plan is None:
            self.show_picture(None)
        elif plan is not self.plan or not old or old.colours is not scheme:
            problem = plan.problem
            chart = old.chart if old and old.chart.problem is problem else chart_of(problem, None)
            self.show_picture(Picture(chart, legs_of(problem, plan), Selection(), scheme))
            self.fit()
        self.plan = plan
        self.viewport().update()

    def drawForeground(self, painter: QPainter, _: QRectF) -> None:
        if self.picture is None:
            draw_placeholder(painter, self.viewport(), "Click a method's row to see its best plan.")
        elif credit_for(self.picture.chart):
            self.explain(painter, self.picture)
