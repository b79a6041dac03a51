from itertools import pairwise

import numpy as np
import osmium
import pytest

from tests.extracts import Sketch, degrees, town
from vrpstudio.maps import Extract, ways_in
from vrpstudio.maps.land import land_in
from vrpstudio.maps.links import named_lines
from vrpstudio.maps.settlements import KINDS, settlements_in
from vrpstudio.maps.water import signed_area


@pytest.fixture
def extract(tmp_path):
    return lambda sketch: Extract(sketch.write(tmp_path / "map.osm.pbf"))


def square(west, side):
    return (west, west), (west + side, west), (west + side, west + side), (west, west + side)


def test_settlements_are_ranked_by_kind_and_then_by_population(extract):
    ranked = [
        ("city", "東京", ""),
        ("town", "Ελευσίνα", "ca. 24 910"),
        ("town", "Krems", "12,500 (2011)"),
        ("town", "Ashby", "9000;8500"),
        ("town", "Aston", "unknown"),
        ("hamlet", "Upton", "99999"),
    ]
    sketch = Sketch()
    for at, (kind, name, population) in reversed(list(enumerate(ranked))):
        sketch.node((at, 0), place=kind, name=name, population=population)
    sketch.node((0, 1), place="town")
    sketch.node((0, 2), place="country", name="Andorra")
    found = settlements_in(extract(sketch))
    assert found.names == tuple(name for _, name, _ in ranked)
    assert [KINDS[kind] for kind in found.kinds] == [kind for kind, *_ in ranked]
    assert found.points == pytest.approx(np.array([degrees(at, 0) for at in range(6)]), abs=1e-7)


def test_a_map_may_have_no_settlement_and_no_land(extract):
    bare = extract(town())
    assert settlements_in(bare).points.shape == (0, 2) and land_in(bare) == ([], [])


def test_land_keeps_its_clearings_and_leaves_out_what_is_cut(extract):
    sketch = Sketch()
    outer, inner = (sketch.way(*ring, ring[0]) for ring in (square(0, 90), square(30, 30)))
    members = [("w", outer, "outer"), ("w", inner, "inner")]
    sketch.relation(members, type="multipolygon", landuse="forest")
    sketch.way(*square(200, 50), (200, 200), landuse="residential")
    sketch.way(*square(300, 50), (300, 300), landuse="farmland")
    sketch.way(*square(400, 50), None, (400, 400), natural="wood")
    built, green = land_in(extract(sketch))
    assert [signed_area(ring - ring[0]) > 0 for ring in built] == [True]
    assert [signed_area(ring - ring[0]) > 0 for ring in green] == [True, False]


def test_land_is_read_from_a_file_whose_ways_are_out_of_order(tmp_path):
    made, path = osmium.osm.mutable, tmp_path / "unsorted.osm.pbf"
    with osmium.SimpleWriter(path) as writer:
        for id, corner in enumerate(square(0, 0.01), 1):
            writer.add_node(made.Node(id=id, location=corner))
        for id in 9, 4:
            writer.add_way(made.Way(id=id, nodes=[1, 2, 3, 1], tags={"natural": "wood"}))
    assert len(land_in(Extract(path)).green) == 2


def test_ways_of_one_name_join_across_junctions_whichever_way_they_run(extract):
    sketch, marks = Sketch(), [(east, 0) for east in range(0, 700, 100)]
    for piece in marks[2:5][::-1], marks[4:], marks[:3]:
        sketch.road(*piece, name="High Street")
    sketch.road((200, 0), (200, 100), name="Side Street")
    sketch.road((600, 0), (700, 0))
    for ends in pairwise([*square(1000, 100), (1000, 1000)]):
        sketch.road(*ends, name="The Square")
    ways = ways_in(extract(sketch))
    points, starts, firsts = named_lines(ways, np.ones(len(ways), bool))
    lines = {ways.names[way]: points[starts[at] : starts[at + 1]] for at, way in enumerate(firsts)}
    assert len(firsts) == 3 and [len(lines[name]) for name in sorted(lines)] == [7, 2, 5]
    steps = np.diff(lines["High Street"][:, 0])
    assert (steps > 0).all() or (steps < 0).all()
    assert not len(named_lines(ways, np.zeros(len(ways), bool))[0])
