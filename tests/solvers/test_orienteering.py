"""Correa Ascencio's methods: their steps by hand, their totals against recomputation."""

import math
from dataclasses import replace

import numpy as np
import pytest

from vrpsolvers.orienteering.heuristics import (
    Choice,
    grow,
    insert_nearby,
    new_lists,
    radius_of,
    space,
)
from vrpsolvers.orienteering.path import empty_path, path_through, prizes_of, stops_of
from vrpsolvers.orienteering.search import Alphas
from vrpsolvers.randomness import new_rng
from vrpstudio.model import Depot, InputError, Itinerary, Objective, Problem, Stop, Vehicle
from vrpstudio.solving import Settings, solve
from vrpstudio.solving.encoding import Encoding
from vrpstudio.travel import Plane

METHODS = "two-path", "two-path-ls", "reactive-grasp"


def crossing(budget, **stops):
    """From (0, 0) to (10, 0). Each stop is (x, y, profit)."""
    return Problem(
        depots=[Depot("start", 0, 0), Depot("end", 10, 0)],
        stops=[Stop(id, x, y, profit=profit) for id, (x, y, profit) in stops.items()],
        fleet=[Vehicle(count=1, depot="start", end_depot="end", max_distance=budget)],
        travel=Plane(),
        objective=Objective.PROFIT,
    )


def for_profit(problem, **limits):
    stops = [replace(s, profit=(at + 1) % 7, service=at % 3) for at, s in enumerate(problem.stops)]
    fleet = [replace(problem.fleet[0], count=1, **limits)]
    return replace(problem, stops=stops, fleet=fleet, objective=Objective.PROFIT)


def solved(problem, method, start=None, seed=0, **params):
    settings = Settings(method, params, iterations=120, threads=2, seed=seed)
    return solve(problem, settings, start=start)


def order(plan):
    return "".join(plan.itineraries[0].stops)


def rng(seed):
    return new_rng(np.random.default_rng(seed))


def test_each_end_takes_its_best_ratio_in_turn():
    # From the start a gives 2/1 and c 9/5; from the end b gives 3/1. Then c 9/4, and d is left.
    problem = crossing(99, a=(1, 0, 2), b=(9, 0, 3), c=(5, 0, 9), d=(3, 0, 1))
    assert order(solved(problem, "two-path")) == "acdb"


def test_a_pair_that_cannot_be_joined_gives_way_to_the_next():
    # a and b each fit alone (13.5), but together they make 17.2.
    problem = crossing(14, a=(0, 3, 9), b=(10, -3, 9), c=(8, 0, 1))
    assert order(solved(problem, "two-path")) == "ac"


def improved(problem, ids, legs=3.0):
    encoding = Encoding(problem)
    prizes = prizes_of(encoding.instance())
    path = path_through(prizes, [encoding.ids.index(id) for id in ids])
    radius = radius_of(path, legs)
    assert space(prizes, path, radius, 10**6)[0]
    insert_nearby(prizes, path, radius)
    return "".join(encoding.ids[stop] for stop in stops_of(path))


def test_a_stop_is_swapped_for_a_richer_one_only_within_the_radius():
    # Through a the path is 11.7 long and has three places; b lies 6 from a and 5.8 from the start.
    problem = crossing(12, a=(5, 3, 1), b=(5, -3, 2))
    assert improved(problem, "a", legs=1.6) == "b"
    assert improved(problem, "a", legs=1.5) == "a"


def test_a_swap_of_equal_profit_must_shorten_the_path():
    assert improved(crossing(12, a=(5, 3, 1), b=(5, -3, 1)), "a") == "a"
    assert improved(crossing(12, a=(5, 3, 1), b=(5, -2, 1)), "a") == "b"


def test_the_room_that_a_swap_frees_is_filled():
    assert improved(crossing(11.7, a=(5, 3, 2), b=(5, -1, 2), c=(8, -2, 1)), "a") == "bc"


@pytest.mark.parametrize(
    ("choice", "firsts"),
    [(Choice(), "a"), (Choice(3), "abc"), (Choice(9, 0.3), "ab"), (Choice(9, 1.0), "abcd")],
)
def test_the_first_stop_is_one_of_the_k_best_above_the_threshold(choice, firsts):
    # The ratios are 10, 8, 5 and 1, so alpha = 0.3 sets the threshold at 7.3.
    encoding = Encoding(crossing(99, a=(1, 0, 10), b=(2, 0, 16), c=(3, 0, 15), d=(4, 0, 4)))
    prizes, seen = prizes_of(encoding.instance()), set()
    for seed in range(40):
        path = empty_path(prizes.table)
        grow(prizes, path, new_lists(prizes), choice, rng(seed), 10**6)
        seen.add(encoding.ids[stops_of(path)[0]])
    assert seen == set(firsts)


