"""Coordinates that are possible, but probably not what was meant."""

from collections.abc import Iterator, Mapping, Sequence
from statistics import median
from typing import NamedTuple

import numpy as np

from vrpstudio.maps.sphere import metres_between
from vrpstudio.model import Depot, Place, Problem
from vrpstudio.model.notices import Notice, Topic
from vrpstudio.model.travel import Floats
from vrpstudio.model.words import abridged, counted

INHABITED = (-56.0, 71.5)  # the latitudes of Cape Horn and the North Cape
MOST_NAMED = 5
MOST_UNEXPLAINED = 50
FEWEST_IN_A_PLANE = 6  # with no unit to go by, fewer places show no usual spread
NOT_FOUND = "its address was not found"
SWAPPED = "lat and lon were swapped"


class _Thresholds(NamedTuple):
    """How far a place must lie to be named: so many times the radius of the rest, and km."""

    explained: tuple[float, float]
    """Where undoing one slip would bring it among the rest."""
    stop: tuple[float, float]
    depot: tuple[float, float]


_ON_THE_GLOBE = _Thresholds(explained=(3, 50), stop=(10, 200), depot=(10, 500))
_IN_A_PLANE = _Thresholds(explained=(5, 0), stop=(10, 0), depot=(100, 0))


def look_like_degrees(places: Sequence[Place]) -> bool:
    """Finely given points, close together, far from the origin, and within the globe's range."""
    xs, ys = [place.x or 0.0 for place in places], [place.y or 0.0 for place in places]
    nearer, farther = sorted(max(map(abs, axis)) for axis in (xs, ys))
    spread = max(max(axis) - min(axis) for axis in (xs, ys))
    if not (nearer <= 90 and farther <= 180 and spread < min(20, farther / 2)):
        return False
    return sum(round(value, 2) != value for value in xs + ys) > len(places)


def doubts_about_positions(problem: Problem, rows: Mapping[str, str]) -> Iterator[str]:
    """`rows` says where each place was given, by its id: "row 5"."""
    geographic = problem.travel.geographic
    if (lat := polar_latitude(problem)) is not None:
        yield Notice(Topic.NEAR_A_POLE, True, latitude=f"{lat:.0f}")
    far = far_places(problem)
    for place, slip in far[:MOST_NAMED]:
        name = f"{place.label}, in {rows[place.id]}," if place.id in rows else place.label
        topic, at = Topic.FAR_PLACE if slip else Topic.STRAY_PLACE, position_text(place, geographic)
        yield Notice(topic, True, place=name, position=at, slip=slip)
    if rest := [rows.get(place.id, place.label) for place, _ in far[MOST_NAMED:]]:
        count = counted(len(rest), "place")
        yield Notice(Topic.MORE_FAR_PLACES, True, count=count, rows=abridged(rest, 10))


def position_text(place: Place, geographic: bool) -> str:
    return f"{place.y:.10g}, {place.x:.10g}" if geographic else f"{place.x:.10g}, {place.y:.10g}"


def polar_latitude(problem: Problem) -> float | None:
    """The places' median latitude, if only their longitude would be an inhabited one."""
    placed = [(p.x, p.y) for p in problem.places if p.x is not None and p.y is not None]
    if not (placed and problem.travel.geographic):
        return None
    lon, lat = map(median, zip(*placed, strict=True))
    south, north = INHABITED
    return lat if not south <= lat <= north and south <= lon <= north else None


def far_places(problem: Problem) -> list[tuple[Place, str]]:
    """Each place that lies far from all the others, with the likely cause if there is one."""
    geographic = problem.travel.geographic
    places = [place for place in problem.places if place.has_position]
    if len(places) < (2 if geographic else FEWEST_IN_A_PLANE):
        return []
    points = np.array([(place.x, place.y) for place in places], float)
    causes = _beyond_a_gap(places, points, geographic)
    if geographic:
        causes |= _misplaced_on_the_globe(points)
    return [(places[at], causes[at]) for at in sorted(causes)]


def _misplaced_on_the_globe(points: Floats) -> dict[int, str]:
    """Two slips that show however widely the rest are spread."""
    centre = np.median(points, axis=0)
    km = _distances(points, centre, True)
    far = km > _ON_THE_GLOBE.depot[1]
    swapped = far & (5 * _distances(points[:, ::-1], centre, True) < km)
    causes = dict.fromkeys(np.flatnonzero(swapped).tolist(), SWAPPED)
    return causes | dict.fromkeys(np.flatnonzero(far & ~points.any(axis=1)).tolist(), NOT_FOUND)


def _beyond_a_gap(places: Sequence[Place], points: Floats, geographic: bool) -> dict[int, str]:
    """The places outside the first wide, empty ring around the majority, unless they are many."""
    limits, centre = _ON_THE_GLOBE if geographic else _IN_A_PLANE, np.median(points, axis=0)
    reach = _distances(points, centre, geographic)
    order = np.argsort(reach)
    inner, outer = reach[order[:-1]], reach[order[1:]]
    ratio, least = limits.explained
    gaps = (outer > np.maximum(ratio * inner, least)) & (geographic | (inner > 0))
    few = min(MOST_UNEXPLAINED, 1 + len(places) // 10)
    for last in np.flatnonzero(gaps):
        beyond, radius = order[last + 1 :].tolist(), float(inner[last])
        if 2 * len(beyond) >= len(places):
            continue
        slips = _likely_slips(points[beyond], centre, radius, geographic)
        causes = {at: slip for at, slip in zip(beyond, slips, strict=True) if slip}
        # In a plane, a slip that fits is too often a coincidence to excuse a crowd.
        if len(beyond) - (len(causes) if geographic else 0) > few:
            continue
        for at in set(beyond) - causes.keys():
            ratio, least = limits.depot if isinstance(places[at], Depot) else limits.stop
            nearest = np.delete(_distances(points, points[at], geographic), at).min()
            if nearest > max(ratio * radius, least):
                causes[at] = ""
        return causes
    return {}


def _likely_slips(points: Floats, centre: Floats, radius: float, geographic: bool) -> list[str]:
    """For each point, the slip whose undoing brings it among the rest, or "" if none does."""
    x, y = ("the longitude", "the latitude") if geographic else ("x", "y")
    undone = [
        (f"{x} had the wrong sign", points * (-1, 1)),
        (f"{y} had the wrong sign", points * (1, -1)),
        ("both had the wrong sign", -points),
        (SWAPPED if geographic else "x and y were swapped", points[:, ::-1]),
    ]
    for factor in (10, 0.1, 100, 0.01, 1000, 0.001):
        undone.append((f"the decimal point of {x} had slipped", points * (factor, 1)))
        undone.append((f"the decimal point of {y} had slipped", points * (1, factor)))
    left = np.array([_distances(mended, centre, geographic) for _, mended in undone])
    if geographic:
        left[np.array([(abs(mended) > (180, 90)).any(axis=1) for _, mended in undone])] = np.inf
    home = left <= np.maximum(1.5 * radius, _distances(points, centre, geographic) / 50)
    return [undone[fits.argmax()][0] if fits.any() else "" for fits in home.T]


def _distances(points: Floats, to: Floats, geographic: bool) -> Floats:
    """In km on the globe."""
    return metres_between(points, to) / 1000 if geographic else np.hypot(*(points - to).T)
