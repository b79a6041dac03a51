"""The kernel for one long tour, against plain recomputation."""

from itertools import permutations

import numpy as np
import pytest

from vrpsolvers.auto.tour.crossover import breed, count_edges
from vrpsolvers.auto.tour.state import new_population, new_workspace
from vrpsolvers.auto.tour.two_opt import descend
from vrpstudio.model import Depot, Problem, Stop, Vehicle
from vrpstudio.solving import Settings, compiling, solve
from vrpstudio.travel import Plane

SIZE = 12
MEMBERS = np.arange(SIZE, dtype=np.uint32)


def started(places, spread, seed=0):
    """With a `spread` of 0 most places coincide, and a small one makes far-flung clusters."""
    random = np.random.default_rng(seed)
    points = random.integers(3, size=(places, 2)) * 1000 + random.normal(0, spread, (places, 2))
    legs = np.linalg.norm(points[:, None] - points, axis=2).astype(np.int32)
    population, work = new_population(legs, SIZE), new_workspace(places, random)
    for tour in population.tours:
        tour[:] = random.permutation(places)
        count_edges(population, tour, 1)
    return population, work


def length(population, tour):
    assert sorted(tour) == list(range(len(population.legs)))
    return int(population.legs[tour, np.roll(tour, 1)].sum())


@pytest.mark.parametrize("spread", [0, 5, 500])
@pytest.mark.parametrize("places", [4, 5, 9, 40, 200])
def test_a_child_is_one_tour_and_gains_what_it_says(places, spread):
    population, work = started(places, spread)
    bred = 0
    for shift in range(60):
        breed(population, work, MEMBERS, np.roll(MEMBERS, 1 + shift % (SIZE - 1)))
        for member in np.flatnonzero(population.gains):
            old, new = population.tours[member], population.offspring[member]
            assert length(population, old) - length(population, new) == population.gains[member] > 0
            count_edges(population, old, -1)
            count_edges(population, new, 1)
            old[:], bred = new, bred + 1
    assert bred and population.uses.sum() == SIZE * places


def test_two_opt_shortens_a_tour_and_breeding_finds_the_best():
    population, work = started(8, 500)
    for tour in population.tours:
        before = length(population, tour)
        descend(population, work, tour)
        assert length(population, tour) < before
    breed(population, work, MEMBERS, np.roll(MEMBERS, 1))
    best = min(length(population, np.array([0, *rest])) for rest in permutations(range(1, 8)))
    lengths = [length(population, tour) for tour in population.tours]
    assert min(lengths - population.gains) == best


@pytest.mark.parametrize("threads", [1, 3])
def test_a_long_tour_is_bred_to_its_best_and_repeatably(threads):
    stops = [Stop(f"{x},{y}", x, y) for x in range(20) for y in range(20) if x or y]
    problem = Problem(depots=[Depot("D", 0, 0)], stops=stops, fleet=[Vehicle()], travel=Plane())
    assert compiling.variant_of(problem) == "auto+tour"
    first, again = (solve(problem, Settings(iterations=150_000, threads=threads)) for _ in range(2))
    assert first.feasible and first.value == pytest.approx(400)
    assert first.itineraries == again.itineraries
