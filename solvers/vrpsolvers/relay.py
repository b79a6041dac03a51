"""Independent starts, shared among threads that meet after a fixed amount of work.

Work is counted, not timed, so a result does not depend on the speed of the machine.
"""

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Any, NamedTuple

from vrpsolvers.team import Team

SPELL = 600_000  # moves priced between two meetings: some 20 ms
REPORT_EFFORT = 2_000  # the interpreter's share of a report, in moves priced


class Report(NamedTuple):
    """What a start has done since its last report."""

    effort: int
    """Moves priced."""
    iterations: int = 0
    found: Any = None


def relay(starts: Sequence[Iterator[Report]], team: Team, threads: int) -> Iterator[list[Report]]:
    """The reports of each spell, in a fixed order, until every start has ended."""
    lanes = [chain.from_iterable(starts[at::threads]) for at in range(min(threads, len(starts)))]
    while any(spells := team.each(lambda at: _spell(lanes[at]), len(lanes))):
        yield list(chain.from_iterable(spells))


def _spell(lane: Iterator[Report]) -> list[Report]:
    reports, effort = [], 0
    while effort < SPELL and (report := next(lane, None)):
        reports.append(report)
        effort += report.effort + REPORT_EFFORT
    return reports
