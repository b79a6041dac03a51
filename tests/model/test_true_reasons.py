"""Every reason, on random mixes of rules, is held against a search of all that could be done."""

import re
from dataclasses import replace
from random import Random

import pytest

from tests.brute_force import best_plan, best_routes, optimum
from tests.random_problems import random_problem
from vrpstudio.model import Cause, Objective, evaluate, unservable
from vrpstudio.model.objective import loss
from vrpstudio.model.simulation import evaluate_route

pytestmark = [
    pytest.mark.parametrize("streets", [False, True]),
    pytest.mark.parametrize("objective", Objective),
    pytest.mark.filterwarnings("error"),
]
SEEDS = range(40)


def test_foresight_names_only_stops_that_no_route_serves(objective, streets):
    for seed in SEEDS:
        problem = random_problem(seed, 4, objective, streets)
        vehicle_types = [
            vehicle_type
            for vehicle_type in problem.vehicle_types
            if vehicle_type.vehicle.count != 0
        ]
        servable = {at for p in vehicle_types for group in best_routes(problem, p) for at in group}
        named = {problem.index[left.stop.id] for left in unservable(problem)}
        assert not named & servable, seed
        if problem.travel.direct_is_shortest:
            assert len(named | servable) == 4, seed


def test_a_stop_is_called_not_planned_just_when_it_could_be_added(objective, streets):
    for seed in SEEDS:
        problem = random_problem(seed, 5, objective, streets)
        for left in (plan := some_plan(problem, seed)).unserved:
            costs = additions(plan, problem.index[left.stop.id])
            price = 0 if objective == Objective.PROFIT else min(costs, default=0)
            worth = price < left.stop.profit - 1e-7
            wanted = bool(costs) and (problem.is_required(left.stop) or worth)
            assert (left.cause == Cause.NOT_PLANNED) == wanted, (seed, left)
            assert not re.search(r"\b(nan|inf|unlimited|None)\b|''| \)", left.reason), seed
            if added := re.match(r"would add ([\d.]+)", left.reason):
                assert float(added[1]) == pytest.approx(min(costs), abs=0.006), seed


def test_the_vehicles_that_a_full_fleet_asks_for_are_enough_or_needed(objective, streets):
    for seed in SEEDS:
        problem = random_problem(seed, 4, objective, streets)
        hopeless = unservable(problem)
        for left in best_plan(problem).unserved:
            if left.cause == Cause.FLEET_FULL and left.reason.endswith("would do"):
                assert optimum(enlarged(problem, left.vehicle, 1))[0] <= len(hopeless), seed
            elif fewest := re.search(r"at least (\d+) vehicles", left.reason):
                fewer = enlarged(problem, left.vehicle, int(fewest[1]) - 1)
                assert len(problem.depots) > 1 or optimum(fewer)[0] > 0, seed


def some_plan(problem, seed):
    """The best plan, now and then less a stop."""
    dice, routes = Random(seed), best_plan(problem).itineraries
    dropped = dice.choice(problem.stops).id if dice.random() < 0.5 else None
    kept = [r._replace(stops=tuple(id for id in r.stops if id != dropped)) for r in routes]
    return evaluate(problem, kept)


def additions(plan, at):
    """What each feasible way to add a stop would cost."""
    problem, costs = plan.problem, []
    hosts = [
        (r.vehicle_type, r.stops, r.turned, loss(problem, [r], ()))
        for r in plan.routes
        if not r.broken
    ]
    for vehicle_type in problem.vehicle_types:
        count = vehicle_type.vehicle.count
        if (
            count is None
            or sum(route.vehicle_type == vehicle_type for route in plan.routes) < count
        ):
            hosts.append((vehicle_type, (), (), 0.0))
    for vehicle_type, stops, turned, cost in hosts:
        order = [problem.index[stop.id] for stop in stops]
        for gap in range(len(order) + 1):
            for way in (False, True) if problem.has_streets else (False,):
                ways = [*turned[:gap], way, *turned[gap:]]
                route = evaluate_route(
                    problem, vehicle_type, [*order[:gap], at, *order[gap:]], turned=ways
                )
                if not route.broken:
                    costs.append(loss(problem, [route], ()) - cost)
    return costs


def enlarged(problem, id, more):
    fleet = [
        replace(v, count=v.count + more) if v.id == id and v.count is not None else v
        for v in problem.fleet
    ]
    return replace(problem, fleet=fleet)
