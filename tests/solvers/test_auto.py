from dataclasses import replace

import numpy as np
import pytest

from tests.brute_force import agrees, optimum, standing
from vrpsolvers.auto.search.annealer import Annealer
from vrpstudio.model import Depot, Itinerary, Problem, Stop, Vehicle, evaluate
from vrpstudio.solving import Settings, solve
from vrpstudio.travel import Globe, Plane


def solved(problem, iterations=100_000, start=None, **settings):
    return solve(problem, Settings(iterations=iterations, **{"threads": 2} | settings), start=start)


@pytest.mark.parametrize("matrix", [False, True])
@pytest.mark.parametrize("stops", range(1, 10))
def test_tiny_problems_reach_the_optimum(scatter, stops, matrix):
    for seed, vehicles in enumerate([None, 3, 1]):
        problem = scatter(100 * stops + seed, stops, 24, vehicles, matrix)
        plan, best = solved(problem), optimum(problem)
        assert not any(route.broken for route in plan.routes)
        assert agrees(plan, best), (standing(plan), best)


@pytest.mark.parametrize("threads", [1, 2, 3])
@pytest.mark.parametrize(("stops", "capacity"), [(30, 30), (300, 50), (200, np.inf)])
def test_the_same_seed_threads_and_iterations_give_the_same_plan(scatter, stops, capacity, threads):
    problem = scatter(1, stops, capacity)
    first, again = (solved(problem, 40_000, threads=threads, seed=7) for _ in range(2))
    assert first.feasible
    assert first.itineraries == again.itineraries


def test_another_seed_gives_another_search(scatter):
    problem = scatter(1, 300)
    assert solved(problem, 5000, seed=1).value != solved(problem, 5000, seed=2).value


def test_a_small_problem_stops_once_it_has_converged(scatter):
    seen = []
    solve(scatter(3, 12), Settings(iterations=10**9, threads=2), on_progress=seen.append)
    assert seen[-1].iterations < 200_000


@pytest.mark.parametrize("seed", range(4))
def test_a_fleet_with_no_room_to_spare_is_packed(seed):
    random = np.random.default_rng(seed)
    cuts = [np.sort(random.choice(np.arange(1, 60), 4, replace=False)) for _ in range(8)]
    demands = np.diff(cuts, prepend=0, append=60).ravel().tolist()
    stops = [Stop(str(at), *random.uniform(0, 99, 2), demand=d) for at, d in enumerate(demands)]
    fleet = [Vehicle(capacity=60, count=8)]
    problem = Problem(depots=[Depot("D", 50, 50)], stops=stops, fleet=fleet, travel=Plane())
    assert solved(problem, 400_000).feasible


