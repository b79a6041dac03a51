"""Fitting every stop into a tight fleet (Christiaens and Vanden Berghe 2020).

No rule is broken and cost is no object. A step is accepted if it leaves out fewer stops, or
stops that have been left out less often, so that the awkward ones come to be served first.
"""

from vrpsolvers.auto.core.links import is_feasible, is_stop, start_of
from vrpsolvers.auto.core.state import UNASSIGNED, State
from vrpsolvers.auto.rich.state import RouteCache
from vrpsolvers.compiled import helper, whole
from vrpsolvers.instance import REQUIRED, Instance
from vrpsolvers.stacks import item, size

MOST_COUNTED = 200


@helper
def packs_better(instance: Instance, state: State, cache: RouteCache) -> bool:
    """It also counts the absences."""
    more = absences = 0
    for at in range(size(state.removed)):
        stop = item(state.removed, at)
        if instance.stops[stop].prize >= REQUIRED:
            is_out = whole(state.current.nodes[stop].route == UNASSIGNED)
            change = is_out - whole(state.kept.nodes[stop].route == UNASSIGNED)
            more, absences = more + change, absences + change * cache.absences[stop]
    stop = state.current.nodes[start_of(instance, UNASSIGNED)].next
    for _ in range(MOST_COUNTED):
        if not is_stop(instance, stop):
            break
        cache.absences[stop] += 1
        stop = state.current.nodes[stop].next
    return (more < 0 or absences <= 0) and is_feasible(state.current)
