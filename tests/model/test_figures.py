from dataclasses import replace

import pytest

from tests.model.builders import at, plan_of, problem_of
from vrpstudio.model import InputError, Objective, needs_fleet_size, validate


def test_waits_run_from_the_start_of_the_shift_to_the_start_of_service():
    stops = at("A", 2, service=3), at("B", 4, window_start=120)
    plan = plan_of(problem_of(*stops, shift_start=100, count=1, objective=Objective.WAITING), "AB")
    assert plan.routes[0].latencies == (2, 20)
    assert (plan.value, plan.mean_latency, plan.longest_latency) == (22, 11, 20)


def test_the_budget_used_is_that_of_the_tighter_limit():
    def used(**limits):
        return plan_of(problem_of(at("A", 5), **limits), "A").routes[0].budget_used

    assert used() is None
    assert used(max_distance=40) == 0.25
    assert used(max_distance=40, shift_start=10, shift_end=30) == 0.5


@pytest.mark.parametrize(
    ("fields", "workloads"),
    [({"service": 1, "demand": 3}, (6, 7)), ({"demand": 3}, (6, 3)), ({}, (2, 1))],
)
def test_work_is_time_or_else_load_or_else_stops(fields, workloads):
    stops = [at(id, x, **fields) for x, id in enumerate("ABC", 1)]
    plan = plan_of(problem_of(*stops), "AB", "C")
    assert (plan.workloads, plan.spread) == (workloads, max(workloads) - min(workloads))


def test_least_waiting_asks_for_a_limit_on_vehicles():
    problem = problem_of(at("A", 1), objective=Objective.WAITING)
    assert needs_fleet_size(problem)
    with pytest.raises(InputError, match="how many vehicles"):
        validate(problem)


def test_the_balance_is_a_share():
    with pytest.raises(InputError, match="from 0 to 1"):
        validate(replace(problem_of(at("A", 1)), balance=1.5))
