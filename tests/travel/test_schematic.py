import numpy as np
import pytest

from vrpstudio.travel import Matrix
from vrpstudio.travel.schematic import schematic_layout


def gaps(points, norm=2):
    return np.linalg.norm(points[:, None] - points, norm, axis=2)


def drawn_gaps(table):
    travel = Matrix([str(row) for row in range(len(table))], table)
    return gaps(schematic_layout(travel, np.arange(len(table))))


def scattered(count):
    return np.random.default_rng(1).random((count, 2)) * (1000, 400)


@pytest.mark.parametrize("count", [1, 2, 3, 40, 500])
def test_distances_from_a_plane_are_drawn_true(count):
    table = gaps(scattered(count))
    assert drawn_gaps(table) == pytest.approx(table, abs=0.1)


def test_places_on_a_line_stay_on_it():
    table = gaps(np.arange(9.0)[:, None])
    assert drawn_gaps(table) == pytest.approx(table, abs=0.01)


def test_city_block_distances_are_drawn_closely():
    table = gaps(scattered(200), norm=1)
    assert np.linalg.norm(drawn_gaps(table) - table) < 0.1 * np.linalg.norm(table)


@pytest.mark.parametrize("both_ways", [False, True])
def test_forbidden_legs_do_not_distort_the_drawing(both_ways):
    true = gaps(scattered(40))
    table = true.copy()
    table[3, 7] = table[20, 1] = 1e8
    table = np.maximum(table, table.T) if both_ways else table
    assert np.linalg.norm(drawn_gaps(table) - true) < 0.02 * np.linalg.norm(true)


def test_places_no_distance_apart_share_a_spot():
    assert not drawn_gaps(np.zeros((4, 4))).any()


def test_places_all_equally_far_apart_do_not_hide_each_other():
    assert drawn_gaps(1 - np.eye(8))[np.triu_indices(8, 1)].min() > 0.2


def test_only_the_landmarks_distances_are_read():
    class Counting(Matrix):
        def distances(self, origins, destinations):
            legs = super().distances(origins, destinations)
            read.append(legs.size)
            return legs

    read = []
    schematic_layout(Counting(list(map(str, range(900))), gaps(scattered(900))), np.arange(900))
    assert sum(read) < 900**2 / 5
