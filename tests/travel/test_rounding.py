import numpy as np
import pytest

from vrpstudio.travel import Rounding


@pytest.mark.parametrize(
    ("rounding", "expected"),
    [
        ("exact", [0, 2.49, 2.5, 3.99]),
        ("nearest", [0, 2, 3, 4]),
        ("floor", [0, 2, 2, 3]),
        ("tenths", [0, 2.4, 2.5, 3.9]),
        ("ceiling", [0, 3, 3, 4]),
    ],
)
def test_each_rounding_gives_its_own_legs(rounding, expected):
    assert Rounding(rounding).apply(np.array([0, 2.49, 2.5, 3.99])).tolist() == expected


@pytest.mark.parametrize("rounding", ["floor", "tenths", "ceiling"])
def test_floating_point_noise_does_not_move_a_whole_leg(rounding):
    assert Rounding(rounding).apply(np.nextafter(5.0, [0, 9])).tolist() == [5, 5]
