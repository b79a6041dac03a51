"""Projects that between them give every field of every saved record a value of its own."""

import math
from dataclasses import fields, is_dataclass, replace

import numpy as np

from vrpstudio.formats.project import Outcome, Project, Snapshot
from vrpstudio.model import Depot, Horizon, Itinerary, Objective, Problem, Stop, Street, Vehicle
from vrpstudio.model.activity import ActivityKind
from vrpstudio.model.history import Event, History, Log, Orders
from vrpstudio.model.plan import Locks, SearchReport
from vrpstudio.model.setup import KnownPlace, Origin
from vrpstudio.model.travel import Profile, RoadUser
from vrpstudio.travel import Globe, Matrix, Network, Plane, Roads, Rounding, TsplibGlobe

PLACE = {
    "name": 'Café "Żółć", 東京 🚚',
    "address": "=1+1\nSecond line\t",
    "window_start": 480.5,
    "window_end": 1020.0,
    "extra": ("007", "", "inf"),
}
NEEDS = {
    "allowed_vehicles": frozenset({"van"}),
    "demand": (0.1 + 0.2, 1e-7),
    "service": 7.5,
    "profit": 1 / 3,
    "optional": True,
    "skills": frozenset({"cold", "crane"}),
    "pickup": (0.0, 1.5),
    "pair": "half a pair",
    "further_windows": ((1080.0, 1100.5), (1200.0, math.inf)),
    "late_cost": 0.5,
    "release": 450.0,
    "priority": 1,
    "together": "inn",
    "setup": 3.0,
    "must": True,
}
VAN = Vehicle(
    "van",
    count=3,
    time_cost=31.5,
    capacity=(math.inf, 2.5),
    depot="D",
    end_depot="E",
    open_route=True,
    shift_start=420.0,
    shift_end=1100.0,
    max_distance=900.0,
    max_duration=600.0,
    max_stops=12,
    fixed_cost=40.0,
    distance_cost=0.35,
    skills=frozenset({"cold", "crane"}),
    overtime_after=480.0,
    overtime_cost=12.0,
    trips=None,
    reload_time=15.0,
    max_load=70.0,
    break_duration=30.0,
    break_start=690.0,
    break_end=810.0,
    break_after=270.0,
    speed_factor=0.8,
    profile="lorry",
    vehicle_height=3.8,
    vehicle_weight=18.0,
)
TIP = Depot("T", -1.2, 52.3, reload=True, service=12.0)


def deliveries(travel):
    problem = Problem(
        depots=(Depot("D", -1.9, 52.48, site="yard", **PLACE), Depot("E", 0.0, 52.0), TIP),
        stops=(Stop("007", -1.85, 52.5, site="gate", **PLACE, **NEEDS), Stop("inf", -1.0, 52.1)),
        travel=travel,
        fleet=(
            VAN,
            Vehicle("bike", x=-1.5, y=52.2, address="1 Mill Lane"),
            Vehicle("spare", off=True),
        ),
        objective=Objective.WAITING,
        balance=0.25,
        tidy=True,
        backhauls_last=True,
        waits_from=0.0,
        loads=("kg", "m³"),
        clock_times=True,
        name="Monday",
        extra_columns=("Account", "Note", "Account"),
        columns=(("id", "Nº"), ("demand", "Weight (kg)")),
        depot_columns=(("name", "Yard"),),
        fleet_columns=(("id", "Driver"), ("capacity_kg", "Payload")),
        warnings=("One row was left out.",),
    )
    routes = (Itinerary(("inf", "007"), "van", "D", 4, reloads=(("inf", "T"), ("007", "T"))),)
    uneven = (Itinerary(("007",), "van", "D", 1), Itinerary(("inf",), "bike", "bike home", 2))
    settings = {"algorithm": "auto", "params": {}, "time": 2.5, "seed": 7, "threads": None}
    search = SearchReport(40, 50, True, {"alpha": 0.3})
    outcome = Outcome(2.25, "A remark", uneven, True, uneven[:1], search=search)
    return Project(problem, routes, settings, outcome)


def matrix():
    distance = np.arange(36).reshape(6, 6) / 7
    return deliveries(
        Matrix(("yard", "E", "T", "bike home", "gate", "inf"), distance, distance.T * 3, True, True)
    )


