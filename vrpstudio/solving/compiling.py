"""Compiling the kernels ahead of a solve, here or in a child process.

A kernel is compiled by its first call, so each algorithm rehearses on a tiny problem.
"""

import math
from contextlib import closing, suppress
from dataclasses import replace
from threading import Lock, Thread

import numpy as np

from vrpsolvers import cache
from vrpsolvers.auto.parameters import AutoParameters
from vrpsolvers.contract import Run
from vrpsolvers.instance import Instance
from vrpstudio.model import Depot, Horizon, Objective, Problem, Rule, Stop, Street, Vehicle
from vrpstudio.solving.algorithm import Algorithm
from vrpstudio.solving.catalogue import ALGORITHMS, AUTO
from vrpstudio.solving.encoding import Encoding, is_large, is_one_tour, needs_rules
from vrpstudio.solving.settings import Replan
from vrpstudio.solving.terms import is_working_day
from vrpstudio.solving.unrolling import Unrolling
from vrpstudio.system.children import Child
from vrpstudio.system.collecting import collector_paused
from vrpstudio.travel import Network, Plane

_loading = Lock()
_loaded: set[str] = set()
_early: list[tuple[Child, Thread]] = []


def variant_of(problem: Problem | None, algorithm: str = "auto", fixed: bool = False) -> str:
    """The algorithm, and each choice that is made while compiling it.

    None is plain delivery. `fixed` is whether parts of an earlier plan are to be kept.
    """
    large = problem is not None and is_large(problem)
    ruled = ALGORITHMS[algorithm].job or (needs_rules(problem, fixed) if problem else fixed)
    day = problem is not None and algorithm == AUTO.name and is_working_day(problem)
    tour = problem is not None and algorithm == AUTO.name and not ruled and is_one_tour(problem)
    choices = {"points": large, "rules": ruled, "day": day, "tour": tour}
    choices["layers"] = problem is not None and Rule.ROAD_USERS in problem.rules
    choices["week"] = problem is not None and Rule.DAYS in problem.rules
    choices["tidy"] = problem is not None and problem.tidy and algorithm == AUTO.name
    return "+".join([algorithm, *(name for name, is_made in choices.items() if is_made)])


def every_variant() -> list[str]:
    """All that `variant_of` can give. Those that build on another's kernels come after it."""
    ruled = "+rules", "+rules+day", "+rules+day+layers", "+points+rules", "+points+rules+day"
    kinds = "", "+points", "+tour", *ruled, *(f"{kind}+week" for kind in ruled)
    published = [
        f"{name}{kind}"
        for name, algorithm in ALGORITHMS.items()
        for kind in ("", "+rules")
        if algorithm is not AUTO and (kind or not algorithm.job)
    ]
    return [*(f"auto{kind}" for kind in kinds), *published, *(f"auto{kind}+tidy" for kind in kinds)]


def is_compiled(variant: str) -> bool:
    """Whether its kernels are loaded, or are on disk and undamaged."""
    return variant in _loaded or _is_on_disk(variant)


def anticipate() -> None:
    """If nothing is compiled yet, start the child now, while the problem is still unknown."""
    if not any(cache.read(f"{variant}.ready") for variant in ("auto", "auto+rules")):
        child = Child()
        starting = Thread(target=_start, args=(child,), daemon=True)
        starting.start()
        _early.append((child, starting))


def compile_in_child(variant: str) -> None:
    """On a thread, compiling would hold the GIL for seconds, and could not be cancelled."""
    child, starting = _early.pop() if _early else (Child(), None)
    with closing(child):
        if starting:
            starting.join()
        child.call(load, variant)


def load(variant: str = "auto") -> None:
    """Load its kernels into this process, compiling any that are not on disk."""
    with _loading:
        if variant not in _loaded:
            with collector_paused():
                _rehearse(variant)
            _loaded.add(variant)


def import_compiler() -> None:
    """The slow part of `load`, if the kernels are on disk, and it can be done before they are."""
    with _loading, collector_paused():
        from numba.core.registry import cpu_target

        cpu_target.target_context.refresh()


def _start(child: Child) -> None:
    with suppress(Exception):  # the compiling itself will meet the same trouble, and report it
        child.call(import_compiler)


def _is_on_disk(variant: str) -> bool:
    entries = cache.read(f"{variant}.ready")
    return entries is not None and all(map(cache.read, entries.decode().split()))


def _rehearse(variant: str) -> None:
    from vrpsolvers.dispatchers import used  # imports numba

    name, *choices = variant.split("+")
    algorithm = ALGORITHMS[name]
    problem = _tiny_problem(algorithm, "rules" in choices, "layers" in choices)
    if "day" in choices:
        problem = replace(problem, fleet=(replace(problem.fleet[0], trips=2),))
    if "layers" in choices:
        problem = replace(problem, fleet=(*problem.fleet, Vehicle("lorry", profile="lorry")))
    if tour := "tour" in choices:
        problem = replace(problem, fleet=(Vehicle(count=1),))
    if "week" in choices:
        problem = Unrolling(replace(problem, horizon=Horizon.of(2)), (), Replan.FREE).problem
    problems = [problem]
    if variant == f"{AUTO.name}+points":  # longer routes get another kind of first plan
        problems.append(replace(problem, fleet=(Vehicle(capacity=(10,)),)))
    for each in problems:
        instance = Encoding(each, as_points="points" in choices).instance()._replace(one_tour=tour)
        run = Run(iterations=2000 if tour else 100)
        for _ in algorithm.search()(instance, algorithm.parameters(), run):
            pass
    if "tidy" in choices:
        _rehearse_tidying(instance)
    if not _is_on_disk(variant):
        cache.write(f"{variant}.ready", " ".join(filter(cache.read, sorted(used))).encode())
        cache.prune()


def _rehearse_tidying(instance: Instance) -> None:
    from vrpsolvers.auto.search.tidying import tidy

    positions = np.arange(2 * len(instance.stops)).reshape(-1, 2)
    for _ in tidy(instance, AutoParameters(), Run(iterations=10), positions, share=0.0):
        pass


def _tiny_problem(algorithm: Algorithm, ruled: bool, on_streets: bool = False) -> Problem:
    count, limit = algorithm.most_vehicles or 6, 12.0 if ruled else math.inf
    fleet = (Vehicle(count=count, capacity=(3,), max_distance=limit),)
    if on_streets or algorithm.job == Rule.STREETS:
        ends = [(str(at // 2), str((at // 2 + at % 2 + 1) % 6)) for at in range(12)]
        streets = tuple(
            Street(str(at), start=start, end=end, length=1, demand=(1,))
            for at, (start, end) in enumerate(ends)
        )
        return Problem(
            depots=(Network.depot("0"),), stops=streets, fleet=fleet, travel=Network(streets)
        )
    stops = tuple(Stop(str(at), at % 4, at // 4, demand=(1,), profit=at) for at in range(1, 13))
    objective = Objective[algorithm.job.name] if algorithm.job else Objective.COST
    return Problem(
        depots=(Depot("0", 0, 0),), stops=stops, fleet=fleet, travel=Plane(), objective=objective
    )
