"""Tidy routes: the measure against a naive one, the kernel against the measure, and the promise."""

import random
from dataclasses import replace
from itertools import combinations, groupby, pairwise, permutations

import numpy as np
import pytest

from tests.random_days import random_day
from tests.working_days import planned
from vrpsolvers.auto.parameters import AutoParameters
from vrpsolvers.auto.search.annealer import Annealer
from vrpsolvers.auto.search.parallel import Epoch
from vrpsolvers.auto.search.rich_annealer import RichAnnealer
from vrpsolvers.auto.search.tidying import Tidier
from vrpstudio.formats.project import Project
from vrpstudio.formats.reports.summaries import plan_json
from vrpstudio.model import (
    Depot,
    InputError,
    Itinerary,
    Objective,
    Problem,
    Stop,
    Vehicle,
    evaluate,
)
from vrpstudio.model.overlap import overlap, positions
from vrpstudio.solving import Settings, solve
from vrpstudio.solving.encoding import Encoding
from vrpstudio.travel import Globe, Matrix, Plane


def scattered(seed, stops=24, side=6, capacity=20, **vehicle):
    """On so small a grid, many stops are in line or at one place."""
    dice = random.Random(seed)
    spots = [(dice.randint(0, side), dice.randint(0, side)) for _ in range(stops)]
    stops = [Stop(str(at), *spot, demand=dice.randint(1, 9)) for at, spot in enumerate(spots)]
    fleet = [Vehicle(capacity=capacity, **vehicle)]
    return Problem(depots=[Depot("D", 0, 0)], stops=stops, fleet=fleet, travel=Plane(), tidy=True)


def turn(a, b, c):
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])


def is_inside(point, others):
    """No line through it and another has them all to one side."""
    lines = [other for other in others if other != point]
    sides = ([turn(point, other, each) for each in others] for other in lines)
    return bool(lines) and all(min(turns) < 0 < max(turns) for turns in sides)


def cross(a, b, c, d):
    return turn(a, b, c) * turn(a, b, d) < 0 and turn(c, d, a) * turn(c, d, b) < 0


@pytest.mark.parametrize("seed", range(40))
def test_the_measure_agrees_with_a_naive_one(seed):
    problem, dice = scattered(seed), random.Random(seed)
    cuts = [0, *sorted(dice.sample(range(1, 24), 5)), 24]
    routes = [problem.stops[first:last] for first, last in pairwise(cuts)]
    paths = [[spot for spot, _ in groupby((s.x, s.y) for s in route)] for route in routes]
    inside = sum(is_inside(spot, area) for path, area in permutations(paths, 2) for spot in path)
    pairs = combinations(paths, 2)
    crossings = sum(cross(*a, *b) for p, q in pairs for a in pairwise(p) for b in pairwise(q))
    plan = evaluate(problem, [Itinerary(tuple(stop.id for stop in route)) for route in routes])
    assert overlap(plan) == (inside, crossings)


def test_each_trip_has_its_own_area_even_across_the_date_line():
    spots = {"a": (179, 0), "b": (-179, 0), "c": (180, 2), "x": (179.9, 1)}
    stops = [Stop(id, *spot) for id, spot in spots.items()]
    fleet = [Vehicle("van", trips=2)]
    problem = Problem(depots=[Depot("D", 179, 5)], stops=stops, fleet=fleet, travel=Globe())
    assert overlap(planned(problem, "abc", "x")) == (1, 0)
    assert overlap(planned(problem, "abDc", "x")) == (0, 0)


@pytest.mark.parametrize("rules", [{}, {"trips": 3, "count": 3}])
@pytest.mark.parametrize("seed", range(6))
def test_the_kernel_s_running_count_is_the_plan_s_overlap(seed, rules):
    problem = scattered(seed, **rules)
    encoding = Encoding(problem)
    instance = encoding.instance()
    kind = RichAnnealer if instance.rules else Annealer
    annealer = kind(instance, AutoParameters(), np.random.default_rng(seed))
    first = annealer.repaired(next(annealer.first_plans())).visits
    hot = 3 * annealer.calibrate(first)
    tidier = Tidier(annealer, first, positions(problem)[encoding.indices], share=0.02)
    counts = []
    for _ in range(10):
        tidier.run(Epoch(hot, hot, 150), np.zeros(1, np.uint32))
        counts.append(tidier.tidying.areas.counts.overlap)
        plan = evaluate(problem, encoding.decode(annealer.current().visits))
        assert counts[-1] == overlap(plan).total
    assert len(set(counts)) > 1
    assert tidier.standing[0] == overlap(evaluate(problem, encoding.decode(tidier.tidiest()))).total


def test_tidying_halves_the_overlap_for_under_two_percent_and_a_project_remembers():
    problem = scattered(1, stops=120, side=1000, capacity=50)
    plan = solve(problem, Settings(iterations=200_000, threads=2))
    figures = plan_json(plan)
    assert figures["overlap"] <= figures["untidy_overlap"] / 2 and figures["untidy_overlap"] > 5
    assert plan.feasible and plan.value <= 1.02 * figures["untidy_value"]
    assert Project.of(plan).plan().untidy.value == plan.untidy.value


@pytest.mark.parametrize("seed", range(25))
def test_on_any_day_it_breaks_no_rule_and_loses_no_stop(seed):
    day = random_day(seed, 16, list(Objective)[seed % 4], streets=seed % 5 == 0)
    if day.matrix:
        day = replace(day, stops=[replace(s, x=at % 5, y=at % 7) for at, s in enumerate(day.stops)])
    plan = solve(replace(day, tidy=True), Settings(iterations=1500, threads=1))
    assert not any(route.broken for route in plan.routes)
    if untidy := plan.untidy:
        assert plan.missed <= untidy.missed and overlap(plan).total <= overlap(untidy).total
        assert plan.loss_from(untidy) <= 0.02 * abs(untidy.value)


def test_it_is_refused_by_other_methods_and_without_coordinates():
    with pytest.raises(InputError, match="cannot plan with tidy routes"):
        solve(scattered(0), Settings(algorithm="savings"))
    travel = Matrix(("D", "a"), np.array([[0.0, 1], [1, 0]]))
    with pytest.raises(InputError, match="a has no coordinates"):
        solve(Problem(depots=[Depot("D")], stops=[Stop("a")], travel=travel, tidy=True))
