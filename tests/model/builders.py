"""Tiny problems whose figures can be worked out in the head."""

from vrpstudio.model import Depot, Itinerary, Problem, Stop, Vehicle, evaluate
from vrpstudio.travel import Plane

DEPOT = Depot("D", 0, 0)


def at(id, x, **fields):
    """A stop on the x axis, `x` from the depot."""
    return Stop(id, x, 0, **fields)


def problem_of(*stops, **fields):
    """Keywords that are not the problem's own describe its one kind of vehicle."""
    own = {name: fields.pop(name) for name in Problem.__dataclass_fields__ if name in fields}
    usual = {"depots": (DEPOT,), "travel": Plane(), "fleet": (Vehicle(**fields),)}
    return Problem(stops=stops, **usual | own)


def plan_of(problem, *routes):
    """Each route is a string of one-letter ids."""
    return evaluate(problem, [Itinerary(tuple(route)) for route in routes])


def breaches(plan):
    return [(breach.field, breach.text) for route in plan.routes for breach in route.broken]
