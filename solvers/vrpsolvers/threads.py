"""Threads that work in step, so that a result does not depend on their timing.

They meet after a fixed amount of work, which is counted and not timed.
"""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, wait
from itertools import chain
from typing import Any, NamedTuple, Self, TypeVar

import numpy as np

Result = TypeVar("Result")
SPELL = 600_000  # moves priced between two meetings: some 20 ms
REPORT_EFFORT = 2_000  # the interpreter's share of a report, in moves priced


class ThreadPool:
    """The calling thread is the first member."""

    def __init__(self, size: int, racing: bool) -> None:
        """If `racing`, the first member to finish sets `halt`, so that none waits for long."""
        self.halt = np.zeros(1, np.uint32)
        self._racing = racing
        self._pool = ThreadPoolExecutor(max(size - 1, 1), "solver")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.halt[0] = 1
        self._pool.shutdown()

    def each(self, job: Callable[[int], Result], members: int) -> list[Result]:
        """`job(0)`, `job(1)` and so on, all at once."""

        def work(member: int) -> Result:
            result = job(member)
            self.halt[0] = self._racing
            return result

        self.halt[0] = 0
        others = [self._pool.submit(work, member) for member in range(1, members)]
        first = work(0)
        wait(others)
        return [first, *(other.result() for other in others)]


class Report(NamedTuple):
    """What a start has done since its last report."""

    effort: int
    """Moves priced."""
    iterations: int = 0
    found: Any = None


def relay(
    starts: Sequence[Iterator[Report]], thread_pool: ThreadPool, threads: int
) -> Iterator[list[Report]]:
    """The reports of each spell, in a fixed order, until every start has ended."""
    lanes = [chain.from_iterable(starts[at::threads]) for at in range(min(threads, len(starts)))]
    while any(spells := thread_pool.each(lambda at: _spell(lanes[at]), len(lanes))):
        yield list(chain.from_iterable(spells))


def _spell(lane: Iterator[Report]) -> list[Report]:
    reports, effort = [], 0
    while effort < SPELL and (report := next(lane, None)):
        reports.append(report)
        effort += report.effort + REPORT_EFFORT
    return reports
