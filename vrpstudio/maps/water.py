"""The lakes, rivers and coasts of an extract."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from vrpstudio.maps.extract import Extract, opened
from vrpstudio.maps.ways import UNITS_A_DEGREE, stretches_of
from vrpstudio.model.travel import Floats
from vrpstudio.system import watch

MOST_MISSING = 0.35
"""The longest gaps that are closed with straight lines, as a share of the known shore."""
_CORNERS = np.array([(0.0, 0.0), (0.0, 1.0), (1.0, 1.0), (1.0, 0.0)])
"""Of the unit square, clockwise. `_round` is 0, 1, 2 and 3 at them."""
_AREAS = {"natural": {"water"}, "waterway": {"riverbank", "dock"}, "landuse": {"reservoir"}}
_RIVERS = {"river", "canal"}


def is_ring(line: Floats) -> bool:
    return bool((line[0] == line[-1]).all())


def joined(stretches: Sequence[Floats], turning: bool) -> list[Floats]:
    """End to end wherever they meet. With `turning`, a stretch may be taken backwards."""
    left = dict(enumerate(stretches))
    meeting = defaultdict[bytes, list[int]](list)
    for at, stretch in left.items():
        for end in stretch[0], stretch[-1]:
            meeting[end.tobytes()].append(at)

    def onward(point: Floats, step: int) -> Iterator[Floats]:
        while True:
            options = (
                (at, left[at][::way])
                for at in meeting[point.tobytes()]
                for way in ((step, -step) if turning else (step,))
                if at in left and (left[at][::way][0] == point).all()
            )
            if (found := next(options, None)) is None:
                return
            del left[found[0]]
            point = found[1][-1]
            yield found[1][1:]

    lines = []
    while left:
        _, line = left.popitem()
        for step in 1, -1:
            if not is_ring(line):
                line = np.vstack([line[::step], *onward(line[::step][-1], step)])[::step]
        lines.append(line)
    return lines


def closed_up(shores: Sequence[Floats]) -> Floats | None:
    """One ring, each end leading to the nearest other. None if too much would be made up."""
    parts, left = [shores[0]], list(shores[1:])
    while left:
        ends = np.array([(shore[0], shore[-1]) for shore in left])
        at, turned = divmod(int(np.linalg.norm(ends - parts[-1][-1], axis=2).argmin()), 2)
        parts.append(left.pop(at)[:: -1 if turned else 1])
    ring = np.vstack([*parts, parts[0][:1]])
    return ring if _length(ring) <= (1 + MOST_MISSING) * sum(map(_length, shores)) else None


def sea_within(box: Floats, coasts: Sequence[Floats]) -> list[Floats]:
    """Rings, of which one inside another is an island. Each coast has the sea on its right.

    A coast that stops short of the edge of the box is carried straight on to the nearest side.
    """
    size = box[1] - box[0]
    inside = [part for coast in coasts for part in _clipped((coast - box[0]) / size)]
    rings = [line for line in inside if is_ring(line)]
    crossing = [_to_the_edge(line) for line in inside if not is_ring(line)]
    if crossing:
        rings += _round_the_edge(crossing)
    elif rings and max(map(signed_area, rings), key=abs) > 0:
        rings.append(_CORNERS[[0, 1, 2, 3, 0]])
    return [box[0] + ring * size for ring in rings]


def _clipped(line: Floats) -> list[Floats]:
    """Its parts within the unit square, after Liang and Barsky (1984)."""
    if ((line >= 0) & (line <= 1)).all():
        return [line]
    starts, along = line[:-1], np.diff(line, axis=0)
    limits = np.array([-starts, 1 - starts]) / np.where(along == 0, 1e-30, along)
    enter, leave = limits.min(axis=0).max(axis=1).clip(0), limits.max(axis=0).min(axis=1)
    kept = np.flatnonzero(enter < leave.clip(max=1))
    parts = []
    for run in np.split(kept, np.flatnonzero((np.diff(kept) > 1) | (enter[kept[1:]] > 0)) + 1):
        if len(run):
            first, last = run[0], run[-1]
            end = line[last + 1] if leave[last] >= 1 else starts[last] + leave[last] * along[last]
            start = starts[first] + enter[first] * along[first]
            parts.append(np.vstack([start, line[run[1:]], end]))
    return joined(parts, turning=False)


def _to_the_edge(line: Floats) -> Floats:
    ends = line[[0, -1]].clip(0, 1)
    for end in ends:
        axis = np.minimum(end, 1 - end).argmin()
        end[axis] = end[axis].round()
    return np.vstack([ends[0], line, ends[1]])


def _round(point: Floats) -> float:
    """How far clockwise round the square's edge a point on it is."""
    x, y = point.tolist()
    return float(y if x == 0 else 1 + x if y == 1 else 3 - y if x == 1 else 4 - x)


