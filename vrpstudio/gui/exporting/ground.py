"""What a drawn export takes from a map: the lines of the roads, and the streets under them."""

from dataclasses import replace
from itertools import chain

from PySide6.QtGui import QPainter

from vrpstudio.formats.reports.tracks import road_lines
from vrpstudio.gui.canvas.atlas import Atlas, atlas_of, known_atlas
from vrpstudio.gui.canvas.base_map import draw_ground, on_atlas
from vrpstudio.gui.canvas.frame import Frame
from vrpstudio.gui.canvas.labels import lettered
from vrpstudio.gui.canvas.legs import Legs, legs_of
from vrpstudio.gui.canvas.picture import Picture
from vrpstudio.gui.canvas.projection import Mercator
from vrpstudio.gui.canvas.street_names import draw_street_names
from vrpstudio.model import Plan, Problem
from vrpstudio.model.units import has_map_streets
from vrpstudio.travel import Roads, extract_of
from vrpstudio.travel.roads.sources import is_server

NO_BASE_MAP = "Other streets are not shown: the map's file has gone"


def gather(plan: Plan) -> None:
    """Do the slow part of drawing, which reports to the current `Watch`. Raises InputError."""
    road_lines(plan)
    _atlas(plan.problem)


def traced_legs(plan: Plan) -> Legs:
    """Unlike the canvas, an export waits for every road."""
    lines, legs = road_lines(plan), legs_of(plan.problem, plan)
    return replace(legs, roads=list(chain.from_iterable(lines.values()))) if lines else legs


def draw_base_map(painter: QPainter, picture: Picture, frame: Frame) -> None:
    chart = picture.chart
    if isinstance(chart.projection, Mercator) and (atlas := _atlas(chart.problem)):
        own = on_atlas(atlas, chart.projection, frame)
        draw_ground(painter, atlas, own, picture.colours)
        places, routes = lettered(painter, picture, frame), picture.course.dots(frame)
        draw_street_names(painter, atlas, own, picture.colours, places, routes)


def note_on_base_map(problem: Problem) -> str:
    travel = problem.travel
    on_extract = isinstance(travel, Roads) and not is_server(travel.source)
    expected = on_extract or has_map_streets(problem)
    return NO_BASE_MAP if expected and _atlas(problem) is None else ""


def _atlas(problem: Problem) -> Atlas | None:
    if (extract := extract_of(problem)) is None:
        return None
    return atlas_of(extract) if extract.path.is_file() else known_atlas(extract)
