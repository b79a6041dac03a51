from dataclasses import replace

import numpy as np
import pytest

from vrpstudio.gui.map.chart import chart_of
from vrpstudio.gui.map.frame import Frame
from vrpstudio.gui.map.legend import scale_bar
from vrpstudio.gui.map.legs import legs_of
from vrpstudio.model import Depot, Itinerary, Problem, Stop, Vehicle, evaluate
from vrpstudio.travel import Globe, Plane


def problem_at(travel, *points):
    stops = [Stop(str(at), *point) for at, point in enumerate(points[1:])]
    return Problem(depots=[Depot("D", *points[0])], stops=stops, travel=travel)


@pytest.mark.parametrize("lon, lat", [(0, 0), (10.7, 59.9), (179.99, -16.8), (-70.6, -33.4)])
def test_the_scale_bar_measures_the_ground_in_both_directions(lon, lat):
    problem = problem_at(Globe(), (lon, lat), ((lon + 180.05) % 360 - 180, lat), (lon, lat + 0.03))
    chart = chart_of(problem)
    frame = Frame(800, 600).fitted(chart.corners)
    east, north, depot = frame.to_pixels(chart.points)
    length, text = scale_bar(chart, frame)
    number, unit = text.split()
    a_pixel = float(number) * {"km": 1, "m": 0.001}[unit] / length
    true = problem.travel.distances(problem.sites[2:], problem.sites[:2])
    assert np.array([east[0] - depot[0], depot[1] - north[1]]) * a_pixel == pytest.approx(
        true, 0.002
    )
    assert chart.coordinates_at(east, frame) == pytest.approx((problem.stops[0].x, lat), abs=1e-4)


def test_the_poles_can_be_drawn():
    assert np.isfinite(chart_of(problem_at(Globe(), (0, 90), (0, -90))).points).all()


def test_an_edit_on_the_globe_leaves_the_other_places_where_they_were():
    before = chart_of(problem_at(Globe(), (1, 50), (2, 51)))
    after = chart_of(problem_at(Globe(), (1, 50), (40, 51)), before)
    assert after.points[-1].tolist() == before.points[-1].tolist()


def test_places_without_coordinates_are_counted_rather_than_drawn():
    chart = chart_of(problem_at(Plane(), (0, 0), (4, 3), (None, None)))
    assert chart.note == "Not drawn: 1 place without coordinates"
    assert chart.corners.tolist() == [[0, 0], [4, 3]]


def test_an_open_route_has_no_leg_home():
    problem = problem_at(Plane(), (0, 0), (1, 0), (2, 0), (3, 0), (4, 0))
    problem = replace(problem, fleet=[Vehicle(open_route=True)])
    plan = evaluate(problem, [Itinerary(("1", "0"), number=2), Itinerary(("3",), number=7)])
    legs = legs_of(problem, plan)
    driven = np.column_stack([legs.origins, legs.destinations, legs.routes]).tolist()
    assert driven == [[4, 1, 2], [1, 0, 2], [4, 3, 7]]
    assert legs.unserved.tolist() == [2]
