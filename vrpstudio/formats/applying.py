"""A problem changed as the user's options ask."""

import math
from dataclasses import replace
from typing import Any

from vrpstudio.formats.options import OF_DAYS, SIZES, ReadOptions
from vrpstudio.formats.text.units import km_in_length
from vrpstudio.formats.warning import warned, with_turn_warning
from vrpstudio.model import InputError, Objective, Problem, Vehicle
from vrpstudio.model.notices import Notice, Topic
from vrpstudio.model.words import counted
from vrpstudio.travel import Globe, Plane, Rounding

OF_STREETS = ("serving_speed", "u_turns", "keep_whole")


def apply_options(problem: Problem, options: ReadOptions) -> Problem:
    """The problem with the fleet, travel and objective that the options ask for."""
    if options.capacity and len(options.capacity) > len(problem.loads):
        raise InputError(
            f"{len(options.capacity)} capacities were given, but the stops have "
            f"{counted(len(problem.loads), 'kind')} of load: give one for each, with no "
            "thousands marks and a point for decimals."
        )
    problem = replace(
        problem,
        fleet=tuple(map(options.equipped, _limited(problem, options.vehicles))),
        objective=Objective(options.objective or problem.objective),
        balance=problem.balance if options.balance is None else options.balance,
        tidy=problem.tidy if options.tidy is None else bool(options.tidy),
    )
    problem = over_days(problem, options)
    if options.backhauls_last is not None:
        problem = replace(problem, backhauls_last=bool(options.backhauls_last))
    if options.waits_from is not None:
        problem = replace(problem, waits_from=float(options.waits_from))
        if problem.objective != Objective.WAITING:
            problem = warned(problem, Notice(Topic.UNUSED_WAITS_FROM))
    problem = _with_travel(problem, options)
    return _on_streets(problem, options) if problem.has_streets else _off_streets(problem, options)


def over_days(problem: Problem, options: ReadOptions) -> Problem:
    if (horizon := options.horizon) and not (
        problem.horizon and problem.horizon.days == horizon.days
    ):
        problem = replace(problem, horizon=horizon)
    given: dict[str, Any] = {
        name: bool(flag) for name in OF_DAYS if (flag := getattr(options, name)) is not None
    }
    if any(given.values()) and not problem.horizon:
        problem = warned(problem, Notice(Topic.UNUSED_WITH_ONE_DAY))
    return replace(problem, **given) if given else problem


def _limited(problem: Problem, vehicles: int | None) -> tuple[Vehicle, ...]:
    """The fleet with that many at each depot. Where kinds share one, we cannot choose for them."""
    if vehicles is None:
        return problem.fleet
    fleet = []
    for vehicle in problem.fleet:
        beside = [v for v in problem.fleet if len({v.depot, vehicle.depot} - {None}) < 2]
        counts = [math.inf if other.count is None else other.count for other in beside]
        if len(beside) > 1 and sum(counts) > vehicles:
            raise InputError(
                f"the fleet has several kinds of vehicle at one depot, so a limit of {vehicles:g} "
                "does not say which to keep: set each kind's count in the fleet instead."
            )
        fleet.append(vehicle if len(beside) > 1 else replace(vehicle, count=int(vehicles)))
    return tuple(fleet)


def _with_travel(problem: Problem, options: ReadOptions) -> Problem:
    travel = problem.travel
    if options.rounding:
        rounding = Rounding(options.rounding)
        if isinstance(travel, Plane | Globe):
            travel = replace(travel, rounding=rounding)
        elif matrix := problem.matrix:
            duration = None if matrix.duration is None else rounding.apply(matrix.duration)
            travel = replace(matrix, distance=rounding.apply(matrix.distance), duration=duration)
        elif rounding != Rounding.EXACT:
            problem = warned(problem, "The rounding is not used: streets keep their lengths.")
    if options.speed and (paced := travel if isinstance(travel, Globe) else problem.network):
        travel = replace(paced, speed=options.speed)
    elif options.speed:
        use = "it is for streets, and for straight lines between latitudes and longitudes"
        problem = warned(problem, f"The speed is not used: {use}.")
    return replace(problem, travel=travel)


def _on_streets(problem: Problem, options: ReadOptions) -> Problem:
    network = problem.network
    assert network
    if options.serving_speed and not network.speed:
        raise InputError("a speed for serving needs one for driving too: give --speed as well.")
    km = km_in_length(problem)
    changes: dict[str, Any] = {"user": options.road_user(network.user)}
    if options.serving_speed:
        changes["serving_speed"] = options.serving_speed / km
    for name, metres in ("u_turn", options.u_turns), ("restart", options.keep_whole):
        if metres is not None:
            changes[name] = round(float(metres) / 1000 / km, 12)
    return with_turn_warning(replace(problem, travel=replace(network, **changes)))


def _off_streets(problem: Problem, options: ReadOptions) -> Problem:
    for name in OF_STREETS:
        if getattr(options, name) is not None:
            problem = warned(problem, f"--{name.replace('_', '-')} is not used: it is for streets.")
    sizes = {name: size for name in SIZES if (size := getattr(options, name)) is not None}
    return replace(problem, fleet=tuple(replace(vehicle, **sizes) for vehicle in problem.fleet))
