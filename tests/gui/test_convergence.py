import math

import pytest

from vrpstudio.gui.panels.convergence import ConvergencePlot, readable_range


@pytest.fixture
def plot(qtbot):
    plot = ConvergencePlot()
    qtbot.addWidget(plot)
    plot.resize(500, 150)
    plot.show()
    return plot


def test_each_value_holds_until_the_next_is_found(plot):
    plot.begin("Distance", 10)
    for point in (1, 2000), (2, 1600), (4, 1500):
        plot.add(*point)
    seconds, values = plot.curve.getData()
    assert seconds.tolist() == [1, 2, 2, 4, 4]
    assert values.tolist() == [2000, 2000, 1600, 1600, 1500]
    assert plot.caption == "Distance 1,500  ·  25.0% below the first plan"


def test_a_plateau_does_not_grow_the_curve(plot):
    plot.begin("Distance", 10)
    for tick in range(100):
        plot.add(tick, 7)
    assert plot.curve.getData()[0].tolist() == [0, 99, 99]


def test_far_higher_first_values_do_not_flatten_the_rest():
    low, high = readable_range([0, 0.5, 3, 10], [90_000, 1100, 1030, 1000])
    assert low < 1000 and 1100 < high < 1300


def test_a_rising_profit_is_shown_too():
    low, high = readable_range([0, 0.5, 10], [0, 950, 1000])
    assert 800 < low < 950 and high > 1000


@pytest.mark.parametrize("limit", [None, 0, math.inf, 2])
@pytest.mark.parametrize("value", [0, 12.5, 3e12])
def test_the_latest_value_is_in_view_whatever_the_limit(plot, limit, value):
    plot.begin("Distance", limit)
    plot.add(5, value)
    plot.add(6, math.nan)
    plot.grab()
    (start, end), (low, high) = plot.curve.getViewBox().viewRange()
    assert start <= 5 <= end < 10 and low < value < high


def test_an_empty_plot_says_what_it_is_waiting_for(plot):
    plot.begin("Distance", 10)
    assert plot.caption == "Looking for a first plan…"
    plot.add(1, 5)
    assert plot.curve.isVisible()
    plot.clear()
    assert plot.caption.startswith("Solve to") and not plot.curve.isVisible()
