"""The annealing loop. `cache` is None for plain delivery, and chooses the kernel."""

from types import NoneType

from vrpsolvers.auto import plain as plain
from vrpsolvers.auto.core.state import State
from vrpsolvers.auto.rich import cache as rich_cache
from vrpsolvers.auto.rich import step as rich
from vrpsolvers.auto.rich.state import RouteCache
from vrpsolvers.compiled import by_class, by_reference, kernel, plain_loops
from vrpsolvers.instance import Indices, Instance
from vrpsolvers.randomness import allowed_worsening

ruin = by_class({NoneType: plain.ruin, RouteCache: rich.ruin}, at=2)
recreate = by_class({NoneType: plain.recreate, RouteCache: rich.recreate}, at=2)
keep = by_class({NoneType: plain.keep_step, RouteCache: rich_cache.keep}, at=2)
undo = by_class({NoneType: plain.undo, RouteCache: rich_cache.undo}, at=2)
steer = by_class({NoneType: plain.steer_penalties, RouteCache: rich.steer_penalties}, at=1)


@kernel
def anneal(
    instance: Instance, state: State, cache: RouteCache | None, steps: int, halt: Indices
) -> int:
    """Ruin and recreate `steps` times, or until `halt` is set. Returns the steps done."""
    if cache is not None:
        plain_loops()
    instance, state, cache = by_reference(instance), by_reference(state), by_reference(cache)
    for step in range(steps):
        if halt[0]:
            return step
        allowed = allowed_worsening(state.rng, state.params.temperature)
        ruin(instance, state, cache, allowed)
        if recreate(instance, state, cache, allowed):
            keep(instance, state, cache)
        else:
            undo(instance, state, cache)
        steer(state, cache)
        state.params.temperature *= state.params.cooling
    return steps
