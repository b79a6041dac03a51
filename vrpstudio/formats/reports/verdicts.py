"""A plan in a few sentences, in its job's own words, for the terminal and for reports."""

import math
from collections.abc import Callable, Iterator
from operator import attrgetter

from vrpstudio.formats.reports.days import day_label, days_of, led_by_day
from vrpstudio.formats.reports.entries import shown_id
from vrpstudio.formats.reports.figures import cost_parts, route_figures
from vrpstudio.formats.reports.progress import as_of, customers_of, is_errand
from vrpstudio.model import Objective, Plan, Problem, Route
from vrpstudio.model.days import calendars, day_shares
from vrpstudio.model.edits.routes import lock_note
from vrpstudio.model.overlap import overlap
from vrpstudio.model.plan import ActivityKind
from vrpstudio.model.units import distance_unit, in_km, stop_noun, time_of_day, time_span
from vrpstudio.model.week import day_spread
from vrpstudio.model.words import amount, counted, quantity


def route_title(problem: Problem, route: Route) -> str:
    """ "Route 3", after any day, with its vehicle if that has a name or there are others."""
    id = " ".join(route.vehicle.id.split())
    title = led_by_day(problem, route.day, f"Route {route.number}")
    if not id.isdigit():
        return f"{title} · {id}"
    return title + (f" · vehicle {id}" if len(problem.fleet) > 1 else "")


def depot_names(route: Route) -> str:
    ends = dict.fromkeys(depot for depot in (route.depot, route.end) if depot)
    return " to ".join(depot.name or shown_id(depot) for depot in ends)


def route_summary(problem: Problem, route: Route) -> str:
    """ "12 stops · 48.2 km · 08:00 to 11:35"."""
    stops = counted(len(customers_of(problem, route)), stop_noun(problem))
    parts = [stops, _distance(problem, route.distance)]
    if route.has_clock:
        parts.append(" to ".join(time_of_day(problem, t) for t in (route.leaves, route.finishes)))
    elif in_km(problem):
        parts.append(f"{amount(route.duration, 0)} min of driving")
    if len(route.trips) > 1:
        parts.append(counted(len(route.trips), "trip"))
    breaks = (each for each in route.activities if each.kind is ActivityKind.BREAK)
    if starts := [time_of_day(problem, each.start) for each in breaks]:
        parts.append(f"break{'s' * (len(starts) > 1)} at {', '.join(starts)}")
    if problem.objective == Objective.PROFIT:
        parts.append(f"profit {amount(route.profit)}")
    if locks := lock_note(route, stop_noun(problem)):
        parts.append(locks)
    return " · ".join(parts)


def headline(plan: Plan) -> str:
    """ "distance 784, 5 routes", led by the objective's value where that is another figure."""
    problem, parts = plan.problem, [_distance(plan.problem, plan.distance)]
    if problem.objective == Objective.WAITING:
        parts.insert(0, f"waiting {time_span(problem, plan.value)}")
    elif problem.objective == Objective.TIME:
        parts.insert(0, f"working time {time_span(problem, plan.value)}")
    elif problem.objective == Objective.PROFIT or amount(plan.value) != amount(plan.distance):
        parts.insert(0, f"{problem.objective} {amount(plan.value)}")
    routes, days = counted(len(plan.routes), "route"), days_of(plan.routes)
    if problem.horizon and days:
        routes += f" on {problem.horizon.name(days[0]) if len(days) == 1 else f'{len(days)} days'}"
    return ", ".join([*parts, routes])


def verdict(plan: Plan) -> str:
    """Errands are no customers, so they are counted apart, and only if they are left out."""
    problem, noun = plan.problem, stop_noun(plan.problem)
    left = [each.stop for each in plan.unserved if not is_errand(problem, each.stop)]
    missed = sum(map(problem.is_required, left))
    broken = sum(len(route.broken) for route in plan.routes)
    faults = [f"{counted(broken, 'rule')} broken"] if broken else []
    if missed:
        faults.append(f"{counted(missed, f'required {noun}')} unserved")
    if plan.missed > missed:
        faults.append(f"{counted(plan.missed - missed, 'errand')} undone")
    total = sum(not is_errand(problem, stop) for stop in problem.stops)
    stops, rules = counted(total, noun), " and ".join(faults) or "no rule broken"
    if problem.horizon and plan.routes:
        stops += f" in {counted(sum(len(route.stops) for route in plan.routes), 'visit')}"
    return f"Serves {total - len(left):,} of {stops}: {headline(plan)}, {rules}."


