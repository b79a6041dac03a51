"""Tiny problems whose figures can be worked out in the head."""

from tests.streets import with_streets
from vrpstudio.model import Depot, Itinerary, Problem, Stop, Street, Vehicle, evaluate
from vrpstudio.travel import Network, Plane

DEPOT = Depot("D", 0, 0)


def at(id, x, **fields):
    """A stop on the x axis, `x` from the depot."""
    return Stop(id, x, 0, **fields)


def problem_of(*stops, **fields):
    """Keywords that are not the problem's own describe its one kind of vehicle."""
    own = {name: fields.pop(name) for name in Problem.__dataclass_fields__ if name in fields}
    usual = {"depots": (DEPOT,), "travel": Plane(), "fleet": (Vehicle(**fields),)}
    return Problem(stops=stops, **usual | own)


def street(id, ends, length, **fields):
    """`ends` is two one-letter junctions."""
    return Street(id, start=ends[0], end=ends[1], length=length, **fields)


def town_of(*streets, **fields):
    """A street job with its depot at junction 1."""
    return with_streets(problem_of(**{"depots": [Network.depot("1")]} | fields), streets)


def plan_of(problem, *routes):
    """Each route is a string of one-letter ids."""
    return evaluate(problem, [Itinerary(tuple(route)) for route in routes])


def violations(plan):
    return [
        (violation.field, violation.text) for route in plan.routes for violation in route.broken
    ]
