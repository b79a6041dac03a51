"""A study's figures: gaps by instance and against time, and the values of single runs."""

import math
from collections.abc import Mapping, Sequence
from itertools import groupby

from PySide6.QtCore import QLineF, QPointF, QRectF, QSize
from PySide6.QtGui import QPainter, QPen

from vrpstudio.gui.printing.plots import (
    TICK,
    Axes,
    Legend,
    Scale,
    Series,
    rendered,
    shortened,
    write,
)
from vrpstudio.gui.printing.text import BODY, QUIET, STRONG, Ink, width_of
from vrpstudio.gui.widgets.theme import LIGHT, washed
from vrpstudio.model.words import amount
from vrpstudio.solving.studies.runs import Curve
from vrpstudio.solving.studies.standings import Standing, gap
from vrpstudio.solving.studies.summary import Results, by_method, gap_curve, overall

WIDTH, EDGE, LEFT = 960, 16, 76
HEAD, PANEL, FOOT = 26, 270, 52  # a panel's title, its plot, and its time axis
NAME, LONGEST_NAME = Ink(10), 130
FEW_MARKERS = 24  # up to this many, the panels lie side by side
LOG_FROM = 100  # times as long as the first time
SOONEST = 1e-4  # seconds
MEAN_GAP = "Mean gap (%)"


def gap_plot(study: Sequence[Results], ending: str, order: Sequence[str] = ()) -> bytes:
    """A label's place in `order` gives its look. Without one, the best method is the first."""
    methods = by_method(study)
    ran = dict.fromkeys(each.label for results in study for each in results.standings)
    labels = dict.fromkeys([*order, *(each.label for each in overall(study)), *ran])
    series = [Series(label, at) for at, label in enumerate(labels) if label in ran]
    drawn = [each for each in series if each.label in methods]
    lacking = [s._replace(label=f"{s.label} (no gap)") for s in series if s not in drawn]
    legend = Legend([*drawn, *lacking], WIDTH - LEFT - EDGE)

    beside = len(study) * max(len(drawn), 3) <= FEW_MARKERS
    width = (WIDTH - EDGE) / (2 if beside else 1) - LEFT
    first = QRectF(LEFT, EDGE + HEAD, width, PANEL)
    names = _Names(study, width)
    below = PANEL + max(names.height + 10, FOOT * beside)
    second = first.translated(*((width + LEFT, 0) if beside else (0, below + HEAD)))
    top = max(first.top() + below, second.bottom() + FOOT)

    def paint(painter: QPainter) -> None:
        _title(painter, first, "(a) By instance", "bars span the best and the worst run")
        _by_instance(painter, first, study, drawn, names)
        _title(painter, second, "(b) Against time", "a marker ends the longest run")
        _against_time(painter, second, {each: methods[each.label] for each in drawn})
        legend.draw(painter, LEFT, top)

    size = QSize(WIDTH, math.ceil(top + legend.height + EDGE))
    return rendered(size, ending, "Gaps by instance and against time", paint)


def value_plot(
    curves: Mapping[Series, Curve],
    ending: str,
    title: str,
    quantity: str,
    scales: tuple[Scale, Scale],
    reference: float | None,
) -> bytes:
    """What lies within the `scales` of seconds and of value. A marker is a curve's last gain."""
    width, (seconds, values) = 720, scales
    left = 46 + width_of((amount(tick, 6), TICK) for tick in values.ticks(10))
    axes = Axes(QRectF(left, EDGE + HEAD, width - left - 2 * EDGE, 340), seconds, values)
    legend, top = Legend(list(curves), axes.area.width()), axes.area.bottom() + FOOT

    def paint(painter: QPainter) -> None:
        _title(painter, axes.area, shortened(title, STRONG, axes.area.width()))
        axes.draw_y(painter, quantity)
        axes.draw_x(painter, "Time (s)")
        legend.draw(painter, left, top)
        painter.setClipRect(axes.area)
        if reference is not None:
            axes.draw_level(painter, reference)
        for series, curve in curves.items():
            series.draw_steps(painter, axes, curve, 0.0)

    return rendered(QSize(width, math.ceil(top + legend.height + EDGE)), ending, title, paint)


class _Names:
    """The instances' names under their panel: level if they fit, and not all if they crowd."""

    def __init__(self, study: Sequence[Results], width: float) -> None:
        slot = width / max(len(study), 1)
        self._upright = width_of((each.name, NAME) for each in study) > slot - 8 < LONGEST_NAME
        room = LONGEST_NAME if self._upright else slot - 8
        self._every = math.ceil((NAME.size + 1) / slot)
        self._names = [shortened(each.name, NAME, room + 1) for each in study]
        self._depth = width_of((name, NAME) for name in self._names) if self._upright else 14
        self.height = self._depth + 30

    def draw(self, painter: QPainter, axes: Axes) -> None:
        for at in range(0, len(self._names), self._every):
            foot = axes.point(at + 0.5, axes.y.low)
            painter.setPen(QPen(LIGHT.muted, 0.8))
            painter.drawLine(foot, foot + QPointF(0, 3))
            drop, along = (6, 1.0) if self._upright else (13, 0.5)
            write(painter, self._names[at], NAME, foot + QPointF(0, drop), along, self._upright)
        title = "Instance" + f" (one in {self._every} is named)" * (self._every > 1)
        middle = QPointF(axes.area.center().x(), axes.area.bottom() + self._depth + 18)
        write(painter, title, BODY, middle)


