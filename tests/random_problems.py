"""Small problems that mix the rules at random. A leg is some 10 to 60 long."""

import math
from dataclasses import replace
from random import Random

import numpy as np

from tests.streets import with_streets
from vrpstudio.model import Depot, Objective, Problem, Stop, Street, Vehicle
from vrpstudio.travel import Matrix, Network, Plane, Rounding

RULES = (
    *("capacity", "loads", "count", "rows", "depots", "hours", "homes", "ends", "open"),
    *("shifts", "max_distance", "max_duration", "max_stops", "costs", "skills"),
    *("windows", "service", "optional", "matrix"),
)
SKILLS = "crane", "cold"


def random_problem(seed, stops, objective=Objective.COST, streets=False):
    """The same valid problem for the same arguments. Some of its stops may be beyond any plan."""
    dice = _Dice(seed, Objective(objective))
    labels = [f"J{n}" for n in range(dice.randint(2, stops + 2))]
    depots = _depots(dice, labels if streets else None)
    problem = Problem(
        depots=depots,
        stops=(),
        travel=Plane(dice.choice([Rounding.EXACT, Rounding.NEAREST, Rounding.TENTHS])),
        fleet=[_vehicle(dice, f"V{n}", depots) for n in range(dice.several("rows"))],
        objective=dice.objective,
        loads=("", "volume") if "loads" in dice.rules else ("",),
    )
    if streets:
        network = Network((), speed=dice.choice([None, None, 45.0, 90.0]))
        problem = with_streets(replace(problem, travel=network), _streets(dice, labels, stops))
        return _with_later_rules(problem, seed)
    places = [Stop(f"S{n}", *dice.point(), **_needs(dice)) for n in range(stops)]
    problem = _with_later_rules(replace(problem, stops=places), seed)
    return replace(problem, travel=_matrix(dice, problem)) if "matrix" in dice.rules else problem


def _with_later_rules(problem, seed):
    """From dice of their own, so that a seed keeps the rest of its problem."""
    dice = Random(f"later {seed}")
    if dice.random() < 0.3:
        fleet = [replace(v, time_cost=dice.choice([0, 20, 60, 300])) for v in problem.fleet]
        problem = replace(problem, fleet=fleet)
    if len(ids := [vehicle.id for vehicle in problem.fleet]) > 1 and dice.random() < 0.5:
        allowed = (dice.sample(ids, dice.randint(0, 2)) for _ in problem.rows)
        problem = problem.with_rows(
            replace(row, allowed_vehicles=next(allowed)) for row in problem.rows
        )
    return problem


def awkward_problem(seed, stops, shape, objective=Objective.COST):
    """A random problem whose legs differ by many powers of ten. `shape` is one of `SHAPES`."""
    return SHAPES[shape](random_problem(seed, stops, objective), Random(-seed))


def _clustered(problem, dice, sites=1):
    """The stops share a building or two, a hair's breadth apart."""
    hair = 10.0 ** -dice.randint(2, 7)
    stops = [
        replace(stop, x=site.x + dice.random() * hair, y=site.y + dice.random() * hair)
        for stop in problem.stops
        for site in [dice.choice(problem.stops[:sites])]
    ]
    problem = replace(problem, stops=stops, travel=Plane())
    if dice.random() < 0.5:
        return problem
    legs = problem.travel.distances(problem.sites[:, None], problem.sites)
    return replace(problem, travel=Matrix([place.id for place in problem.places], legs))


def _jittered(problem, dice):
    return _clustered(problem, dice, sites=2)


def _scaled(problem, dice):
    """The same day in other units, from far smaller to far larger."""
    factor = 10.0 ** dice.choice([-3, -2, 3, 6]) * dice.choice([1, 1.609344, 7])

    def scaled(row, *fields):
        return replace(row, **{field: getattr(row, field) * factor for field in fields})

    place = "x", "y", "window_start", "window_end"
    limits = "shift_start", "shift_end", "max_distance", "max_duration", "fixed_cost"
    return replace(
        problem,
        depots=[scaled(depot, *place) for depot in problem.depots],
        stops=[scaled(stop, *place, "service", "profit") for stop in problem.stops],
        fleet=[scaled(vehicle, *limits) for vehicle in problem.fleet],
        travel=Plane(),
    )


def _forbidding(problem, dice):
    """Huge numbers mark legs not to be driven. One round of all the places stays open."""
    labels = [place.id for place in problem.places]
    marks = dice.choice([[99_999], [1e9], [99_999, 1e9], [1e12]]) * dice.choice([1, 3, 8])
    ring = dice.sample(range(len(labels)), len(labels))

    def table():
        choices = [0, 1, 2, 5, 10, 20, 40, 80, *marks]
        legs = np.array([dice.choices(choices, k=len(labels)) for _ in labels], float)
        legs[ring, np.roll(ring, 1)] = dice.choices(choices[:8], k=len(ring))
        return legs

    return replace(problem, travel=Matrix(labels, table(), table()))


