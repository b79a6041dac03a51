"""`vrpstudio solve FILE`: plan without a window."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from pathlib import Path
from threading import Event
from typing import TYPE_CHECKING, Any

import click

from vrpstudio.cli import Status
from vrpstudio.cli.algorithms import trial
from vrpstudio.cli.destinations import (
    OUT,
    PER_DRIVER,
    STYLE,
    check_destinations,
    style_of,
    write_all,
)
from vrpstudio.cli.options import PATH, PROBLEM, SEARCH, given, json_flag, read_complete
from vrpstudio.cli.report import report
from vrpstudio.cli.terminal import plain, show, warn
from vrpstudio.formats.inputs import inputs_of
from vrpstudio.formats.project import is_project, read_project
from vrpstudio.formats.reports.slots import news_of
from vrpstudio.formats.setups.files import read_setup
from vrpstudio.formats.setups.opening import usual_routes
from vrpstudio.formats.text.cells import parse_time
from vrpstudio.formats.warning import warned
from vrpstudio.model import InputError, Itinerary, Plan, Problem, evaluate
from vrpstudio.model.changes import Changes
from vrpstudio.model.edits.routes import locked_parts

if TYPE_CHECKING:
    from vrpstudio.solving import Settings


@click.command(params=[*PROBLEM, *SEARCH, OUT, PER_DRIVER, *STYLE])
@click.argument("file", type=PATH)
@click.option("--from", "earlier", type=PATH, metavar="PLAN", help="Continue from this plan.")
@click.option(
    "--replan",
    type=click.Choice(["free", "minimal", "keep"]),
    help="With --from: change anything (the default), little, or no planned stop's vehicle.",
)
@click.option(
    "--now",
    type=parse_time,
    metavar="TIME",
    help="With --from: what that plan had begun by this time of day stands, and little changes.",
)
@click.option(
    "--usual-drivers",
    is_flag=True,
    help="With --setup: keep customers with their last driver, where that costs little.",
)
@json_flag
def solve(
    file: Path,
    earlier: Path | None,
    replan: str | None,
    now: float | None,
    usual_drivers: bool,
    out: Sequence[Path],
    per_driver: bool,
    as_json: bool,
    **values: Any,
) -> Status:
    """Plan the routes for FILE, without a window.

    Ctrl-C ends the search and keeps the best plan so far.
    """
    from vrpstudio import solving
    from vrpstudio.cli.progress import load_solver, stop_on_ctrl_c
    from vrpstudio.solving.settings import usual_replan, usual_seconds

    search, mode = given(SEARCH, values), replan_mode(replan, earlier)
    if usual_drivers and (earlier or not values["setup"]):
        raise InputError("--usual-drivers needs a set-up and no earlier plan: give --setup FILE.")
    if now is not None and not earlier:
        raise InputError("--now needs the plan that is under way: name its file with --from PLAN.")
    settings = solving.Settings(params=search.pop("param", {}), replan=mode, **search)
    setup = read_setup(values["setup"]) if usual_drivers else None
    problem = read_complete(file, values | {"setup": setup or values["setup"]})
    problem, start = _starting_point(problem, file, earlier, now)
    if usual_drivers and problem.horizon:
        raise InputError("--usual-drivers is for one day. For several, use --one-driver.")
    start = usual_routes(problem, setup) if setup else start
    mode = "minimal" if usual_drivers else replan or usual_replan(problem).value
    settings = replace(settings, replan=mode, time=search.get("time", usual_seconds(problem, mode)))
    style, inputs = style_of(values, problem), inputs_of([file], values) if out else []
    check_destinations(out, inputs, problem, style, per_driver)
    fixed = solving.has_fixed_assignments(start or (), settings.replan)
    if refusal := solving.ALGORITHMS[settings.algorithm].refusal(problem, fixed):
        raise InputError(f"{refusal} Or try it on a sample: {trial(settings.algorithm)}")
    if not as_json:
        warn(problem.warnings)
    load_solver(problem, settings.algorithm, fixed)
    with stop_on_ctrl_c() as stop:
        plan, failure = _searched(problem, settings, start, stop)
        try:
            sources = [file, earlier or file]
            out = write_all(out, plan, style, asdict(settings), sources, per_driver, inputs)
        finally:  # a disk that has filled up meanwhile should not cost the plan
            changes = Changes(evaluate(problem, start or (), hasty=True), plan) if earlier else None
            news = news_of(plan, style.slot) if problem.history else None
            status = report(plan, as_json, changes, news)
    if failure:
        warn(["The search broke off, so this is the best plan that it had found."])
        raise failure
    if not as_json:
        ending = "Stopped after" if stop.is_set() else "Solved in"
        saved = f"Written to {', '.join(map(str, out))}." if out else "--out routes.csv saves it."
        show(plain(f"{ending} {plan.seconds:.1f} s. {saved}"))
    return status


def _searched(
    problem: Problem, settings: "Settings", start: Sequence[Itinerary] | None, stop: Event
) -> tuple[Plan, Exception | None]:
    """The best plan, and whatever broke the search off after it had found one."""
    from vrpstudio import solving
    from vrpstudio.cli.progress import progress_bar

    plans: list[Plan] = []
    try:
        with progress_bar() as draw:
            return solving.solve(
                problem, settings, start=start, on_progress=draw, stop=stop, on_failure=plans.append
            ), None
    except Exception as error:
        if not plans:
            raise
        return plans[0], error


def replan_mode(replan: str | None, earlier: Path | None) -> str:
    if replan and not earlier:
        raise InputError("--replan needs an earlier plan: name its file with --from PLAN.")
    return replan or "free"


def _starting_point(
    problem: Problem, file: Path, earlier: Path | None, now: float | None
) -> tuple[Problem, Sequence[Itinerary] | None]:
    """The routes to start from are the earlier plan's, or else what is locked in `file`."""
    from vrpstudio import api

    problem, start = api.starting_point(problem, earlier, now)
    locked = () if earlier and earlier.resolve() == file.resolve() else _locks_of(file)
    if locked and earlier:
        text = f"The locks in {file.name} are not used: the routes and locks are {earlier.name}'s."
        problem = warned(problem, text)
    return problem, start if earlier else locked


def _locks_of(file: Path) -> tuple[Itinerary, ...]:
    """What is locked in a project holds, even though it is solved from scratch."""
    return locked_parts(read_project(file).itineraries or ()) if is_project(file) else ()
