"""The route-based crossover, RBX (section 3.3)."""

import numpy as np

from vrpsolvers.compiled import helper, kernel
from vrpsolvers.hma.arcs import DEPOT, Sequence, routes_in
from vrpsolvers.hma.moves import detour, insert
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
from vrpsolvers.instance import Indices
from vrpsolvers.randomness import below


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
