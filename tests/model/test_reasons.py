from dataclasses import replace

import numpy as np
import pytest

from tests.model.builders import at, plan_of, problem_of
from vrpstudio.model import (
    Cause,
    Itinerary,
    Locks,
    Objective,
    Stop,
    Vehicle,
    evaluate,
    presolve,
    unservable,
)
from vrpstudio.travel import Matrix


def test_a_stop_too_big_for_every_vehicle_is_known_before_solving():
    fleet = Vehicle("van", capacity=50), Vehicle("lorry", capacity=100)
    (left,) = unservable(problem_of(at("A", 1, demand=100), at("B", 2, demand=140), fleet=fleet))
    assert (left.stop.id, left.cause, left.field) == ("B", Cause.OVERSIZE, "demand")
    assert left.reason.startswith("needs 140, but the largest vehicle carries 100")


def test_a_full_fleet_says_how_many_more_vehicles_it_takes():
    stops = [at(id, 1, demand=6) for id in "ABC"]
    plan = plan_of(problem_of(*stops, capacity=10, count=1), "A")
    assert [left.cause for left in plan.unserved] == [Cause.FLEET_FULL] * 2
    assert "4 to spare" in plan.unserved[0].reason
    assert "at least 2 vehicles" in plan.unserved[0].reason


def test_the_fleet_is_not_blamed_while_a_vehicle_is_idle_or_has_room():
    stops = at("A", 1, demand=6), at("B", 2, demand=6)
    for fleet in ({"capacity": 10, "count": 2}, {"capacity": 12, "count": 1}):
        (left,) = plan_of(problem_of(*stops, **fleet), "A").unserved
        assert left.cause == Cause.NOT_PLANNED


def test_a_stop_that_fits_exactly_in_decimals_does_not_blame_the_fleet():
    stops = at("A", 1, demand=0.1), at("B", 2, demand=0.2)
    (left,) = plan_of(problem_of(*stops, capacity=0.3, count=1), "A").unserved
    assert left.cause == Cause.NOT_PLANNED


def test_a_window_that_closes_too_soon_gives_both_times():
    problem = problem_of(at("A", 45, window_end=500), shift_start=480, clock_times=True)
    (left,) = unservable(problem)
    assert (left.cause, left.field) == (Cause.WINDOW, "window_end")
    assert "closes at 08:20, but the earliest arrival is 08:45" in left.reason


def test_a_narrow_miss_is_not_shown_as_two_equal_figures():
    (left,) = unservable(problem_of(at("A", 500.2, window_end=500), clock_times=True))
    assert "closes at 08:20, but the earliest arrival is just over 08:20" in left.reason


def test_a_missing_skill_is_named():
    (left,) = unservable(problem_of(at("A", 1, skills=frozenset({"crane"}))))
    assert (left.cause, left.field, left.vehicle) == (Cause.INCOMPATIBLE, "skills", "1")
    assert "no vehicle has 'crane'" in left.reason


def test_needs_that_are_each_met_by_a_different_vehicle_are_listed_by_vehicle():
    crane = frozenset({"crane"})
    fleet = Vehicle("van", capacity=50, skills=crane), Vehicle("lorry", capacity=100)
    (left,) = unservable(problem_of(at("A", 1, demand=80, skills=crane), fleet=fleet))
    assert "'van' carries 50 of the 80 needed; vehicle 'lorry' lacks 'crane'" in left.reason


def test_a_row_with_no_vehicles_serves_nothing_but_is_the_one_to_add():
    fleet = Vehicle("van", capacity=50), Vehicle("lorry", capacity=100, count=0)
    (left,) = unservable(problem_of(at("A", 1, demand=80), fleet=fleet))
    assert (left.cause, left.field, left.vehicle) == (Cause.FLEET_FULL, "count", "lorry")


def short_cut(closes):
    """B is 50 from the depot, but 2 by way of A."""
    legs = np.array([[0, 1, 50], [1, 0, 1], [50, 1, 0]])
    return problem_of(Stop("A"), Stop("B", window_end=closes), travel=Matrix("DAB", legs))


