"""The 1-interchange (Osman 1993): two routes swap a stop each, or one hands a stop to the other.

Position 0 of a route stands for Osman's null client, so a transfer is a swap with it. A stop goes
into its cheapest gap. A swap closes at most two gaps, so knowing each stop's three cheapest in
each route prices it in constant time.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vrpsolvers.compiled import helper, kernel
from vrpsolvers.delivery.job import DEPOT, Deliveries
from vrpsolvers.delivery.routes import NEVER, Routes, detour, insert, remove, two_opt

KEPT = 3


class Board(NamedTuple):
    costs: NDArray[np.int64]
    gaps: NDArray[np.int32]
    """By route and stop: the cheapest gaps in order, and in `costs` what each adds."""
    tabu_until: NDArray[np.int64]
    """By route and stop: the iteration from which the stop may return."""


class Side(NamedTuple):
    """One route's part in an interchange."""

    change: int
    route: int
    at: int
    """The position of the stop that leaves."""
    incoming: int
    gap: int
    """Where that goes. Gap `at` stands for the place of the stop that leaves."""


def new_board(job: Deliveries) -> Board:
    shape = job.vehicles, job.stops + 1
    costs, gaps = np.zeros((*shape, KEPT), np.int64), np.zeros((*shape, KEPT), np.int32)
    return Board(costs, gaps, np.zeros(shape, np.int64))


@kernel
def survey(job: Deliveries, routes: Routes, board: Board, route: int) -> None:
    """Find every stop's cheapest gaps in a route."""
    row = routes.rows[route]
    for stop in range(1, job.stops + 1):
        costs, gaps = board.costs[route, stop], board.gaps[route, stop]
        for rank in range(KEPT):
            costs[rank] = NEVER
        for gap in range(routes.totals[route].size + 1):
            cost, rank = detour(job.legs, row[gap], stop, row[gap + 1]), KEPT - 1
            if cost < costs[rank]:
                while rank and cost < costs[rank - 1]:
                    costs[rank], gaps[rank] = costs[rank - 1], gaps[rank - 1]
                    rank -= 1
                costs[rank], gaps[rank] = cost, gap


@helper
def survey_all(job: Deliveries, routes: Routes, board: Board) -> None:
    for route in range(routes.fleet.used):
        survey(job, routes, board, route)


@kernel
def best_interchange(
    job: Deliveries, routes: Routes, board: Board, now: int
) -> tuple[int, Side, Side]:
    """The change in length, NEVER if there is no feasible move that is not tabu, and the move."""
    nothing = Side(0, 0, 0, DEPOT, 0)
    best = NEVER, nothing, nothing
    for one in range(routes.fleet.used):
        for other in range(one):
            found = _best_between(job, routes, board, now, one, other, best[0])
            if found[0] < best[0]:
                best = found
    return best


@helper
def _best_between(
    job: Deliveries, routes: Routes, board: Board, now: int, one: int, other: int, ceiling: int
) -> tuple[int, Side, Side]:
    here, there = routes.totals[one], routes.totals[other]
    nothing = Side(0, 0, 0, DEPOT, 0)
    best = ceiling, nothing, nothing
    for a in range(here.size + 1):
        given = _wide(routes.rows[one, a])
        for b in range(a == 0, there.size + 1):
            taken = _wide(routes.rows[other, b])
            gained = job.demand[taken] - job.demand[given]
            if max(here.load + gained, there.load - gained) > job.capacity:
                continue
            ours = _side(job, routes, board, one, a, taken)
            theirs = _side(job, routes, board, other, b, given)
            if (
                ours.change + theirs.change < best[0]
                and not _only_trades_vehicles(routes, ours, theirs)
                and min(board.tabu_until[one, taken], board.tabu_until[other, given]) <= now
                and _is_in_time(job, routes, ours)
                and _is_in_time(job, routes, theirs)
            ):
                best = ours.change + theirs.change, ours, theirs
    return best


@helper
def _wide(number: int) -> int:
    """As 64 bits, since every `Side` must be of one type."""
    return np.int64(number)  # type: ignore[return-value]


@helper
def _side(
    job: Deliveries, routes: Routes, board: Board, route: int, at: int, incoming: int
) -> Side:
    costs, gaps = board.costs[route, incoming], board.gaps[route, incoming]
    if at == 0:
        return Side(costs[0], route, at, incoming, _wide(gaps[0]))
    row = routes.rows[route]
    relief = detour(job.legs, row[at - 1], row[at], row[at + 1])
    if incoming == DEPOT:
        return Side(-relief, route, at, incoming, at)
    cost, gap = detour(job.legs, row[at - 1], incoming, row[at + 1]), at
    for rank in range(KEPT):
        if (costs[rank] < cost) & (gaps[rank] != at) & (gaps[rank] != at - 1):
            cost, gap = costs[rank], gaps[rank]
    return Side(cost - relief, route, at, incoming, gap)


@helper
def _only_trades_vehicles(routes: Routes, one: Side, other: Side) -> bool:
    """Whether each route gives away all that it has, which leaves the plan as it was."""
    here, there = routes.totals[one.route], routes.totals[other.route]
    return here.size == (one.at > 0) and there.size == (other.at > 0)


@helper
def _is_in_time(job: Deliveries, routes: Routes, side: Side) -> bool:
    if not job.timed:
        return True
    row, duration = routes.rows[side.route], routes.totals[side.route].duration
    before = row[side.gap]
    if side.at:
        duration -= detour(job.spans, row[side.at - 1], row[side.at], row[side.at + 1])
        before = row[side.gap - (side.gap == side.at)]
    if side.incoming != DEPOT:
        duration += detour(job.spans, before, side.incoming, row[side.gap + 1])
    return duration <= job.max_duration


@kernel
def carry_out(job: Deliveries, routes: Routes, side: Side) -> None:
    if side.incoming != DEPOT:
        insert(job, routes, side.route, side.gap, side.incoming)
    if side.at:
        remove(job, routes, side.route, side.at + (side.gap < side.at))


@helper
def interchange(job: Deliveries, routes: Routes, board: Board, one: Side, other: Side) -> None:
    """Make the move, and shorten both routes by 2-opt."""
    for side in (one, other):
        carry_out(job, routes, side)
        two_opt(job, routes, side.route)
        survey(job, routes, board, side.route)


@helper
def descend(job: Deliveries, routes: Routes, board: Board, moves: int) -> None:
    """Steepest descent, for at most so many moves."""
    survey_all(job, routes, board)
    for _ in range(moves):
        change, one, other = best_interchange(job, routes, board, NEVER)
        if change >= 0:
            return
        interchange(job, routes, board, one, other)
