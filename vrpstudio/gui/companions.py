"""The files that may accompany a problem's own."""

from typing import NamedTuple

from vrpstudio.model import Problem


class Companion(NamedTuple):
    option: str
    """Its field of `ReadOptions`."""
    title: str


FLEET = Companion("fleet", "Vehicles")
DEPOTS = Companion("depots", "Depots")
DISTANCES = Companion("distances", "Distances")
DURATIONS = Companion("durations", "Durations")
COLUMNS = Companion("join", "More columns for the stops")
JUNCTIONS = Companion("join", "Coordinates of the junctions")


def companions_for(problem: Problem) -> tuple[Companion, ...]:
    if problem.has_streets:
        return FLEET, DEPOTS, JUNCTIONS
    return FLEET, DEPOTS, DISTANCES, DURATIONS, COLUMNS
