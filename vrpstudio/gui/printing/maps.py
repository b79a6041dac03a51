"""The map's drawing away from the screen: the whole plan, or one route."""

from dataclasses import replace
from functools import partial
from itertools import chain

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from vrpstudio.formats.reports.tracks import road_lines
from vrpstudio.gui.document import Selection
from vrpstudio.gui.map.base_map import Atlas, atlas_of, known_atlas
from vrpstudio.gui.map.chart import Chart
from vrpstudio.gui.map.frame import Frame
from vrpstudio.gui.map.labels import draw_labels
from vrpstudio.gui.map.legend import draw_legend
from vrpstudio.gui.map.legs import PlanLegs, legs_of
from vrpstudio.gui.map.picture import Draw, Picture
from vrpstudio.gui.map.places import draw_marks, draw_stops, draw_trip_tags
from vrpstudio.gui.map.stack import draw_atlas, draw_plan, name_streets
from vrpstudio.gui.map.streets import draw_network
from vrpstudio.gui.printing.pages import Ink, set_lines
from vrpstudio.gui.widgets.theme import LIGHT
from vrpstudio.model import Depot, Plan, Problem, Route
from vrpstudio.model.travel import Floats
from vrpstudio.travel import extract_of

NO_BASE_MAP = "Other streets are not shown: the map's file has gone"
BADGE = 9.0
"""The radius of a numbered disc."""
MOST_BADGES = 60
"""A longer route numbers only every so many of its stops."""
_TURNS = np.linspace(0, 2 * np.pi, 12, endpoint=False) - np.pi / 4
_ASIDE = np.vstack(
    [(0, 0), *(reach * np.column_stack([np.cos(_TURNS), np.sin(_TURNS)]) for reach in (21, 36))]
)
"""Where a disc may go, from its stop, best first."""


def gather(plan: Plan) -> None:
    """Do the slow part of drawing, which reports to the current `Watch`. Raises InputError."""
    road_lines(plan)
    _atlas(plan.problem)


def traced_legs(plan: Plan) -> PlanLegs:
    """Unlike the canvas, an export waits for every road."""
    lines, legs = road_lines(plan), legs_of(plan.problem, plan)
    return replace(legs, roads=list(chain.from_iterable(lines.values()))) if lines else legs


def draw_base_map(painter: QPainter, picture: Picture, frame: Frame) -> None:
    atlas = _atlas(picture.chart.problem)
    draw_atlas(painter, picture, frame, atlas)
    name_streets(painter, picture, frame, atlas)


def _atlas(problem: Problem) -> Atlas | None:
    if (extract := extract_of(problem)) is None:
        return None
    return atlas_of(extract) if extract.path.is_file() else known_atlas(extract)


def colour_of(route: Route) -> QColor:
    return LIGHT.of_route(route.number)


def draw_whole(painter: QPainter, area: QRectF, chart: Chart, plan: Plan) -> None:
    picture = Picture(chart, traced_legs(plan), Selection(), LIGHT)
    _draw(painter, area, picture, _with_detours(picture), draw_labels, draw_trip_tags, draw_marks)


def draw_route(painter: QPainter, area: QRectF, chart: Chart, plan: Plan, route: Route) -> None:
    picture = _picture_of(chart, plan, route)
    top = draw_trip_tags, draw_marks, partial(_number_stops, route=route)
    _draw(painter, area, picture, _corners(picture), *top)


def draw_badge(painter: QPainter, x: float, y: float, number: int, colour: QColor) -> None:
    """Dark figures on white, which any printer can manage."""
    ink = Ink(10 if number < 100 else 8 if number < 1000 else 6, bold=True)
    painter.setPen(QPen(colour, 1.6))
    painter.setBrush(LIGHT.surface)
    painter.drawEllipse(QPointF(x, y), BADGE, BADGE)
    (line,) = set_lines([(str(number), ink)], 100)
    line.draw(painter, x - line.width / 2, y - 0.64 * ink.size)


