"""Comparing methods: the runs of a study, where they run, and their statistics."""

from vrpstudio.solving.studies.runs import (
    RunRequest,
    RunResult,
    Standing,
    gap,
    run_here,
    schedule,
    standings,
    why_unfit,
)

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
