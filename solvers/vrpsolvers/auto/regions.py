"""All threads annealing one plan, each in a region of whole routes that is cut anew every spell."""

from collections.abc import Iterable, Iterator

import numpy as np

from vrpsolvers.auto.annealer import Annealer, Priced
from vrpsolvers.auto.crew import Crew, Spell
from vrpsolvers.instance import LEFT_OUT, Instance, Visits, joined, route_count, vehicles_used
from vrpsolvers.legs import legs_between

ROUTES_A_REGION = 3  # at least; with fewer, too many moves would cross a border


def anneal_together(crew: Crew, spells: Iterable[Spell]) -> Iterator[None]:
    current = crew.best.visits
    for spell in spells:
        parts = min(crew.run.threads, route_count(current) // ROUTES_A_REGION)
        current = (
            _in_regions(crew, current, parts, spell)
            if parts > 1
            else _abreast(crew, current, spell)
        )
        yield


def _in_regions(crew: Crew, visits: Visits, parts: int, spell: Spell) -> Visits:
    regions = divide(crew.instance, visits, parts, crew.generator)
    used = [vehicles_used(crew.instance, region) for region in regions]
    spare = crew.instance.vehicles["count"] - sum(used)
    turn = crew.generator.integers(len(regions), size=len(spare))

    def job(annealer: Annealer, at: int) -> tuple[Priced, Priced]:
        annealer.load(regions[at], used[at] + (spare + (at + turn) % len(regions)) // len(regions))
        annealer.run(*spell, crew.team.halt)
        return annealer.current(), annealer.best()

    currents, bests = zip(*crew.each(job, threads=len(regions)), strict=True)
    if (cost := sum(best.cost for best in bests)) < crew.best.cost:
        crew.offer(Priced(joined([best.visits for best in bests]), cost))
    return joined([current.visits for current in currents])


def _abreast(crew: Crew, visits: Visits, spell: Spell) -> Visits:
    """With too few routes to share out, each thread tries the whole plan and the best goes on."""

    def job(annealer: Annealer, _: int) -> Priced:
        annealer.load(visits)
        annealer.run(*spell, crew.team.halt)
        return annealer.best()

    bests = crew.each(job)
    winner = min(range(len(bests)), key=lambda at: crew.annealers[at].standing())
    crew.offer(min(bests, key=lambda best: best.cost))
    return crew.annealers[winner].current().visits


def divide(
    instance: Instance, visits: Visits, parts: int, generator: np.random.Generator
) -> list[Visits]:
    """Regions of about equal size. Needs no coordinates: each cut runs between two random stops."""
    if parts == 1 or len(visits) < 2:
        return [visits]
    stops = visits["stop"]
    places = instance.stops["entry"][stops]
    poles = places[generator.integers(len(stops), size=(2, 1))]
    lean = np.subtract(*legs_between(instance.distances, poles, places))
    # A stop that is left out goes to a region on its own account.
    starts = np.flatnonzero((visits["route"] == stops) | (visits["route"] == LEFT_OUT))
    if len(starts) < 2:
        return [visits]
    sizes = np.diff(starts, append=len(stops))
    order = np.argsort(np.add.reduceat(lean, starts) / sizes, kind="stable")
    wanted = len(stops) * (parts // 2) / parts
    is_first = np.zeros(len(starts), bool)
    is_first[order[: 1 + np.abs(np.cumsum(sizes[order])[:-1] - wanted).argmin()]] = True
    first = np.repeat(is_first, sizes)
    return [
        *divide(instance, visits.compress(first), parts // 2, generator),
        *divide(instance, visits.compress(~first), parts - parts // 2, generator),
    ]
