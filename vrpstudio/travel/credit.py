"""Whether OpenStreetMap is owed its credit."""

from pathlib import Path

from vrpstudio.model import Problem
from vrpstudio.travel.network import Network
from vrpstudio.travel.roads import Roads

SAMPLE_TOWN = ("instances", "alderport.osm.pbf")
"""How the path of the samples' map ends, wherever the application is installed."""


def is_made_up(source: str | Path) -> bool:
    return Path(source).parts[-2:] == SAMPLE_TOWN


def owes_credit(problem: Problem) -> bool:
    """Whether its roads or streets come from a real map."""
    travel = problem.travel
    if isinstance(travel, Network) and travel.extract_path:
        return not is_made_up(travel.extract_path)
    return isinstance(travel, Roads) and not is_made_up(travel.source)
