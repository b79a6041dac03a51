import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from vrpstudio.model import InputError, Place
from vrpstudio.travel import Globe, Plane, Rounding, TsplibGlobe


def leg(travel, a, b):
    """The distance and the duration between two (x, y)."""
    sites = travel.locate([Place("A", *a), Place("B", *b)])
    return travel.distances(sites[0], sites[1]), travel.durations(sites[0], sites[1])


def test_in_the_plane_time_equals_distance():
    assert leg(Plane(), (1, 1), (4, 5)) == (5, 5)


def test_the_plane_scales_before_it_rounds():
    assert leg(Plane(Rounding.NEAREST, scale=10), (0, 0), (1, 1)) == (14, 14)


def test_london_to_paris_is_in_kilometres_and_minutes():
    distance, duration = leg(Globe(speed=30), (-0.1278, 51.5074), (2.3522, 48.8566))
    assert (distance, duration) == pytest.approx((343.556, 687.112), abs=0.001)


def test_the_globe_takes_the_short_way_over_the_date_line():
    assert leg(Globe(), (179.5, 0), (-179.5, 0))[0] == pytest.approx(6371 * math.pi / 180)


def test_opposite_points_are_half_the_globe_apart():
    assert leg(Globe(), (10, 20), (-170, -20))[0] == pytest.approx(6371 * math.pi)


def test_tsplib_rounds_kilometres_up():
    assert leg(TsplibGlobe(), (0, 0), (1, 0)) == (112, 112)


@pytest.mark.parametrize("travel", [Plane(), Globe()])
def test_a_place_without_coordinates_is_named(travel):
    with pytest.raises(InputError, match="B has no coordinates"):
        travel.locate([Place("A", 0, 0), Place("B", 1, None)])


def haversine(a, b):
    (lon_a, lat_a), (lon_b, lat_b) = map(math.radians, a), map(math.radians, b)
    across = math.cos(lat_a) * math.cos(lat_b) * math.sin((lon_b - lon_a) / 2) ** 2
    return 2 * 6371 * math.asin(min(1, math.sqrt(math.sin((lat_b - lat_a) / 2) ** 2 + across)))


@pytest.mark.parametrize(("travel", "naive"), [(Plane(), math.dist), (Globe(), haversine)])
@given(st.lists(st.tuples(st.floats(-180, 180), st.floats(-90, 90)), min_size=1, max_size=4))
def test_a_broadcast_table_agrees_with_the_textbook_formula(travel, naive, points):
    sites = travel.locate([Place("A", *point) for point in points])
    table = travel.distances(sites[:, None], sites[None, :])
    expected = [naive(a, b) for a in points for b in points]
    assert table.ravel().tolist() == pytest.approx(expected, rel=1e-7, abs=1e-6)
