import pytest

from tests.model.builders import at, plan_of, problem_of, violations
from vrpstudio.model import Depot

STOPS = at("A", 3, demand=4), at("B", 5, demand=4, service=2)


@pytest.mark.parametrize(
    ("field", "enough", "short", "text"),
    [
        ("capacity", 8, 7.5, "overloaded: carries 8, but the vehicle takes 7.5"),
        ("max_distance", 10, 9.5, "too far: drives 10, but the limit is 9.5"),
        ("max_duration", 12, 11, "too long: takes 12, but the limit is 11"),
        ("max_stops", 2, 1, "too many stops: has 2, but the limit is 1"),
        ("shift_end", 12, 11, "late: finishes at 12, but the shift ends at 11"),
    ],
)
def test_a_limit_may_be_reached_but_not_passed(field, enough, short, text):
    assert violations(plan_of(problem_of(*STOPS, **{field: enough}), "AB")) == []
    assert violations(plan_of(problem_of(*STOPS, **{field: short}), "AB")) == [(field, text)]


def test_an_overload_names_its_kind_of_load():
    problem = problem_of(at("A", 1, demand=(1, 6)), loads=("", "volume"), capacity=(10, 4))
    plan = plan_of(problem, "A")
    assert violations(plan) == [
        ("capacity", "overloaded: carries 6 (volume), but the vehicle takes 4")
    ]
    assert plan.routes[0].fill == 1.5


def test_a_missing_skill_is_named():
    problem = problem_of(at("A", 1, skills=frozenset({"cold", "lift"})), skills=frozenset({"lift"}))
    assert violations(plan_of(problem, "A")) == [
        ("skills", "A needs 'cold', which the vehicle lacks")
    ]


def test_lateness_is_told_by_the_clock():
    problem = problem_of(at("A", 30, window_end=500), shift_start=480, clock_times=True)
    assert violations(plan_of(problem, "A")) == [
        ("window_end", "late: reaches A at 08:30, but its window closes at 08:20")
    ]


def test_a_window_bounds_the_start_of_service_and_not_its_end():
    assert plan_of(problem_of(at("A", 5, window_end=5, service=60)), "A").feasible


def test_a_route_must_be_back_before_the_depot_closes():
    problem = problem_of(at("A", 5), depots=(Depot("D", 0, 0, window_end=9),))
    assert violations(plan_of(problem, "A")) == [
        ("shift_end", "late: finishes at 10, but the depot closes at 9")
    ]


def test_rounding_in_a_sum_of_legs_breaks_no_limit():
    assert plan_of(problem_of(at("A", 0.1), at("B", 0.1 + 0.2), max_distance=0.6), "AB").feasible
