"""Ban's GRASP+VND: its moves against recomputation, its steps by hand, its plans by brute force."""

import math
from dataclasses import replace
from itertools import pairwise, product

import numpy as np
import pytest

from tests.brute_force import agrees, optimum
from vrpsolvers.leg_table import leg_table
from vrpsolvers.randomness import new_rng
from vrpsolvers.repairmen import descent
from vrpsolvers.repairmen.construction import construct, nearest_stops
from vrpsolvers.repairmen.routes import empty_routes, load, stops_of
from vrpsolvers.repairmen.search import shake
from vrpstudio.model import Depot, Itinerary, Objective, Problem, Stop, Vehicle
from vrpstudio.solving import Settings, solve
from vrpstudio.solving.encoding import Encoding
from vrpstudio.travel import Plane


def waiting(problem, **limits):
    stops = [replace(stop, service=at % 4) for at, stop in enumerate(problem.stops)]
    fleet = [replace(problem.fleet[0], **limits)]
    return replace(problem, stops=stops, fleet=fleet, objective=Objective.WAITING)


def on_a_line(xs, **vehicle):
    return Problem(
        depots=[Depot("0", 0, 0)],
        stops=[Stop(str(x), x, 0) for x in xs],
        fleet=[Vehicle(**vehicle)],
        travel=Plane(),
        objective=Objective.WAITING,
    )


def prepared(problem, stops=()):
    instance = Encoding(problem).instance()
    table = leg_table(instance)
    routes = empty_routes(instance, table, 100.0)
    return table, routes, load(table, routes, stops)


def rng(seed):
    return new_rng(np.random.default_rng(seed))


def solved(problem, start=None, iterations=10**6, threads=1, seed=0, **params):
    settings = Settings("grasp-vnd", params, iterations=iterations, threads=threads, seed=seed)
    return solve(problem, settings, start=start)


def is_feasible(plan):
    return not any(route.broken for route in plan.routes)


def recomputed(table, prices, stops):
    vehicle = table.vehicle
    legs = table.legs[[vehicle.start, *stops], [*stops, vehicle.end]]
    excess = (
        max(legs["length"].sum() - vehicle.max_length, 0) * prices.length
        + max(legs["time"].sum() - vehicle.max_duration, 0)
        + max(table.demand[stops].sum() - vehicle.capacity, 0) * prices.load
    )
    return legs["time"][:-1].cumsum().sum() + int(100 * excess)


def neighbours(kind, one, two, lengths):
    """Each neighbourhood as the paper words it, on plain lists."""
    for i, j in product(range(len(one)), range(max(len(one), len(two)) + 1)):
        within = i < j < len(one)
        if within and (kind == descent.SWAP or (kind == descent.SWAP_ADJACENT and j == i + 1)):
            yield [*one[:i], one[j], *one[i + 1 : j], one[i], *one[j + 1 :]], two
        elif kind == descent.REMOVE_INSERT:
            farthest = one[np.argmax(lengths[one[i], one])]
            yield [*(stop for stop in one if stop != farthest), farthest], two
        elif kind == descent.TWO_OPT and within:
            yield one[:i] + one[i : j + 1][::-1] + one[j + 1 :], two
        elif kind == descent.SWAP_TWO_ROUTES and j < len(two):
            yield [*one[:i], two[j], *one[i + 1 :]], [*two[:j], one[i], *two[j + 1 :]]
        elif kind == descent.INSERT_TWO_ROUTES and j <= len(two):
            yield one[:i] + one[i + 1 :], [*two[:j], one[i], *two[j:]]


def best_gain(table, routes, kind, one, two):
    def total(pair):
        return sum(recomputed(table, routes.prices, stops) for stops in pair)

    rivals = neighbours(kind, one, two, table.legs["length"])
    return total((one, two)) - min(map(total, [(one, two), *rivals]))


@pytest.mark.parametrize("kind", range(6))
@pytest.mark.parametrize("matrix", [False, True])
def test_each_neighbourhood_predicts_the_gain_of_its_best_move(scatter, kind, matrix):
    problem = waiting(scatter(1, 12, 40, 2, matrix), max_distance=230, max_duration=250)
    random, gains = np.random.default_rng(kind), []
    for cut in range(1, 12):
        order = random.permutation(12).tolist()
        table, routes, _ = prepared(problem, [order[:cut], order[cut:]])
        gain, _ = descent.best_move(table, routes, kind, 0, int(kind >= descent.SWAP_TWO_ROUTES))
        assert gain == best_gain(table, routes, kind, order[:cut], order[cut:])
        gains.append(gain)
    assert np.count_nonzero(gains) > 5


@pytest.mark.parametrize("matrix", [False, True])
def test_a_descent_gains_with_each_move_and_ends_where_none_is_left(scatter, matrix):
    problem = waiting(scatter(2, 24, 60, 3, matrix), max_distance=300)
    table, routes, _ = prepared(problem, [list(range(24))])
    scores = [routes.totals["score"].sum()]
    while not descent.descend(table, routes, 0)[0]:
        scores.append(sum(recomputed(table, routes.prices, each) for each in stops_of(routes)))
        assert scores[-1] == routes.totals["score"].sum()
    assert all(before > after for before, after in pairwise(scores))
    stops = stops_of(routes)
    assert sorted(stop for each in stops for stop in each) == list(range(24))
    for kind, one, two in product(range(6), stops, stops):
        assert one is two or best_gain(table, routes, kind, one, two) == 0


