"""Plans are compared by what they leave out at the first priority where they differ, then cost."""

from vrpsolvers.auto.core.links import is_feasible
from vrpsolvers.auto.core.state import NO_SOLUTION, State
from vrpsolvers.auto.rich.state import BEST, CURRENT, RouteCache
from vrpsolvers.compiled import helper


@helper
def shortfall(cache: RouteCache, plan: int) -> float:
    """Positive if the current plan is behind that one, and negative if it is ahead."""
    for priority in range(cache.missing.shape[1]):
        difference = cache.missing[CURRENT, priority] - cache.missing[plan, priority]
        if difference:
            return difference
    return 0.0


@helper
def is_record(state: State, cache: RouteCache) -> bool:
    best, behind = state.best.totals.cost, shortfall(cache, BEST)
    is_better = behind < 0 if behind and best != NO_SOLUTION else state.current.totals.cost < best
    return is_better and is_feasible(state.current)


@helper
def copy_missing(cache: RouteCache, source: int, target: int) -> None:
    for priority in range(cache.missing.shape[1]):
        cache.missing[target, priority] = cache.missing[source, priority]
