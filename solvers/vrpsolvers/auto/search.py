"""The default solver's outline."""

import math
from collections.abc import Iterator

import numpy as np

from vrpsolvers.auto.annealer import Annealer
from vrpsolvers.auto.parameters import AutoParameters
from vrpsolvers.contract import Run, Step
from vrpsolvers.instance import LEFT_OUT, Instance, Visits
from vrpsolvers.legs import legs_between
from vrpsolvers.savings import savings

STEPS = 15_000


def search(instance: Instance, parameters: AutoParameters, run: Run) -> Iterator[Step]:
    annealer = Annealer(instance, parameters, np.random.default_rng(run.seed))
    annealer.load(
        savings(instance) if run.start is None else run.start, instance.vehicles[0]["count"]
    )
    annealer.repair()
    best, done = annealer.best(), 0
    yield Step(best.visits, done)
    scale, halt = typical_leg(instance, best.visits), np.zeros(1, np.uint32)
    hot, cold = scale * parameters.start_heat, scale * parameters.end_heat
    while (share := run.share(done)) < 1:
        steps = (
            min(STEPS, run.iterations - done, run.iterations // 50 + 1) if run.iterations else STEPS
        )
        done += annealer.run(hot * (cold / hot) ** share, steps, halt)
        if annealer.work.best.totals.cost < best.cost:
            best = annealer.best()
        yield Step(best.visits, done)


def typical_leg(instance: Instance, visits: Visits) -> float:
    """The geometric mean of the mean leg and the mean leg between two stops."""
    served = visits[visits["route"] != LEFT_OUT]
    stops, first = served["stop"], served["stop"] == served["route"]
    inner = legs_between(instance.distances, stops[:-1], stops[1:])[~first[1:]]
    at_ends = instance.stops["remoteness"][
        np.concatenate([stops[first], stops[np.roll(first, -1)]])
    ]
    mean = (inner.sum() + at_ends.sum() / 2) / max(len(inner) + len(at_ends), 1)
    return max(math.sqrt(mean * inner.mean()) if inner.any() else mean, 1.0)
