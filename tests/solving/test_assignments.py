from dataclasses import replace
from random import Random

import numpy as np
import pytest

from tests.random_problems import random_problem
from vrpstudio.model import Depot, InputError, Itinerary, Locks, Problem, Stop, Vehicle, evaluate
from vrpstudio.solving import Settings, solve
from vrpstudio.travel import Plane


def solved(problem, start=None, replan="free", iterations=8000):
    return solve(problem, Settings(iterations=iterations, threads=2, replan=replan), start=start)


def town(stops=200, seed=0, vehicles=None):
    random = np.random.default_rng(seed)
    places = zip(random.uniform(0, 100, (stops, 2)), random.integers(1, 10, stops), strict=True)
    return Problem(
        depots=[Depot("D", 50, 50)],
        stops=[Stop(str(at), *point, demand=int(d)) for at, (point, d) in enumerate(places)],
        fleet=[Vehicle(capacity=100, count=vehicles)],
        travel=Plane(),
    )


def moved(before, after):
    return [
        id for id, route in before.route_of.items() if after.route_of[id].number != route.number
    ]


def with_random_locks(route, dice):
    ids = route.stops
    return route._replace(
        locks=dice.choice(
            [
                Locks(),
                Locks(whole=True),
                Locks(driven=frozenset(ids[: dice.randint(1, 3)])),
                Locks(pinned=frozenset(dice.choices(ids, k=2))),
                Locks(driven=frozenset(ids[:1]), pinned=frozenset(ids[-1:])),
            ]
        )
    )


@pytest.mark.parametrize("feasible", [True, False])
@pytest.mark.parametrize(
    ("objective", "streets"),
    [("cost", False), ("waiting", False), ("profit", False), ("cost", True)],
)
def test_locks_hold_for_every_job(objective, streets, feasible):
    for seed in range(20):
        problem, dice = random_problem(seed, 20, objective, streets), Random(seed)
        ids = dice.sample([stop.id for stop in problem.stops], len(problem.stops))
        routes = [Itinerary(tuple(ids[at::4])) for at in range(4)]
        first = solved(problem, iterations=1) if feasible else evaluate(problem, routes)
        before = evaluate(problem, [with_random_locks(r, dice) for r in first.itineraries])
        after = solved(problem, before.itineraries, dice.choice(["free", "minimal"]))
        served = [stop.id for route in after.routes for stop in route.stops]
        assert len(served) == len(set(served)), seed
        assert not any(r.broken for r in after.routes if feasible or not r.locks.is_set), seed
        for old in (route for route in before.routes if route.locks.is_set):
            new = next(route for route in after.routes if route.number == old.number)
            assert (new.vehicle, new.depot, new.locks) == (old.vehicle, old.depot, old.locks), seed
            first = len(old.stops) if old.locks.whole else len(old.driven)
            assert (new.stops[:first], new.turned[:first]) == (
                old.stops[:first],
                old.turned[:first],
            )
            assert old.locks.pinned <= set(new.itinerary.stops), seed
            assert new.stops == old.stops or not old.locks.whole, seed


def test_what_is_not_locked_still_improves():
    problem = town(60)
    routes = [Itinerary(tuple(map(str, range(at, 60, 5)))) for at in range(5)]
    routes = [route._replace(locks=Locks(driven=frozenset(route.stops[:1]))) for route in routes]
    assert solved(problem, routes, iterations=30_000).value < evaluate(problem, routes).value / 2


@pytest.mark.parametrize("seed", range(3))
def test_minimal_mends_a_raised_demand_by_moving_few_stops(seed):
    before = solved(town(seed=seed), iterations=100_000)
    raised = max(before.routes, key=lambda route: route.load).stops[3]
    stops = [replace(s, demand=s.amount() + 25) if s is raised else s for s in before.problem.stops]
    after = solved(replace(before.problem, stops=stops), before.itineraries, "minimal", 100_000)
    assert after.feasible
    assert 1 <= len(moved(before, after)) <= 10


def test_keep_fits_new_stops_in_and_moves_no_other():
    whole = town(80)
    before = solved(replace(whole, stops=whole.stops[:70]), iterations=1)
    after = solved(whole, before.itineraries, "keep")
    assert after.feasible
    assert not moved(before, after)


def test_keep_leaves_an_overloaded_route_marked_rather_than_move_its_stops():
    before = solved(town(40))
    heavy = before.routes[0].stops[0]
    stops = [replace(s, demand=100) if s is heavy else s for s in before.problem.stops]
    after = solved(replace(before.problem, stops=stops), before.itineraries, "keep")
    assert not moved(before, after)
    assert [bool(route.broken) for route in after.routes][:2] == [True, False]


def test_an_unknown_way_of_replanning_is_refused():
    with pytest.raises(InputError, match="free or minimal or keep"):
        Settings(replan="some")


def test_keep_fits_a_new_order_into_a_route_that_is_late_already():
    stops = [Stop("Late", 10, 0, window_end=5), Stop("B", 20, 0), Stop("New", 15, 0)]
    fleet = [Vehicle(count=1)]
    problem = Problem(depots=[Depot("D", 0, 0)], stops=stops, fleet=fleet, travel=Plane())
    plan = solved(problem, [Itinerary(("Late", "B"))], "keep")
    (route,) = plan.routes
    assert plan.served == 3 and [violation.field for violation in route.broken] == ["window_end"]
    assert route.stops[0].id == "Late"


def test_keep_makes_a_broken_rule_no_worse():
    stops = [Stop("A", 1, 0, demand=8), Stop("B", 2, 0, demand=8), Stop("New", 3, 0, demand=1)]
    fleet = [Vehicle(count=1, capacity=10)]
    problem = Problem(depots=[Depot("D", 0, 0)], stops=stops, fleet=fleet, travel=Plane())
    plan = solved(problem, [Itinerary(("A", "B"))], "keep")
    assert [left.stop.id for left in plan.unserved] == ["New"]


@pytest.mark.parametrize("replan", ["free", "minimal", "keep"])
def test_a_stop_listed_twice_stays_where_it_is_locked(replan):
    problem = town(4)
    start = [Itinerary(("0", "1")), Itinerary(("1", "2"), locks=Locks(pinned=frozenset("1")))]
    plan = solved(problem, start, replan)
    assert plan.feasible and plan.route_of["1"].number == 2
