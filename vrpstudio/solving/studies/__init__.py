"""Comparing methods: the jobs of a study, where they run, and their statistics."""

from vrpstudio.solving.studies.jobs import Job, Trial, run_here, schedule, why_unfit
from vrpstudio.solving.studies.standings import Standing, gap, standings

__all__ = ["Job", "Standing", "Trial", "gap", "run_here", "schedule", "standings", "why_unfit"]
