from dataclasses import replace

import pytest

from vrpstudio.model import Problem, Street
from vrpstudio.model.units import distance_unit
from vrpstudio.travel import Globe, Network, Plane

IN_METRES = Network([Street("1", start="A", end="B", length=450)], geographic=True)


@pytest.mark.parametrize(
    ("travel", "unit"),
    [
        (Plane(), ""),
        (Globe(), " km"),
        (IN_METRES, ""),
        (replace(IN_METRES, extract_path="town.osm.pbf"), " km"),
    ],
)
def test_a_distance_is_in_km_only_where_we_measured_it(travel, unit):
    assert distance_unit(Problem(depots=(), stops=(), travel=travel)) == unit