def failures(plan: Plan) -> list[str]:
    """A line for each stop that failed and is not to be tried again."""
    problem = plan.problem
    return [
        f"{each.place.label}: route {route.number}, at {time_of_day(problem, each.start)}"
        for route in plan.routes
        for each in route.services
        if each.place.id in route.failed and not is_errand(problem, each.place)
    ]


def dated_verdict(plan: Plan) -> str:
    """For a file, which is read later."""
    return ". ".join(filter(None, (as_of(plan.problem), verdict(plan))))


def broken_rules(plan: Plan) -> list[str]:
    return [
        f"{route_label(plan.problem, route)}: {violation.text}"
        for route in plan.routes
        for violation in route.broken
    ]


def route_label(problem: Problem, route: Route) -> str:
    """ "Route 3", or "Tue, route 3"."""
    day = day_label(problem, route.day)
    return f"{day}, route {route.number}" if day else f"Route {route.number}"


def job_lines(plan: Plan) -> Iterator[str]:
    problem = plan.problem
    if plan.remark:
        yield plan.remark
    yield from plan.notices
    if not plan.routes:
        return
    if problem.objective == Objective.WAITING:
        mean, longest = (time_span(problem, t) for t in (plan.mean_latency, plan.longest_latency))
        yield f"The mean wait is {mean}, and the longest {longest}."
    if problem.objective == Objective.PROFIT:
        yield _profit(plan)
    if problem.has_streets:
        served, idle = plan.served_length, plan.deadhead
        share = f" ({idle / plan.distance:.0%} of the distance)" if 0 < idle < math.inf else ""
        lengths = (amount(length) + distance_unit(problem) for length in (served, idle))
        yield "The length served is {}, and deadheaded {}{}.".format(*lengths, share)
    if totals := [(f, math.fsum(map(f.of, plan.routes))) for f in route_figures(problem)]:
        yield f"In all: {', '.join(f'{f.name} {f.text(problem, total)}' for f, total in totals)}."
    costs = cost_parts(problem, plan.routes).items()
    if paid := [f"{name} {amount(cost)}" for name, cost in costs if cost]:
        yield f"Costs: {', '.join(paid)}."
    if problem.balance:
        yield _sharing(plan)
    if idle_drivers := plan.idle_drivers:
        yield f"That counts {counted(idle_drivers, 'driver')} with no work."
    if problem.horizon and problem.even_days:
        yield _evenness(plan)
    if problem.tidy:
        yield _tidiness(plan)


def _profit(plan: Plan) -> str:
    wanted = zip(plan.problem.stops, calendars(plan.problem), strict=True)
    offered = math.fsum(stop.profit * own.visits for stop, own in wanted if not stop.excluded)
    text = f"Collects {amount(plan.value)} of the {amount(offered)} on offer"
    shares = [used for route in plan.routes if (used := route.budget_used) is not None]
    return f"{text}, with {sum(shares) / len(shares):.0%} of the budget." if shares else f"{text}."


def _sharing(plan: Plan) -> str:
    return _differences(plan, "routes", attrgetter("spread"), "sharing the work evenly")


def _evenness(plan: Plan) -> str:
    is_alike = len(set(day_shares(plan.problem).values())) < 2
    days = "days" if is_alike else "days, for their vehicles,"
    return _differences(plan, days, day_spread, "evening out the days")


def _differences(plan: Plan, which: str, spread: Callable[[Plan], float], cure: str) -> str:
    problem, uneven = plan.problem, plan.uneven

    def work(of: Plan) -> str:
        return time_span(problem, spread(of)) if problem.has_clock else quantity(spread(of))

    loaded = problem.handled.any()
    measure = "duration" if problem.has_clock else "load" if loaded else "stops"
    text = f"The busiest and lightest {which} differ in {measure} by {work(plan)}"
    if uneven is None:
        return f"{text}."
    change = _change(uneven, plan.untidy or plan)
    return f"{text}, against {work(uneven)} before {cure}, {change}."


def _tidiness(plan: Plan) -> str:
    now = plan.once(overlap)
    text = f"The overlap is {now.total:,} ({now.text(stop_noun(plan.problem))})"
    if (untidy := plan.untidy) is None:
        return f"{text}."
    return (
        f"{text}, against {untidy.once(overlap).total:,} before tidying, {_change(untidy, plan)}."
    )


def _change(before: Plan, after: Plan) -> str:
    share = f" ({after.value / before.value - 1:+.1%})" if before.value else ""
    values = f"from {amount(before.value)} to {amount(after.value)}"
    return f"which took the {after.problem.objective} {values}{share}"


def _distance(problem: Problem, distance: float) -> str:
    return f"{amount(distance)} km" if in_km(problem) else f"distance {amount(distance)}"
