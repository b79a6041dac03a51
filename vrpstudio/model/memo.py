"""Remembering what has been worked out about something that never changes."""

from collections.abc import Callable
from typing import Self, TypeVar, cast

Result = TypeVar("Result")


class Memoised:
    def once(self, work_out: Callable[[Self], Result]) -> Result:
        """`work_out(self)`, which is remembered, since every later plan may ask again."""
        known = vars(self).setdefault("_known", {})
        if work_out not in known:
            known[work_out] = work_out(self)
        return cast(Result, known[work_out])
