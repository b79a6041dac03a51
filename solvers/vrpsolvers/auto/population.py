"""Several short anneals, bred with each other.

An anneal settles its coarse structure early, and is luckier in some regions than in others.
Where the budget allows several, putting their best regions together beats one long anneal.
"""

import math
from collections import Counter
from collections.abc import Iterator

from vrpsolvers.auto.annealer import Annealer, Priced
from vrpsolvers.auto.crew import Crew, Spell
from vrpsolvers.auto.crossover import cross
from vrpsolvers.auto.regions import anneal_together

FOUNDERS = 6, 24  # at least and at most
FOUNDER_STEPS = 1.5, 30  # at least and at most, times the square of the number of stops
FOUNDING_SHARE = 0.5  # of an era
POLISH_SHARE = 0.04
CHILD_STEPS = 2500
CHILD_HEAT = 0.17, 0.03
MUTANT_HEAT = 0.5, 0.03  # for a child of two plans that are alike
# The search has converged when this many founders, or whole eras, end at the best cost.
AGREEING_FOUNDERS, AGREEING_ERAS = 10, 3
AGREEING_UNDER_RULES = 60  # founders; rules make deep hollows, in which many end that are not best


def is_affordable(crew: Crew) -> bool:
    if crew.instance.stops["fixed"].any():  # a child could lose its fixed stops
        return False
    least = FOUNDER_STEPS[0] * len(crew.instance.stops) ** 2
    return crew.steps_left() * FOUNDING_SHARE >= max(FOUNDERS[0], crew.run.threads) * least


def evolve(crew: Crew) -> Iterator[None]:
    """Era after era of founding and breeding, until they agree or the budget is spent."""
    threads, square = crew.run.threads, max(len(crew.instance.stops), 10) ** 2
    founded, bred = Counter[int](), Counter[int]()
    enough = AGREEING_UNDER_RULES if crew.instance.rules else AGREEING_FOUNDERS
    members = [] if crew.run.start is None else [crew.best]
    while (left := crew.steps_left()) >= 1 and bred[crew.best.cost] < AGREEING_ERAS:
        founders = min(left * FOUNDING_SHARE / (FOUNDER_STEPS[0] * square), FOUNDERS[1])
        waves = max(1, round(founders / threads))
        era = waves * threads * FOUNDER_STEPS[1] * square / FOUNDING_SHARE
        is_last = left < 1.5 * era
        for wave in range(waves):
            share = FOUNDING_SHARE / (waves - FOUNDING_SHARE * wave)  # of what is left
            steps = crew.steps_left() * share if is_last else era * FOUNDING_SHARE / waves
            yield from _found(crew, steps)
            newcomers = [annealer.best() for annealer in crew.annealers if annealer.has_best()]
            members += newcomers
            founded.update(member.cost for member in newcomers)
            if founded[crew.best.cost] >= enough:
                return
        if is_last:
            members += [crew.best] if all(m.cost != crew.best.cost for m in members) else []
            yield from _breed(crew, members, crew.steps_left() * (1 - 2 * POLISH_SHARE), True)
            yield from anneal_together(crew, crew.schedule(0.06, spells=5))
            return
        if members:
            yield from _breed(crew, members, era * (1 - FOUNDING_SHARE), False)
            bred[min(member.cost for member in members)] += 1
        members = []


def _found(crew: Crew, steps: float) -> Iterator[None]:
    """Each thread melts the best plan, and anneals it in its own way."""
    for annealer in crew.annealers:
        annealer.load(crew.best.visits)
    for at, spell in enumerate(crew.schedule(crew.parameters.start_heat, steps)):
        crew.each(_anneal, crew, spell, at == 1)
        for annealer in crew.annealers:
            if annealer.best_cost() < crew.best.cost:
                crew.offer(annealer.best())
        yield


def _anneal(annealer: Annealer, _: int, crew: Crew, spell: Spell, melted: bool) -> None:
    if melted:
        annealer.forget_best()
    annealer.run(*spell, crew.team.halt)


def _breed(crew: Crew, members: list[Priced], steps: float, is_last: bool) -> Iterator[None]:
    """Improve members with each other's routes. Ever fewer, the best, are worked on."""
    end, threads, began = crew.done + steps, crew.run.threads, crew.run.share(crew.done)
    while steps >= 1 and crew.steps_left() >= 1:
        # The last era is paced by the budget itself, since the forecast of steps may be off.
        spent = (crew.run.share(crew.done) - began) / max(1 - began, 1e-9) / (1 - 2 * POLISH_SHARE)
        if (left := 1 - spent if is_last else (end - crew.done) / steps) <= 0:
            return
        members.sort(key=lambda member: member.cost)
        among = max(threads, math.ceil(len(members) * left))
        hosts = (crew.generator.permutation(among)[:threads] % len(members)).tolist()
        spell = math.ceil(min(crew.spell_steps(), steps / 10 / threads))
        for host, child in zip(
            hosts, crew.each(_improve, crew, members, hosts, spell), strict=True
        ):
            if child.cost < members[host].cost and all(child.cost != m.cost for m in members):
                members[host] = child
                crew.offer(child)
        yield


def _improve(
    annealer: Annealer, thread: int, crew: Crew, members: list[Priced], hosts: list[int], steps: int
) -> Priced:
    at, generator = hosts[thread], annealer.generator
    host, children = members[at], max(1, round(steps / CHILD_STEPS))
    for _ in range(children):
        donor = members[(at + generator.integers(1, max(2, len(members)))) % len(members)]
        child = cross(host.visits, donor.visits, generator)
        annealer.load(child.visits if child else host.visits)
        if child:
            annealer.repair()
            annealer.focus(child.disturbed)
        hot, cold = CHILD_HEAT if child else MUTANT_HEAT
        annealer.run(crew.leg * hot, crew.leg * cold, steps // children, crew.team.halt)
        if annealer.best_cost() < host.cost:
            host = annealer.best()
        if crew.team.halt[0]:
            break
    return host
