"""Compiled code that takes our short cuts, against the same code run by Python."""

import numpy as np
import pytest

from vrpsolvers.compiled import helper
from vrpsolvers.dispatchers import Kernel


def blend(table, flags, rows, picks, out):
    for at in range(len(picks)):
        pick = picks[at]
        row = rows[pick]
        flags[pick] = row["weight"] > 0.5
        table[pick, -1, at % 3] += row["count"] // 2
        out[at] = table[-2, pick, 1] * row["weight"] + flags[-1] - at**2 / 3


@pytest.mark.parametrize(("kind", "least"), [("i8", -4), ("i2", -4), ("u4", 0)])
@pytest.mark.parametrize("layout", ["C", "F"])
def test_items_are_read_and_written_as_numpy_does(kind, least, layout):
    def arrays():
        random = np.random.default_rng(0)
        rows = np.zeros(6, [("count", "i4"), ("weight", "f8")])
        rows["count"], rows["weight"] = random.integers(-9, 9, 6), random.random(6)
        table = np.array(random.integers(100, size=(5, 4, 3)), "i4", order=layout)
        picks = random.integers(least, 4, 50).astype(kind)
        return table, np.zeros(4, bool), rows, picks, np.zeros(50)

    expected, found = arrays(), arrays()
    blend(*expected)
    Kernel(blend, {"nopython": True, "_nrt": False})(*found)
    for one, other in zip(expected, found, strict=True):
        np.testing.assert_array_equal(one, other)


def test_a_helper_returns_tuples_truth_values_and_none():
    @helper
    def halved(number):
        return number / 2, number % 2 == 0

    @helper
    def half_if_even(number):
        half, is_even = halved(number)
        return half if is_even else None

    def half_or_zero(number):
        half = half_if_even(number)
        return 0.0 if half is None else half

    compiled = Kernel(half_or_zero, {"nopython": True, "_nrt": False})
    assert [compiled(number) for number in (6, 7)] == [3.0, 0.0]
