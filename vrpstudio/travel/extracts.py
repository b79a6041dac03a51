"""The map that a problem is drawn on."""

from contextlib import suppress
from functools import lru_cache

from vrpstudio.maps import Extract
from vrpstudio.model import InputError, Problem
from vrpstudio.travel.network import Network
from vrpstudio.travel.roads import Roads

_extract_at = lru_cache(2)(Extract)


def extract_of(problem: Problem) -> Extract | None:
    """None if its travel came from no extract, or that file has gone."""
    travel = problem.travel
    with suppress(InputError):
        if isinstance(travel, Roads):
            return travel.extract
        if isinstance(travel, Network) and travel.extract_path:
            return _extract_at(travel.extract_path)
    return None
