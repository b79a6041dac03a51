"""Plans and problems as JSON, for scripts. What has no limit is null."""

import json
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from vrpstudio.formats.reports.entries import shown_id
from vrpstudio.model import Objective, Plan, Problem, Route, Street, Unserved, unservable
from vrpstudio.model.changes import Changes, Transfer
from vrpstudio.model.loads import UNLIMITED
from vrpstudio.model.shortage import included_demand
from vrpstudio.travel import Passage, Roads

Json = dict[str, Any]


def plan_json(plan: Plan) -> Json:
    return {
        "objective": str(plan.problem.objective),
        "value": _tidy(plan.value),
        "distance": _tidy(plan.distance),
        "feasible": plan.feasible,
        "seconds": round(plan.seconds, 3),
        **_job_figures(plan),
        **_roads(plan.problem),
        **({"remark": plan.remark} if plan.remark else {}),
        "routes": [_route(plan.problem, route) for route in plan.routes],
        "unserved": [_unserved(left) for left in plan.unserved],
        "warnings": list(plan.problem.warnings),
    }


def changes_json(changes: Changes) -> Json:
    def listed(transfers: Sequence[Transfer]) -> list[Json]:
        return [{"id": stop.id, "from": old, "to": new} for stop, old, new in transfers]

    return {
        "value_before": _tidy(changes.before.value),
        "distance_before": _tidy(changes.before.distance),
        "feasible_before": changes.before.feasible,
        "moved": listed(changes.moved),
        "added": listed(changes.added),
        "dropped": listed(changes.dropped),
        "reordered": list(changes.reordered),
    }


def json_file(plan: Plan) -> bytes:
    return f"{json.dumps(plan_json(plan), indent=1, ensure_ascii=False)}\n".encode()


def problem_json(problem: Problem) -> Json:
    """Each list has an entry for each kind of load."""
    loads, whole = problem.whole_loads, included_demand(problem)
    amounts, totals = whole / loads.scale, whole.sum(axis=0)
    dimensions = range(len(problem.loads))
    largest = [max((v.limit(d) for v in problem.fleet), default=math.inf) for d in dimensions]
    demand = (totals / loads.scale).tolist()
    return {
        "name": problem.name,
        "stops": len(problem.stops),
        "depots": len(problem.depots),
        "demand": [_tidy(total) for total in demand],
        "coordinates": problem.coordinates,
        "columns": dict(problem.columns),
        "objective": str(problem.objective),
        "loads": list(problem.loads),
        "capacity": [_tidy(limit) for limit in largest],
        "vehicles": problem.fleet_size,
        "demand_to_capacity": [_share(demand[d], _fleet_capacity(problem, d)) for d in dimensions],
        "fewest_vehicles": _fewest_vehicles(problem),
        "demand_mean": [_tidy(amounts[:, d].mean()) if len(amounts) else 0 for d in dimensions],
        "demand_std": [_tidy(amounts[:, d].std()) if len(amounts) else 0 for d in dimensions],
        **({"streets": len(problem.network.streets)} if problem.network else {}),
        **_roads(problem),
        "unservable": [_unserved(left) for left in unservable(problem)],
        "warnings": list(problem.warnings),
    }


def street_lengths(plan: Plan) -> tuple[float, float]:
    """The length served, and the length only driven through."""
    stops = (stop for route in plan.routes for stop in route.stops)
    served = math.fsum(stop.length for stop in stops if isinstance(stop, Street))
    return served, math.fsum(leg for route in plan.routes for leg in route.legs)


def _roads(problem: Problem) -> Json:
    if not isinstance(roads := problem.travel, Roads):
        return {}
    engine = " and ".join(roads.engines)
    return {"roads": {"source": roads.source, "profile": str(roads.profile), "engine": engine}}


def _job_figures(plan: Plan) -> Json:
    problem, figures = plan.problem, dict[str, float]()
    if problem.objective == Objective.WAITING:
        figures |= {"mean_wait": plan.mean_wait, "longest_wait": plan.longest_wait}
    if problem.objective == Objective.PROFIT or any(stop.profit for stop in problem.stops):
        figures["profit"] = math.fsum(route.profit for route in plan.routes)
    if problem.has_streets:
        figures["served_length"], figures["deadhead_length"] = street_lengths(plan)
    if problem.balance:
        figures["spread"] = plan.spread
    if plan.uneven:
        figures |= {"uneven_spread": plan.uneven.spread, "uneven_value": plan.uneven.value}
    return {name: _tidy(figure) for name, figure in figures.items()}


def _route(problem: Problem, route: Route) -> Json:
    return {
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
        "stops": _stops(problem, route),
        "broken": [violation.text for violation in route.broken],
    }


def _stops(problem: Problem, route: Route) -> list[Json]:
    entries: list[Json] = [{"id": stop.id} for stop in route.stops]
    for entry, street, turned in zip(entries, route.stops, route.turned, strict=False):
        assert isinstance(street, Street)
        passage = Passage(street, turned)
        entry |= {"from": passage.start, "to": passage.end}
    if isinstance(roads := problem.travel, Roads):
        for entry, stop in zip(entries, route.stops, strict=True):
            entry["metres_from_road"] = round(roads.metres_from_road(stop))
    for entry, timing in zip(entries, route.timings[1:], strict=False):
        times = {**timing._asdict(), "wait": timing.wait}
        entry |= {name: _tidy(time) for name, time in times.items()}
    if problem.objective == Objective.WAITING:
        for entry, waited in zip(entries, route.waits, strict=True):
            entry["customer_wait"] = _tidy(waited)
    return entries


def _unserved(left: Unserved) -> Json:
    return {"id": left.stop.id, "reason": left.reason}


def _fleet_capacity(problem: Problem, dimension: int) -> float:
    return sum(
        math.inf if vehicle.count is None else vehicle.count * vehicle.limit(dimension)
        for vehicle in problem.posted_fleet
        if vehicle.count != 0
    )


def _share(demand: float, capacity: float) -> float | None:
    return _tidy(demand / capacity) if 0 < capacity < math.inf else None


def _fewest_vehicles(problem: Problem) -> int | None:
    """How many of the largest vehicle the demand would fill. None if no number would do."""
    if not problem.included:
        return 0
    loads = problem.whole_loads
    totals = included_demand(problem).sum(axis=0)
    capacities = [loads.capacity(vehicle) for vehicle in problem.fleet]
    largest = np.max(capacities, axis=0) if capacities else np.full_like(totals, UNLIMITED)
    if (totals[largest == 0] > 0).any():
        return None
    return max(1, int((-(-totals // np.maximum(largest, 1))).max()))


def _tidy(value: float) -> float | None:
    """784 for 784.0, without the noise in the last digits of a sum."""
    if not math.isfinite(value):
        return None
    value = round(float(value), 9)
    return int(value) if value.is_integer() else value
