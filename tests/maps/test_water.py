from itertools import pairwise

import numpy as np
import pytest

from tests.extracts import Sketch, degrees
from vrpstudio.maps import Extract
from vrpstudio.maps.water import closed_up, joined, sea_within, water_in

BOX = np.array([(0.0, 0.0), (10.0, 10.0)])
ISLAND = [(4, 4), (6, 4), (6, 6), (4, 6), (4, 4)]


def lines(*each):
    return [np.array(line, float) for line in each]


def is_wet(rings, point):
    """Whether a ray going east from the point crosses the rings an odd number of times."""
    (x, y), crossings = point, 0
    for ring in rings:
        for (x1, y1), (x2, y2) in pairwise(ring.tolist()):
            crossings += (y1 > y) != (y2 > y) and x < x1 + (y - y1) * (x2 - x1) / (y2 - y1)
    return crossings % 2 == 1


@pytest.mark.parametrize(
    ("coasts", "wet", "dry"),
    [
        ([[(0, 5), (10, 5)]], [(1, 1), (9, 4)], [(1, 9), (9, 6)]),
        ([[(10, 5), (0, 5)]], [(1, 9), (9, 6)], [(1, 1)]),
        ([[(-30, 5), (40, 5)]], [(1, 1), (9, 4)], [(1, 9), (-5, 1), (15, 1)]),
        ([[(1, 5), (9, 5)]], [(0.5, 1), (9.5, 1)], [(0.5, 6)]),
        ([[(0, 2), (2, 0)]], [(0.5, 0.5)], [(5, 5), (9, 9), (1, 9), (9, 1)]),
        ([[(2, 0), (0, 2)]], [(5, 5), (9, 9), (1, 9), (9, 1)], [(0.5, 0.5)]),
        ([[(0, 7), (10, 7)], [(10, 3), (0, 3)]], [(5, 5)], [(5, 1), (5, 9)]),
        ([[(0, 3), (10, 3)], [(10, 7), (0, 7)]], [(5, 1), (5, 9)], [(5, 5)]),
        ([[(0, 5), (3, 5), (5, 20), (7, 5), (10, 5)]], [(5, 9), (1, 1)], [(1, 9), (9, 9)]),
        ([ISLAND], [(1, 1), (9, 9)], [(5, 5)]),
        ([ISLAND[::-1]], [(5, 5)], [(1, 1)]),
        ([[(0, 8), (10, 8)], ISLAND], [(1, 1)], [(5, 5), (5, 9)]),
        ([[(4, 4), (16, 4), (16, 6), (4, 6), (4, 4)]], [(1, 5), (9, 1), (9, 9)], [(9, 5)]),
        ([[(20, 20), (30, 20)]], [], [(5, 5)]),
    ],
    ids=[
        *("south", "north", "overshooting", "stopping short", "a corner", "all but a corner"),
        *("a strait", "an isthmus", "a bay that leaves the map", "an island", "an inland sea"),
        *("an island offshore", "half an island", "out of sight"),
    ],
)
def test_the_sea_is_on_the_right_of_the_coast(coasts, wet, dry):
    sea = sea_within(BOX, lines(*coasts))
    assert [point for point in wet + dry if is_wet(sea, point)] == wet


def test_a_coast_is_never_turned_round_to_join_another():
    stretches = lines([(1, 0), (2, 0)], [(3, 0), (2, 0)], [(0, 0), (1, 0)])
    assert sorted(line[:, 0].tolist() for line in joined(stretches, False)) == [[0, 1, 2], [3, 2]]
    assert [sorted(line[:, 0]) for line in joined(stretches, True)] == [[0, 1, 2, 3]]


def test_two_banks_make_a_river_but_one_shore_makes_no_lake():
    river = closed_up(lines([(0, 0), (10, 0)], [(0, 1), (10, 1)]))
    assert is_wet([river], (1, 0.5)) and is_wet([river], (5, 0.9))
    assert closed_up(lines([(0, 0), (5, 3), (10, 0)])) is None


def test_an_extract_gives_its_lakes_rivers_and_coasts(tmp_path, monkeypatch):
    monkeypatch.setenv("VRPSTUDIO_CACHE", str(tmp_path))
    sketch = Sketch()
    sketch.way((0, 0), (90, 0), (90, 90), None, (0, 90), (0, 0), natural="water")
    halves = [sketch.way((200, 0), corner, (500, 300)) for corner in [(500, 0), (200, 300)]]
    island = sketch.way((300, 100), (400, 100), (400, 200), (300, 200), (300, 100))
    members = [*(("w", id, "outer") for id in halves), ("w", island, "inner")]
    sketch.relation(members, type="multipolygon", natural="water")
    sketch.relation([("w", 999, "outer")], type="multipolygon", natural="water")
    sketch.way((600, 0), (700, 0), (700, 90), (600, 0), natural="wood")
    sketch.way((0, 400), (500, 400), waterway="river")
    sketch.way((0, 500), (500, 500), waterway="stream", tunnel="culvert")
    sketch.way((300, -50), (600, -50), None, natural="coastline")
    sketch.way((0, -50), (300, -50), natural="coastline")
    water = water_in(Extract(sketch.write(tmp_path / "wet.osm.pbf")))
    rings = [ring for lake in water.lakes for ring in lake]
    spots = [(40, 40), (250, 150), (350, 150), (690, 20)]
    assert [is_wet(rings, degrees(*spot)) for spot in spots] == [True, True, False, False]
    assert (len(water.lakes), len(water.rivers), len(water.streams)) == (2, 1, 0)
    (coast,) = water.coasts
    assert coast == pytest.approx(np.array([degrees(east, -50) for east in (0, 300, 600)]))
