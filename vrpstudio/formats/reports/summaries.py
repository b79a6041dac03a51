"""Plans and problems as JSON, for scripts. What has no limit is null."""

import json
import math
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any, cast

from vrpstudio.formats.reports.entries import BREAK, DEPOT, KINDS, RELOAD, day_facts, shown_id
from vrpstudio.formats.reports.figures import REFILLING, cost_parts, route_figures
from vrpstudio.model import Objective, Plan, Problem, Route, Rule, Stop, Unserved, unservable
from vrpstudio.model.arrays import Capacity
from vrpstudio.model.changes import Changes, Transfer
from vrpstudio.model.day_reasons import beyond_their_days
from vrpstudio.model.days import horizon_of
from vrpstudio.model.entities import Street
from vrpstudio.model.fields import Window
from vrpstudio.model.overlap import overlap
from vrpstudio.model.plan import Activity, Timing
from vrpstudio.model.telling import News
from vrpstudio.model.totals import total_capacities, total_demand, visit_counts
from vrpstudio.model.week import day_spread

Json = dict[str, Any]


def plan_json(plan: Plan) -> Json:
    return {
        "objective": str(plan.problem.objective),
        "value": _tidy(plan.value),
        "distance": _tidy(plan.distance),
        "feasible": plan.feasible,
        "seconds": round(plan.seconds, 3),
        **({"now": _tidy(plan.problem.history.now)} if plan.problem.history else {}),
        **_job_figures(plan),
        **_day_figures(plan.problem, plan.routes),
        **_roads(plan.problem),
        **({"remark": plan.remark} if plan.remark else {}),
        **({"search": asdict(plan.search)} if plan.search else {}),
        **({"notices": list(plan.notices)} if plan.notices else {}),
        **({"days": list(_days(plan))} if plan.problem.horizon else {}),
        "routes": [_route(plan.problem, route) for route in plan.routes],
        "unserved": [_unserved(left) for left in plan.unserved],
        "warnings": list(plan.problem.warnings),
    }


def changes_json(changes: Changes) -> Json:
    has_days = changes.after.problem.horizon is not None

    def listed(transfers: Sequence[Transfer]) -> list[Json]:
        return [
            {"id": each.stop.id, "from": each.before, "to": each.after}
            | ({"from_day": each.days[0], "to_day": each.days[1]} if has_days else {})
            for each in transfers
        ]

    return {
        "value_before": _tidy(changes.before.value),
        "distance_before": _tidy(changes.before.distance),
        "feasible_before": changes.before.feasible,
        "moved": listed(changes.moved),
        "added": listed(changes.added),
        "dropped": listed(changes.dropped),
        "reordered": list(changes.reordered),
        **({"reordered_days": [r.day for r in changes.reordered_routes]} if has_days else {}),
    }


def news_json(news: News) -> Json:
    def span(slot: Window | None) -> list[float | None] | None:
        return slot and list(map(_tidy, slot))

    drivers = [
        {
            "route": each.number,
            "added": list(each.added),
            "dropped": list(each.dropped),
            "reordered": each.is_reordered,
            "leaves": each.leaves and _tidy(each.leaves),
        }
        for each in news.drivers
    ]
    customers = [
        {"id": stop.id, "promised": span(promised), "slot": span(slot)}
        for stop, promised, slot in news.customers
    ]
    return {"drivers": drivers, "customers": customers}


def json_file(plan: Plan) -> bytes:
    return f"{json.dumps(plan_json(plan), indent=1, ensure_ascii=False)}\n".encode()


