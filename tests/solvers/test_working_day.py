"""The default solver under random mixes of a working day's rules, and in some hard cases."""

from dataclasses import replace
from random import Random

import numpy as np
import pytest

from tests.every_plan import agrees, best_plan, standing
from tests.model.builders import at, problem_of
from tests.random_days import random_day
from vrpsolvers.auto.parameters import AutoParameters
from vrpsolvers.auto.search.rich_annealer import RichAnnealer
from vrpstudio.model import Constraint, InputError, Itinerary, Locks, Stop, Vehicle, evaluate
from vrpstudio.model.edits import routes as moves
from vrpstudio.model.objective import loss
from vrpstudio.solving import Settings, solve
from vrpstudio.solving.encoding import Encoding

JOBS = pytest.mark.parametrize(
    ("objective", "streets"),
    [("cost", False), ("time", False), ("waiting", False), ("profit", False), ("cost", True)],
)
GO = np.zeros(1, np.uint32)


def solved(problem, iterations=3000, start=None, **settings):
    return solve(problem, Settings(iterations=iterations, threads=2, **settings), start=start)


def faults(plan):
    return [violation.text for route in plan.routes for violation in route.broken]


@JOBS
def test_tiny_days_reach_the_optimum(objective, streets):
    for seed in range(20):
        problem = random_day(seed, 3 if streets else 3 + seed % 2, objective, streets)
        plan, best = solved(problem, 60_000), best_plan(problem)
        assert not faults(plan), seed
        assert agrees(plan, best), (seed, standing(plan), standing(best))


@JOBS
def test_no_rule_is_broken_and_no_stop_is_lost(objective, streets):
    for seed in range(100, 120):
        problem = random_day(seed, 30, objective, streets)
        plan = solved(problem)
        listed = [*plan.route_of, *(each.stop.id for each in plan.unserved)]
        assert sorted(listed) == sorted(stop.id for stop in problem.stops), seed
        assert not faults(plan), seed


@JOBS
def test_running_totals_equal_those_of_the_plan_loaded_afresh(objective, streets):
    for seed in range(200, 220):
        problem = random_day(seed, 24, objective, streets)
        fleet = [replace(vehicle, fixed_cost=1.0) for vehicle in problem.fleet]
        if (encoding := Encoding(replace(problem, fleet=fleet))).is_empty:
            continue
        instance = encoding.instance()
        running, fresh = (
            RichAnnealer(instance, AutoParameters(), np.random.default_rng(seed)) for _ in range(2)
        )
        running.load(next(running.first_plans()))
        running.repair()
        temperature = running.calibrate(running.best().visits)
        for _ in range(10):
            running.run(3 * temperature, temperature, 50, GO)
            fresh.load(visits := running.current().visits)
            (overload, excess, cost), afresh = running.standing(), fresh.standing()
            assert (overload, bool(excess)) == (afresh[0], bool(afresh[1])), seed
            assert excess or cost == afresh[2], seed
            plan = evaluate(encoding.problem, encoding.decode(visits))
            assert overload or excess or not faults(plan), seed


