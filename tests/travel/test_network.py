import math
from dataclasses import replace
from itertools import combinations, product

import numpy as np
import pytest

from tests.model.builders import street, town_of
from tests.random_problems import random_problem
from tests.streets import with_streets
from vrpstudio.model import InputError, Street
from vrpstudio.travel import Network, graph


def grid(size):
    pairs = [
        (f"{x},{y}", f"{x + dx},{y + dy}")
        for x, y, (dx, dy) in product(range(size), range(size), [(0, 1), (1, 0)])
        if max(x + dx, y + dy) < size
    ]
    return Network([Street(f"{a}-{b}", start=a, end=b, length=10) for a, b in pairs])


def test_distances_and_paths_agree_with_floyd_and_warshall():
    for seed in range(30):
        network = random_problem(seed, 5, streets=True).travel
        labels = network.graph.labels
        least = {(a, b): 0 if a == b else math.inf for a, b in product(labels, repeat=2)}
        for s in network.streets:
            for pair in [(s.start, s.end), (s.end, s.start)][: 2 - s.one_way]:
                least[pair] = min(least[pair], s.length)
        for via, a, b in product(labels, repeat=3):
            least[a, b] = min(least[a, b], least[a, via] + least[via, b])
        for (a, b), length in least.items():
            sites, path = network.locate([network.depot(a), network.depot(b)]), network.path(a, b)
            assert network.distances(sites[:1], sites[1:]) == length
            if length < math.inf:
                assert sum(passage.street.length for passage in path) == length
                ends = [street.junctions(turned) for street, turned in path]
                assert [a, *(end for _, end in ends)] == [*(start for start, _ in ends), b]


def test_far_junctions_are_as_exact_as_near_ones_whichever_is_asked_first():
    network = grid(20)
    sites = network.locate([network.depot(label) for label in network.graph.labels])
    blocks = [sum(map(int, label.split(","))) for label in network.graph.labels]
    assert network.distances(sites[:1], sites[1:2]) == 10
    assert len(network.path("0,0", "19,19")) == 38
    assert network.distances(sites, sites[:1]).tolist() == [10 * n for n in blocks]
    assert network.distances(sites[:, None], sites)[:, 0].tolist() == [10 * n for n in blocks]


def test_an_edit_of_a_demand_keeps_the_ways_and_one_of_a_length_does_not():
    problem = town_of(street("a", "12", 3), street("b", "23", 4))
    a, b = problem.stops
    edited = with_streets(problem, [replace(a, demand=(5,)), replace(b, required=False)])
    assert edited.travel.graph is problem.travel.graph
    assert [stop.id for stop in edited.stops] == ["a"]
    assert with_streets(problem, [replace(a, length=4), b]).travel.graph is not problem.travel.graph


def test_too_many_junctions_are_refused_with_the_limit(monkeypatch):
    monkeypatch.setattr(graph, "MOST_JUNCTIONS", 8)
    with pytest.raises(InputError, match="9 junctions, and the most that can be planned is 8"):
        grid(3).locate([])


def test_coordinates_are_used_only_when_every_junction_has_them():
    problem = town_of(street("a", "12", 3))
    some, both = {"1": (0.0, 0.0)}, {"1": (0.0, 0.0), "2": (7.0, 1.0)}
    assert replace(problem, travel=Network(problem.stops, some)).coordinates == "none"
    assert replace(problem, travel=Network(problem.stops, both)).coordinates == "planar"
    assert Network(problem.stops, both).layout == both


@pytest.mark.parametrize("size", [5, 25])
def test_a_grid_is_drawn_unfolded_with_streets_near_their_length(size):
    network = grid(size)
    lengths = [math.dist(network.layout[s.start], network.layout[s.end]) for s in network.streets]
    assert 7 < min(lengths) <= max(lengths) < 16
    spots = np.array(list(network.layout.values())) @ [1, 1j]
    assert np.sort(abs(spots[:, None] - spots), axis=1)[:, 1].min() > 7


def test_islands_loops_and_streets_of_no_length_keep_their_junctions_apart():
    streets = [("a", "12", 0), ("b", "23", 5), ("c", "44", 2), ("d", "56", 5), ("e", "77", 1)]
    layout = Network([street(*fields) for fields in streets]).layout
    assert len(layout) == 7
    assert min(math.dist(a, b) for a, b in combinations(layout.values(), 2)) > 1
