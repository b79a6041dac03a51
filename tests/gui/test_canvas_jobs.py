"""The map of street jobs, of most profit, and of routes that do not come back."""

from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF
from PySide6.QtGui import QImage, QPainter

from tests.gui.test_canvas import ROUTES, TOWN, Planner
from tests.streets import with_streets
from vrpstudio.gui.map.labels import draw_labels
from vrpstudio.gui.map.legend import key_of
from vrpstudio.gui.map.places import DEPOT_SIZE, marker_sizes
from vrpstudio.gui.widgets.theme import colours, route_colour
from vrpstudio.model import Itinerary, Objective, Problem, Stop, Street, Vehicle
from vrpstudio.travel import Network

JUNCTIONS = {"A": (0, 0), "B": (100, 0), "C": (100, 80), "D": (0, 80)}
STREETS = (
    Street("south", start="A", end="B", length=100, required=False),
    Street("east", start="B", end="C", length=80, one_way=True),
    Street("crescent", start="C", end="D", length=130),
    Street("north", start="D", end="C", length=100, required=False),
    Street("west", start="A", end="D", length=80),
    Street("close", start="C", end="C", length=20),
)
ROUND = [Itinerary(("east", "crescent", "west"))]


def estate(junctions=JUNCTIONS):
    network = Network(STREETS, junctions)
    return with_streets(Problem(depots=[Network.depot("A")], stops=[], travel=network), STREETS)


@pytest.fixture
def planner(qtbot):
    planner = Planner(qtbot)
    planner.open(estate(), ROUND)
    return planner


def key(planner):
    return [text for _, text in key_of(planner.canvas.picture)]


def pixel(planner, x, y):
    return QPointF(*planner.canvas.frame.to_pixels((x, y))).toPoint()


@pytest.mark.parametrize("junctions", [JUNCTIONS, {}], ids=["map", "schematic"])
def test_a_click_chooses_any_street_even_a_parallel_one_or_a_loop(planner, junctions):
    planner.open(estate(junctions), ROUND)
    assert planner.canvas.picture.chart.note.startswith("Schematic") == (not junctions)
    for street in STREETS:
        planner.click(planner.at(street.id))
        assert planner.document.selection.places == {street.id}


def test_service_is_solid_and_deadheading_dashed_beside_its_street(planner):
    def inked(start, step):
        image = planner.map.grab().toImage()
        line = [image.pixelColor(start + step * at) for at in range(40)]
        return np.mean([colour.blue() > colour.red() + 60 for colour in line])

    assert inked(pixel(planner, 0, 30), QPoint(0, 1)) == 1
    south = pixel(planner, 30, 0)
    assert inked(south, QPoint(1, 0)) == 0
    assert 0.4 < max(inked(south + QPoint(0, down), QPoint(1, 0)) for down in (3, 4)) < 0.95
    assert not planner.sees(route_colour(1), planner.at("north"), reach=6)
    assert planner.sees(colours().danger, planner.at("close"))
    assert key(planner) == ["Depot", "Served", "Deadheading", "One-way", "1 not served"]


def test_hovering_tells_the_direction_of_service(planner):
    assert "Served from D to A" in planner.hover(planner.at("west"))
    assert "One-way from B to C" in planner.hover(planner.at("east"))
    assert "Required no" in planner.hover(planner.at("south"))


def test_an_edit_leaves_a_schematic_where_it_was(planner):
    planner.open(problem := estate({}), ROUND)
    before = planner.at("east")
    longer = (replace(STREETS[0], length=900, required=True), *STREETS[1:])
    planner.document.edit("lengthen", with_streets(problem, longer))
    assert planner.at("east") == before


def test_a_network_is_panned_not_pulled_apart(planner):
    problem, start = planner.document.problem, planner.at("east")
    planner.drag(start, start + QPoint(30, 0))
    assert planner.document.problem is problem and planner.at("east") == start + QPoint(30, 0)


def test_markers_grow_with_profit_and_skipped_stops_are_no_alarm(planner):
    stops = [replace(s, profit=p) for s, p in zip(TOWN.stops, (100, 25, 1, 1, 50), strict=True)]
    planner.open(replace(TOWN, stops=stops, objective=Objective.PROFIT), ROUTES)
    a, b, c, *_ = marker_sizes(planner.canvas.picture, planner.canvas.frame)
    assert a == pytest.approx(2 * b, abs=1) and b > c >= 5
    assert not planner.sees(colours().danger, planner.at("e"), reach=8)
    assert "1 skipped" in key(planner) and "Skipped" in planner.hover(planner.at("e"))


def test_an_open_route_is_marked_at_its_last_stop_and_has_no_way_back(planner):
    planner.open(replace(TOWN, fleet=[Vehicle(open_route=True)]), ROUTES)
    assert "End of a route" in key(planner)
    assert planner.sees(colours().text, planner.at("b"), reach=8)
    assert planner.hover(planner.between("b", "D")) == ""
    assert "Ends at its last stop" in planner.hover(planner.between("a", "b"))


@pytest.mark.parametrize("north", [-2, 2])
def test_no_name_runs_under_a_depots_marker(planner, north):
    shop = Stop("shop", 38, 50 + north, name="The shop next to the depot")
    planner.open(replace(TOWN, stops=[*TOWN.stops, shop]))
    canvas, depot = planner.canvas, planner.at("D")
    names = QImage(canvas.size(), QImage.Format.Format_ARGB32)
    names.fill(0)
    with QPainter(names) as painter:
        draw_labels(painter, canvas.picture, canvas.frame)
    marker = range(-DEPOT_SIZE // 2, DEPOT_SIZE // 2 + 1)
    assert not any(names.pixel(depot + QPoint(x, y)) for x in marker for y in marker)


def test_the_key_tells_excluded_stops_from_skipped_ones(planner):
    stops = [replace(stop, excluded=stop.id == "a", optional=True) for stop in TOWN.stops]
    planner.open(replace(TOWN, stops=stops), [Itinerary(("b",))])
    assert f"{len(stops) - 2} skipped, 1 excluded" in key(planner)
