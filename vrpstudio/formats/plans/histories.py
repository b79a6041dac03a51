"""What the plan in a file had done by a time of day."""

from collections.abc import Sequence
from itertools import chain
from pathlib import Path

from vrpstudio.formats.plans.matching import Call
from vrpstudio.formats.plans.reading import read_matched
from vrpstudio.formats.project import is_project, read_project
from vrpstudio.formats.text.cells import parse_time
from vrpstudio.model import Plan, Stop
from vrpstudio.model.activity import Timing
from vrpstudio.model.history import History
from vrpstudio.model.logbook import as_stated, history_at


def read_history(path: Path, plan: Plan, now: float, warnings: list[str]) -> History:
    """`plan` is the file's routes, judged against today's problem. The file's own times count."""
    if is_project(path):
        return history_at(read_project(path).plan() or plan, now)
    matcher, _ = read_matched(path, plan.problem)
    stated: dict[tuple[str, bool], Timing] = {}
    for calls in matcher.timed:
        try:
            stated |= _times_of(calls)
        except ValueError:
            warnings.append(
                f"{path.name}: the times of the route at {calls[0][0].where} cannot be read or are "
                "out of order, so they were worked out afresh."
            )
    return history_at(as_stated(plan, stated), now)


def _times_of(calls: Sequence[Call]) -> dict[tuple[str, bool], Timing]:
    times, stop = {}, ""
    for step, place in calls:
        stop = place.id if isinstance(place, Stop) else stop
        if any(step.times):
            moments = (parse_time(text, "," if "," in text else ".") for text in step.times)
            times[stop, place.id != stop] = Timing(*moments)
    if (in_turn := list(chain(*times.values()))) != sorted(in_turn):
        raise ValueError("out of order")
    return times
