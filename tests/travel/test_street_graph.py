"""Our own router against a naive one, on random towns."""

import math
from itertools import pairwise

import numpy as np
import pytest
from scipy.sparse.csgraph import floyd_warshall

from tests.extracts import Sketch, degrees
from vrpstudio.maps import Profile, tags, ways
from vrpstudio.maps.sphere import metres_between
from vrpstudio.travel.roads import street_graph


@pytest.mark.parametrize("seed", range(12))
def test_times_are_the_quickest_and_lines_are_as_long_as_the_legs(seed, tmp_path, monkeypatch):
    """Ways wander through shared points, so there are loops, parallels and dead ends."""
    monkeypatch.setattr(street_graph, "JUNCTION_SECONDS", 0.0)
    chance, sketch = np.random.default_rng(seed), Sketch()
    points = [tuple(point) for point in chance.uniform(0, 900, (30, 2)).tolist()]
    spots, seconds = np.array([degrees(*point) for point in points]), np.full((30, 30), math.inf)
    walks = [[*range(30), 0], *(chance.choice(30, 4, replace=False) for _ in range(6))]
    for number, walk in enumerate(walks):
        highway = str(chance.choice(["primary", "residential", "service"]))
        one_way = str(chance.choice(["yes", "no", "-1"] if number else ["yes", "no"]))
        sketch.road(*(points[at] for at in walk), highway=highway, oneway=one_way)
        for a, b in pairwise(walk):
            time = metres_between(spots[a], spots[b]) * 3.6 / tags.CLASSES[highway][0]
            for leg in [(a, b)] * (one_way != "-1") + [(b, a)] * (one_way != "yes"):
                seconds[leg] = min(seconds[leg], time)
    router = street_graph.StreetGraph(ways._read(sketch.write(tmp_path / "t.pbf")), Profile.CAR)
    block = router.table(spots, spots)
    assert block.seconds == pytest.approx(floyd_warshall(seconds), abs=0.2)
    assert router.table(spots, spots[:3]).metres == pytest.approx(block.metres[:, :3])
    order = chance.permutation(30)
    lengths = [metres_between(line[:-1], line[1:]).sum() for line in router.lines(spots[order])]
    assert lengths == pytest.approx(block.metres[order[:-1], order[1:]], abs=2)


@pytest.mark.parametrize(
    ("written", "car", "bicycle"),
    [
        ("highway=residential", (25, 25), (15, 15)),
        ("highway=motorway", (90, 0), (0, 0)),
        ("highway=tertiary junction=roundabout", (40, 0), (15, 0)),
        ("highway=primary maxspeed=30", (24, 24), (15, 15)),
        ("highway=primary maxspeed=25mph", (32.18, 32.18), (15, 15)),
        ("highway=primary maxspeed=signals", (60, 60), (15, 15)),
        ("highway=residential oneway=yes cycleway=opposite_lane", (25, 0), (15, 15)),
        ("highway=residential access=no bicycle=yes", (0, 0), (15, 15)),
        ("highway=residential access=destination", (10, 10), (15, 15)),
        ("highway=service access=private", (0, 0), (15, 15)),
        ("highway=pedestrian motor_vehicle=yes", (10, 10), (4, 4)),
        ("highway=secondary oneway=reversible", (0, 0), (0, 0)),
        ("route=ferry bicycle=yes", (0, 0), (10, 10)),
    ],
)
def test_tags_give_speeds_and_directions(written, car, bicycle):
    given = dict(pair.split("=") for pair in written.split())
    found = [tags.speeds(given, tags.class_of(given), profile) for profile in Profile]
    assert found == [pytest.approx(car), pytest.approx(bicycle)]
