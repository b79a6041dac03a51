"""The best value found, against the seconds spent."""

import math

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from vrpstudio.gui.widgets.painting import draw_elided
from vrpstudio.gui.widgets.theme import colours
from vrpstudio.model.words import amount

OPENING = 0.1
"""The share of the run so far whose values may lie off the plot."""
HEADROOM = 2.0
"""How many times the later gain the plot spans, before the opening is cut off."""


def readable_range(seconds: list[float], values: list[float]) -> tuple[float, float]:
    """The values to show: all, unless the opening's would flatten the rest of the curve."""
    best, opening = values[-1], int(np.searchsorted(seconds, OPENING * seconds[-1], "right"))
    later = values[max(opening - 1, 0) :]
    reach = max(HEADROOM * (max(later) - min(later)), 0.01 * abs(best))
    low, high = max(min(values), best - reach), min(max(values), best + reach)
    margin = 0.1 * (high - low) or 0.01 * abs(best) or 1.0
    return low - margin, high + margin


class _Axis(pg.AxisItem):
    """Ticks as a planner writes them, never with an exponent."""

    def __init__(self, side: str, unit: str = "") -> None:
        super().__init__(side)
        self._unit = unit
        self.setStyle(maxTickLevel=0, tickLength=0, tickTextOffset=6, hideOverlappingLabels=False)

    def tickSpacing(self, low: float, high: float, size: float) -> list[tuple[float, float]]:
        least = abs(high - low) * (48 if self.orientation == "bottom" else 18) / max(size, 1) or 1
        power = 10.0 ** math.floor(math.log10(least))
        return [(next(step * power for step in (1, 2, 5, 10) if step * power >= least), 0.0)]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        return [amount(value, 6) + self._unit for value in values]


class ValuePlot(pg.GraphicsView):
    """Axes of value against seconds, under a caption. It is centred while they are hidden."""

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent, background=None)
        self._axes = {"left": _Axis("left"), "bottom": _Axis("bottom", " s")}
        self._plot = pg.PlotItem(axisItems=self._axes, enableMenu=False)
        self._plot.setMouseEnabled(False, False)
        self._plot.hideButtons()
        self._plot.showGrid(y=True, alpha=1.0)
        self._plot.layout.setContentsMargins(6, 34, 20, 2)
        self.setCentralItem(self._plot)
        self.setMinimumHeight(100)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setViewportUpdateMode(self.ViewportUpdateMode.FullViewportUpdate)

    @property
    def caption(self) -> str:
        raise NotImplementedError

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        area, scheme = self.viewport().rect().adjusted(12, 7, -12, -7), colours(self)
        drawn = self._plot.isVisible()
        place = Qt.AlignmentFlag.AlignTop if drawn else Qt.AlignmentFlag.AlignCenter
        with QPainter(self.viewport()) as painter:
            draw_elided(painter, area, self.caption, scheme.text if drawn else scheme.muted, place)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange and vars(self).get("_styled"):
            self._restyle()
        super().changeEvent(event)

    def _restyle(self) -> None:
        """A subclass calls this once it is built, and it is then called as the palette changes."""
        scheme, self._styled = colours(self), True
        self.setBackground(QColor(scheme.surface))
        for axis in self._axes.values():
            axis.setPen(scheme.grid)
            axis.setTextPen(scheme.muted)
            axis.setZValue(-1000)


class ConvergencePlot(ValuePlot):
    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._label, self._time_limit = "", 0.0
        self._seconds: list[float] = []
        self._values: list[float] = []
        self.curve = pg.PlotCurveItem(antialias=True)
        self._latest = pg.ScatterPlotItem(size=7, pen=None, antialias=True)
        self._plot.addItem(self.curve)
        self._plot.addItem(self._latest)
        self.setAccessibleName("Convergence plot")
        self._restyle()
        self.clear()

    @property
    def caption(self) -> str:
        """The line above the curve, or in its place."""
        if not self._values:
            idle = "Solve to watch the plan improve here."
            return "Looking for a first plan…" if self._label else idle
        first, best = self._values[0], self._values[-1]
        text = f"{self._label} {amount(best)}".strip()
        if first and (change := (best - first) / abs(first)):
            share = f"{abs(change):.1%}" if abs(change) >= 0.001 else "just"
            text += f"  ·  {share} {'below' if change < 0 else 'above'} the first plan"
        return text

    def begin(self, label: str, time_limit: float | None) -> None:
        """Start a new curve of the value called `label`, with room for `time_limit` seconds."""
        self.clear()
        self._label = label
        self._time_limit = time_limit if time_limit and math.isfinite(time_limit) else 0.0

    def add(self, seconds: float, value: float) -> None:
        if not math.isfinite(value):
            return
        if self._values[-2:] == [value, value]:
            self._seconds[-1] = seconds  # a long plateau stays two points
        else:
            self._seconds.append(seconds)
            self._values.append(value)
        # Each value holds until the next is found, so the curve goes in steps.
        self.curve.setData(np.repeat(self._seconds, 2)[1:], np.repeat(self._values, 2)[:-1])
        self._latest.setData([seconds], [value])
        span = 1.01 * max(self._time_limit, seconds) or 1.0
        shown = readable_range(self._seconds, self._values)
        self._plot.setRange(xRange=(0, span), yRange=shown, padding=0)
        self._plot.show()
        self.viewport().update()

    def clear(self) -> None:
        self._label, self._seconds, self._values = "", [], []
        self.curve.setData([], [])
        self._plot.hide()
        self.viewport().update()

    def sizeHint(self) -> QSize:
        return QSize(480, 150)

    def _restyle(self) -> None:
        super()._restyle()
        self.curve.setPen(colours(self).accent, width=2)
        self._latest.setBrush(colours(self).accent)
