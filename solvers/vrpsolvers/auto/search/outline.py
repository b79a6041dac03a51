"""The default solver's outline: how the budget is spent."""

from collections.abc import Generator, Iterator

from vrpsolvers.auto.corridors import suits_corridors
from vrpsolvers.auto.parameters import AutoParameters
from vrpsolvers.auto.search.annealer import Lean
from vrpsolvers.auto.search.packing import is_far_short, pack
from vrpsolvers.auto.search.parallel import ParallelSearch, anneal_together
from vrpsolvers.auto.search.population import evolve, is_affordable
from vrpsolvers.auto.search.tours import breed_tours, can_breed_tours
from vrpsolvers.contract import Run, Step
from vrpsolvers.instance import LEFT_OUT, Instance, route_count
from vrpsolvers.threads import ThreadPool

TRIAL_STEPS = 20_000
STEPS_TO_REHEAT = 1500  # for each stop; with fewer, a plan that was reheated would not recover
FRAGILITY, FRAGILITY_OF_CORRIDORS = 0.7, 0.3  # the power by which fewer steps lower the heat
LARGE = 1000  # stops; a larger plan must end colder, for all its parts to be at their best at once
STRICT = 500  # stops; a larger plan loses more in mending overloads than it gains by them
WARM_START = 0.3  # of the usual, so that an earlier plan is improved rather than replaced


def search(instance: Instance, parameters: AutoParameters, run: Run) -> Generator[Step, None, None]:
    with ThreadPool(run.threads, racing=run.iterations is None) as thread_pool:
        parallel = ParallelSearch(instance, parameters, run, thread_pool)
        yield Step(parallel.best.visits, 0)
        for _ in _outline(parallel):
            if run.share(parallel.done) >= 1:
                break
            yield Step(parallel.best.visits, parallel.done)
        parallel.top_up()
        yield Step(parallel.best.visits, parallel.done)


def _outline(parallel: ParallelSearch) -> Iterator[None]:
    stops = len(parallel.instance.stops)
    rules = parallel.instance.rules
    # Where penalties can soon make room they are quicker, so packing may wait for the trial.
    if packs_first := bool(rules and rules.day and rules.day.pairs):
        yield from pack(parallel)
    if packs_first and is_far_short(parallel):
        parallel.forbid_violations()
    # A short, cool anneal shows a good plan at once, and measures the speed.
    trial = min(20 * stops, TRIAL_STEPS, parallel.steps_left() / 20)
    yield from anneal_together(parallel, parallel.schedule(parallel.parameters.end_heat, trial))
    if rules and not packs_first:
        yield from pack(parallel)
    parallel.calibrate()
    if rules and is_far_short(parallel):
        parallel.forbid_violations()
    if can_breed_tours(parallel):
        yield from breed_tours(parallel)
        return
    if is_affordable(parallel):
        yield from evolve(parallel)
        return
    if stops >= STRICT and _has_room(parallel):
        parallel.forbid_violations()
    parallel.lean(Lean.BY_LOAD)
    cold = parallel.end_heat * min(1.0, LARGE / stops) ** 0.35
    yield from anneal_together(parallel, parallel.schedule(_heat(parallel), epochs=50, cold=cold))


def _heat(parallel: ParallelSearch) -> float:
    """At the start of one long anneal: as much as the plan has time to recover from."""
    instance = parallel.instance
    recovery = min(1.0, max(parallel.steps_left(), 1) / len(instance.stops) / STEPS_TO_REHEAT)
    if parallel.run.start is not None:
        return parallel.start_heat * min(recovery**FRAGILITY, WARM_START)
    fragility = FRAGILITY_OF_CORRIDORS if suits_corridors(instance) else FRAGILITY
    barrier = parallel.annealers[0].barrier() / parallel.leg * min(1.0, 3 * recovery)
    return max(parallel.start_heat * recovery**fragility, barrier)


def _has_room(parallel: ParallelSearch) -> bool:
    """Whether a stop can always start a new route, so that nothing hangs on a tight packing."""
    instance, visits = parallel.instance, parallel.best.visits
    rules = instance.rules
    is_loads_alone = not rules or (rules.day and rules.day.cargo and not rules.policy.timed)
    if not is_loads_alone or len(instance.vehicles) > 1 or (visits["route"] == LEFT_OUT).any():
        return False
    return bool(instance.vehicles[0]["count"] >= min(2 * route_count(visits), len(visits)))
