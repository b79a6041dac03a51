"""The default solver's outline: how the budget is spent."""

from collections.abc import Generator, Iterator

from vrpsolvers.auto.crew import Crew
from vrpsolvers.auto.parameters import AutoParameters
from vrpsolvers.auto.population import evolve, is_affordable
from vrpsolvers.auto.regions import anneal_together
from vrpsolvers.contract import Run, Step
from vrpsolvers.instance import LEFT_OUT, Instance, route_count
from vrpsolvers.threads import Team

TRIAL_STEPS = 20_000
STEPS_TO_MELT = 1500  # for each stop; with fewer, a plan that was melted would not set again
LARGE = 1000  # stops; a larger plan must end colder, for all its parts to be at their best at once
STRICT = 500  # stops; a larger plan loses more in mending overloads than it gains by them
WARM_START_HEAT = 0.3  # of the usual, so that an earlier plan is improved rather than replaced


def search(instance: Instance, parameters: AutoParameters, run: Run) -> Generator[Step, None, None]:
    with Team(run.threads, racing=run.iterations is None) as team:
        crew = Crew(instance, parameters, run, team)
        yield Step(crew.best.visits, 0)
        for _ in _outline(crew):
            if run.share(crew.done) >= 1:
                break
            yield Step(crew.best.visits, crew.done)
        crew.top_up()
        yield Step(crew.best.visits, crew.done)


def _outline(crew: Crew) -> Iterator[None]:
    stops = len(crew.instance.stops)
    # A short, cool anneal shows a good plan at once, and measures the speed.
    trial = min(20 * stops, TRIAL_STEPS, crew.steps_left() / 20)
    yield from anneal_together(crew, crew.schedule(crew.parameters.end_heat, trial))
    crew.calibrate()
    if is_affordable(crew):
        yield from evolve(crew)
        return
    if stops >= STRICT and _has_room(crew):
        for annealer in crew.annealers:
            annealer.forbid_overload()
    melt = min(1.0, max(crew.steps_left(), 1) / stops / STEPS_TO_MELT) ** 0.7
    if crew.run.start is not None:
        melt = min(melt, WARM_START_HEAT)
    chill = min(1.0, LARGE / stops) ** 0.35
    hot, cold = crew.parameters.start_heat * melt, crew.parameters.end_heat * chill
    yield from anneal_together(crew, crew.schedule(hot, spells=50, cold=cold))


def _has_room(crew: Crew) -> bool:
    """Whether a stop can always start a new route, so that nothing hangs on a tight packing."""
    instance, visits = crew.instance, crew.best.visits
    if instance.rules or (visits["route"] == LEFT_OUT).any():
        return False
    return bool(instance.vehicles[0]["count"] >= min(2 * route_count(visits), len(visits)))
