"""What each job adds to the report of a plan, in its own words."""

import math
from collections.abc import Iterator

from vrpstudio.formats.summaries import street_lengths
from vrpstudio.model import Objective, Plan, Problem
from vrpstudio.model.routes import time_span
from vrpstudio.model.words import amount, quantity


def in_km(problem: Problem) -> bool:
    """Streets keep the unit of their own lengths, wherever their junctions are."""
    return problem.travel.geographic and not problem.has_streets


def job_columns(plan: Plan) -> dict[str, list[str]]:
    """A cell for each route, under each heading."""
    problem, routes, columns = plan.problem, plan.routes, {}
    if problem.has_streets:
        columns["Deadhead"] = [amount(math.fsum(route.legs)) for route in routes]
    if problem.objective == Objective.WAITING:
        columns["Longest wait"] = [time_span(problem, max(route.waits)) for route in routes]
    if problem.objective == Objective.PROFIT:
        columns["Profit"] = [amount(route.profit) for route in routes]
        if any(shares := [route.budget_used for route in routes]):
            columns["Budget used"] = ["" if used is None else f"{used:.0%}" for used in shares]
    return columns


def job_lines(plan: Plan) -> Iterator[str]:
    problem = plan.problem
    if not plan.routes:
        return
    if problem.objective == Objective.WAITING:
        mean, longest = time_span(problem, plan.mean_wait), time_span(problem, plan.longest_wait)
        yield f"The mean wait is {mean}, and the longest {longest}."
    if problem.objective == Objective.PROFIT:
        yield _profit(plan)
    if problem.has_streets:
        served, idle = street_lengths(plan)
        share = f" ({idle / plan.distance:.0%} of the distance)" if 0 < idle < math.inf else ""
        yield f"The length served is {amount(served)}, and deadheaded {amount(idle)}{share}."
    if problem.balance:
        yield _sharing(plan)


def _profit(plan: Plan) -> str:
    offered = math.fsum(stop.profit for stop in plan.problem.stops)
    text = f"Collects {amount(plan.value)} of the {amount(offered)} on offer"
    shares = [used for route in plan.routes if (used := route.budget_used) is not None]
    return f"{text}, with {sum(shares) / len(shares):.0%} of the budget." if shares else f"{text}."


def _sharing(plan: Plan) -> str:
    problem, uneven = plan.problem, plan.uneven

    def work(spread: float) -> str:
        return time_span(problem, spread) if problem.has_clock else quantity(spread)

    loaded = any(stop.amount() for stop in problem.stops)
    measure = "duration" if problem.has_clock else "load" if loaded else "stops"
    text = f"The busiest and lightest routes differ in {measure} by {work(plan.spread)}"
    if uneven is None:
        return f"{text}."
    share = f" ({plan.value / uneven.value - 1:+.1%})" if uneven.value else ""
    return (
        f"{text}, against {work(uneven.spread)} before sharing the work evenly, which took the "
        f"{problem.objective} from {amount(uneven.value)} to {amount(plan.value)}{share}."
    )