def constructed(problem, candidates, seed):
    table, routes, pending = prepared(problem)
    construct(table, routes, nearest_stops(table), pending, candidates, rng(seed))
    ids = Encoding(problem).ids
    return [int(ids[stop]) for stop in stops_of(routes)[0]]


def test_the_next_stop_is_one_of_the_nearest_few():
    problem = on_a_line([1, -2, 4, -8, 16], count=1)
    assert constructed(problem, 1, 0) == [1, -2, 4, -8, 16]
    assert {constructed(problem, 3, seed)[0] for seed in range(30)} == {1, -2, 4}


def test_a_stop_beyond_the_list_is_taken_when_none_on_it_fits():
    problem = on_a_line([-1, 3, 7], count=1, max_distance=14)
    assert constructed(problem, 1, 0) == [-1, 3]
    problem = on_a_line([1, 2, 9], count=1, capacity=3)
    heavy = [replace(stop, demand=(3 if stop.x == 2 else 1,)) for stop in problem.stops]
    assert constructed(replace(problem, stops=heavy), 1, 0) == [1, 9]


def test_a_shake_moves_stops_within_one_route_or_swaps_them_between_two(scatter):
    before, seen = [[0, 1, 2, 3], [4, 5, 6, 7], [8, 9, 10, 11]], set()
    problem = waiting(scatter(3, 12, math.inf, 3))
    for seed in range(20):
        table, routes, _ = prepared(problem, before)
        shake(table, routes, 1, rng(seed))
        after = stops_of(routes)
        changed = [(old, new) for old, new in zip(before, after, strict=True) if old != new]
        assert [len(set(new) - set(old)) for old, new in changed] in ([0], [1, 1])
        assert routes.totals["score"].tolist() == [
            recomputed(table, routes.prices, stops) for stops in after
        ]
        seen.add(len(changed))
    assert seen == {1, 2}


def test_a_binding_limit_changes_the_order_and_an_open_route_lifts_it():
    # 1, 2, -3, 10 waits least, but its round trip is 30; that of 1, -3, 2, 10 is 26.
    xs = [1, 2, -3, 10]
    free = solved(on_a_line(xs, count=1))
    assert free.value == 1 + 2 + 7 + 20
    assert solved(on_a_line(xs, count=1, max_distance=26)).value == 1 + 5 + 10 + 18
    assert solved(on_a_line(xs, count=1, max_distance=26, open_route=True)).value == free.value


@pytest.mark.parametrize("matrix", [False, True])
@pytest.mark.parametrize(
    "limits",
    [{}, {"max_distance": 190}, {"max_distance": 110, "open_route": True}, {"max_duration": 200}],
)
def test_it_finds_the_best_plan_under_each_limit(scatter, limits, matrix):
    problem = waiting(scatter(4, 6, 25, 3, matrix), **limits)
    plan = solved(problem, runs=4)
    assert is_feasible(plan)
    assert agrees(plan, optimum(problem))


@pytest.mark.parametrize(("stops", "vehicles"), [(1, 1), (2, 9), (30, 1), (30, 3)])
def test_stops_that_do_not_fit_are_left_out(scatter, stops, vehicles):
    plan = solved(waiting(scatter(5, stops, 20, vehicles, True), max_distance=120), iterations=30)
    assert plan.routes
    assert is_feasible(plan)
    assert bool(plan.unserved) == (stops == 30)


def test_an_earlier_plan_is_mended_and_never_worsened(scatter):
    problem = waiting(scatter(6, 30, 60, 4))
    good = solved(problem, runs=2)
    assert solved(problem, good.itineraries, iterations=1, seed=1).value <= good.value
    overloaded = [Itinerary(tuple(stop.id for stop in problem.stops[:25]))]
    mended = solved(problem, overloaded, iterations=20)
    assert is_feasible(mended)
    assert not mended.unserved


def test_the_seed_decides_the_plan(scatter):
    problem = waiting(scatter(7, 60, math.inf, 5))
    first, again, other = (solved(problem, iterations=9, threads=2, seed=s) for s in (1, 1, 2))
    assert first.itineraries == again.itineraries != other.itineraries


def test_the_best_runs_value_is_reported_before_and_after_its_first_descent(scatter):
    problem = waiting(scatter(3, 30, capacity=1000), count=3)
    first, whole = (solved(problem, iterations=count, runs=1) for count in (1, 10**6))
    figures = whole.search.figures
    assert figures == first.search.figures
    assert figures["before_descent"] > figures["after_descent"] > whole.value
    assert figures["after_descent"] == pytest.approx(first.value)
    assert (first.search.cut_short, whole.search.cut_short) == (True, False)
