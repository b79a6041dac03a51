"""Step 2: variable neighbourhood descent through the paper's six neighbourhoods."""

from typing import NamedTuple

from vrpsolvers.compiled import helper, kernel
from vrpsolvers.leg_table import LegTable
from vrpsolvers.repairmen.routes import (
    NEIGHBOURHOODS,
    UNKNOWN,
    Routes,
    Trip,
    exchange,
    follow,
    follow_back,
    put,
    refresh,
    score,
    size,
    spliced,
    take,
    up_to,
    visit,
    without,
)

SWAP_ADJACENT, REMOVE_INSERT, SWAP, TWO_OPT, SWAP_TWO_ROUTES, INSERT_TWO_ROUTES = range(6)


class Move(NamedTuple):
    """A stop's route and position, and those of its partner in the move."""

    kind: int
    route: int
    position: int
    other: int
    partner: int


@helper
def farthest_from(table: LegTable, routes: Routes, route: int, position: int) -> int:
    marks = routes.marks[route]
    legs, farthest = table.legs[marks[position].place], 1
    for at in range(2, size(routes, route) + 1):
        if legs[marks[at].place].length > legs[marks[farthest].place].length:
            farthest = at
    return farthest


@helper
def partners(
    table: LegTable, routes: Routes, kind: int, position: int, other: int
) -> tuple[int, int]:
    """The first and last position on `other` that a neighbourhood pairs with `position`."""
    first, last = position + 1, size(routes, other)
    if kind == SWAP_ADJACENT:
        last = min(first, last)
    elif kind == REMOVE_INSERT:
        first = last = farthest_from(table, routes, other, position)
    elif kind == SWAP_TWO_ROUTES:
        first = 1
    elif kind == INSERT_TWO_ROUTES:
        first = 0
    return first, last


@helper
def rearranged(table: LegTable, routes: Routes, move: Move) -> Trip:
    """The route after a move within it."""
    kind, route, position, _, partner = move
    marks = routes.marks[route]
    if kind == REMOVE_INSERT:
        return visit(table, without(table, routes, route, partner), marks[partner].place)
    trip = up_to(routes, route, position - 1)
    if kind == TWO_OPT:
        trip = follow_back(table, trip, marks, position, partner)
    else:
        trip = visit(table, trip, marks[partner].place)
        trip = follow(table, trip, marks, position + 1, partner - 1)
        trip = visit(table, trip, marks[position].place)
    return follow(table, trip, marks, partner + 1, size(routes, route))


@helper
def gain_of(table: LegTable, routes: Routes, move: Move) -> int:
    kind, route, position, other, partner = move
    before, prices = routes.totals[route].score, routes.prices
    if route == other:
        return before - score(table, prices, rearranged(table, routes, move))
    if kind == SWAP_TWO_ROUTES:
        received, kept = routes.marks[other, partner].place, partner - 1
        giver = spliced(table, routes, route, position - 1, received, position + 1)
    else:
        giver, kept = without(table, routes, route, position), partner
    taker = spliced(table, routes, other, kept, routes.marks[route, position].place, partner + 1)
    before += routes.totals[other].score
    return before - score(table, prices, giver) - score(table, prices, taker)


@kernel
def best_move(
    table: LegTable, routes: Routes, kind: int, route: int, other: int
) -> tuple[int, Move]:
    """The greatest gain between two routes, or within one, and its move. 0 if none gains."""
    most, best = 0, Move(kind, route, 0, other, 0)
    for position in range(1, size(routes, route) + 1):
        first, last = partners(table, routes, kind, position, other)
        for partner in range(first, last + 1):
            move = Move(kind, route, position, other, partner)
            gain = gain_of(table, routes, move)
            if gain > most:
                most, best = gain, move
    return most, best


@helper
def make(table: LegTable, routes: Routes, move: Move) -> None:
    kind, route, position, other, partner = move
    if kind == REMOVE_INSERT:
        stop = take(routes, route, partner)
        put(routes, route, size(routes, route), stop)
    elif kind == TWO_OPT:
        for step in range((partner - position + 1) // 2):
            exchange(routes, route, position + step, route, partner - step)
    elif kind == INSERT_TWO_ROUTES:
        put(routes, other, partner, take(routes, route, position))
    else:
        exchange(routes, route, position, other, partner)
    refresh(table, routes, route)
    if other != route:
        refresh(table, routes, other)


@helper
def improve(table: LegTable, routes: Routes, kind: int) -> tuple[bool, int]:
    """Make a neighbourhood's best move. Returns whether one gained, and the effort."""
    count, most, best_route, best_other, effort = len(routes.totals), 0, 0, 0, 0
    for route in range(count):
        first = route if kind < SWAP_TWO_ROUTES else 0 if kind == INSERT_TWO_ROUTES else route + 1
        last = route if kind < SWAP_TWO_ROUTES else count - 1
        effort += 1 + (last - first) // 8
        for other in range(first, last + 1):
            if other == route and kind == INSERT_TWO_ROUTES:
                continue
            if routes.gains[kind, route, other] == UNKNOWN:
                routes.gains[kind, route, other] = best_move(table, routes, kind, route, other)[0]
                effort += size(routes, route) * (1 + size(routes, other) * (kind != SWAP_ADJACENT))
            if routes.gains[kind, route, other] > most:
                most, best_route, best_other = routes.gains[kind, route, other], route, other
    if most:
        make(table, routes, best_move(table, routes, kind, best_route, best_other)[1])
    return most > 0, effort


@kernel
def descend(table: LegTable, routes: Routes, allowance: int) -> tuple[bool, int]:
    """Returns whether it reached a local optimum before the allowance ran out, and the effort."""
    kind = effort = 0
    while kind < NEIGHBOURHOODS:
        gained, spent = improve(table, routes, kind)
        kind, effort = 0 if gained else kind + 1, effort + spent
        if gained and effort >= allowance:
            return False, effort
    return True, effort
