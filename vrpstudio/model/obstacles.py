"""Words for what keeps every vehicle from a stop."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from vrpstudio.model.fleet import VehicleType
from vrpstudio.model.places import Stop
from vrpstudio.model.plan import Cause, Unserved
from vrpstudio.model.problem import Objective, Problem
from vrpstudio.model.reach import NO_WAY_THERE, Limit
from vrpstudio.model.routes import load_text, time_of_day, time_span
from vrpstudio.model.words import amount, counted, quantity, quoted

MOST_LISTED = 3
CAUSES = {
    Limit.WAY: Cause.CUT_OFF,
    Limit.SKILLS: Cause.SKILLS,
    Limit.LOAD: Cause.OVERSIZE,
    Limit.DEPARTURE: Cause.WINDOW,
    Limit.WINDOW: Cause.WINDOW,
    Limit.FINISH: Cause.WINDOW,
    Limit.DISTANCE: Cause.TOO_FAR,
    Limit.DURATION: Cause.TOO_FAR,
}


class Obstacle(NamedTuple):
    """A limit that one vehicle would break at one stop."""

    vehicle_type: VehicleType
    limit: Limit
    dimension: int
    needs: float
    allowed: float


def reason_from(problem: Problem, stop: Stop, obstacles: Sequence[Sequence[Obstacle]]) -> Unserved:
    """Why no vehicle serves `stop`, given what stands in the way of each."""
    off_the_roads = problem.roads and any(o.limit == Limit.WAY for o in obstacles[0])
    if off_the_roads and problem.roads and (trouble := problem.roads.trouble_with(stop)):
        return Unserved(stop, Cause.CUT_OFF, trouble, "x")
    # Times and distances mean nothing where there is no way.
    obstacles = [[o for o in own if o.limit == Limit.WAY] or own for own in obstacles]
    for first in obstacles[0]:
        alike = [o for own in obstacles for o in own if o[1:3] == first[1:3]]
        if len(alike) == len(obstacles):
            nearest = min(alike, key=lambda o: o.needs - o.allowed)
            return _unserved(problem, stop, nearest, _shared(problem, stop, nearest, alike))
    # The vehicle that comes nearest leads, and the remedy is for it.
    ranked = sorted(obstacles, key=lambda own: (len(own), -own[0].limit.value))
    each = [_own(problem, stop, own[0]) for own in ranked[:MOST_LISTED]]
    if len(ranked) > MOST_LISTED:
        each.append(f"and {counted(len(ranked) - MOST_LISTED, 'other')} cannot either")
    return _unserved(problem, stop, ranked[0][0], f"suits no single vehicle ({'; '.join(each)})")


def figures(problem: Problem, limit: Limit, needs: float, allowed: float) -> tuple[str, str]:
    """What is needed and what is allowed, with decimals enough to tell them apart."""
    show: Callable[[float], str] = amount
    if limit in (Limit.DEPARTURE, Limit.WINDOW, Limit.FINISH):
        show = partial(time_of_day, problem)
    elif limit == Limit.DURATION:
        show = partial(time_span, problem)
    elif limit == Limit.LOAD:
        show = quantity
    needed, most = show(needs), show(allowed)
    return (f"just over {needed}" if needed == most else needed), most


def _unserved(problem: Problem, stop: Stop, obstacle: Obstacle, text: str) -> Unserved:
    field, remedy = _remedy(problem, stop, obstacle)
    cause, vehicle = CAUSES[obstacle.limit], obstacle.vehicle_type.vehicle
    if cause == Cause.TOO_FAR and problem.objective == Objective.PROFIT:
        cause = Cause.NOT_WORTH  # leaving stops beyond the budget is the job, not a fault
    return Unserved(stop, cause, f"{text}: {remedy}", field, vehicle.id)


def _remedy(problem: Problem, stop: Stop, obstacle: Obstacle) -> tuple[str, str]:
    """The cell to look at, and what to do."""
    vehicle_type, vehicle = obstacle.vehicle_type, obstacle.vehicle_type.vehicle
    name = quoted([vehicle.id])
    match obstacle.limit:
        case Limit.WAY if problem.roads:
            return "x", "move it to a road that joins the others, or use a map of a larger area"
        case Limit.WAY if getattr(problem.network, "extract_path", ""):
            return "required", "leave it out or, at the map's edge, use a map of a larger area"
        case Limit.WAY:
            return "start", "add the street that joins it, or check the one-way streets"
        case Limit.SKILLS:
            return "skills", f"add {quoted(stop.skills - vehicle.skills)} to vehicle {name}"
        case Limit.LOAD:
            return "demand", "split the order" if obstacle.allowed else "raise the capacity"
        case Limit.DEPARTURE:
            return "shift_start", "start the shift sooner, or keep the depot open longer"
        case Limit.WINDOW:
            sooner = ", or start sooner" if vehicle_type.earliest else ""
            return "window_end", f"widen the window{sooner}"
        case Limit.FINISH if vehicle_type.latest == vehicle.shift_end:
            return "shift_end", "lengthen the shift"
        case Limit.FINISH:
            sooner = ", or open its window sooner" if stop.window_start else ""
            return "window_start", f"keep the depot open longer{sooner}"
        case Limit.DISTANCE:
            return "max_distance", "raise the limit on distance"
        case _:
            return "max_duration", "raise the limit on duration"


def _shared(problem: Problem, stop: Stop, nearest: Obstacle, alike: Sequence[Obstacle]) -> str:
    """A limit that stops every vehicle. The figures are those of the one that comes nearest."""
    needs, allowed = figures(problem, nearest.limit, nearest.needs, nearest.allowed)
    match nearest.limit:
        case Limit.WAY:
            way = "road" if problem.roads else "way"
            if any(obstacle.needs < NO_WAY_THERE for obstacle in alike):
                return f"is cut off, with no {way} back from it to the depot"
            depot = "any vehicle's depot" if len(problem.depots) > 1 else "the depot"
            return f"is cut off, with no {way} to it from {depot}"
        case Limit.SKILLS:
            lacking = stop.skills.difference(*(o.vehicle_type.vehicle.skills for o in alike))
            if lacking:
                return f"needs {quoted(stop.skills)}, but no vehicle has {quoted(lacking, 'or')}"
            return f"needs {quoted(stop.skills)}, but no vehicle has them together"
        case Limit.LOAD:
            needs = load_text(problem, nearest.needs, nearest.dimension)
            return f"needs {needs}, but the largest vehicle carries {allowed}"
        case Limit.WINDOW:
            return f"has a window that closes at {allowed}, but the earliest arrival is {needs}"
        case _:
            text = _own(problem, stop, nearest)
            return f"is out of reach ({'at best, ' if len(alike) > 1 else ''}{text})"


def _own(problem: Problem, stop: Stop, obstacle: Obstacle) -> str:
    """What stops one vehicle, by name if there is more than one."""
    vehicle_type, vehicle = obstacle.vehicle_type, obstacle.vehicle_type.vehicle
    who = f"vehicle {quoted([vehicle.id])}" if len(problem.fleet) > 1 else "a vehicle"
    if len(problem.depots) > 1:
        who += f" from {vehicle_type.start.label}"
    needs, allowed = figures(problem, obstacle.limit, obstacle.needs, obstacle.allowed)
    match obstacle.limit:
        case Limit.WAY:
            return f"{who} has no way {'there' if obstacle.needs >= NO_WAY_THERE else 'back'}"
        case Limit.SKILLS:
            return f"{who} lacks {quoted(stop.skills - vehicle.skills)}"
        case Limit.LOAD:
            needs = load_text(problem, obstacle.needs, obstacle.dimension)
            return f"{who} carries {allowed} of the {needs} needed"
        case Limit.DEPARTURE:
            return f"{who} starts at {needs}, but its depot closes at {allowed}"
        case Limit.WINDOW:
            return f"{who} cannot arrive before {needs}, but the window closes at {allowed}"
        case Limit.FINISH:
            ends = (
                "its shift ends" if vehicle_type.latest == vehicle.shift_end else "the depot closes"
            )
            return f"{who} cannot finish before {needs}, but {ends} at {allowed}"
        case Limit.DISTANCE:
            return f"{who} would drive at least {needs}, but its limit is {allowed}"
        case _:
            return f"{who} would take at least {needs}, but its limit is {allowed}"