def streets():
    high = Street("high", 1.0, 2.0, start="a", end="b", length=1.1, site="h", **PLACE, **NEEDS)
    limits = {"no_turns": "high", "max_height": 3.5, "max_weight": 7.5, "closed_to": "bicycle"}
    back = Street("back", start="b", end="a", length=2.0, one_way=True, required=False, **limits)
    loop = Street("loop", start="b", end="b", length=0.0)
    junctions, bends = {"a": (-1.9, 52.4), "b": (-1.8, 52.5)}, {"high": ((-1.85, 52.4),)}
    choice = '{"names":["High Street"],"classes":[],"areas":[],"profile":"car"}'
    network = Network(
        (high, back, loop), junctions, True, 25.0, bends, "/maps/town.osm.pbf", choice
    )
    user = RoadUser(Profile.LORRY, 3.2, 7.0)
    network = replace(network, serving_speed=8.0, u_turn=math.inf, restart=0.05, user=user)
    problem = Problem(
        depots=(Network.depot("a"),), stops=(high, loop), travel=network, loads=("", "salt")
    )
    return Project(
        problem, (Itinerary(("high", "loop"), "1", "junction a", 1, frozenset({"high"})),)
    )


def over_days(project):
    """Its first stop is visited twice, by a vehicle with working days, and a day is locked."""
    problem, (route,) = project.problem, project.itineraries
    first, *others = problem.rows
    twice = replace(first, days="Mon+Thu, 2026-03-03+5", visits=2, spacing=2.0)
    problem = replace(
        problem.with_rows((twice, *(replace(row, visits=None) for row in others))),
        fleet=tuple(replace(vehicle, days="Mon, Thu") for vehicle in problem.fleet),
        horizon=replace(Horizon.of("2026-03-02..2026-03-06"), locked={4}),
        even_days=True,
        one_driver=True,
    )
    return replace(project, problem=problem, itineraries=(route, route._replace(day=4)))


def replanned(project):
    """Its last stop is excluded, its route locked and begun, and the earlier work a snapshot."""
    problem, (route,) = project.problem, project.itineraries
    *stops, last = problem.stops
    locks = Locks(True, frozenset(route.stops[:1]), frozenset(route.stops))
    known = KnownPlace(
        ids=frozenset({"o1", "o2"}),
        number="K1",
        name="Mill",
        address="4 Mill Lane",
        position=(-1.9, 52.4),
        spellings=frozenset({"4 Mil Lane"}),
        misplaced=(52.4, -1.9),
        windows=((480.0, 600.0), (840.0, math.inf)),
        service=12.0,
        notes=(("Note", "Back door"),),
        driver=("van", "D", 4),
        turn=3,
    )
    first = route.stops[0]
    events = (
        Event(ActivityKind.START, route.depot, 1.0, 1.0, 1.0, loaded=frozenset({first})),
        Event(ActivityKind.SERVICE, first, 5.0, 7.0, 9.0, 1.5, failed=True),
    )
    log = Log(1, route.vehicle, route.depot, events, last.id, 25.0, 1.0, frozenset({first}), True)
    orders = Orders(1, 1.0, route.stops, route.vehicle)
    history = History(630.0, (log,), (orders,), {first: 7.0}, frozenset({first}))
    return replace(
        project,
        origin=Origin((last,), {"demand": "Weight (kg)"}),
        known=(known,),
        problem=replace(problem, stops=(*stops, replace(last, excluded=True)), history=history),
        itineraries=(route._replace(locks=locks),),
        snapshots=(Snapshot("Before", problem, project.itineraries, project.outcome),),
    )


FULL = {
    "plane": deliveries(Plane(Rounding.TENTHS, 100.0)),
    "globe": deliveries(Globe(Rounding.NEAREST, 32.5)),
    "tsplib-globe": deliveries(TsplibGlobe(Rounding.FLOOR, 61.0)),
    "matrix": matrix(),
    "network": streets(),
}


def fields_of(value):
    """Those of a dataclass or named tuple, found with none of the format's own code."""
    names = (
        [f.name for f in fields(value)] if is_dataclass(value) else getattr(value, "_fields", ())
    )
    return {name: getattr(value, name) for name in names}


def exact(value):
    """Equal only if every class, field and matrix is."""
    if isinstance(value, Roads):
        return value.source, value.description, exact(value.legs.distance)
    if named := fields_of(value):
        return type(value), {name: exact(item) for name, item in named.items()}
    if isinstance(value, np.ndarray):
        return value.tolist()
    return [exact(item) for item in value] if isinstance(value, tuple | list) else value
