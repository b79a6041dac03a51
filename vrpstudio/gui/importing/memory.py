"""What the planner chose the last time a table had the same headers."""

import hashlib
import json
import math
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any

from vrpstudio.formats import ReadOptions
from vrpstudio.formats.survey import Survey
from vrpstudio.gui.preferences import settings_file
from vrpstudio.model import Problem

STORE = "imports"


@dataclass(frozen=True)
class Habit:
    column: dict[str, str] = field(default_factory=dict)
    depot: Sequence[str] = ()
    capacity: Sequence[float] = ()
    seen: Sequence[str] = ()
    """The doubts about columns that were looked at and let pass."""

    def apply(
        self, read: Callable[[ReadOptions], Survey], given: ReadOptions
    ) -> tuple[Survey, str]:
        """The table as it was read before, and a note that says so.

        What the file or the options say about the depot and the capacity comes first.
        """
        used: dict[str, Any] = {"column": self.column} if self.column and not given.column else {}
        found = read(replace(given, **used))
        for name in ("depot", "capacity"):
            if getattr(self, name) and found.problem and _lacks(found.problem, name):
                more = used | {name: getattr(self, name)}
                if (tried := read(replace(given, **more))).problem:
                    found, used = tried, more
        names = ", ".join("columns" if name == "column" else name for name in used)
        return found, f"As you chose for the last table with these headers: {names}." * bool(used)

    def leaves_questions(self, found: Survey) -> bool:
        if found.refusal or not (found.problem and found.problem.depots):
            return True
        return not set(found.doubts) <= set(self.seen)


def recall(headers: Sequence[str]) -> Habit:
    try:
        return Habit(**json.loads(str(settings_file(STORE).value(_key(headers)))))
    except (ValueError, TypeError):  # none yet, or not as this version writes it
        return Habit()


def remember(found: Survey) -> None:
    options = found.options
    # Without ids of their own, rows are numbered, and the same number may be another place.
    depots = [text for text in options.depot if "id" in found.columns or not text.isdecimal()]
    seen = [str(doubt) for doubt in found.doubts if any(h in doubt for h in found.table.headers)]
    habit = Habit(dict(options.column), depots, options.capacity or (), seen)
    settings_file(STORE).setValue(_key(found.table.headers), json.dumps(asdict(habit)))


def _lacks(problem: Problem, name: str) -> bool:
    if name == "depot":
        return not problem.depots
    return all(limit == math.inf for vehicle in problem.fleet for limit in vehicle.capacity)


def _key(headers: Sequence[str]) -> str:
    return hashlib.sha256(json.dumps(sorted(headers)).encode()).hexdigest()[:32]
