"""The steps that the published delivery methods share, each against a plain version."""

from itertools import combinations, pairwise

import numpy as np
import pytest

from vrpsolvers.construction import seeded
from vrpsolvers.construction.seeded import insert_by_tournament
from vrpsolvers.delivery.insertion import insert_cheapest, new_insertions
from vrpsolvers.delivery.interchange import best_interchange, carry_out, new_board, survey
from vrpsolvers.delivery.job import Deliveries, routes_in, tour_of
from vrpsolvers.delivery.merging import merge, new_merger, savings_of
from vrpsolvers.delivery.routes import NEVER, new_routes, pack, two_opt, unpack
from vrpsolvers.delivery.work_queue import Pieces, new_workspace
from vrpsolvers.instance import record
from vrpsolvers.metaheuristics import tabu
from vrpsolvers.metaheuristics.genetic import BEARING, Generation, chart, inherit, succession
from vrpsolvers.randomness import new_rng


def job_at(points, capacity, demand=None):
    """The depot is at the origin."""
    points = np.array([(0, 0), *points])
    legs = np.rint(1000 * np.linalg.norm(points[:, None] - points, axis=2)).astype(np.int32)
    stops = len(points) - 1
    demand = np.array([0, *(demand or [1] * stops)], float)
    return Deliveries(
        legs, np.zeros((0, 0)), demand, float(capacity), 1e9, stops, stops, False, True
    )


def lopsided(seed, limit=1e9, capacity=14.0):
    """Fifteen stops, with legs and times that are unrelated, one-way and full of ties."""
    random = np.random.default_rng(seed)
    legs, spans = random.integers(1, 30, (2, 16, 16)) * (1 - np.eye(16, dtype=int))
    demand = np.append(0.0, random.integers(1, 4, 15))
    return Deliveries(
        legs.astype(np.int32), spans * 1.0, demand, capacity, limit, 15, 15, True, False
    )


def loaded(job, plan):
    routes = new_routes(job)
    unpack(job, tour_of(job, plan), routes)
    return routes


def plan_of(job, routes):
    """Also checks the running totals."""
    tour = tour_of(job, [])
    pack(routes, tour)
    plan, used = routes_in(tour), routes.totals[: routes.fleet.used]
    for route, totals in zip(plan, used[used["size"] > 0], strict=True):
        assert totals["length"] == along(job.legs, route)
        assert totals["load"] == job.demand[route].sum()
        assert not job.timed or totals["duration"] == along(job.spans, route)
    return plan


def along(table, *plan):
    return sum(table[a, b] for route in plan for a, b in pairwise([0, *route, 0]))


def feasible(job, route):
    return job.demand[route].sum() <= job.capacity and along(job.spans, route) <= job.max_duration


def rng(seed=0):
    return new_rng(np.random.default_rng(seed))


def with_stop(route, stop):
    return (
        [[*route[:gap], stop, *route[gap:]] for gap in range(len(route) + 1)] if stop else [route]
    )


THIRDS = [[1, 2, 3, 4, 5], [6, 7, 8, 9, 10], [11, 12, 13, 14, 15]]


@pytest.mark.parametrize("seed", range(10))
def test_cheapest_insertion_equals_the_papers_loop_ties_included(seed):
    job, plan, waiting = lopsided(seed, capacity=9.0), [[4], [9]], set(range(1, 16)) - {4, 9}
    routes = loaded(job, plan)
    insert_cheapest(job, routes, new_insertions(job))
    while waiting:
        places = [
            (along(job.legs, longer) - along(job.legs, route), stop, at, gap, longer)
            for stop in waiting
            for at, route in enumerate(plan)
            for gap, longer in enumerate(with_stop(route, stop))
            if feasible(job, longer)
        ]
        if places:
            _, stop, at, _, plan[at] = min(places)
        else:
            plan.append([stop := min(waiting)])
        waiting.remove(stop)
    assert plan_of(job, routes) == plan


@pytest.mark.parametrize("seed", range(10))
def test_two_opt_takes_the_steepest_lawful_reversal_each_time(seed):
    job, route = lopsided(seed, capacity=99.0), list(range(1, 16))
    job = job._replace(max_duration=along(job.spans, route) + 5)
    routes = loaded(job, [route])
    two_opt(job, routes, 0)
    while True:
        turned = [route[:a] + route[a:b][::-1] + route[b:] for a, b in combinations(range(16), 2)]
        best = min((r for r in turned if feasible(job, r)), key=lambda r: along(job.legs, r))
        if along(job.legs, best) == along(job.legs, route):
            break
        route = best
    assert plan_of(job, routes) == [route]


def surveyed(job, routes):
    board = new_board(job)
    for route in range(routes.fleet.used):
        survey(job, routes, board, route)
    return board


def interchange_changes(job, plan):
    for one, other in combinations(plan, 2):
        for given, taken in ((a, b) for a in [0, *one] for b in [0, *other] if a or b):
            ours, theirs = (
                min(
                    with_stop([s for s in route if s != out], new), key=lambda r: along(job.legs, r)
                )
                for route, out, new in ((one, given, taken), (other, taken, given))
            )
            if feasible(job, ours) and feasible(job, theirs):
                yield along(job.legs, ours, theirs) - along(job.legs, one, other)


