"""The built-up areas, woods and parks of an extract."""

from pathlib import Path
from typing import Any, NamedTuple

from vrpstudio.maps.extract import Extract, opened
from vrpstudio.maps.water import is_ring, joined, lines_of, sifted_ways, signed_area
from vrpstudio.model.travel import Floats

_BUILT = [("landuse", use) for use in ("residential", "commercial", "retail", "industrial")]
_GREEN = [("landuse", "forest"), ("natural", "wood"), ("leisure", "park")]


class Land(NamedTuple):
    """Rings: anticlockwise, and clockwise round a hole. One that the extract cuts is left out."""

    built: list[Floats]
    green: list[Floats]


def land_in(extract: Extract) -> Land:
    return extract.layer("land-use", _read, "Reading the land use")


def _read(path: Path) -> Land:
    """osmium's own assembler is not used, as it refuses a file whose ways are out of order."""
    import osmium

    land, wanted = Land([], []), osmium.filter.TagFilter(*_BUILT, *_GREEN)

    def rings_for(tags: Any) -> list[Floats]:
        return land.green if any(tags.get(key) == use for key, use in _GREEN) else land.built

    with opened(path) as file:
        for way in sifted_ways(file, wanted):
            rings_for(way.tags).extend(_rings(lines_of(way), hole=False))
        areas = [
            (
                rings_for(each.tags),
                _members(each),
            )
            for each in osmium.FileProcessor(file, osmium.osm.RELATION).with_filter(wanted)
            if isinstance(each, osmium.osm.Relation) and each.tags.get("type") == "multipolygon"
        ]
        ids = {id for _, members in areas for id in members}
        parts = sifted_ways(file, osmium.filter.IdFilter(ids)) if ids else ()
        edges = {way.id: lines_of(way) for way in parts}
    for rings, members in areas:
        outer, inner = (
            [line for id in members if members[id] == hole for line in edges.get(id, ())]
            for hole in (False, True)
        )
        if whole := _rings(outer, hole=False):
            rings += whole + _rings(inner, hole=True)
    return land


def _members(relation: Any) -> dict[int, bool]:
    """Whether each of its ways bounds a hole."""
    return {each.ref: each.role == "inner" for each in relation.members if each.type == "w"}


def _rings(lines: list[Floats], hole: bool) -> list[Floats]:
    rings = filter(is_ring, joined(lines, turning=True))
    return [ring[::-1] if (signed_area(ring - ring[0]) > 0) == hole else ring for ring in rings]
