"""A plan, as `solve` and `check` print it."""

import math
from collections.abc import Iterator, Sequence

from rich.console import RenderableType
from rich.table import Table

from vrpstudio.cli.status import Status
from vrpstudio.cli.terminal import plain, show, show_json, table
from vrpstudio.formats import plan_json
from vrpstudio.model import Objective, Plan, Route
from vrpstudio.model.routes import time_span
from vrpstudio.model.words import amount, counted, quantity


def report(plan: Plan, as_json: bool) -> Status:
    if as_json:
        show_json(plan_json(plan))
    else:
        show(*_blocks(plan))
    return Status.DONE if plan.feasible else Status.INFEASIBLE


def headline(plan: Plan) -> str:
    """ "distance 784, 5 routes", led by the objective's value where that is another figure."""
    distance = amount(plan.distance)
    parts = [f"{distance} km" if plan.problem.travel.geographic else f"distance {distance}"]
    if plan.problem.objective != Objective.COST or amount(plan.value) != distance:
        parts.insert(0, f"{plan.problem.objective} {amount(plan.value)}")
    return ", ".join([*parts, counted(len(plan.routes), "route")])


def _blocks(plan: Plan) -> Iterator[RenderableType]:
    """The verdict comes last, so that it is in sight however long the plan is."""
    if plan.routes:
        yield from (_routes(plan), "")
    broken = [f"Route {r.number}: {breach.text}" for r in plan.routes for breach in r.broken]
    yield from _section("Broken rules", broken, "bold red")
    unserved = [f"{left.stop.label}: {left.reason}" for left in plan.unserved]
    yield from _section("Unserved stops", unserved, "bold yellow")
    served = f"Serves {plan.served:,} of {counted(len(plan.problem.stops), 'stop')}"
    rules = f"{counted(len(broken), 'rule')} broken" if broken else "no rule broken"
    yield plain(f"{served}: {headline(plan)}, {rules}.", "bold")


def _section(title: str, lines: Sequence[str], style: str) -> Iterator[RenderableType]:
    if lines:
        yield plain(title, style)
        yield from (plain(f"  {line}") for line in lines)
        yield ""


def _routes(plan: Plan) -> Table:
    problem, routes = plan.problem, plan.routes
    columns = {"Route": [str(route.number) for route in routes]}
    if len(problem.fleet) > 1:
        columns["Vehicle"] = [route.vehicle.id for route in routes]
    if len(problem.depots) > 1:
        columns["Depot"] = [route.depot.id for route in routes]
    columns["Stops"] = [f"{len(route.stops):,}" for route in routes]
    columns["km" if problem.travel.geographic else "Distance"] = [
        amount(route.distance) for route in routes
    ]
    if problem.has_clock or problem.travel.geographic:
        columns["Duration"] = [time_span(problem, route.duration) for route in routes]
    columns["Load"] = [_load(route) for route in routes]
    columns["Order"] = [", ".join(stop.id for stop in route.stops) for route in routes]
    rows = zip(*columns.values(), strict=True)
    return table(list(columns), rows, numbers=range(len(columns) - 1))


def _load(route: Route) -> str:
    """ "98/100", for each load that has a limit."""
    limits = (route.vehicle.limit(dimension) for dimension in range(len(route.load)))
    return "; ".join(
        quantity(load) + (f"/{quantity(limit)}" if math.isfinite(limit) else "")
        for load, limit in zip(route.load, limits, strict=True)
    )