def _round_the_edge(coasts: list[Floats]) -> list[Floats]:
    """From where a coast leaves the square, the sea's edge runs clockwise to where one enters."""
    entries = np.array([_round(coast[0]) for coast in coasts])
    rings, left = [], set(range(len(coasts)))
    while left:
        at, parts = min(left), []
        while at in left:
            left.remove(at)
            out = _round(coasts[at][-1])
            following = int(((entries - out) % 4).argmin())
            passed = np.arange(int(out) + 1, int(out + (entries[following] - out) % 4) + 1)
            parts += [coasts[at], _CORNERS[passed % 4]]
            at = following
        rings.append(np.vstack([*parts, parts[0][:1]]))
    return rings


def signed_area(ring: Floats) -> float:
    """Positive if it runs anticlockwise, as the coast of an island does."""
    x, y = ring.T
    return float(x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2


def _length(line: Floats) -> float:
    return float(np.hypot(*np.diff(line, axis=0).T).sum())


@dataclass(frozen=True, eq=False)
class Water:
    lakes: list[list[Floats]]
    """The rings of each lake or wide river. A ring inside another is an island."""
    rivers: list[Floats]
    streams: list[Floats]
    """With the shores of any lake that is too incomplete to tell its water from the land."""
    coasts: list[Floats]
    """Each has the sea on its right."""
    box: Floats | None
    """The south-west and north-east corners of what the file says that it covers."""


def water_in(extract: Extract) -> Water:
    return extract.layer("water", _read, "Reading the water")


def _read(path: Path) -> Water:
    import osmium

    with opened(path) as file:
        relations = osmium.FileProcessor(file, osmium.osm.RELATION)
        box = _corners(relations.header.box())
        members = [
            {member.ref for member in relation.members if member.type == "w"}
            for relation in _each(relations.with_filter(osmium.filter.KeyFilter(*_AREAS)))
            if relation.tags.get("type") == "multipolygon" and _is_area(relation.tags)
        ]
        water, coasts, wanted = Water([], [], [], [], box), [], set().union(*members)
        for way in sifted_ways(file, osmium.filter.KeyFilter(*_AREAS)):
            tags = way.tags
            if tags.get("natural") == "coastline":
                coasts += lines_of(way)
            elif _is_area(tags) and way.is_closed():
                _add_lake(water, lines_of(way))
            elif tags.get("waterway") in (*_RIVERS, "stream") and _is_open_air(tags):
                kind = water.rivers if tags["waterway"] in _RIVERS else water.streams
                kind.extend(lines_of(way))
        parts = sifted_ways(file, osmium.filter.IdFilter(wanted)) if wanted else ()
        shores = {way.id: lines_of(way) for way in parts}
    for ids in members:
        _add_lake(water, [stretch for id in sorted(ids) for stretch in shores.get(id, ())])
    water.coasts.extend(joined(coasts, turning=False))
    return water


def sifted_ways(file: Any, sieve: Any) -> Iterator[Any]:
    import osmium

    objects = osmium.FileProcessor(file, osmium.osm.NODE | osmium.osm.WAY).with_locations()
    return _each(objects.with_filter(osmium.filter.EntityFilter(osmium.osm.WAY)).with_filter(sieve))


def _each(objects: Iterable[Any]) -> Iterator[Any]:
    for each in objects:
        watch.check()
        yield each


def _is_area(tags: Any) -> bool:
    return any(tags.get(key) in values for key, values in _AREAS.items()) and _is_open_air(tags)


def _is_open_air(tags: Any) -> bool:
    covered = tags.get("tunnel", "no") != "no" or tags.get("covered") == "yes"
    return not covered and tags.get("location") != "underground"


def _add_lake(water: Water, stretches: list[Floats]) -> None:
    shores = joined(stretches, turning=True)
    rings = [shore for shore in shores if is_ring(shore)]
    broken = [shore for shore in shores if not is_ring(shore)]
    squeeze = np.array([np.cos(np.radians(broken[0][0, 1])) if broken else 1, 1])
    if broken and (mended := closed_up([shore * squeeze for shore in broken])) is not None:
        water.lakes.append([mended / squeeze, *rings])
    elif broken:
        water.streams.extend(shores)
    elif rings:
        water.lakes.append(rings)


def lines_of(way: Any) -> list[Floats]:
    return [np.array(nodes)[:, 1:] / UNITS_A_DEGREE for nodes in stretches_of(way)]


def _corners(box: Any) -> Floats | None:
    if not box.valid():
        return None
    return np.array([(corner.lon, corner.lat) for corner in (box.bottom_left, box.top_right)])
