"""`vrpstudio solve FILE`: plan without a window."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from vrpstudio.cli.options import PATH, PROBLEM, SEARCH, given, json_flag, read_complete
from vrpstudio.cli.report import report
from vrpstudio.cli.status import Status
from vrpstudio.cli.terminal import plain, show, warn
from vrpstudio.formats import PLAN_FORMATS, check_destination, write_plan
from vrpstudio.model import InputError, Problem

_OUT_HELP = f"Write the plan ({', '.join(PLAN_FORMATS)}). May be repeated."


@click.command(params=[*PROBLEM, *SEARCH])
@click.argument("file", type=PATH)
@click.option("--from", "earlier", type=PATH, metavar="PLAN", help="Continue from this plan.")
@click.option("--out", type=PATH, multiple=True, metavar="FILE", help=_OUT_HELP)
@json_flag
def solve(
    file: Path, earlier: Path | None, out: Sequence[Path], as_json: bool, **values: Any
) -> Status:
    """Plan the routes for FILE, without a window.

    Ctrl-C ends the search and keeps the best plan so far.
    """
    from vrpstudio import api, solving
    from vrpstudio.cli.progress import load_solver, progress_bar, stop_on_ctrl_c

    search = given(SEARCH, values)
    settings = solving.Settings(params=search.pop("param", {}), **search)
    problem, start = api.starting_point(read_complete(file, values), earlier)
    inputs = [file, *(value for value in values.values() if isinstance(value, Path))]
    _check_destinations(out, inputs, problem)
    if refusal := solving.ALGORITHMS[settings.algorithm].refusal(problem):
        raise InputError(refusal)
    if not as_json:
        warn(problem.warnings)
    load_solver(problem, settings.algorithm)
    with stop_on_ctrl_c() as stop:
        with progress_bar() as draw:
            plan = solving.solve(problem, settings, start=start, on_progress=draw, stop=stop)
        try:
            for path in out:
                write_plan(plan, path)
        finally:  # a disk that has filled up meanwhile should not cost the plan
            status = report(plan, as_json)
    if not as_json:
        ending = "Stopped after" if stop.is_set() else "Solved in"
        saved = f"Written to {', '.join(map(str, out))}." if out else "--out routes.csv saves it."
        show(plain(f"{ending} {plan.seconds:.1f} s. {saved}"))
    return status


def _check_destinations(
    destinations: Sequence[Path], inputs: Sequence[Path], problem: Problem
) -> None:
    for path in destinations:
        check_destination(path, problem)
        if path.exists() and any(path.samefile(read) for read in inputs):
            raise InputError(f"{path} is the file being read: give --out another name.")