def test_threads_that_share_out_a_plan_keep_to_the_fleet(scatter):
    problem = scatter(5, 400, 100)
    needed = -(-int(sum(stop.amount() for stop in problem.stops)) // 100)
    for count, complete in (needed, True), (needed - 3, False):
        plan = solved(replace(problem, fleet=[Vehicle(capacity=100, count=count)]), threads=3)
        assert len(plan.routes) == count
        assert not any(route.broken for route in plan.routes)
        assert plan.feasible == complete


def test_an_earlier_plan_is_never_made_worse(scatter):
    problem = scatter(2, 150)
    good = solved(problem, 200_000)
    assert solved(problem, 300, start=good.itineraries).value <= good.value + 1e-6


def test_an_earlier_plan_is_repaired_after_edits(scatter):
    problem = scatter(2, 80)
    before = solved(problem)
    heavy, gone = before.routes[0].stops[0], before.routes[1].stops[0]
    stops = [replace(s, demand=29) if s is heavy else s for s in problem.stops if s is not gone]
    edited = replace(problem, stops=[*stops, Stop("new", 5, 5, demand=3)])
    assert not evaluate(edited, before.itineraries).feasible
    assert solved(edited, 1, start=before.itineraries).feasible


def test_an_earlier_plan_with_too_many_routes_or_repeated_stops_is_mended(scatter):
    problem = scatter(4, 20, 200, vehicles=2)
    start = [Itinerary((stop.id, "1")) for stop in problem.stops]
    assert solved(problem, 1000, start=start).feasible


@pytest.mark.parametrize("unit", [1e-6, 1e7])
def test_units_do_not_matter(scatter, unit):
    problem = scatter(6, 25)

    def scaled(place):
        return replace(place, x=place.x * unit, y=place.y * unit)

    other = replace(problem, stops=map(scaled, problem.stops), depots=map(scaled, problem.depots))
    assert solved(other).value / unit == pytest.approx(solved(problem).value)


def test_stops_that_all_share_the_depots_place():
    stops = [Stop(str(at), 1, 1, demand=1) for at in range(200)]
    for capacity in 7, np.inf:
        fleet = [Vehicle(capacity=capacity)]
        problem = Problem(depots=[Depot("D", 1, 1)], stops=stops, fleet=fleet, travel=Plane())
        plan = solved(problem, 3000)
        assert plan.feasible
        assert plan.value == 0


def test_one_vehicle_finds_the_best_tour_of_a_grid():
    places = [(x, y) for x in range(16) for y in range(16)]
    stops = [Stop(f"{x},{y}", x, y) for x, y in places[1:]]
    problem = Problem(
        depots=[Depot("D", 0, 0)], stops=stops, fleet=[Vehicle(count=1)], travel=Plane()
    )
    assert solved(problem, 200_000).value == pytest.approx(256)


@pytest.mark.parametrize("travel", [Plane(), Globe()])
def test_a_problem_too_large_for_a_table_improves(scatter, travel):
    problem = scatter(8, 3000, 150)
    stops = [replace(stop, x=stop.x / 100, y=stop.y / 100) for stop in problem.stops]
    problem = replace(problem, stops=stops, depots=[Depot("0", 0.5, 0.5)], travel=travel)
    first, later = solved(problem, 1), solved(problem, 60_000)
    assert first.feasible
    assert later.feasible
    assert later.value < 0.995 * first.value


@pytest.mark.parametrize(("vehicles", "is_strict"), [(None, True), (130, False)])
def test_a_large_plan_is_overloaded_only_where_vehicles_are_short(
    scatter, monkeypatch, vehicles, is_strict
):
    overloads, run = [], Annealer.run

    def watched(annealer, hot, cold, steps, halt):
        for _ in range(10):
            run(annealer, hot, cold, max(steps // 10, 1), halt)
            overloads.append(annealer.standing()[0])

    monkeypatch.setattr(Annealer, "run", watched)
    plan = solve(scatter(1, 600, 30, vehicles), Settings(iterations=60_000, threads=1))
    assert plan.feasible
    assert (max(overloads[len(overloads) // 2 :]) == 0) == is_strict


def test_optional_stops_that_pay_only_together_get_their_routes():
    places = np.random.default_rng(1).uniform(0, 100, (600, 2)).tolist()
    stops = tuple(Stop(str(at), x + 150, y, demand=(1,)) for at, (x, y) in enumerate(places))
    problem = Problem(
        depots=(Depot("D", 0, 50),), stops=stops, fleet=(Vehicle(capacity=(60,)),), travel=Plane()
    )
    optional = replace(problem, stops=tuple(replace(s, optional=True, profit=16) for s in stops))
    assert solved(optional, 150_000).value < 1.02 * solved(problem, 150_000).value


def test_a_far_town_of_optional_stops_that_cannot_pay_is_left_out():
    places = np.random.default_rng(1).uniform(0, 10, (200, 2)).tolist()
    stops = tuple(
        Stop(str(at), x + (50, -500)[at % 2], y, demand=(1,), optional=True, profit=5)
        for at, (x, y) in enumerate(places)
    )
    problem = Problem(
        depots=(Depot("D", 0, 0),), stops=stops, fleet=(Vehicle(capacity=(50,)),), travel=Plane()
    )
    served = {stop for route in solved(problem, 20_000).itineraries for stop in route.stops}
    assert served == {stop.id for stop in stops[::2]}
