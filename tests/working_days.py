"""Plans under the rules of a working day, small enough to work out in the head."""

from dataclasses import replace

from tests.exported import gritting
from tests.model.builders import DEPOT, at, problem_of
from tests.streets import with_streets
from vrpstudio.model import Depot, Itinerary, Vehicle, evaluate

LUNCH = {"break_duration": 30, "break_start": 12, "break_end": 15}


def planned(problem, *routes):
    """Each route is a string of one-letter ids, in which a depot's is a reload."""
    depots = {depot.id for depot in problem.depots}
    return evaluate(problem, [Itinerary(()).calling_at(route, depots) for route in routes])


def two_trips(**changes):
    """Out to A, a break on the way back, a reload, and out to B, which is 7 late and returns 3."""
    costs = {"fixed_cost": 9, "time_cost": 30, "overtime_after": 75, "overtime_cost": 60}
    van = Vehicle("van", count=1, capacity=10, trips=2, reload_time=5, **LUNCH, **costs)
    stops = (
        at("A", 10, demand=8, window_end=10, further_windows=[(200, 300)]),
        at("B", 20, demand=7, pickup=3, window_end=68, late_cost=2),
    )
    return planned(problem_of(*stops, fleet=[replace(van, **changes)]), "ADB")


def tipping():
    """Each of two collections fills the lorry, so it tips between them and before going home."""
    tip = Depot("T", 6, 0, name="Tip", reload=True, service=5)
    stops = at("A", 4, pickup=10), at("B", 9, pickup=10)
    return planned(problem_of(*stops, depots=[DEPOT, tip], capacity=10, trips=None), "ATBT")


def refilling():
    """Round a one-way block twice: the far side, a break, salt at the barn, and the next side."""
    problem = gritting().problem
    streets = [replace(s, required=s.start in "cd", demand=1) for s in problem.streets]
    barn = replace(problem.network.depot("b"), reload=True, service=2)
    gritter = Vehicle(capacity=1, trips=2, break_duration=30, break_start=5, break_end=6)
    problem = replace(problem, depots=[*problem.depots, barn], fleet=[gritter])
    return planned(with_streets(problem, streets), ["cd", barn.id, "da"])