@pytest.mark.parametrize("timed", [False, True])
@pytest.mark.parametrize("seed", range(10))
def test_the_best_interchange_changes_what_it_predicts(seed, timed):
    job = lopsided(seed)
    if timed:
        job = job._replace(max_duration=max(along(job.spans, route) for route in THIRDS))
    routes = loaded(job, THIRDS)
    for _ in range(5):
        before = plan_of(job, routes)
        change, *sides = best_interchange(job, routes, surveyed(job, routes), 0)
        for side in sides:
            carry_out(job, routes, side)
        after = plan_of(job, routes)
        assert change == along(job.legs, *after) - along(job.legs, *before)
        assert all(feasible(job, route) for route in after)
        assert timed or change == min(interchange_changes(job, before))


def test_two_lone_stops_do_not_merely_trade_vehicles():
    job = job_at([(1, 0), (0, 1)], capacity=1)
    routes = loaded(job, [[1], [2]])
    assert best_interchange(job, routes, surveyed(job, routes), 0)[0] == NEVER


def merged(job, choices=1, seed=0, suppressed=()):
    savings, routes = savings_of(job, reversible=True), loaded(job, [])
    savings.suppressed[list(suppressed)] = True
    merge(job, savings, choices, routes, new_merger(job), rng(seed))
    return sorted(sorted(route) for route in plan_of(job, routes))


# The savings fall in the order 2-3, 3-4, 1-2, 2-4, 1-3, 1-4, and a vehicle takes two stops.
ROW = job_at([(10, -4), (10, -1), (10, 1), (10, 3.8)], capacity=2)


def test_savings_makes_the_best_join_first_unless_it_is_suppressed():
    assert merged(ROW) == [[1, 4], [2, 3]]
    assert merged(ROW, suppressed=[0]) == [[1, 2], [3, 4]]


def test_random_savings_draws_only_from_the_best_joins():
    def partners_of_the_first(choices):
        return {merged(ROW, choices, seed)[0][1] for seed in range(40)}

    assert partners_of_the_first(3) == {2, 4}
    assert partners_of_the_first(4) == {2, 3, 4}


def test_seeds_follow_the_weights_and_wrap_round_the_list():
    job = job_at([(1, 0), (2, 0), (9, 0), (4, 0)], capacity=10, demand=[9, 4, 1, 2])
    assert seeded.weighted_seeds(job, job.legs[0], shifted=False).tolist() == [3, 4]
    assert seeded.weighted_seeds(job, job.demand, shifted=False).tolist() == [1, 2]
    assert seeded.weighted_seeds(job, job.demand, shifted=True).tolist() == [0, 1]
    assert seeded.consecutive(job).tolist() == [[1, 2], [2, 3], [3, 4], [4, 1]]


@pytest.mark.parametrize(("size", "winners"), [(1, {2, 3, 4}), (2, {2, 3}), (3, {2})])
def test_a_tournament_is_won_by_the_cheapest_stop_drawn(size, winners):
    job, seen = job_at([(1, 0), (2, 0), (3, 0), (4, 0)], capacity=2), set()
    for seed in range(40):
        routes = loaded(job, [[1]])
        insert_by_tournament(job, routes, size, np.zeros(4, np.uint32), rng(seed))
        seen.add(max(plan_of(job, routes)[0]))
    assert seen == winners


def test_a_child_inherits_free_routes_that_are_neighbours_by_angle():
    hours = [3, 0, 5, 2, 7, 4, 1, 6]
    job = job_at([(np.cos(h * np.pi / 4), 2 * np.sin(h * np.pi / 4)) for h in hours], capacity=1)
    parent, seen = loaded(job, [[stop] for stop in range(1, 9)]), set()
    for seed in range(60):
        child = loaded(job, [[hours.index(4) + 1]])
        inherit(job, chart(job), parent, child, 2, np.zeros(8, BEARING), rng(seed))
        seen.add(tuple(sorted(hours[stop - 1] for (stop,) in plan_of(job, child)[1:])))
    assert seen == {(0, 1), (1, 2), (2, 3), (3, 5), (5, 6), (6, 7), (0, 7)}


def test_the_elite_lives_on():
    parents = Generation(np.arange(4, dtype=np.uint32)[:, None], np.array([7, 3, 9, 5]))
    children, vacancies = succession(parents, size=4, elite=2)
    assert children.tours[vacancies:].tolist() == [[1], [3]]
    assert children.costs[vacancies:].tolist() == [3, 5]


def tabu_walk(job, start, moves, patience=1000):
    method = tabu.Method(savings_of(job, False), tour_of(job, start), 1, patience, 0)
    workspace, board, walk = new_workspace(job, 0), new_board(job), record(tabu.WALK)
    plans = []
    for piece in range(moves + 1):
        tabu.advance(job, method, workspace, board, walk, Pieces(piece, piece + 1, 1))
        plans.append([set(route) for route in plan_of(job, workspace.routes)])
    return plans, walk.tenure


def test_tabu_leaves_the_best_plan_and_does_not_step_straight_back():
    plans, tenure = tabu_walk(ROW, [[1, 2], [3, 4]], moves=2)
    assert plans[0] == [{1, 2}, {3, 4}]
    assert plans[0] not in plans[1:]
    assert tenure == 7


def test_tabu_restarts_from_savings_when_patience_runs_out():
    hasty, patient = (tabu_walk(ROW, [[1, 2], [3, 4]], 2, patience)[0] for patience in (1, 2))
    assert hasty[:2] == patient[:2]
    assert {1, 4} in hasty[2]
    assert {1, 4} not in patient[2]


def test_the_tenure_grows_with_the_problem():
    job = job_at([(at, 1) for at in range(50)], capacity=10)
    start = [list(range(first, first + 10)) for first in range(1, 51, 10)]
    assert tabu_walk(job, start, moves=0)[1] == 13  # -40 + 9.6 ln(50 * 5)
