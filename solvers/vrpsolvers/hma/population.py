"""The route-based crossover, RBX (section 3.3), and the quality-and-distance pool."""

import numpy as np
from numpy.typing import NDArray

from vrpsolvers.compiled import helper, kernel
from vrpsolvers.hma.arcs import DEPOT, Sequence, Solution, arcs_of, routes_in, table_of
from vrpsolvers.hma.moves import detour, insert
from vrpsolvers.hma.parameters import HmaParameters, Replacement
from vrpsolvers.hma.plan import (
    UNSERVED,
    WorkingSolution,
    append,
    empty,
    keep,
    lift,
    load,
    spare_route,
)
from vrpsolvers.hma.scanning import FAR
from vrpsolvers.instance import Indices, Instance
from vrpsolvers.randomness import below

TRIALS_A_MEMBER = 3
Links = NDArray[np.int64]


def cross(
    plan: WorkingSolution, first: Sequence, second: Sequence, generator: np.random.Generator
) -> None:
    """Make `plan` a copy of `first` in which a route of `second` replaces one of its own."""
    load(plan, first)
    donors = routes_in(second)
    replaced = int(plan.totals.tasks + generator.integers(np.count_nonzero(first == DEPOT)))
    replace_route(plan, replaced, donors[generator.integers(len(donors))])
    serve_the_rest(plan, generator)


def serve_the_rest(plan: WorkingSolution, generator: np.random.Generator) -> None:
    """Step 3: in random order, each unserved task goes where it fits and adds least."""
    unserved = np.flatnonzero(plan.nodes["route"][: plan.totals.tasks] == UNSERVED)
    _insert_each(plan, generator.permutation(unserved).astype(np.uint32))


@kernel
def replace_route(plan: WorkingSolution, route: int, donor: Sequence) -> None:
    """Steps 1 and 2: a task that would be served twice goes from where that saves more."""
    empty(plan, route)
    legs = plan.legs
    for at in range(len(donor)):
        arc, node = plan.arcs[donor[at]], plan.nodes[donor[at] >> 1]
        if node.route != UNSERVED:
            origin = plan.nodes[route].origin
            target = plan.arcs[donor[at + 1]].entry if at + 1 < len(donor) else plan.totals.depot
            saved = legs[origin, arc.entry] + legs[arc.exit, target] - legs[origin, target]
            if saved > node.leg_in + node.leg_out - legs[node.origin, node.target]:
                continue
            lift(plan, donor[at] >> 1)
        append(plan, donor[at], route)


@kernel
def _insert_each(plan: WorkingSolution, tasks: Indices) -> None:
    for at in range(len(tasks)):
        insert(plan, tasks[at], _cheapest_anchor(plan, tasks[at]))
    plan.totals.effort -= len(tasks) * plan.totals.nodes
    keep(plan)


@helper
def _cheapest_anchor(plan: WorkingSolution, task: int) -> int:
    """Ties fall at random. A task that fits nowhere gets a new route."""
    node, least, chosen, ties = plan.nodes[task], FAR, 0, 0
    for anchor in range(plan.totals.nodes):
        place = plan.nodes[anchor]
        if place.route == UNSERVED:
            continue
        if plan.nodes[place.route].load + node.demand > plan.totals.capacity:
            continue
        added = detour(plan, place.exit, node, place.target) - place.leg_out
        if added <= least:
            least, ties = added, ties + 1 if added == least else 1
            if below(plan.rng, ties) == 0:
                chosen = anchor
    return chosen if ties else spare_route(plan)


class Pool:
    def __init__(self, instance: Instance, parameters: HmaParameters) -> None:
        self.members: list[Solution] = []
        self.trials = 0
        self.successes = np.ones(len(parameters.ratios(len(instance.stops))))
        """For each threshold ratio, one more than its children that got in (Cnt)."""
        self._parameters, self._table = parameters, table_of(instance)
        # With the depot last, where DEPOT finds it.
        arcs, depot = arcs_of(instance), instance.vehicles[0]["start"]
        self._entries, self._exits = (
            np.append(arcs[end], depot).astype(np.int64) for end in ("entry", "exit")
        )
        self._links: list[Links] = []
        self._distances = np.zeros((0, 0), np.int64)

    @property
    def is_filling(self) -> bool:
        size = self._parameters.population
        return len(self.members) < size and self.trials < TRIALS_A_MEMBER * size

    def found(self, solution: Solution) -> None:
        """Take a first member, unless another has its cost."""
        self.trials += 1
        if all(member.cost != solution.cost for member in self.members):
            self._add(solution)

    def update(self, child: Solution, ratio: int) -> None:
        """Add the child, and drop the worst by equation 6. Ties go against the newer."""
        self._add(child)
        is_ranked = self._parameters.replacement is Replacement.RANKED
        weight = self._parameters.quality_weight if is_ranked else 1.0
        quality = _ranks(np.array([member.cost for member in self.members]))
        fitness = weight * quality + (1 - weight) * _ranks(-self._distances.sum(axis=1))
        newest = len(self.members) - 1
        worst = newest - int(np.argmax(fitness[::-1]))
        self.successes[ratio] += worst != newest
        del self.members[worst], self._links[worst]
        self._distances = np.delete(np.delete(self._distances, worst, 0), worst, 1)

    def links(self, sequence: Sequence) -> Links:
        """A number for each deadheading link. One that is driven again gets another number."""
        origins, targets = self._exits[np.append(DEPOT, sequence[:-1])], self._entries[sequence]
        if self._table.symmetric:
            origins, targets = np.minimum(origins, targets), np.maximum(origins, targets)
        links = np.sort(origins << 20 | targets)
        return links << 20 | np.arange(len(links)) - np.searchsorted(links, links)

    def _add(self, solution: Solution) -> None:
        links, count = self.links(solution.sequence), len(self.members)
        distances = np.zeros((count + 1, count + 1), np.int64)
        distances[:-1, :-1] = self._distances
        distances[-1, :-1] = distances[:-1, -1] = [distance(links, each) for each in self._links]
        self._distances = distances
        self.members.append(solution)
        self._links.append(links)


def distance(these: Links, those: Links) -> int:
    """Equation 3."""
    return min(len(these), len(those)) - len(np.intersect1d(these, those, assume_unique=True))


def _ranks(values: NDArray[np.int64]) -> NDArray[np.int64]:
    return values.argsort(kind="stable").argsort()
