"""The map's drawing away from the screen: the whole plan, or one route."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import chain

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from vrpstudio.formats.reports.excerpts import chosen_routes
from vrpstudio.formats.reports.styles import PLAIN, Style
from vrpstudio.formats.reports.tracks import road_lines
from vrpstudio.gui.map.base_map import Atlas, atlas_of, known_atlas
from vrpstudio.gui.map.chart import Chart, chart_of
from vrpstudio.gui.map.closures import draw_closures
from vrpstudio.gui.map.frame import Frame
from vrpstudio.gui.map.labels import draw_labels
from vrpstudio.gui.map.legend import draw_legend
from vrpstudio.gui.map.legs import PlanLegs, legs_of
from vrpstudio.gui.map.numbering import draw_number
from vrpstudio.gui.map.picture import Draw, Picture
from vrpstudio.gui.map.places import draw_marks, draw_stops, draw_trip_tags
from vrpstudio.gui.map.stack import draw_atlas, draw_plan, name_map
from vrpstudio.gui.map.streets import draw_network
from vrpstudio.gui.printing.text import Ink
from vrpstudio.gui.selection import Selection
from vrpstudio.gui.widgets.theme import LIGHT
from vrpstudio.model import Depot, Plan, Problem, Route
from vrpstudio.model.travel import Floats
from vrpstudio.travel import extract_of, map_of

NO_BASE_MAP = "Other streets are not shown: the map's file has gone"


def gather(plan: Plan, style: Style = PLAIN) -> None:
    """Do the slow part of drawing, which reports to the current `Watch`. Raises InputError."""
    if style.routes is None or style.maps:
        road_lines(replace(plan, routes=chosen_routes(plan, style.routes)))
        atlas_for(plan.problem)


def chart_for(plan: Plan) -> Chart:
    """Kept with the plan, as each driver's file is drawn by a call of its own."""
    return plan.once(_chart)


def _chart(plan: Plan) -> Chart:
    return chart_of(plan.problem)


def traced_legs(plan: Plan) -> PlanLegs:
    """Unlike the canvas, an export waits for every road."""
    lines, legs = road_lines(plan), legs_of(plan.problem, plan)
    return replace(legs, roads=list(chain.from_iterable(lines.values()))) if lines else legs


def draw_base_map(painter: QPainter, picture: Picture, frame: Frame) -> None:
    draw_atlas(painter, picture, frame, atlas_for(picture.chart.problem))


def draw_names(painter: QPainter, picture: Picture, frame: Frame) -> None:
    name_map(painter, picture, frame, atlas_for(picture.chart.problem))


def atlas_for(problem: Problem) -> Atlas | None:
    if (extract := extract_of(problem)) is None:
        return None
    if not extract.path.is_file():
        return known_atlas(extract)
    return atlas_of(part) if (part := map_of(problem)) else None


def colour_of(route: Route) -> QColor:
    return LIGHT.of_route(route.number)


def draw_whole(painter: QPainter, area: QRectF, plan: Plan) -> None:
    picture = Picture(chart_for(plan), traced_legs(plan), Selection(), LIGHT)
    frame = frame_of(area).fitted(with_detours(picture))
    top = draw_names, draw_stops, draw_labels, draw_trip_tags, draw_marks, draw_key
    draw_map(painter, area, picture, frame, top)


def draw_badge(painter: QPainter, x: float, y: float, number: int, colour: QColor) -> None:
    draw_number(painter, QPointF(x, y), str(number), colour, LIGHT)


def frame_of(area: QRectF) -> Frame:
    return Frame(round(area.width()), round(area.height()))


def draw_map(
    painter: QPainter,
    area: QRectF,
    picture: Picture,
    frame: Frame,
    top: Iterable[Draw],
    with_routes: bool = True,
) -> None:
    """Fill `area` with what `frame` has in view. The `top` layers go over the routes."""
    painter.save()
    painter.setClipRect(area, Qt.ClipOperation.IntersectClip)
    painter.translate(area.topLeft())
    font = Ink(12).font
    font.setPointSizeF(8.5 * 96 / painter.device().logicalDpiY())
    painter.setFont(font)
    for layer in draw_base_map, draw_network, *[draw_plan] * with_routes, draw_closures, *top:
        layer(painter, picture, frame)
    painter.restore()


def draw_border(painter: QPainter, area: QRectF) -> None:
    painter.setPen(QPen(LIGHT.border, 0.8))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawRoundedRect(area, 4, 4)


def draw_key(painter: QPainter, picture: Picture, frame: Frame) -> None:
    draw_legend(painter, picture, frame, note=note_for(picture))


def note_for(picture: Picture) -> str:
    problem = picture.chart.problem
    return NO_BASE_MAP if problem.travel.extract_path and atlas_for(problem) is None else ""


def picture_of(plan: Plan, route: Route) -> Picture:
    """As if the route were all there is, with every place where the whole chart has it."""
    whole, chart = plan.problem, chart_for(plan)
    depots = tuple(dict.fromkeys(place for place in route.places if isinstance(place, Depot)))
    # Markers are not sized by profit here, as the numbered discs would hide that.
    stops = tuple(replace(stop, profit=0.0) for stop in route.stops)
    part = replace(whole, stops=stops, depots=depots)
    points = chart.points[[whole.index[place.id] for place in part.places]]
    alone = replace(plan, problem=part, routes=(route,), unserved=())
    chart = replace(chart, problem=part, points=points)
    return Picture(chart, traced_legs(alone), Selection(routes=frozenset({route.number})), LIGHT)


def with_detours(picture: Picture) -> Floats:
    """The corners of a box round the places, and the roads that may lead far from them."""
    chart = picture.chart
    if not picture.legs.roads:
        return chart.corners
    return chart.box_round(chart.points, picture.course.strands.points)
