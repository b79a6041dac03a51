"""Each kernel's running totals and predicted gains, against plain recomputation."""

import re
from dataclasses import replace

import numpy as np
import pytest

from vrpsolvers.auto.corridors import corridors
from vrpsolvers.auto.parameters import AutoParameters
from vrpsolvers.auto.search.anneal import anneal
from vrpsolvers.auto.search.annealer import Annealer
from vrpsolvers.auto.search.mixes import shaken
from vrpsolvers.auto.search.parallel import divide
from vrpsolvers.auto.search.population import cross
from vrpsolvers.auto.search.rich_annealer import RichAnnealer
from vrpsolvers.instance import LEFT_OUT, REQUIRED, routes_of, vehicles_used, visits_of
from vrpsolvers.legs import legs_between
from vrpsolvers.savings import savings
from vrpstudio.model import Depot, Problem, Stop, Vehicle
from vrpstudio.solving.distances import measure, neighbours
from vrpstudio.solving.encoding import Encoding
from vrpstudio.travel import Globe, Plane, Rounding

GO = np.zeros(1, np.uint32)


def recomputed(instance, visits):
    """(cost, overload)"""
    table, depot = instance.distances.outward.astype(int), len(instance.stops)
    routes = [stops for _, stops in routes_of(visits)]
    cost = sum(table[[depot, *stops], [*stops, depot]].sum() for stops in routes)
    loads = np.array([instance.stops["demand"][stops].sum() for stops in routes])
    overload = np.maximum(loads - instance.vehicles[0]["capacity"], 0).sum()
    return cost + REQUIRED * np.count_nonzero(visits["route"] == LEFT_OUT), overload


def started(instance, seed=0):
    annealer = Annealer(instance, AutoParameters(), np.random.default_rng(seed))
    annealer.load(savings(instance))
    annealer.repair()
    annealer.calibrate(annealer.best().visits)
    return annealer


@pytest.mark.parametrize("matrix", [False, True])
@pytest.mark.parametrize(("capacity", "vehicles"), [(25, None), (200, None), (60, 5), (999, 1)])
def test_running_totals_equal_a_recomputation(scatter, capacity, vehicles, matrix):
    instance = Encoding(scatter(1, 70, capacity, vehicles, matrix)).instance()
    annealer, temperature = started(instance), float(instance.distances.outward.mean())
    for _ in range(150):
        annealer.run(temperature, temperature / 10, 40, GO)
        current, best = annealer.current(), annealer.best()
        assert sorted(current.visits["stop"]) == sorted(best.visits["stop"]) == list(range(70))
        assert recomputed(instance, current.visits) == (current.cost, annealer.standing()[0])
        assert recomputed(instance, best.visits) == (best.cost, 0)
        assert len(routes_of(current.visits)) <= (vehicles or 70)


@pytest.mark.parametrize("rules", [False, True])
def test_the_annealing_loop_counts_no_references_and_calls_no_helper(scatter, rules):
    instance = Encoding(replace(scatter(1, 10), balance=float(rules))).instance()
    kind = RichAnnealer if rules else Annealer
    annealer = kind(instance, AutoParameters(), np.random.default_rng(0))
    fresh = type(anneal)(anneal.py_func, options=anneal.targetoptions)  # a cached one is opaque
    fresh(instance, annealer.state, annealer.cache, 0, GO)
    code = fresh.inspect_llvm(fresh.signatures[0])
    loop = re.search(r"define [^\n]*@_ZN10vrpsolvers4auto6search6anneal6anneal.*?\n}", code, re.S)[
        0
    ]
    assert not re.findall(r"call [^\n]*@(?:NRT_|_ZN10vrpsolvers)", loop)


@pytest.mark.parametrize("matrix", [False, True])
def test_savings_equals_a_naive_version(scatter, matrix):
    instance = Encoding(scatter(2, 25, 40, matrix=matrix)).instance()
    table, demand = instance.distances.outward.astype(int), instance.stops["demand"]
    pairs = [(a, b) for a in range(25) for b in instance.near[a].tolist()]
    routes = [[stop] for stop in range(25)]
    for a, b in sorted(pairs, key=lambda p: table[p] - table[p[0], 25] - table[25, p[1]]):
        one, other = (next(route for route in routes if stop in route) for stop in (a, b))
        first = one[::-1] if one[0] == a and not matrix else one
        second = other[::-1] if other[-1] == b and not matrix else other
        if (
            one is not other
            and (first[-1], second[0]) == (a, b)
            and demand[one + other].sum() <= 40
        ):
            routes = [r for r in routes if r not in (one, other)] + [first + second]
    naive = visits_of([(0, route) for route in routes], 25)
    assert recomputed(instance, savings(instance)) == recomputed(instance, naive)


