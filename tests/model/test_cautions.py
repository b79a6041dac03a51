"""Long waits, overtime and near misses, on a route that reaches A at 10 and B at 20."""

import pytest

from vrpstudio.model import Depot, Itinerary, Problem, Stop, Vehicle, evaluate
from vrpstudio.model.cautions import cautions
from vrpstudio.travel import Plane


def told(vehicle=None, **fields):
    first = Stop("A", 10, 0, window_end=fields.pop("first_by", 15))
    problem = Problem(
        depots=[Depot("D", 0, 0)],
        stops=[first, Stop("B", 20, 0, **fields)],
        fleet=[vehicle or Vehicle()],
        travel=Plane(),
        clock_times=True,
    )
    (route,) = evaluate(problem, [Itinerary(("A", "B"))]).routes
    return [caution.text(problem) for caution in cautions(route)]


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ({}, []),
        ({"window_end": 25}, []),
        ({"window_end": 23}, ["reaches B at 00:20, with 3 min to spare"]),
        ({"window_end": 20}, ["reaches B at 00:20, with no time to spare"]),
        ({"window_end": 19}, []),  # that breaks a rule, and is told as such
        (
            {"window_end": 22, "further_windows": [(300, 400)]},
            ["reaches B at 00:20, with 2 min to spare"],
        ),
    ],
)
def test_an_arrival_shortly_before_its_window_closes(fields, expected):
    assert told(**fields) == expected


def test_a_long_wait_is_no_near_miss_however_short_the_window():
    assert [text for text in told(window_start=90, window_end=90) if " B" in text] == [
        "waits 1 h 05 min at B, until 01:30"
    ]


def test_overtime():
    assert told(Vehicle(overtime_after=25, overtime_cost=1)) == ["works 15 min of overtime"]
