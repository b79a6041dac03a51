"""The methods of Hafedh and Hasan, and of C-Parent, through `solve`."""

from dataclasses import replace
from threading import Event

import pytest

from vrpsolvers.contract import Run
from vrpstudio.model import Depot, Itinerary, Problem, Stop, Vehicle
from vrpstudio.solving import Settings, solve
from vrpstudio.solving.catalogue import ALGORITHMS, CONSTRUCTIONS, METAHEURISTICS
from vrpstudio.solving.encoding import Encoding
from vrpstudio.travel import Plane

every_method = pytest.mark.parametrize("name", [a.name for a in CONSTRUCTIONS + METAHEURISTICS])


def solved(problem, name, start=None, iterations=400, threads=2, seed=0, **params):
    settings = Settings(name, params, iterations=iterations, threads=threads, seed=seed)
    return solve(problem, settings, start=start)


def steps(problem, name, **params):
    algorithm = ALGORITHMS[name]
    return list(
        algorithm.search()(Encoding(problem).instance(), algorithm.configured(params), Run())
    )


@every_method
@pytest.mark.parametrize("matrix", [False, True])
def test_every_stop_is_served_lawfully(scatter, name, matrix):
    for stops, capacity in (1, 30), (2, 12), (30, 30), (20, float("inf")):
        assert solved(scatter(stops, stops, capacity, matrix=matrix), name).feasible


@every_method
@pytest.mark.parametrize("matrix", [False, True])
def test_a_small_fleet_is_filled_and_the_rest_left_out(scatter, name, matrix):
    plan = solved(scatter(1, 30, vehicles=3, matrix=matrix), name)
    assert len(plan.routes) == 3
    assert not any(route.broken for route in plan.routes)
    room = 30 - min(sum(stop.amount() for stop in route.stops) for route in plan.routes)
    assert min(left.stop.amount() for left in plan.unserved) > room


@every_method
@pytest.mark.parametrize(("matrix", "limit"), [(False, 260), (True, 130)])
def test_the_limit_on_duration_counts_service(scatter, name, matrix, limit):
    free = scatter(2, 30, capacity=100, matrix=matrix)
    free = replace(
        free, stops=[replace(stop, service=10 + at % 3) for at, stop in enumerate(free.stops)]
    )
    plan = solved(replace(free, fleet=[Vehicle(capacity=100, max_duration=limit)]), name)
    assert plan.feasible
    assert max(route.duration for route in solved(free, name).routes) > limit


@every_method
def test_a_run_can_be_repeated_even_from_a_plan_that_breaks_the_rules(scatter, name):
    problem = scatter(3, 40)
    start = [Itinerary(tuple(stop.id for stop in problem.stops[:30]))]
    first, again = (solved(problem, name, start, threads=3, seed=5) for _ in range(2))
    assert first.feasible
    assert first.itineraries == again.itineraries


@pytest.mark.parametrize("name", ["mi-its", "random-savings", "genetic"])
def test_the_seed_matters_and_the_threads_do_not(scatter, name):
    problem = scatter(4, 60)
    alone = solved(problem, name, threads=1).value
    assert solved(problem, name, threads=3).value == alone
    assert solved(problem, name, seed=1).value != alone


@pytest.mark.parametrize("name", ["genetic", "tabu"])
def test_a_search_continues_from_an_earlier_plan(scatter, name):
    problem = scatter(5, 40)
    earlier = solved(problem, "tabu", iterations=3000)
    assert solved(problem, name, iterations=1).value > earlier.value
    assert solved(problem, name, earlier.itineraries, iterations=1).value == pytest.approx(
        earlier.value
    )


def test_holmes_parker_undoes_a_greedy_first_join():
    stops = [Stop(str(at), 10, y, demand=1) for at, y in enumerate([-4, -1, 1, 3.8], 1)]
    problem = Problem(
        depots=[Depot("0", 0, 0)], stops=stops, fleet=[Vehicle(capacity=2)], travel=Plane()
    )
    for name, pair in ("savings", {"2", "3"}), ("holmes-parker", {"1", "2"}):
        assert pair in [set(route.stops) for route in solved(problem, name).itineraries]


def test_each_method_stops_by_its_own_rule(scatter):
    problem = scatter(6, 12)
    assert steps(problem, "pii-cn")[-1].iterations == 12
    assert steps(problem, "mi-its", rounds=3)[-1].iterations == 36
    assert steps(problem, "genetic", population=10, generations=3, elite=0.2)[-1].iterations == 34


@pytest.mark.parametrize(
    ("params", "seed"),
    [
        ({"distance_weights": "1", "demand_weights": "0"}, "far"),
        ({"distance_weights": "1", "demand_weights": "0.5"}, "far"),
        ({"distance_weights": "1", "demand_weights": "2"}, "large"),
        ({"distance_weights": "1", "demand_weights": "0.5", "relative": True}, "large"),
        ({"distance_weights": "1", "demand_weights": "0", "shifted": True}, "large"),
    ],
)
def test_own_weights_count_in_the_users_units(params, seed):
    stops = [
        Stop("small", 90, 0, demand=1.5),
        Stop("large", 90, 0, demand=9.5),
        Stop("far", 100, 0, demand=1.5),
    ]
    fleet = [Vehicle(capacity=9.5, count=1)]
    problem = Problem(depots=[Depot("0", 0, 0)], stops=stops, fleet=fleet, travel=Plane())
    plan = solved(problem, "wsi-gs", **{"shifted": False} | params)
    assert seed in plan.route_of
    assert plan.search.figures["demand_weight"] == float(params["demand_weights"])


def test_the_grid_search_reports_the_weights_that_give_its_plan(scatter):
    problem = scatter(6, 40)
    plan = solved(problem, "wsi-gs")
    own = {f"{name}s": weight for name, weight in plan.search.figures.items()}
    assert (plan.search.iterations, len(own)) == (25, 2)
    assert solved(problem, "wsi-gs", **own).value == plan.value
    assert plan.remark.startswith("The best weights were")


def test_a_method_says_how_far_it_went_and_what_stopped_it(scatter):
    problem, stop = scatter(6, 12), Event()
    whole = solved(problem, "mi-its", iterations=36, rounds=3)
    assert (whole.search.cut_short, whole.remark) == (
        False,
        "It met its stopping rule after 36 iterations.",
    )
    short = solved(problem, "mi-its", iterations=35, rounds=3)
    assert short.remark.startswith("The limit on iterations stopped it after 35 iterations, ")
    assert short.remark.endswith("short of the 36 of its stopping rule.")
    for name, end in (
        ("genetic", "the 19,200 of its stopping rule."),
        ("tabu", "the paper's 60 s."),
        ("holmes-parker", "was met."),
    ):
        late = solve(problem, Settings(name, time=1e-9))
        assert late.search.cut_short and late.search.iterations > 0
        assert late.remark.startswith("The time ran out") and late.remark.endswith(end)
    assert not solve(problem, Settings("savings", time=1e-9)).search.cut_short
    assert not solve(problem, Settings("holmes-parker", time=600)).search.cut_short
    stop.set()
    assert solve(problem, Settings("genetic"), stop=stop).remark.startswith("It was stopped")


def test_a_single_start_is_the_first_stop_in_the_list():
    stops = [Stop(str(x), x, x, demand=1) for x in (5, 1, 9)]
    fleet = [Vehicle(capacity=1, count=1)]
    problem = Problem(depots=[Depot("0", 0, 0)], stops=stops, fleet=fleet, travel=Plane())
    assert solved(problem, "ssr").itineraries[0].stops == ("5",)