def test_a_stop_that_is_on_time_only_by_a_detour_is_not_given_up():
    assert not unservable(short_cut(closes=2))
    assert plan_of(short_cut(closes=2), "A").unserved[0].cause == Cause.NOT_PLANNED
    assert "on a trip of its own" in plan_of(short_cut(closes=2)).unserved[1].reason
    assert "the earliest arrival is 2" in unservable(short_cut(closes=1))[0].reason


def test_nor_is_it_given_up_where_there_are_too_many_stops_to_search_for_detours(monkeypatch):
    monkeypatch.setattr(presolve, "MOST_FOR_DETOURS", 1)
    assert not unservable(short_cut(closes=2))


def test_waiting_for_a_window_counts_against_the_duration_only_when_leaving_late_is_barred():
    problem = problem_of(at("A", 5, window_start=100), max_duration=50, count=1)
    assert not unservable(problem)
    (left,) = unservable(replace(problem, objective=Objective.WAITING))
    assert (left.cause, left.field) == (Cause.TOO_FAR, "max_duration")
    assert "at least 105" in left.reason


def test_one_more_vehicle_is_promised_only_if_it_can_take_all_that_is_left():
    def reason(far):
        stops = at("A", 10), at("B", -10), at("C", far)
        problem = problem_of(*stops, max_distance=20, max_stops=2, count=1)
        return plan_of(problem, "A").unserved[0].reason

    assert reason(-9).endswith("one more vehicle would do")
    assert reason(9).endswith("another vehicle could serve it")
    assert "route 1 would drive 40 with it, but its limit is 20" in reason(9)


def test_an_optional_stop_is_weighed_against_its_detour():
    def left(profit):
        problem = problem_of(at("A", 1), at("B", 6, optional=True, profit=profit))
        return plan_of(problem, "A").unserved[0]

    assert left(9).reason.startswith("would add 10 to the cost, for a profit of 9")
    assert (left(9).cause, left(11).cause) == (Cause.NOT_WORTH, Cause.NOT_PLANNED)


def test_loads_are_foreseen_before_there_is_a_depot_or_any_distance():
    stops = Stop("A", demand=140, window_end=5), Stop("B", window_end=5)
    for depots in ({"depots": ()}, {}):
        (left,) = unservable(problem_of(*stops, capacity=100, **depots))
        assert left.cause == Cause.OVERSIZE


@pytest.mark.parametrize(
    ("locks", "said"),
    [(Locks(whole=True), "that is locked: unlock it"), (Locks(driven=frozenset("A")), "driven")],
)
def test_a_lock_that_keeps_a_stop_out_is_named(locks, said):
    problem = problem_of(at("A", 10), at("B", 5, window_end=6), count=1)
    (left,) = evaluate(problem, [Itinerary(("A",), locks=locks)]).unserved
    assert said in left.reason and "solve" not in left.reason


def test_an_overfull_day_of_thousands_is_not_told_to_solve_again():
    stops = [Stop(str(n), n % 60, n // 60, service=10) for n in range(4000)]
    problem = problem_of(*stops, count=170, max_stops=10)
    routes = [Itinerary(tuple(map(str, range(n, n + 10)))) for n in range(0, 1700, 10)]
    assert {left.cause for left in evaluate(problem, routes).unserved} == {Cause.FLEET_FULL}


def test_only_the_allowed_vehicles_are_in_a_reason():
    fleet = Vehicle("van", capacity=50), Vehicle("lorry", capacity=100)
    (left,) = unservable(problem_of(at("A", 1, demand=70, allowed_vehicles="van"), fleet=fleet))
    assert left.reason == "needs 70, but the largest allowed vehicle carries 50: split the order"


def test_a_stop_on_a_vehicle_that_it_does_not_allow_breaks_a_rule():
    problem = problem_of(
        at("A", 1, allowed_vehicles="van"), fleet=(Vehicle("bike"), Vehicle("van"))
    )
    (violation,) = evaluate(problem, [Itinerary(("A",), "bike")]).routes[0].broken
    assert (violation.field, violation.text) == ("allowed_vehicles", "A allows only vehicle 'van'")
