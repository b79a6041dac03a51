"""The built-up areas, woods and parks of an extract."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from vrpstudio.maps.extract import Extract, opened
from vrpstudio.model.travel import Floats

_BUILT = [("landuse", use) for use in ("residential", "commercial", "retail", "industrial")]
_GREEN = [("landuse", "forest"), ("natural", "wood"), ("leisure", "park")]


class Land(NamedTuple):
    """The rings of each area, the outer one first. One that the extract cuts is left out."""

    built: list[list[Floats]]
    green: list[list[Floats]]


def land_in(extract: Extract) -> Land:
    return extract.layer("land", _read, "Reading the land use")


def _read(path: Path) -> Land:
    import osmium

    land, wanted = Land([], []), osmium.filter.TagFilter(*_BUILT, *_GREEN)
    with opened(path) as file:
        for area in osmium.FileProcessor(file).with_areas(wanted).with_filter(wanted):
            if isinstance(area, osmium.osm.Area):
                is_green = any(area.tags.get(key) == value for key, value in _GREEN)
                for outer in area.outer_rings():
                    rings = outer, *area.inner_rings(outer)
                    points = [np.array([(node.lon, node.lat) for node in ring]) for ring in rings]
                    (land.green if is_green else land.built).append(points)
    return land
