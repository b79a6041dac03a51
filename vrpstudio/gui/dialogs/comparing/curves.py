"""Each method's best run against time. The plot zooms and pans."""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QSize, Qt, Slot
from PySide6.QtGui import QMouseEvent, QPen, QResizeEvent
from PySide6.QtWidgets import QWidget

from vrpstudio.gui.panels.convergence import ValuePlot, readable_range
from vrpstudio.gui.printing.plots import Scale, Series
from vrpstudio.gui.printing.study_plots import value_plot
from vrpstudio.gui.widgets.controls import push_button
from vrpstudio.gui.widgets.labels import Label
from vrpstudio.gui.widgets.theme import colours, route_colour
from vrpstudio.model import InputError
from vrpstudio.solving.studies.runs import Curve

HOW = "Scroll to zoom, drag to pan"
NARROWEST = 1e-3  # of either axis: the ticks have six decimals
WIDEST = 10  # times the runs' seconds, or their values


def method_pen(place: int, widget: QWidget, width: float = 2.0) -> QPen:
    """For the method in this place, from 0. Dots tell apart two that share a colour."""
    style = Qt.PenStyle.SolidLine if place < len(colours().routes) else Qt.PenStyle.DotLine
    return pg.mkPen(route_colour(place + 1, widget), width=width, style=style)


class Curves(ValuePlot):
    def __init__(self) -> None:
        super().__init__()
        self.lines: list[pg.PlotDataItem] = []
        self.zoomed = False
        """Whether the user has chosen what is in view, which a redraw must then keep."""
        self._label, self._whole = "", ((0.0, 1.0), (0.0, 1.0))
        self._curves: Sequence[tuple[Series, Curve]] = ()
        self._reference: float | None = None
        self._hint = Label(HOW, "muted", scale=0.9)
        self.back = push_button("Show all", self.show_all, "Or double-click the plot.")
        self.back.setProperty("compact", True)
        for part in self._hint, self.back:
            part.setParent(self)
            part.hide()
        self._plot.setMouseEnabled(True, True)
        self._plot.disableAutoRange()
        self._plot.getViewBox().sigRangeChangedManually.connect(self._note_zoom)
        self.setAccessibleName("Convergence of each method")
        self.setMinimumHeight(150)
        self._restyle()

    @property
    def caption(self) -> str:
        if not self.lines:
            return "Each method's progress is drawn here."
        return f"{self._label} in each method's best run"

    @property
    def in_view(self) -> tuple[Scale, Scale]:
        """The seconds, and the values."""
        seconds, values = self._plot.viewRange()
        return Scale(*seconds), Scale(*values)

    def draw(
        self,
        label: str,
        curves: Sequence[tuple[Series, Curve]],
        limit: float,
        chosen: str | None,
        reference: float | None,
    ) -> None:
        """A dot marks where each curve last improved."""
        self._curves = curves = [(series, curve) for series, curve in curves if curve]
        self._plot.clear()
        self._plot.setVisible(bool(curves))
        self._label, self._reference, self.lines = label, reference, []
        self.viewport().update()
        if not curves:
            self.show_all()
            return
        span, bounds = max(limit, *(curve[-1][0] for _, curve in curves)), list[float]()
        for series, curve in sorted(curves, key=lambda pair: pair[0].label == chosen):
            seconds, values = map(list, zip(*curve, (span, curve[-1][1]), strict=True))
            self._add(series.place, seconds, values, series.label == chosen)
            bounds += readable_range(seconds, values)
        if reference is not None:
            pen = pg.mkPen(colours(self).muted, style=Qt.PenStyle.DashLine)
            self._plot.addItem(pg.InfiniteLine(reference, angle=0, pen=pen))
            bounds.append(reference)
        margin = 0.04 * (max(bounds) - min(bounds))
        self._whole = (0.0, 1.01 * span), (min(bounds) - margin, max(bounds) + margin)
        if not self.zoomed:
            self.show_all()

    def show_all(self) -> None:
        self.zoomed, (seconds, values) = False, self._whole
        self._plot.setLimits(
            xMin=0,
            minXRange=NARROWEST,
            minYRange=NARROWEST,
            maxXRange=WIDEST * seconds[1],
            maxYRange=WIDEST * max(map(abs, values)),
        )
        self._plot.setRange(xRange=seconds, yRange=values, padding=0)
        self._place_corner()

    def exported(self, ending: str, name: str) -> bytes:
        """What is in view, on white and with a legend. Raises InputError."""
        if not self._curves:
            raise InputError("There is nothing to plot, as no run has served every stop.")
        title, curves = f"{name}: each method's best run", dict(self._curves)
        return value_plot(curves, ending, title, self._label, self.in_view, self._reference)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.show_all()

    def sizeHint(self) -> QSize:
        """The least, so that it shrinks before the results scroll."""
        return self.minimumSize()

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        if "back" in vars(self):
            self._place_corner()

    @Slot()
    def _note_zoom(self) -> None:
        self.zoomed = True
        self._place_corner()

    def _place_corner(self) -> None:
        """Beside the caption: the way back, or else how to zoom, if there is room to say."""
        for part in self._hint, self.back:
            part.adjustSize()
            part.move(self.width() - part.width() - 8, 15 - part.height() // 2)
        room = self._hint.x() > self.fontMetrics().horizontalAdvance(self.caption) + 24
        self._hint.setVisible(room and bool(self.lines) and not self.zoomed)
        self.back.setVisible(self.zoomed)
        self.setToolTip(f"{HOW}." if self.lines and not room else "")

    def _add(self, place: int, seconds: list[float], values: list[float], chosen: bool) -> None:
        """The last point is the end of the plot."""
        pen = method_pen(place, self, 3.5 if chosen else 1.5)
        steps = np.repeat(seconds, 2)[1:-1], np.repeat(values[:-1], 2)
        self.lines.append(self._plot.plot(*steps, pen=pen, antialias=True))
        dot = pg.ScatterPlotItem(size=9 if chosen else 7, pen=None, antialias=True)
        dot.setData(seconds[-2:-1], values[-1:], brush=pen.color())
        self._plot.addItem(dot)
