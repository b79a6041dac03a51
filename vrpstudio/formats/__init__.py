"""Files to problems, and plans to files. Imports neither numba nor Qt."""

from vrpstudio.formats.exports import check_destination, write_plan
from vrpstudio.formats.options import ReadOptions
from vrpstudio.formats.plans.reading import read_plan
from vrpstudio.formats.reading import read_problem
from vrpstudio.formats.reports.summaries import plan_json, problem_json
from vrpstudio.formats.saving.problem import why_unsavable, write_problem

__all__ = [
    "ReadOptions",
    "check_destination",
    "plan_json",
    "problem_json",
    "read_plan",
    "read_problem",
    "why_unsavable",
    "write_plan",
    "write_problem",
]
