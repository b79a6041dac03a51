"""Numbered pieces of work, shared among threads in steps of some 20 ms.

Piece n always falls to thread n modulo their number, so the clock sets only where steps end and
never what is found.
"""

from collections.abc import Callable, Iterator
from time import perf_counter
from typing import NamedTuple

import numpy as np

from vrpsolvers.compiled import helper, kernel
from vrpsolvers.contract import Run, Step
from vrpsolvers.delivery.insertion import insert_cheapest, new_insertions
from vrpsolvers.delivery.job import Deliveries, Tour, as_visits, deliveries_of, tour_of
from vrpsolvers.delivery.merging import Merger, Savings, new_merger, route_by_savings
from vrpsolvers.delivery.routes import NEVER, Routes, clear, cost, new_routes, pack, unpack
from vrpsolvers.instance import Indices, Instance, Record, Records, record
from vrpsolvers.randomness import RNG, Rng
from vrpsolvers.threads import ThreadPool

STEP_SECONDS = 0.02
SCORE = np.dtype([("cost", "i8"), ("piece", "i8")])


class Workspace(NamedTuple):
    """One thread's working memory."""

    routes: Routes
    insertions: Records
    merger: Merger
    pool: Indices
    """Room for a list of stops or of routes."""
    rng: Rng
    key: np.uint64
    """The run's seed, scrambled."""
    best: Tour
    score: Record
    """The cost of `best`, and the piece that found it."""


class Pieces(NamedTuple):
    """The arguments of a `range`."""

    first: int
    end: int
    stride: int


def new_workspace(job: Deliveries, seed: int) -> Workspace:
    key = np.random.default_rng(seed).integers(2**63, dtype=np.uint64)
    best, score = tour_of(job, []), record(SCORE, cost=NEVER)
    pool, rng = np.zeros(job.stops, np.uint32), record(RNG)
    return Workspace(
        new_routes(job), new_insertions(job), new_merger(job), pool, rng, key, best, score
    )


@helper
def begin(workspace: Workspace, piece: int) -> None:
    """Clear the routes, and give the piece random numbers of its own (by SplitMix64)."""
    clear(workspace.routes)
    mixed = workspace.key + np.uint64(piece) * np.uint64(0x9E3779B97F4A7C15)
    mixed = (mixed ^ (mixed >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    mixed = (mixed ^ (mixed >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    workspace.rng.state = mixed ^ (mixed >> np.uint64(31))


@helper
def finish_by_savings(
    job: Deliveries, savings: Savings, choices: int, workspace: Workspace
) -> None:
    route_by_savings(
        job,
        savings,
        choices,
        workspace.routes,
        workspace.merger,
        workspace.insertions,
        workspace.rng,
    )


@helper
def start_afresh(
    job: Deliveries, savings: Savings, choices: int, earlier: Tour, workspace: Workspace, piece: int
) -> None:
    """A plan by random savings. The very first is instead the earlier plan, if any, completed."""
    begin(workspace, piece)
    if piece == 0 and len(earlier):
        unpack(job, earlier, workspace.routes)
        insert_cheapest(job, workspace.routes, workspace.insertions)
    else:
        finish_by_savings(job, savings, choices, workspace)


@helper
def keep_if_best(job: Deliveries, workspace: Workspace, piece: int) -> bool:
    found = cost(job, workspace.routes)
    if found >= workspace.score.cost:
        return False
    workspace.score.cost, workspace.score.piece = found, piece
    pack(workspace.routes, workspace.best)
    return True


@kernel
def build_by_savings(
    job: Deliveries, savings: Savings, choices: int, workspace: Workspace, pieces: Pieces
) -> None:
    """A plan for each piece."""
    for piece in range(pieces.first, pieces.end, pieces.stride):
        begin(workspace, piece)
        finish_by_savings(job, savings, choices, workspace)
        keep_if_best(job, workspace, piece)


class WorkQueue:
    def __init__(self, instance: Instance, run: Run, threads: int) -> None:
        self.instance, self.job = instance, deliveries_of(instance)
        self.workspaces = [new_workspace(self.job, run.seed) for _ in range(threads)]
        self.done, self.budget = 0, run.iterations or NEVER
        self.planned: int | None = None
        self._shown = (NEVER, 0), as_visits(instance, self.workspaces[0].best)

    @property
    def best_piece(self) -> int:
        return self._shown[0][1]

    def steps(self, work: Callable[[int, Pieces], object], count: int = NEVER) -> Iterator[Step]:
        """Have `work(thread, pieces)` do the next `count` pieces, as far as the budget goes."""
        threads, each = len(self.workspaces), 1
        end = min(self.done + count, self.budget)

        def share(thread: int) -> None:
            work(thread, Pieces(self.done + (thread - self.done) % threads, until, threads))

        with ThreadPool(threads, racing=False) as thread_pool:
            while self.done < end:
                began, until = perf_counter(), min(self.done + each * threads, end)
                thread_pool.each(share, threads)
                self.done = until
                took = max(perf_counter() - began, STEP_SECONDS / 4)
                each = max(1, int(each * STEP_SECONDS / took))
                yield self._step()

    def _step(self) -> Step:
        scores = [
            (int(workspace.score.cost), int(workspace.score.piece)) for workspace in self.workspaces
        ]
        if (score := min(scores)) < self._shown[0]:
            self._shown = score, as_visits(self.instance, self.workspaces[scores.index(score)].best)
        return Step(self._shown[1], self.done, planned=self.planned)