@pytest.mark.parametrize("replan", ["free", "minimal", "keep"])
def test_locks_hold_and_break_no_rule_that_the_plan_kept(replan):
    for seed in range(300, 330):
        problem, dice = random_day(seed, 16), Random(seed)
        first = solved(problem, 1000)
        served = sorted(first.route_of)
        routes = moves.pin(first.itineraries, dice.sample(served, len(served) // 4))
        routes = moves.mark_driven(routes, dice.sample(served, min(len(served), 2)))
        again = solved(problem, 1500, routes, replan=replan, seed=1)
        after = {route.number: route.itinerary for route in again.routes}
        for route in (route for route in routes if moves.locked_stops(route)):
            assert set(moves.locked_stops(route)) <= set(after[route.number].stops), seed
            done = (
                route.calls.index(route.stops[route.driven_count - 1]) if route.driven_count else -1
            )
            assert after[route.number].calls[: done + 1] == route.calls[: done + 1], seed
        assert not faults(again), seed
        assert standing(again)[:-1] <= standing(first)[:-1], seed


def test_a_pinned_pickup_gets_its_delivery_back():
    problem = problem_of(at("P", 5, pickup=2, pair="x"), at("Q", 9, demand=2, pair="x"), at("R", 7))
    start = [
        Itinerary(("P",), "1", "D", 1, locks=Locks(pinned=frozenset("P"))),
        Itinerary(("Q", "R")),
    ]
    plan = solved(problem, start=start)
    assert plan.feasible and plan.route_of["P"] is plan.route_of["Q"] and plan.distance == 18


def test_one_urgent_order_outweighs_any_number_of_others():
    parcels = [Stop(f"S{n}", 1, n % 7, demand=1, priority=2 + n) for n in range(150)]
    plan = solved(problem_of(*parcels, at("U", 90, demand=148, priority=1), count=1, capacity=150))
    assert set(plan.route_of) == {"U", "S0", "S1"}


def test_a_must_outweighs_any_profit():
    rich = [at(f"S{n}", n + 1, profit=1e6) for n in range(20)]
    problem = problem_of(
        *rich, at("M", -20, must=True), count=1, max_distance=44, objective="profit"
    )
    assert set(solved(problem).route_of) == {"M", "S0", "S1"}


def test_an_optional_stop_is_served_if_it_is_worth_the_waiting():
    stops = at("A", 4), at("B", 5, optional=True, profit=6), at("C", 9, optional=True, profit=6)
    plan = solved(problem_of(*stops, count=1, objective="waiting"))
    assert (set(plan.route_of), plan.value) == ({"A", "B"}, 9)
    assert loss(plan.problem, plan.routes, [each.stop for each in plan.unserved]) == 15


def test_sharing_the_work_brings_in_idle_drivers():
    problem = problem_of(*(Stop(f"S{n}", 20 + n % 3, n // 3) for n in range(9)), count=3, balance=1)
    plan = solved(problem, 20_000)
    assert (plan.workloads, plan.uneven.spread) == ((3, 3, 3), 9)


def test_rows_that_no_vehicle_holds_get_as_few_visits_as_can_be():
    rows = [
        at(f"L{n}", 5, demand=load, together="inn") for n, load in enumerate([4, 4, 3, 3, 3, 3])
    ]
    plan = solved(problem_of(*rows, capacity=10))
    assert plan.feasible and len(plan.routes) == 2 and "2 visits" in plan.notices[0]
    split = evaluate(plan.problem, [Itinerary((row.id,)) for row in rows])
    assert all(route.breaks(Constraint.TOGETHER) for route in split.routes)


def test_a_published_method_names_the_cell_that_it_cannot_honour():
    problem = problem_of(at("A", 1), at("B", 2, pickup=1), fleet=[Vehicle("van", trips=2)])
    with pytest.raises(InputError, match=r"See pickup of stop B, trips of vehicle van\."):
        solved(problem, algorithm="ssr")


def test_the_reasons_wait_for_the_final_plan():
    problem = problem_of(at("A", 1, pickup=2), at("B", 2, pickup=2), count=1, capacity=3)
    seen = []
    plan = solve(problem, Settings(iterations=100), on_progress=lambda now: seen.append(now.plan))
    assert seen[0].unserved[0].reason == "not planned yet"
    assert plan.unserved[0].reason.startswith("the fleet is full")


def test_a_fleet_that_is_far_too_small_serves_the_many_and_not_the_awkward():
    near = [Stop(f"N{n}", n % 5, n // 5, service=2) for n in range(25)]
    far = [Stop(f"F{n}", 30, n, service=8) for n in range(25)]
    plan = solved(problem_of(*far, *near, count=1, max_duration=80), 20_000)
    assert set(plan.route_of) == {stop.id for stop in near}


def test_a_visit_of_many_rows_is_left_out_sooner_than_overload_by_one():
    rows = [
        at(f"{label}{n}", x, demand=1, together=label)
        for label, x in (("a", 1), ("b", 2))
        for n in range(6)
    ]
    plan = solved(problem_of(*rows, at("C", 3, demand=5), count=1, capacity=11), 20_000)
    assert plan.served == 7 and not faults(plan)