def _draw(painter: QPainter, area: QRectF, picture: Picture, corners: Floats, *top: Draw) -> None:
    """Fill `area` with the box between `corners`. The `top` layers go over the stops."""
    painter.save()
    painter.setClipRect(area, Qt.ClipOperation.IntersectClip)
    painter.translate(area.topLeft())
    font = Ink(12).font
    font.setPointSizeF(8.5 * 96 / painter.device().logicalDpiY())
    painter.setFont(font)
    frame = Frame(round(area.width()), round(area.height())).fitted(corners)
    for layer in draw_base_map, draw_network, draw_plan, draw_stops, *top:
        layer(painter, picture, frame)
    problem = picture.chart.problem
    is_gone = problem.travel.extract_path and _atlas(problem) is None
    draw_legend(painter, picture, frame, note=NO_BASE_MAP if is_gone else "")
    painter.restore()


def _picture_of(chart: Chart, plan: Plan, route: Route) -> Picture:
    """As if the route were all there is, with every place where the whole chart has it."""
    whole = plan.problem
    depots = tuple(dict.fromkeys(place for place in route.places if isinstance(place, Depot)))
    # Markers are not sized by profit here, as the numbered discs would hide that.
    stops = tuple(replace(stop, profit=0.0) for stop in route.stops)
    part = replace(whole, stops=stops, depots=depots)
    points = chart.points[[whole.index[place.id] for place in part.places]]
    alone = replace(plan, problem=part, routes=(route,), unserved=())
    chart = replace(chart, problem=part, points=points)
    return Picture(chart, traced_legs(alone), Selection(), LIGHT)


def _corners(picture: Picture) -> Floats:
    chart, legs = picture.chart, picture.legs
    if not chart.streets:
        return _with_detours(picture)
    pieces, _ = chart.streets.pieces_of(np.hstack([legs.served.streets, legs.deadheads.streets]))
    return replace(chart, points=pieces.reshape(-1, 2), streets=None).corners


def _with_detours(picture: Picture) -> Floats:
    """The corners of a box round the places, and the roads that may lead far from them."""
    chart = picture.chart
    if not picture.legs.roads:
        return chart.corners
    return replace(chart, points=np.vstack([chart.points, picture.course.strands.points])).corners


def _number_stops(painter: QPainter, picture: Picture, frame: Frame, route: Route) -> None:
    """A disc sits on its stop. Where it would hide something, it stands aside on a line."""
    pixels, count, colour = picture.pixels(frame), len(route.stops), colour_of(route)
    step = next(s for s in (1, 2, 5, 10, 20, 50, 100, count) if count / s <= MOST_BADGES)
    taken, badges = np.vstack([pixels[count:], *(at for _, at in picture.trip_tags(frame))]), []
    # In the middle of a street is the arrow that says which way to drive it.
    choices = _ASIDE[1:] * 0.8 if picture.chart.streets else _ASIDE
    for number in sorted({1, *range(step, count + 1, step), count}):
        stop = pixels[number - 1]
        spots, others = stop + choices, np.delete(pixels[:count], number - 1, axis=0)
        free = (_clearance(spots, taken) >= 2 * BADGE + 2) & frame.holds(spots, -BADGE)
        best = np.flatnonzero(free & (_clearance(spots, others) >= BADGE + 4))
        for spot in spots[best if len(best) else np.flatnonzero(free)][:1]:
            taken = np.vstack([taken, spot])
            badges.append((number, stop.tolist(), spot.tolist()))
    painter.setPen(QPen(LIGHT.muted, 0.7))
    for _, stop, spot in badges:
        painter.drawLine(QLineF(*stop, *spot))
    for number, _, (x, y) in badges:
        draw_badge(painter, x, y, number, colour)


def _clearance(spots: Floats, obstacles: Floats) -> Floats:
    gaps = np.linalg.norm(spots[:, None] - obstacles, axis=2)
    return np.fmin.reduce(gaps, axis=1, initial=np.inf)
