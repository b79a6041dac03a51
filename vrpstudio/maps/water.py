"""The lakes, rivers and coasts of an extract."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from vrpstudio.maps.extract import Extract, opened
from vrpstudio.maps.shores import closed_up, is_ring, joined
from vrpstudio.maps.ways import UNITS_A_DEGREE, stretches_of
from vrpstudio.model.travel import Floats
from vrpstudio.system import watch

_AREAS = {"natural": {"water"}, "waterway": {"riverbank", "dock"}, "landuse": {"reservoir"}}
_RIVERS = {"river", "canal"}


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
        for way in _ways(file, osmium.filter.KeyFilter(*_AREAS)):
            tags = way.tags
            if tags.get("natural") == "coastline":
                coasts += _stretches(way)
            elif _is_area(tags) and way.is_closed():
                _add_lake(water, _stretches(way))
            elif tags.get("waterway") in (*_RIVERS, "stream") and _is_open_air(tags):
                kind = water.rivers if tags["waterway"] in _RIVERS else water.streams
                kind.extend(_stretches(way))
        parts = _ways(file, osmium.filter.IdFilter(wanted)) if wanted else ()
        shores = {way.id: _stretches(way) for way in parts}
    for ids in members:
        _add_lake(water, [stretch for id in sorted(ids) for stretch in shores.get(id, ())])
    water.coasts.extend(joined(coasts, turning=False))
    return water


def _ways(file: Any, sieve: Any) -> Iterator[Any]:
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


def _stretches(way: Any) -> list[Floats]:
    return [np.array(nodes)[:, 1:] / UNITS_A_DEGREE for nodes in stretches_of(way)]


def _corners(box: Any) -> Floats | None:
    if not box.valid():
        return None
    return np.array([(corner.lon, corner.lat) for corner in (box.bottom_left, box.top_right)])
