"""What a kernel predicts that an insertion will cost is what the plan then changes by."""

from dataclasses import replace

import numba
import numpy as np
import pytest

from tests.random_problems import random_problem
from vrpsolvers.auto.core.links import cut, insert, keep, worsening
from vrpsolvers.auto.core.order import NODE_BITS, tail_of
from vrpsolvers.auto.core.state import UNASSIGNED
from vrpsolvers.auto.parameters import AutoParameters
from vrpsolvers.auto.plain import best_insertion
from vrpsolvers.auto.rich.cache import mark_changes, update
from vrpsolvers.auto.rich.insertion import insertion_cost
from vrpsolvers.auto.rich.step import loss, place
from vrpsolvers.auto.search.annealer import Annealer, RichAnnealer
from vrpsolvers.stacks import clear
from vrpstudio.solving.encoding import Encoding

GO = np.zeros(1, np.uint32)


@numba.njit
def reinsert_plain(instance, state, stop):
    clear(state.removed)
    clear(state.seams)
    cut(instance, state, stop, 1)
    before, chosen = worsening(state), best_insertion(instance, state, stop, 10)
    insert(instance, state, stop, tail_of(chosen))
    change = worsening(state) - before
    keep(state)
    return chosen >> NODE_BITS, change


@numba.njit
def move_rich(instance, state, cache, stop, tail):
    clear(state.removed)
    clear(state.seams)
    cut(instance, state, stop, 1)
    mark_changes(state, cache)
    update(instance, state, cache)
    before = loss(state, cache)
    predicted = insertion_cost(instance, state, cache, stop, tail, np.inf)
    place(instance, state, cache, stop, tail)
    change = loss(state, cache) - before
    keep(state)
    return predicted, change


def shaken(annealer):
    """With a plan that breaks some constraints."""
    annealer.load(annealer.first_plan())
    annealer.repair()
    temperature = annealer.calibrate(annealer.best().visits)
    annealer.run(3 * temperature, 3 * temperature, 200, GO)
    annealer.load(annealer.current().visits)
    return annealer


@pytest.mark.parametrize("matrix", [False, True])
@pytest.mark.parametrize(("capacity", "vehicles"), [(25, None), (60, 5), (999, 1)])
def test_plain(scatter, capacity, vehicles, matrix):
    instance = Encoding(scatter(1, 70, capacity, vehicles, matrix)).instance()
    state = shaken(Annealer(instance, AutoParameters(), np.random.default_rng(0))).state
    for stop in range(70):
        predicted, change = reinsert_plain(instance, state, stop)
        assert predicted == pytest.approx(change, abs=1)  # a penalty is rounded down


@pytest.mark.parametrize(
    ("objective", "streets"),
    [("cost", False), ("waiting", False), ("profit", False), ("cost", True)],
)
def test_rich(objective, streets):
    tried = 0
    for seed in range(25):
        problem, rng = random_problem(seed, 20, objective, streets), np.random.default_rng(seed)
        fleet = [replace(vehicle, fixed_cost=1.0) for vehicle in problem.fleet]
        if (encoding := Encoding(replace(problem, fleet=fleet))).is_empty:
            continue
        instance = encoding.instance()
        if objective == "waiting" and instance.rules.policy.windows:
            continue  # where the latency is only an estimate
        annealer = shaken(RichAnnealer(instance, AutoParameters(), rng))
        annealer.cache.params.distance_weight = 0

        for stop, tail in rng.integers(len(instance.stops), size=(40, 2)).tolist():
            if stop != tail and annealer.state.current.nodes["route"][tail] != UNASSIGNED:
                predicted, change = move_rich(instance, annealer.state, annealer.cache, stop, tail)
                assert predicted == pytest.approx(change, abs=2, rel=1e-9), seed
                tried += 1
    assert tried > 200
