"""Threads that work in step, so that a result does not depend on their timing."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Self, TypeVar

import numpy as np

Result = TypeVar("Result")


class Team:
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
