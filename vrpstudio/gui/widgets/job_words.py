"""What each job calls things."""

from vrpstudio.model import Objective, Problem, Route, Rule, rules_of


def has_costs(problem: Problem) -> bool:
    """Whether the cost of a plan is anything but its distance."""
    rules = rules_of(problem)
    return Rule.VEHICLE_COSTS in rules or (
        Rule.OPTIONAL in rules
        and any(s.optional and s.profit and not s.excluded for s in problem.stops)
    )


def value_name(problem: Problem) -> str:
    """The name of `Plan.value`."""
    if problem.objective == Objective.COST:
        return "Cost" if has_costs(problem) else "Distance"
    return "Profit" if problem.objective == Objective.PROFIT else "Total wait"


def crew(problem: Problem, route: Route) -> str:
    """A route's vehicle and depots, as far as they tell it from others: "van · North to Yard"."""
    parts = []
    if len(problem.fleet) > 1:
        id = route.vehicle.id
        parts.append(f"Vehicle {id}" if id.isdigit() else id)
    if len(problem.depots) > 1:
        ends = dict.fromkeys(depot for depot in (route.depot, route.end) if depot)
        names = " to ".join(depot.name or depot.id for depot in ends)
        parts.append(f"Depot {names}" if names[:1].isdigit() else names)
    return " ".join(" · ".join(parts).split())