def _title(painter: QPainter, area: QRectF, title: str, note: str = "") -> None:
    corner = area.topLeft() - QPointF(0, HEAD / 2)
    write(painter, title, STRONG, corner, along=0)
    write(painter, note, QUIET, corner + QPointF(area.width(), 0), along=1)


def _by_instance(
    painter: QPainter,
    area: QRectF,
    study: Sequence[Results],
    series: Sequence[Series],
    names: _Names,
) -> None:
    spans = {
        (at, each.label): span
        for at, results in enumerate(study)
        for each in results.standings
        if (span := _span(each))
    }
    gaps = Scale.around([0.0, *(value for span in spans.values() for value in span)])
    axes = Axes(area, Scale(0, max(len(study), 1)), gaps)
    slot = area.width() / axes.x.high
    for at in range(1, len(study), 2):
        band = QRectF(area.left() + at * slot, area.top(), slot, area.height())
        painter.fillRect(band, LIGHT.window if slot >= 10 else LIGHT.surface)
    _frame(painter, axes, bool(spans))
    _part_sets(painter, axes, study)
    names.draw(painter, axes)
    step = min(0.8 / max(len(series), 1), 36 / slot)  # between two methods, in slots
    radius = min(max(slot / 4, 2.0), max(0.6 * step * slot, 2.8), 4.5)
    markers = list[tuple[Series, QPointF]]()
    for place, each in enumerate(series):
        shift = 0.5 + (place - (len(series) - 1) / 2) * step
        crowded = step * slot < 2  # pixels: the bars would hide the markers
        painter.setPen(QPen(washed(each.colour, 0.3 if crowded else 1.0), radius / 4))
        for at in range(len(study)):
            if span := spans.get((at, each.label)):
                best, mean, worst = (axes.point(at + shift, value) for value in span)
                painter.drawLine(best, worst)
                markers.append((each, mean))
    for each, mean in reversed(markers):  # the first method lies on top
        each.mark(painter, mean, radius)


def _span(standing: Standing) -> tuple[float, float, float] | None:
    """The gaps of its best run, its mean and its worst run."""
    best, mean = standing.best_gap, standing.mean_gap
    if best is None or mean is None:
        return None
    worst = gap(standing.values[-1], standing.yardstick, standing.objective)
    return best, mean, mean if worst is None else worst


def _part_sets(painter: QPainter, axes: Axes, study: Sequence[Results]) -> None:
    """A line between one set of instances and the next, and their names where there is room."""
    sets = [(name, len(list(own))) for name, own in groupby(each.set for each in study)]
    left, slot = axes.area.left(), axes.area.width() / axes.x.high
    for name, count in sets if 1 < len(sets) < len(study) else ():
        painter.setPen(QPen(LIGHT.border, 0.8))
        if left > axes.area.left():
            painter.drawLine(QLineF(left, axes.area.top(), left, axes.area.bottom()))
        if width_of([(name, NAME)]) + 6 <= count * slot:
            corner = QPointF(left + 4, axes.area.top() + 8)
            write(painter, name, NAME._replace(colour=LIGHT.muted), corner, along=0)
        left += count * slot


def _against_time(
    painter: QPainter, area: QRectF, methods: Mapping[Series, Sequence[Standing]]
) -> None:
    curves = {each: curve for each, own in methods.items() if (curve := gap_curve(own))}
    ends = {
        each: max(curve[-1][0], *(run.seconds for s in methods[each] for run in s.trials))
        for each, curve in curves.items()
    }
    first = max(min((curve[0][0] for curve in curves.values()), default=1.0), SOONEST)
    last = max(max(ends.values(), default=1.0), SOONEST)
    log = last >= LOG_FROM * first
    seconds = Scale(first / 1.3, last * 1.3, log=True) if log else Scale(0, 1.03 * last)
    gaps = Scale.around([0.0, *(value for curve in curves.values() for _, value in curve)])
    axes = Axes(area, seconds, gaps)
    _frame(painter, axes, bool(curves))
    axes.draw_x(painter, "Time (s, log scale)" if log else "Time (s)")
    for each, curve in reversed(curves.items()):
        each.draw_steps(painter, axes, _thinned(curve, axes), ends[each])


def _thinned(curve: Curve, axes: Axes) -> Curve:
    """The mean of thousands of runs has far more steps than can be seen."""
    visible = {round(2 * axes.area.width() * axes.x.share(at)): (at, value) for at, value in curve}
    return curve[0], *visible.values()


def _frame(painter: QPainter, axes: Axes, has_gaps: bool) -> None:
    axes.draw_y(painter, MEAN_GAP)
    if has_gaps:
        axes.draw_level(painter, 0.0)
    else:
        write(painter, "No run has a gap.", QUIET, axes.area.center() - QPointF(0, 14))
