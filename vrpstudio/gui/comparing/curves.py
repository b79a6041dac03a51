"""Several runs' convergence, on one pair of axes."""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QIcon, QPainter, QPen, QPixmap
from PySide6.QtWidgets import QWidget

from vrpstudio.gui.comparing.study import Curve
from vrpstudio.gui.panels.convergence import ValuePlot, readable_range
from vrpstudio.gui.widgets.theme import colours, route_colour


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
