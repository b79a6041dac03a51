"""A plan of several days as a map for each, all of one area, since a driver has one colour."""

import math
from dataclasses import replace

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from vrpstudio.formats.reports.days import day_label, days_of
from vrpstudio.formats.reports.excerpts import day_excerpt
from vrpstudio.gui.map.chart import Chart
from vrpstudio.gui.map.labels import draw_labels
from vrpstudio.gui.map.picture import Draw, Picture
from vrpstudio.gui.map.places import draw_marks, draw_stops
from vrpstudio.gui.printing.maps import (
    chart_for,
    draw_border,
    draw_map,
    draw_names,
    frame_of,
    traced_legs,
    with_detours,
)
from vrpstudio.gui.printing.text import RIGHT, SMALL, STRONG, draw_text, set_lines
from vrpstudio.gui.selection import Selection
from vrpstudio.gui.widgets.theme import LIGHT
from vrpstudio.maps import CREDIT
from vrpstudio.model import Plan
from vrpstudio.model.travel import Floats
from vrpstudio.travel.extracts import owes_credit

CAPTION, GAP = 20, 8  # pixels
SMALLEST = 340
"""A smaller map is drawn at this size and shrunk, without names, or its marks would fill it."""


def draw_days(painter: QPainter, area: QRectF, plan: Plan) -> None:
    days, whole = days_of(plan.routes), chart_for(plan)
    across = math.ceil(math.sqrt(len(days)))
    if owes_credit(plan.problem):
        area = area.adjusted(0, 0, 0, -CAPTION)
        credit = set_lines([(CREDIT, SMALL)], area.width(), RIGHT)
        draw_text(painter, credit, area.left(), area.bottom())
    width, height = (area.width() + GAP) / across, area.height() / math.ceil(len(days) / across)
    for at, day in enumerate(days):
        own, (row, column) = day_excerpt(plan, day), divmod(at, across)
        left, top = area.left() + column * width, area.top() + row * height
        cell = QRectF(left, top + CAPTION, width - GAP, height - CAPTION - GAP)
        points = whole.points[[plan.problem.index[place.id] for place in own.problem.places]]
        chart = replace(whole, problem=own.problem, points=points)
        _draw_day(painter, cell, own, chart, whole.corners)
        draw_border(painter, cell)
        caption = [(day_label(plan.problem, day, short=across > 3), STRONG)]
        draw_text(painter, set_lines(caption, cell.width())[:1], left, top + 2)


def _draw_day(painter: QPainter, cell: QRectF, plan: Plan, chart: Chart, corners: Floats) -> None:
    scale = min(min(cell.width(), cell.height()) / SMALLEST, 1.0)
    area = QRectF(0, 0, cell.width() / scale, cell.height() / scale)
    picture = Picture(chart, traced_legs(plan), Selection(), LIGHT)
    frame = frame_of(area).fitted(chart.box_round(with_detours(picture), corners))
    top: list[Draw] = [draw_names, draw_stops, draw_labels] if scale == 1 else [draw_stops]
    painter.save()
    painter.translate(cell.topLeft())
    painter.scale(scale, scale)
    draw_map(painter, area, picture, frame, [*top, draw_marks])
    painter.restore()