def test_a_child_has_every_stop_once_and_some_routes_of_each_parent(scatter):
    instance, random = Encoding(scatter(3, 120)).instance(), np.random.default_rng(0)
    host, donor = started(instance, 1), started(instance, 2)
    donor.run(1e8, 1e7, 5000, GO)
    parents = [host.current().visits, donor.current().visits]
    of_host, of_donor = ({tuple(stops) for _, stops in routes_of(p)} for p in parents)
    for _ in range(20):
        child = cross(*parents, random).visits
        routes = {tuple(stops) for _, stops in routes_of(child)}
        assert sorted(child["stop"]) == list(range(120))
        assert routes & (of_donor - of_host)
        assert routes & of_host
    assert cross(parents[0], parents[0], random) is None


@pytest.mark.parametrize("parts", [2, 3, 5])
def test_regions_hold_whole_routes_and_are_of_like_size(scatter, parts):
    instance = Encoding(scatter(4, 300)).instance()
    visits = savings(instance)
    regions = divide(instance, visits, parts, np.random.default_rng(0))
    assert sorted(r for region in regions for r in routes_of(region)) == sorted(routes_of(visits))
    assert all(abs(len(region) - 300 / parts) < 12 for region in regions)


@pytest.mark.parametrize("rounding", list(Rounding))
@pytest.mark.parametrize("kind", [Plane, Globe])
def test_measured_legs_equal_the_tabled_ones(scatter, kind, rounding):
    problem = scatter(5, 40)
    places = [replace(place, x=place.x / 10, y=place.y / 10) for place in problem.places]
    travel, everywhere = kind(rounding), np.arange(41)
    sites = travel.locate(places)
    for as_points in False, True:
        distances, scale, _ = measure(travel, sites, as_points)
        near = neighbours(Encoding(problem).instance().stops, distances, None)
        legs = legs_between(distances, everywhere[:, None], everywhere) / scale
        real = travel.distances(sites[:, None], sites)
        assert legs == pytest.approx(real, abs=1e-4)
        assert (near != everywhere[:40, None]).all()
        assert (np.diff(np.take_along_axis(real[:40], near.astype(int), 1)) >= -1e-4).all()


@pytest.mark.parametrize("capacity", [50, 120, 900])
def test_corridors_serve_every_stop_once_within_capacity(scatter, capacity):
    instance = Encoding(scatter(4, 400, capacity), as_points=True).instance()
    routes, demand = routes_of(corridors(instance)), instance.stops["demand"]
    assert sorted(stop for _, stops in routes for stop in stops) == list(range(400))
    assert max(demand[stops].sum() for _, stops in routes) <= instance.vehicles[0]["capacity"]
    assert len(routes) <= 1.05 * demand.sum() / instance.vehicles[0]["capacity"] + 1


def test_a_corridor_takes_the_stops_on_its_way():
    """Four spokes, each of which fills a vehicle."""
    ends = [(1, 0), (0, 1), (-1, 0), (0, -1)]
    places = [(x * far, y * far) for x, y in ends for far in range(10, 101, 10)]
    stops = [Stop(str(at), *place, demand=1) for at, place in enumerate(places)]
    problem = Problem(
        depots=[Depot("d", 0, 0)], stops=stops, fleet=[Vehicle(capacity=10)], travel=Plane()
    )
    routes = routes_of(corridors(Encoding(problem, as_points=True).instance()))
    spokes = [list(range(at, at + 10)) for at in range(0, 40, 10)]
    assert sorted(sorted(stops) for _, stops in routes) == spokes


def test_a_shaken_plan_keeps_to_the_fleet_and_has_other_vehicles(scatter):
    fleet = [Vehicle(id=str(size), capacity=size, count=4) for size in (40, 60, 90)]
    instance = Encoding(replace(scatter(5, 60), fleet=fleet)).instance()
    random = np.random.default_rng(0)
    annealer = RichAnnealer(instance, AutoParameters(), random)
    annealer.load(next(annealer.first_plans()))
    annealer.repair()
    plan = annealer.best().visits
    mixes = {tuple(vehicles_used(instance, shaken(instance, plan, random))) for _ in range(50)}
    assert annealer.has_mixed_fleet
    assert len(mixes) > 5
    assert np.max(list(mixes)) == 4
