"""Comparing methods: the jobs of a study, where they run, and their statistics."""

from vrpstudio.solving.studies.jobs import RunRequest, RunResult, run_here, schedule, why_unfit
from vrpstudio.solving.studies.standings import Standing, gap, standings

__all__ = [
    "RunRequest",
    "RunResult",
    "Standing",
    "gap",
    "run_here",
    "schedule",
    "standings",
    "why_unfit",
]