def problem_json(problem: Problem) -> Json:
    """Each list has an entry for each kind of load."""
    scale, whole = problem.whole_loads.scale, problem.included_demand
    loads, included = problem.whole_loads, [not stop.excluded for stop in problem.stops]
    visits = visit_counts(problem)
    demand, pickup = (each[included].repeat(visits, 0) for each in (loads.demand, loads.pickup))
    amounts, totals = demand / scale, total_demand(problem).tolist()
    dimensions = range(len(problem.loads))
    largest = [max((v.limit(d) for v in problem.fleet), default=math.inf) for d in dimensions]
    capacities = total_capacities(problem)
    shares = map(Capacity.share, capacities, totals)
    routes = list(map(Capacity.routes_for, capacities, totals))
    fewest = None if None in routes else max(min(len(whole), 1), 0, *filter(None, routes))
    beyond = {left.stop.id: left for left in beyond_their_days(problem)}
    days = len(problem.horizon) if problem.horizon else 1
    return {
        "name": problem.name,
        "stops": len(problem.stops),
        **({"days": days, "visits": int(visits.sum())} if problem.horizon else {}),
        "depots": len(problem.depots) - len(problem.tips),
        **({"reload_places": len(problem.tips)} if problem.tips else {}),
        "demand": list(map(_tidy, demand.sum(axis=0) / scale)),
        **({"pickup": list(map(_tidy, pickup.sum(axis=0) / scale))} if pickup.any() else {}),
        **({"pairs": len(problem.pairs)} if problem.pairs else {}),
        "coordinates": problem.coordinates,
        "columns": dict(problem.columns),
        "objective": str(problem.objective),
        "loads": list(problem.loads),
        "capacity": [_tidy(limit) for limit in largest],
        "vehicles": problem.fleet_size,
        "demand_to_capacity": [share and _tidy(share) for share in shares],
        "fewest_vehicles": fewest and -(-fewest // days),
        "demand_mean": [_tidy(amounts[:, d].mean()) if len(amounts) else 0 for d in dimensions],
        "demand_std": [_tidy(amounts[:, d].std()) if len(amounts) else 0 for d in dimensions],
        **({"streets": len(problem.streets)} if problem.has_streets else {}),
        **_roads(problem),
        "unservable": list(
            map(_unserved, (beyond | {e.stop.id: e for e in unservable(problem)}).values())
        ),
        "warnings": list(problem.warnings),
    }


def _roads(problem: Problem) -> Json:
    if not (roads := problem.roads):
        return {}
    engine = " and ".join(roads.engines)
    profile = str(roads.profile) if roads.extract_path else ""  # a server's is its own
    return {"roads": {"source": roads.source, "profile": profile, "engine": engine}}


def _job_figures(plan: Plan) -> Json:
    problem, figures = plan.problem, dict[str, float]()
    if problem.objective == Objective.WAITING:
        figures |= {"mean_wait": plan.mean_latency, "longest_wait": plan.longest_latency}
    if problem.objective == Objective.PROFIT or any(stop.profit for stop in problem.stops):
        figures["profit"] = math.fsum(route.profit for route in plan.routes)
    if problem.has_streets:
        figures["served_length"], figures["deadhead_length"] = plan.served_length, plan.deadhead
    if problem.balance:
        figures["spread"], figures["idle_drivers"] = plan.spread, plan.idle_drivers
    if plan.uneven:
        figures |= {"uneven_spread": plan.uneven.spread, "uneven_value": plan.uneven.value}
    if problem.horizon and problem.even_days:
        figures["day_spread"] = day_spread(plan)
        figures |= {"uneven_day_spread": day_spread(plan.uneven)} if plan.uneven else {}
    if problem.tidy:
        figures["overlap"] = plan.once(overlap).total
    if untidy := plan.untidy:
        figures |= {"untidy_overlap": untidy.once(overlap).total, "untidy_value": untidy.value}
    return {name: _tidy(figure) for name, figure in figures.items()}


def _day_figures(problem: Problem, routes: Sequence[Route]) -> Json:
    totals = {f.name: _tidy(math.fsum(map(f.of, routes))) for f in route_figures(problem)}
    costs = {name: _tidy(cost) for name, cost in cost_parts(problem, routes).items()}
    return totals | ({"costs": costs} if costs else {})


def _days(plan: Plan) -> Iterator[Json]:
    for day in horizon_of(plan.problem).numbers:
        routes = [route for route in plan.routes if route.day == day]
        yield day_facts(plan.problem, day) | {
            "routes": len(routes),
            "visits": sum(len(route.stops) for route in routes),
            "distance": _tidy(math.fsum(route.distance for route in routes)),
            "duration": _tidy(math.fsum(route.duration for route in routes)),
        }


def _route(problem: Problem, route: Route) -> Json:
    return {
        **day_facts(problem, route.day),
        "route": route.number,
        "vehicle": route.vehicle.id,
        "depot": shown_id(route.depot),
        "end_depot": shown_id(route.end) if route.end else None,
        "distance": _tidy(route.distance),
        "duration": _tidy(route.duration),
        "cost": _tidy(route.cost),
        "profit": _tidy(route.profit),
        "budget_used": None if route.budget_used is None else _tidy(route.budget_used),
        "load": [_tidy(load) for load in route.load],
        **_day_figures(problem, [route]),
        "stops": list(_steps(problem, route)),
        "broken": [violation.text for violation in route.broken],
    }


def _steps(problem: Problem, route: Route) -> Iterator[Json]:
    """A break comes before the place that its leg leads to."""
    latencies = iter(route.latencies if problem.objective == Objective.WAITING else ())
    for activity in route.activities:
        kind = KINDS[activity.kind]
        if kind == BREAK:
            yield {"kind": kind, **_times(problem, activity)}
        elif kind == RELOAD:
            facts = {"id": shown_id(activity.place), "kind": kind, **_times(problem, activity)}
            yield facts | {"load": list(map(_tidy, activity.load))}
        elif kind != DEPOT:
            yield _service(problem, route, activity, next(latencies, None))


def _times(problem: Problem, activity: Activity) -> Json:
    names = (*Timing._fields, "wait") if problem.has_clock else ()
    return {name: _tidy(getattr(activity, name)) for name in names}


def _service(problem: Problem, route: Route, service: Activity, latency: float | None) -> Json:
    stop, rules = cast(Stop, service.place), problem.rules
    facts: Json = {"id": stop.id}
    if isinstance(stop, Street):
        facts["from"], facts["to"] = service.junctions
    if roads := problem.roads_for(route.vehicle):
        facts["metres_from_road"] = round(roads.metres_from_road(stop))
    facts |= _times(problem, service)
    if history := problem.history:
        event = history.events.get(stop.id)
        facts["status"] = "planned" if event is None else "failed" if event.failed else "done"
    if latency is not None:
        facts["customer_wait"] = _tidy(latency)
    if Rule.SETUPS in rules:
        facts["setup"] = _tidy(service.setup)
    if Rule.LATENESS in rules:
        facts["lateness"] = _tidy(service.lateness)
    if Rule.PICKUPS in rules:
        facts["pickup"] = [_tidy(stop.collected(at)) for at in range(len(problem.loads))]
    if stop.pair:
        facts["pair"] = stop.pair
    if rules & REFILLING:
        facts["load"] = list(map(_tidy, service.load))
    return facts


def _unserved(left: Unserved) -> Json:
    return {"id": left.stop.id, "reason": left.reason}


def _tidy(value: float) -> float | None:
    """784 for 784.0, without the noise in the last digits of a sum."""
    if not math.isfinite(value):
        return None
    value = round(float(value), 9)
    return int(value) if value.is_integer() else value
