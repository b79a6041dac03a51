import math

from vrpstudio.model.words import amount, clock, counted, quantity


def test_amounts_are_grouped_and_have_no_trailing_zeros():
    values = 1234.5, 100, -0.001, math.inf
    assert [amount(value) for value in values] == ["1,234.5", "100", "0", "unlimited"]
    assert amount(100, decimals=0) == "100"


def test_a_load_keeps_its_decimals_but_not_floating_point_noise():
    assert (quantity(0.301), quantity(0.1 + 0.2)) == ("0.301", "0.3")


def test_counts_agree_with_their_noun():
    assert [counted(n, "stop") for n in (0, 1, 1000)] == ["0 stops", "1 stop", "1,000 stops"]


def test_the_clock_rounds_to_minutes_and_runs_past_midnight():
    assert [clock(minutes) for minutes in (500, 59.7, 1510)] == ["08:20", "01:00", "25:10"]
