"""What sharing the work and tidying the routes gained, and what each cost."""

from vrpstudio.gui.widgets.labels import distance_text, value_is_distance, value_name
from vrpstudio.model import Objective, Plan, Problem
from vrpstudio.model.overlap import overlap
from vrpstudio.model.units import time_span, time_unit
from vrpstudio.model.words import amount, counted


def trade_offs(plan: Plan, is_searching: bool) -> str:
    """A line for each that is switched on."""
    lines = [_sharing(plan)] if plan.problem.balance else []
    if plan.problem.tidy:
        lines.append(
            "The routes are tidied as the search ends." if is_searching else _tidiness(plan)
        )
    return "\n".join(lines)


def _sharing(plan: Plan) -> str:
    problem, uneven, even = plan.problem, plan.uneven, plan.untidy or plan
    text = f"Routes differ by up to {_workload(problem, plan.spread)}"
    if plan.idle_drivers:
        text += f", counting {counted(plan.idle_drivers, 'idle driver')}"
    if uneven is None or uneven.spread == even.spread:
        return f"{text}."
    return f"{text}, not {_workload(problem, uneven.spread)}. {_price(uneven, even)}"


def _tidiness(plan: Plan) -> str:
    now = plan.once(overlap).total
    if plan.untidy is None or (before := plan.untidy.once(overlap).total) == now:
        return f"The routes have {counted(now, 'overlap')}." if now else "No routes overlap."
    return f"Tidying left {now:,} of {counted(before, 'overlap')}. {_price(plan.untidy, plan)}"


def _price(before: Plan, after: Plan) -> str:
    problem, loss = after.problem, after.loss_from(before)
    if loss <= 1e-9 * abs(after.value):
        return "That cost nothing."
    size = distance_text(problem, loss) if value_is_distance(problem) else amount(loss)
    size = time_span(problem, loss) if problem.objective == Objective.TIME else size
    share = f" ({loss / before.value:.1%})" if before.value else ""
    verb = "gave up" if problem.objective == Objective.PROFIT else "added"
    return f"That {verb} {size}{share} in {value_name(problem).lower()}."


def _workload(problem: Problem, size: float) -> str:
    if problem.has_clock:
        return time_span(problem, size) + ("" if time_unit(problem) else " in time")
    if problem.handled.any():
        return f"{amount(size)} in load"
    return counted(round(size), "stop")
