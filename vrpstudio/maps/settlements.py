"""The cities, towns, villages and districts that an extract marks with a node."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from vrpstudio.maps.extract import Extract, opened
from vrpstudio.maps.ways import Integers
from vrpstudio.model.travel import Floats

KINDS = ("city", "town", "borough", "village", "suburb", "quarter", "hamlet", "neighbourhood")
"""Values of the `place` tag, from the greatest down."""


@dataclass(frozen=True, eq=False)
class Settlements:
    """In order of importance: by kind, and then by population."""

    names: tuple[str, ...]
    kinds: Integers
    """Indices into `KINDS`."""
    points: Floats


def settlements_in(extract: Extract) -> Settlements:
    return extract.layer("settlements", _read, "Reading the place names")


def _read(path: Path) -> Settlements:
    import osmium

    wanted = osmium.filter.TagFilter(*(("place", kind) for kind in KINDS))
    with opened(path) as file:
        found = sorted(
            (KINDS.index(node.tags["place"]), -_population(node), name, node.lon, node.lat)
            for node in osmium.FileProcessor(file, osmium.osm.NODE).with_filter(wanted)
            if isinstance(node, osmium.osm.Node) and node.location.valid()
            if (name := " ".join((node.tags.get("name") or "").split()))
        )
    return Settlements(
        names=tuple(row[2] for row in found),
        kinds=np.array([row[0] for row in found], np.int64),
        points=np.array([row[3:] for row in found]).reshape(-1, 2),
    )


def _population(node: Any) -> int:
    """Mappers also write "12,500", "ca. 12 500" and "12500 (2011)". 0 if there is no number."""
    number = re.search(r"\d+(?:[ ,.']\d{3}\b)*", node.tags.get("population", ""))
    return int(re.sub(r"\D", "", number[0])) if number else 0