SHAPES = {
    "clustered": _clustered,
    "jittered": _jittered,
    "scaled": _scaled,
    "forbidding": _forbidding,
}


class _Dice(Random):
    def __init__(self, seed, objective):
        super().__init__(seed)
        share = self.choice([0.15, 0.35, 0.6])
        self.objective = objective
        self.rules = {rule for rule in RULES if self.random() < share}
        if self.random() < 0.6:
            self.rules.add("capacity")
        if objective == Objective.PROFIT and "max_duration" not in self.rules:
            self.rules.add("max_distance")

    def has(self, rule, share=0.7):
        """Whether a rule of the problem applies to one more stop, depot or vehicle."""
        return rule in self.rules and self.random() < share

    def several(self, rule):
        return self.randint(2, 3) if rule in self.rules else 1

    def point(self):
        return self.randint(0, 60), self.randint(0, 60)


def _depots(dice, junctions):
    count = dice.several("depots")
    if junctions:
        depots = [Network.depot(label) for label in junctions[:count]]
    else:
        depots = [Depot(f"D{n}", *dice.point()) for n in range(count)]
    return [
        replace(depot, window_start=dice.randint(0, 40), window_end=dice.randint(100, 350))
        if dice.has("hours")
        else depot
        for depot in depots
    ]


def _vehicle(dice, id, depots):
    counted = dice.objective != Objective.COST or dice.has("count", 0.9)
    capacity = [dice.randint(7, 25) if dice.has("capacity", 0.9) else math.inf]
    if "loads" in dice.rules:
        capacity.append(dice.randint(4, 15) / 10)
    return Vehicle(
        id,
        count=dice.choice([0, 1, 1, 1, 1, 1, 2, 2, 2, 3]) if counted else None,
        capacity=tuple(capacity),
        depot=dice.choice(depots).id if dice.has("homes") else None,
        end_depot=dice.choice(depots).id if dice.has("ends") else None,
        open_route=dice.has("open"),
        shift_start=dice.randint(0, 60) if dice.has("shifts") else 0.0,
        shift_end=dice.randint(120, 350) if dice.has("shifts") else math.inf,
        max_distance=dice.randint(60, 180) if dice.has("max_distance", 0.9) else math.inf,
        max_duration=dice.randint(70, 220) if dice.has("max_duration", 0.9) else math.inf,
        max_stops=dice.randint(1, 4) if dice.has("max_stops") else None,
        fixed_cost=dice.randint(0, 60) if dice.has("costs") else 0.0,
        distance_cost=dice.choice([0.5, 1.5, 2.0]) if dice.has("costs") else 1.0,
        skills=frozenset(skill for skill in SKILLS if dice.has("skills", 0.6)),
    )


def _needs(dice):
    demand = [dice.randint(0, 9)] + ([dice.randint(0, 5) / 10] if "loads" in dice.rules else [])
    optional = dice.has("optional", 0.5)
    needs = {
        "demand": tuple(demand),
        "service": dice.randint(1, 15) if dice.has("service") else 0.0,
        "optional": optional,
        "profit": dice.randint(0, 80) if optional or dice.objective == Objective.PROFIT else 0.0,
        "skills": frozenset(skill for skill in SKILLS if dice.has("skills", 0.25)),
    }
    if dice.has("windows"):
        opens = dice.randint(0, 150)
        needs |= {"window_start": opens, "window_end": opens + dice.randint(0, 90)}
    return needs


def _matrix(dice, problem):
    """Asymmetric, and often quicker by way of another stop than directly."""
    labels = [place.id for place in problem.places]

    def table():
        return np.array([[dice.randint(1, 80) for _ in labels] for _ in labels], float)

    return Matrix(labels, table(), table() if dice.random() < 0.6 else None)


def _streets(dice, labels, required):
    """Mostly connected, with loops and parallel streets by chance, and now and then an island."""
    ends = [(dice.choice(labels[:n]), labels[n]) for n in range(1, len(labels))]
    ends += [dice.choices(labels, k=2) for _ in range(required + dice.randint(0, 2))]
    if dice.random() < 0.1:
        ends.append(("island", "shore"))
    dice.shuffle(ends)
    one_way = dice.choice([0.0, 0.2, 0.5])
    return [
        Street(
            f"S{n}",
            start=start,
            end=end,
            length=dice.randint(0, 30),
            one_way=dice.random() < one_way,
            required=n < required,
            **(_needs(dice) if n < required else {}),
        )
        for n, (start, end) in enumerate(ends)
    ]
