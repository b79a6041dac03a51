"""From a Problem to a Plan: the catalogue of algorithms, limits, progress and compiling."""

from vrpstudio.solving.algorithm import Algorithm
from vrpstudio.solving.assignments import has_fixed_assignments
from vrpstudio.solving.catalogue import ALGORITHMS
from vrpstudio.solving.driver import Progress, solve
from vrpstudio.solving.settings import Replan, Settings

__all__ = [
    "ALGORITHMS",
    "Algorithm",
    "Progress",
    "Replan",
    "Settings",
    "has_fixed_assignments",
    "solve",
]
