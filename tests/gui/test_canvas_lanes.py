"""Routes that share a road are drawn side by side."""

from collections import defaultdict

import numpy as np
import pytest
from PySide6.QtCore import QPoint

from tests.gui.test_road_map import measured, problem, reader  # noqa: F401
from vrpstudio.gui.map.lanes import PITCH, WIDEST, cut_at_ends, lanes_of, pitches, shifts_of
from vrpstudio.gui.map.legs import Strands
from vrpstudio.model import Itinerary


def strands(*lines):
    return Strands.of([np.array(line, float) for line in lines])


def wanderings(count):
    """Pieces of random walks on a grid, and their routes."""
    steps = np.random.default_rng(0).choice([(1, 0), (-1, 0), (0, 1), (0, -1)], (count, 60))
    pieces, owners = strands(*steps.cumsum(axis=1)).pieces()
    return pieces, owners + 1


def to_the_right(pieces):
    """Unit vectors in pixels, whose y points down."""
    along = (pieces[:, 2:] - pieces[:, :2]) * (1, -1)
    return along[:, ::-1] * (-1, 1) / np.hypot(*along.T)[:, None]


def test_a_road_is_cut_where_another_leg_ends_on_it():
    through, stopping = [(0, 0), (4, 4), (4, 8)], [[(0, 0), (1, 1)], [(3, 3), (4, 4), (4, 5)]]
    beside, back = [(2, 2.1), (2, 2.1)], through[::-1]
    cut = [line.tolist() for line in cut_at_ends(strands(through, *stopping, beside, back))]
    assert cut[0] == [[0, 0], [1, 1], [3, 3], [4, 4], [4, 5], [4, 8]] == cut[4][::-1]
    assert [len(line) for line in cut[1:4]] == [2, 3, 2]


def test_each_route_has_one_lane_of_a_road_and_the_lanes_are_centred():
    pieces, routes = wanderings(6)
    sides, counts = lanes_of(pieces, routes)
    aside = (to_the_right(pieces) * sides[:, None]).sum(axis=1)
    roads = defaultdict(set)
    keys = [frozenset([tuple(piece[:2]), tuple(piece[2:])]) for piece in pieces]
    for key, route, lane in zip(keys, routes, aside, strict=True):
        roads[key].add((route, lane))
    assert counts.tolist() == [len({route for route, _ in roads[key]}) for key in keys]
    assert counts.max() > 2
    for users in roads.values():
        lanes = sorted(lane for _, lane in users)
        assert lanes == (np.arange(len(users)) - (len(users) - 1) / 2).tolist()


def test_routes_do_not_swap_sides_along_a_winding_road():
    road = [(0, 0), (1, 1), (0, 2), (1, 3), (2, 0)]
    pieces, owners = strands(road, road[::-1], road).pieces()
    assert lanes_of(pieces, owners + 1)[0].tolist() == [-1] * 4 + [0] * 4 + [1] * 4


def test_a_shifted_route_is_unbroken_and_keeps_its_lane_round_corners():
    pieces, routes = wanderings(6)
    offsets = PITCH * lanes_of(pieces, routes)[0]
    shifts, right = shifts_of(pieces, offsets, routes), to_the_right(pieces)
    joined = routes[:-1] == routes[1:]
    assert np.array_equal(shifts[:-1, 2:][joined], shifts[1:, :2][joined])
    corner = np.flatnonzero(joined & ((right[:-1] * right[1:]).sum(axis=1) == 0))
    for side in corner, corner + 1:
        assert (shifts[corner, 2:] * right[side]).sum(axis=1) == pytest.approx(offsets[side])


def test_however_many_routes_share_a_road_it_is_no_wider_than_the_cap():
    counts = np.arange(1, 200)
    assert (pitches(counts, 1e6) * (counts - 1)).max() == pytest.approx(WIDEST)


def test_both_routes_on_a_road_are_seen_and_pointed_at_until_one_is_hidden(reader, problem):  # noqa: F811
    reader.open(problem, [Itinerary(("a",)), Itinerary(("b",))])
    reader.settle()
    across = [reader.pixel(350, 0) + QPoint(0, down) for down in (-3, 3)]

    def pointed_at():
        return [reader.hover(spot)[:7] for spot in across]

    def inks():
        image = reader.map.grab().toImage()
        column = (image.pixelColor(across[0] + QPoint(0, down)) for down in range(7))
        return {"blue" if c.blue() > c.red() else "orange" for c in column if c.saturation() > 70}

    assert pointed_at() == ["Route 1", "Route 2"] and inks() == {"blue", "orange"}
    reader.document.hide_routes([1])
    assert pointed_at() == ["Route 2", "Route 2"] and inks() == {"orange"}
    assert not reader.canvas.picture.course.pieces(reader.canvas.frame).shifts.any()


def test_a_route_is_fitted_with_the_roads_that_lead_round_its_stops(reader, problem):  # noqa: F811
    reader.open(problem, [Itinerary(("a", "b")), Itinerary(("c",))])
    reader.settle()
    reader.canvas.zoom(20)
    reader.document.requests.route_view.emit(1)
    canvas = reader.canvas
    roads = canvas.picture.course.strands.only(canvas.picture.legs.routes == 1)
    assert canvas.frame.holds(canvas.frame.to_pixels(roads.points), -50).all()
