"""The columns that each job adds to the report of a plan."""

import math

from vrpstudio.formats.reports.verdicts import in_km
from vrpstudio.model import Objective, Plan
from vrpstudio.model.routes import time_span
from vrpstudio.model.words import amount

__all__ = ["in_km", "job_columns"]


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
