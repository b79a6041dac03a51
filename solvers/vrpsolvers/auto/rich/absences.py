"""Fitting every stop into a tight fleet (Christiaens and Vanden Berghe 2020).

No rule is broken. A step may leave out fewer stops, or as many that have been left out no more
often, so that the awkward ones come to be served first. Unlike in the paper it must pass the
annealing test too: routes that are let grow long have no time for another stop.
"""

from vrpsolvers.auto.core.links import cut, is_stop, start_of
from vrpsolvers.auto.core.state import UNASSIGNED, State
from vrpsolvers.auto.rich.state import RouteCache
from vrpsolvers.compiled import helper, whole
from vrpsolvers.instance import REQUIRED, Instance
from vrpsolvers.randomness import below, uniform
from vrpsolvers.stacks import item, size

MOST_COUNTED = 200
RETRY = 0.3


@helper
def count_absences(instance: Instance, state: State, cache: RouteCache) -> None:
    """Now and then one of those stops is removed too, to be tried wherever there is room."""
    nodes, chosen = state.current.nodes, -1
    stop = whole(nodes[start_of(instance, UNASSIGNED)].next)
    for seen in range(MOST_COUNTED):
        if not is_stop(instance, stop):
            break
        chosen = stop if below(state.rng, seen + 1) == 0 else chosen
        cache.absences[stop] += 1
        stop = whole(nodes[stop].next)
    if chosen >= 0 and uniform(state.rng) < RETRY:
        cut(instance, state, chosen, 1)


@helper
def packing_loss(instance: Instance, state: State, cache: RouteCache) -> int:
    """Negative for a gain. Stops that are yet to be put back count as served."""
    more = absences = 0
    for at in range(size(state.removed)):
        stop = item(state.removed, at)
        if instance.stops[stop].prize >= REQUIRED:
            is_out = whole(state.current.nodes[stop].route == UNASSIGNED)
            change = is_out - whole(state.kept.nodes[stop].route == UNASSIGNED)
            more, absences = more + change, absences + change * (1 + cache.absences[stop])
    return more if more else absences
