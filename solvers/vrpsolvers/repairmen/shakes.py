"""Step 3: diversification (Algorithms 3 and 4)."""

from vrpsolvers.chance import Dice, below
from vrpsolvers.compiled import helper, kernel
from vrpsolvers.repairmen.routes import Routes, exchange, put, refresh, size, take
from vrpsolvers.terrain import Terrain

NONE = -1


@helper
def random_route(routes: Routes, but: int, dice: Dice) -> int:
    """One that has stops, other than `but`; NONE if there is no such route."""
    chosen, seen = NONE, 0
    for route in range(len(routes.totals)):
        if route != but and size(routes, route):
            seen += 1
            if below(dice, seen) == 0:
                chosen = route
    return chosen


@helper
def shake_one_route(routes: Routes, route: int, swaps: int, dice: Dice) -> None:
    stops = size(routes, route)
    for _ in range(swaps if stops > 1 else 0):
        source, target = below(dice, stops), below(dice, stops - 1)
        put(routes, route, target + (target >= source), take(routes, route, source + 1))


@helper
def shake_two_routes(routes: Routes, route: int, other: int, swaps: int, dice: Dice) -> None:
    for _ in range(swaps):
        position, partner = below(dice, size(routes, route)), below(dice, size(routes, other))
        exchange(routes, route, position + 1, other, partner + 1)


@kernel
def shake(terrain: Terrain, routes: Routes, swaps: int, dice: Dice) -> None:
    route = random_route(routes, NONE, dice)
    other = random_route(routes, route, dice)
    if other == NONE or below(dice, 2):
        shake_one_route(routes, route, swaps, dice)
    else:
        shake_two_routes(routes, route, other, swaps, dice)
        refresh(terrain, routes, other)
    refresh(terrain, routes, route)
