"""Tabu search over 1-interchanges, with restarts (C-Parent 2015, section 5)."""

import math
from collections.abc import Generator
from typing import NamedTuple

import numpy as np

from vrpsolvers.compiled import helper, kernel
from vrpsolvers.contract import Run, Step
from vrpsolvers.delivery.insertion import insert_cheapest
from vrpsolvers.delivery.interchange import (
    Board,
    best_interchange,
    interchange,
    new_board,
    survey_all,
)
from vrpsolvers.delivery.job import Deliveries, Tour, feasible_part
from vrpsolvers.delivery.merging import Savings, savings_of
from vrpsolvers.delivery.routes import NEVER, left_out
from vrpsolvers.delivery.work_queue import Pieces, WorkQueue, Workspace, keep_if_best, start_afresh
from vrpsolvers.instance import Instance, Record, record
from vrpsolvers.metaheuristics.parameters import TabuParameters

WALK = np.dtype([("now", "i8"), ("restart_at", "i8"), ("tenure", "i8")])


class Method(NamedTuple):
    savings: Savings
    start: Tour
    choices: int
    patience: int
    tenure: int


def search(instance: Instance, parameters: TabuParameters, run: Run) -> Generator[Step, None, None]:
    """Each thread walks on its own. An iteration is a move or a restart."""
    shop = WorkQueue(instance, run, run.threads)
    job = shop.job
    savings, start = savings_of(job, reversible=False), feasible_part(instance, job, run.start)
    method = Method(savings, start, parameters.choices, parameters.patience, parameters.tenure)
    walkers = [(workspace, new_board(job), record(WALK)) for workspace in shop.workspaces]
    yield from shop.steps(lambda thread, pieces: advance(job, method, *walkers[thread], pieces))


@kernel
def advance(
    job: Deliveries,
    method: Method,
    workspace: Workspace,
    board: Board,
    walk: Record,
    pieces: Pieces,
) -> None:
    for piece in range(pieces.first, pieces.end, pieces.stride):
        if walk.now >= walk.restart_at or not _move(job, workspace, board, walk):
            _restart(job, method, workspace, board, walk, piece)
        walk.now += 1
        if keep_if_best(job, workspace, piece):
            walk.restart_at = walk.now + method.patience


@helper
def usual_tenure(stops: int, vehicles: int) -> int:
    return max(7, round(-40 + 9.6 * math.log(max(stops * vehicles, 1))))


@helper
def _restart(
    job: Deliveries, method: Method, workspace: Workspace, board: Board, walk: Record, piece: int
) -> None:
    start_afresh(job, method.savings, method.choices, method.start, workspace, piece)
    survey_all(job, workspace.routes, board)
    walk.now += walk.tenure  # by when every entry of the tabu list has expired
    walk.tenure = method.tenure or usual_tenure(job.stops, workspace.routes.fleet.used)
    walk.restart_at = walk.now + 1 + method.patience


@helper
def _move(job: Deliveries, workspace: Workspace, board: Board, walk: Record) -> bool:
    """Make the best interchange that is not tabu, even if it is for the worse."""
    routes = workspace.routes
    change, one, other = best_interchange(job, routes, board, walk.now)
    if change == NEVER:
        return False
    interchange(job, routes, board, one, other)
    expiry = walk.now + 1 + walk.tenure
    board.tabu_until[one.route, other.incoming] = expiry
    board.tabu_until[other.route, one.incoming] = expiry
    waiting = left_out(job, routes)
    if waiting:  # the move may have made room
        insert_cheapest(job, routes, workspace.insertions)
        if left_out(job, routes) < waiting:
            survey_all(job, routes, board)
    return True
