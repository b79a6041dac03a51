"""Compiling the kernels ahead of a solve, here or in a child process.

A kernel is compiled by its first call, so each algorithm rehearses on a tiny problem.
"""

import math
import sys
from contextlib import suppress
from pathlib import Path
from threading import Lock

from vrpsolvers import cache
from vrpsolvers.contract import Run
from vrpstudio.model import Depot, Objective, Problem, Rule, Stop, Street, Vehicle
from vrpstudio.solving.algorithm import Algorithm
from vrpstudio.solving.catalogue import ALGORITHMS
from vrpstudio.solving.distances import needs_points
from vrpstudio.solving.encoding import Encoding, is_plain
from vrpstudio.travel import Network, Plane

_loading = Lock()
_loaded: set[str] = set()


def is_compiled(problem: Problem | None, algorithm: str = "auto", holds: bool = False) -> bool:
    """Whether the kernels for this kind of problem are on disk.

    None is plain delivery. `holds` is whether parts of an earlier plan are to be kept.
    """
    return _marker(_variant(problem, algorithm, holds)).exists()


def compile_command(
    problem: Problem | None, algorithm: str = "auto", holds: bool = False
) -> list[str]:
    """A command that compiles them. On a thread, compiling would hold the GIL for seconds."""
    variant = _variant(problem, algorithm, holds)
    code = f"import {__name__} as compiling; compiling._rehearse({variant!r})"
    # -P keeps the working folder, and any numpy.py in it, off the child's path.
    return [sys.executable, "-P", "-c", code]


def load(problem: Problem | None, algorithm: str = "auto", holds: bool = False) -> None:
    """Load them into this process, compiling any that are not on disk."""
    _rehearse(_variant(problem, algorithm, holds))


def _variant(problem: Problem | None, algorithm: str, holds: bool) -> str:
    """The algorithm, and each choice that is made while compiling it."""
    large = problem is not None and needs_points(problem.travel, len(problem.places))
    ruled = (
        holds or bool(ALGORITHMS[algorithm].job) or (problem is not None and not is_plain(problem))
    )
    return "+".join([algorithm, *["points"] * large, *["rules"] * ruled])


def _marker(variant: str) -> Path:
    return cache.folder() / f"{variant}.ready"


def _rehearse(variant: str) -> None:
    with _loading:
        if variant in _loaded:
            return
        name, *choices = variant.split("+")
        algorithm = ALGORITHMS[name]
        problem = _tiny_problem(algorithm, "rules" in choices)
        instance = Encoding(problem, as_points="points" in choices).instance()
        for _ in algorithm.search()(instance, algorithm.parameters(), Run(iterations=100)):
            pass
        _loaded.add(variant)
        if not _marker(variant).exists():
            with suppress(OSError):
                _marker(variant).touch()
            cache.prune()


def _tiny_problem(algorithm: Algorithm, ruled: bool) -> Problem:
    count, limit = algorithm.most_vehicles or 6, 12.0 if ruled else math.inf
    fleet = (Vehicle(count=count, capacity=(3,), max_distance=limit),)
    if algorithm.job == Rule.STREETS:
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
