from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.model.builders import at
from vrpstudio.model import Vehicle
from vrpstudio.model.arrays import WholeLoads


def fits(demands, capacity):
    loads = WholeLoads.of([at("A", 0, demand=float(demand)) for demand in demands], 1)
    return loads.demand.sum() <= loads.capacity(Vehicle(capacity=float(capacity)))[0]


@pytest.mark.parametrize(
    ("demands", "capacity", "expected"),
    [
        ((0.1, 0.2), 0.3, True),
        ((0.15, 0.151), 0.3, False),
        ((1, 2), 2.999, False),
        ((0, 0), 0, True),
        ((1e12, 1e12), "inf", True),
        ((1 / 3, 1 / 3, 1 / 3), 1, True),
    ],
)
def test_decimal_loads_are_exact(demands, capacity, expected):
    assert fits(demands, capacity) == expected


def test_each_kind_of_load_has_its_own_unit():
    loads = WholeLoads.of([at("A", 0, demand=(3, 0.25)), at("B", 0, demand=4)], 2)
    assert loads.demand.tolist() == [[3, 25], [4, 0]]
    assert loads.capacity(Vehicle(capacity=(7.9, 1.1))).tolist() == [7, 110]


@given(st.lists(st.integers(1, 10**9), min_size=1, max_size=20), st.integers(0, 6))
def test_loads_fit_their_own_total_and_not_one_unit_less(units, decimals):
    unit = Decimal(10) ** -decimals
    demands = [count * unit for count in units]
    assert fits(demands, sum(demands))
    assert not fits(demands, sum(demands) - unit)