def test_an_alphas_chance_follows_its_mean_profit():
    alphas = Alphas(3)
    assert alphas.chances() == pytest.approx([1 / 3] * 3)
    for alpha, profit in (0.0, 10), (0.0, 30), (0.5, 40):
        alphas.note(alpha, profit)
    assert alphas.chances() == pytest.approx([0.2, 0.4, 0.4])


@pytest.mark.parametrize("matrix", [False, True])
def test_running_totals_equal_a_recomputation_after_every_move(scatter, matrix):
    problem = for_profit(scatter(1, 60, 120, matrix=matrix), max_distance=260, max_duration=280)
    prizes, swaps = prizes_of(Encoding(problem).instance()), 0

    def check(path):
        fresh = path_through(prizes, stops_of(path))
        assert stops_of(fresh) == stops_of(path)
        assert np.array_equal(fresh.visited, path.visited)
        assert all(fresh.tally[name] == path.tally[name] for name in ("length", "time", "load"))

    for seed in range(10):
        path, random = empty_path(prizes.table), rng(seed)
        while not grow(prizes, path, new_lists(prizes), Choice(9), random, 1)[0]:
            check(path)
        while not space(prizes, path, math.inf, 0)[0]:
            check(path)
            swaps += 1
        insert_nearby(prizes, path, math.inf)
        check(path)
    assert swaps > 10


@pytest.mark.parametrize("matrix", [False, True])
@pytest.mark.parametrize("stops", [1, 40])
@pytest.mark.parametrize(
    "limits",
    [{"max_distance": 290}, {"max_distance": 150, "open_route": True}, {"max_duration": 290}],
)
def test_plans_are_lawful_and_each_method_builds_on_the_last(scatter, limits, stops, matrix):
    problem = for_profit(scatter(2, stops, 90, matrix=matrix), **limits)
    plans = [solved(problem, method) for method in METHODS]
    assert not any(route.broken for plan in plans for route in plan.routes)
    assert 0 < plans[0].value <= plans[1].value <= plans[2].value


def test_either_source_of_chance_helps_and_with_neither_it_is_the_local_search(scatter):
    problem = for_profit(scatter(3, 60, math.inf), max_distance=300)
    plain = solved(problem, "two-path-ls")
    assert solved(problem, "reactive-grasp", k_best=False).value > plain.value
    assert solved(problem, "reactive-grasp", reactive=False).value > plain.value
    neither = solved(problem, "reactive-grasp", k_best=False, reactive=False)
    assert neither.itineraries == plain.itineraries


def test_the_seed_decides_the_plan(scatter):
    problem = for_profit(scatter(3, 60, math.inf), max_distance=300)
    first, again, other = (solved(problem, "reactive-grasp", seed=seed) for seed in (1, 1, 2))
    assert first.itineraries == again.itineraries != other.itineraries


@pytest.mark.parametrize("method", METHODS)
def test_an_earlier_plan_is_cut_to_the_budget_and_never_worsened(scatter, method):
    problem = for_profit(scatter(3, 60, math.inf), max_distance=300)
    good = solved(problem, "reactive-grasp", seed=5)
    assert solved(problem, method, good.itineraries).value >= good.value
    assert solved(problem, method, [Itinerary(tuple(stop.id for stop in problem.stops))]).feasible


def test_a_second_vehicle_is_refused():
    problem = crossing(12, a=(5, 3, 1))
    with pytest.raises(InputError, match="at most 1 vehicle"):
        solved(replace(problem, fleet=[replace(problem.fleet[0], count=2)]), "two-path")


def test_the_winning_start_is_reported_before_and_after_its_local_search(scatter):
    problem = for_profit(scatter(3, 60), max_distance=250)
    built, improved = (solved(problem, name) for name in ("two-path", "two-path-ls"))
    assert improved.search.figures == {
        "before_descent": built.value,
        "after_descent": improved.value,
    }
    best = solved(problem, "reactive-grasp", starts=119, alphas=3)
    figures = best.search.figures
    assert figures["alpha"] in (0, 0.5, 1) and f"alpha of {figures['alpha']:g}" in best.remark
    assert figures["before_descent"] <= figures["after_descent"] == best.value > improved.value
    assert (best.search.iterations, best.search.cut_short) == (120, False)
