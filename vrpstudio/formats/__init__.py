"""Files to problems, and plans to files. Imports neither numba nor Qt.

Each name is imported on first use, so that reading a file does not wait for the writers.
"""

from importlib import import_module
from typing import TYPE_CHECKING

_HOMES = {
    "ReadOptions": "options",
    "check_destination": "exports",
    "plan_json": "reports.summaries",
    "problem_json": "reports.summaries",
    "read_plan": "plans.reading",
    "read_problem": "reading",
    "why_unsavable": "saving.problem",
    "write_export": "exports",
    "write_problem": "saving.problem",
}

if TYPE_CHECKING:
    from vrpstudio.formats.exports import check_destination as check_destination
    from vrpstudio.formats.exports import write_export as write_export
    from vrpstudio.formats.options import ReadOptions as ReadOptions
    from vrpstudio.formats.plans.reading import read_plan as read_plan
    from vrpstudio.formats.reading import read_problem as read_problem
    from vrpstudio.formats.reports.summaries import plan_json as plan_json
    from vrpstudio.formats.reports.summaries import problem_json as problem_json
    from vrpstudio.formats.saving.problem import why_unsavable as why_unsavable
    from vrpstudio.formats.saving.problem import write_problem as write_problem
else:

    def __getattr__(name: str) -> object:
        if name in _HOMES:
            return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
