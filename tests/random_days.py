"""Small problems that mix the rules of a working day with all the others. Times are whole."""

import math
from dataclasses import replace
from random import Random

from tests.random_problems import random_problem
from vrpstudio.model import Depot, InputError, Objective, validate
from vrpstudio.travel import Matrix, Network, Plane, Rounding

RULES = (
    *("pickups", "backhauls", "pairs", "trips", "tips", "max_load", "releases", "homes"),
    *("clock_break", "work_break", "several_windows", "lateness", "overtime", "speeds"),
    *("priorities", "together", "setups", "musts", "waits_from"),
)


def random_day(seed, stops, objective=Objective.COST, streets=False, rules=None):
    """The same valid problem for the same arguments. Some of its stops may be beyond any plan."""
    dice = Random(f"day {seed}")
    share = dice.choice([0.12, 0.25, 0.5])
    rules = {rule for rule in RULES if dice.random() < share} if rules is None else set(rules)
    problem = random_problem(seed, stops, objective, streets)

    def has(rule, share=0.5):
        return rule in rules and dice.random() < share

    rows = [_stop(dice, has, row, len(problem.loads)) for row in problem.rows]
    for first in range(0, stops - 1, 2):
        one, other = rows[first : first + 2]
        if has("pairs"):
            rows[first] = replace(one, pair=one.id, demand=(), pickup=one.demand)
            rows[first + 1] = replace(other, pair=one.id, demand=one.demand, pickup=())
    for at in range(1, 0 if streets else stops):
        host = dice.randrange(at)
        if has("together", 0.35) or has("setups", 0.2):
            label = (rows[host].together or rows[host].id) * ("together" in rules)
            rows[host] = replace(rows[host], together=label)
            place = {name: getattr(rows[host], name) for name in ("x", "y", "together")}
            site = (rows[host].site or rows[host].id) if problem.matrix else ""
            rows[at] = replace(rows[at], site=site, **place)
    problem = replace(
        problem.with_rows(rows),
        fleet=[_vehicle(dice, has, each, problem) for each in problem.fleet],
        backhauls_last="backhauls" in rules,
        waits_from=dice.randint(0, 60) if "waits_from" in rules else None,
    )
    if isinstance(problem.travel, Plane):
        problem = replace(problem, travel=Plane(Rounding.NEAREST))
    for number in range(dice.randint(1, 2) * ("tips" in rules)):
        tipped = replace(problem, depots=(*problem.depots, _tip(dice, problem, f"T{number}")))
        try:
            validate(tipped)
            problem = tipped
        except InputError:
            pass  # it is out of reach
    return problem


def _stop(dice, has, stop, loads):
    changes = {}
    if has("pickups") or has("backhauls", 0.35) or has("tips"):
        changes["pickup"] = (dice.randint(1, 9), dice.randint(0, 5) / 10)[:loads]
        changes["demand"] = stop.demand if dice.random() < 0.3 else ()
    if has("several_windows"):
        times = sorted(dice.sample(range(220), 2 * dice.randint(2, 3)))
        first, *further = zip(times[::2], times[1::2], strict=True)
        changes |= {"window_start": first[0], "window_end": first[1], "further_windows": further}
    if has("lateness"):
        changes["late_cost"] = dice.choice([0.5, 1, 4])
        if "window_end" not in changes:
            changes["window_end"] = stop.window_start + dice.randint(0, 50)
    options = {
        "releases": ("release", dice.randint(0, 100)),
        "priorities": ("priority", dice.randint(1, 4)),
        "setups": ("setup", dice.choice([3, 3, 10])),
    }
    changes |= dict(value for rule, value in options.items() if has(rule))
    return replace(stop, must=has("musts", 0.3), **changes)


def _vehicle(dice, has, vehicle, problem):
    changes = {}
    if has("trips", 0.8) or has("tips"):
        changes |= {"trips": dice.choice([2, 3, None]), "reload_time": dice.choice([0, 10])}
        changes["capacity"] = (min(vehicle.limit(0), dice.randint(8, 14)), *vehicle.capacity[1:])
    if has("priorities", 0.8) or has("trips"):
        changes["count"] = 1
    if has("clock_break", 0.8):
        start = dice.randint(20, 110)
        changes |= {"break_start": start, "break_end": start + dice.randint(0, 40)}
        changes["break_duration"] = dice.randint(5, 25)
    if has("work_break", 0.8):
        changes |= {"break_after": dice.randint(30, 90), "break_duration": dice.randint(5, 25)}
    if has("overtime", 0.8):
        changes |= {
            "overtime_after": dice.randint(40, 120),
            "overtime_cost": dice.choice([30, 240]),
        }
    if has("speeds", 0.7):
        changes["speed_factor"] = dice.choice([0.5, 2.0])
    if has("max_load", 0.8):
        changes["max_load"] = dice.randint(8, 25)
    if has("homes") and isinstance(problem.travel, Plane):
        changes |= {"x": dice.randint(0, 60), "y": dice.randint(0, 60), "depot": None}
    return replace(vehicle, **changes)


def _tip(dice, problem, id):
    tip = Depot(id, dice.randint(0, 60), dice.randint(0, 60))
    if problem.has_streets:
        tip = replace(Network.depot(dice.choice(problem.streets).start), id=id)
    elif isinstance(problem.travel, Matrix):
        tip = replace(tip, site=dice.choice(problem.travel.labels))
    opens, closes = dice.choice([(0, math.inf), (0, math.inf), (60, math.inf), (0, 150)])
    return replace(
        tip, reload=True, service=dice.choice([0, 8]), window_start=opens, window_end=closes
    )
