"""Adding warnings to a problem, and withdrawing them."""

from collections.abc import Collection
from dataclasses import replace

from vrpstudio.model import Problem
from vrpstudio.model.notices import Notice, Topic
from vrpstudio.travel.network import MOST_TURN_AWARE

TURNS_IGNORED = (
    f"With over {MOST_TURN_AWARE:,} required streets, routes ignore forbidden turns, turn round "
    "anywhere and split streets freely: plan one district at a time."
)


def warned(problem: Problem, *warnings: str) -> Problem:
    return replace(problem, warnings=(*problem.warnings, *warnings))


def unwarned(problem: Problem, topics: Collection[Topic]) -> Problem:
    kept = (warning for warning in problem.warnings if Notice.of(warning).topic not in topics)
    return replace(problem, warnings=tuple(kept))


def turns_ignored(problem: Problem) -> bool:
    """Whether it has rules for turning, and too many streets for them to be kept."""
    if not (network := problem.network) or len(problem.stops) <= MOST_TURN_AWARE:
        return False
    return bool(network.u_turn or network.restart or any(s.no_turns for s in network.streets))


def with_turn_warning(problem: Problem) -> Problem:
    is_due = turns_ignored(problem) and TURNS_IGNORED not in problem.warnings
    return warned(problem, TURNS_IGNORED) if is_due else problem
