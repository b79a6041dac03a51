import math

import numpy as np
import pytest

from vrpstudio.model import InputError, Place
from vrpstudio.travel import Matrix

THERE_AND_BACK = np.array([0, 1]), np.array([1, 0])


def test_rows_are_from_and_time_equals_distance_unless_given():
    matrix = Matrix("AB", [[0, 1], [2, 0]])
    assert matrix.distances(*THERE_AND_BACK).tolist() == [1, 2]
    assert matrix.durations(*THERE_AND_BACK).tolist() == [1, 2]
    timed = Matrix("AB", [[0, 1], [2, 0]], [[0, 30], [40, 0]])
    assert timed.durations(*THERE_AND_BACK).tolist() == [30, 40]


def test_a_place_is_found_by_its_site_or_else_its_id():
    matrix = Matrix("AB", [[0, 1], [2, 0]])
    assert matrix.locate([Place("B"), Place("B", site="A")]).tolist() == [1, 0]
    with pytest.raises(InputError, match="C is not in the matrix"):
        matrix.locate([Place("C")])


def test_the_diagonal_is_zero_and_the_callers_table_is_untouched():
    table = np.array([[9999.0, 1], [2, math.inf]])
    assert Matrix("AB", table).distance.tolist() == [[0, 1], [2, 0]]
    assert table[0, 0] == 9999


@pytest.mark.parametrize("bad", [-1, math.nan, -math.inf])
def test_an_impossible_leg_is_named(bad):
    with pytest.raises(InputError, match="distance from B to A"):
        Matrix("AB", [[0, 1], [bad, 0]])


def test_the_table_must_match_its_labels():
    with pytest.raises(InputError, match="3 rows of 3"):
        Matrix("ABC", [[0, 1], [2, 0]])
