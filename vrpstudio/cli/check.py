"""`vrpstudio check FILE PLAN`: judge a plan, whoever made it."""

from pathlib import Path
from typing import Any

import click

from vrpstudio import api
from vrpstudio.cli import Status
from vrpstudio.cli.options import PATH, PROBLEM, json_flag, read_complete
from vrpstudio.cli.report import report
from vrpstudio.cli.terminal import warn


@click.command(params=[*PROBLEM])
@click.argument("file", type=PATH)
@click.argument("plan", type=PATH)
@json_flag
def check(file: Path, plan: Path, as_json: bool, **values: Any) -> Status:
    """Recompute a plan and list the rules it breaks.

    PLAN is a routes CSV, the JSON of a plan, a .sol file or a project, for the problem in FILE.
    Only its routes and reloads are read: every figure and break is worked out afresh.
    """
    judged = api.check(read_complete(file, values), plan)
    if not as_json:
        warn(judged.problem.warnings)
    return report(judged, as_json)
