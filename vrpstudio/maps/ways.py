"""The roads and paths of an extract, as arrays."""

from array import array
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vrpstudio.maps.extract import Extract, MapError, opened
from vrpstudio.maps.tags import CLASSES, Profile, Tags, class_of, is_blocking, speeds
from vrpstudio.model.travel import Floats
from vrpstudio.system import watch

Integers = NDArray[np.int64]
Node = tuple[int, int, int]
"""Its id, longitude and latitude, in osmium's whole units."""

CLASS_NAMES = tuple(CLASSES)
UNITS_A_DEGREE = 10_000_000
REPORT_EVERY = 5_000  # ways
_MISSING = 2**31 - 1  # osmium's coordinate for a node that the file lacks


@dataclass(frozen=True, eq=False)
class Ways:
    """Way `w` runs through `points[starts[w] : starts[w + 1]]`.

    Where a clipped extract lacks some of a way's nodes, each remaining stretch is a way here.
    """

    starts: Integers
    points: Floats
    nodes: Integers
    """OpenStreetMap's id of each point. Ways meet where they share one."""
    ids: Integers
    names: tuple[str, ...]
    classes: NDArray[np.uint8]
    """Indices into `CLASS_NAMES`."""
    tunnels: NDArray[np.bool_]
    speeds: dict[Profile, Floats]
    """In km/h, a row for each way: along it, and against it. 0 is closed."""
    barriers: dict[Profile, Integers]
    """The ids of the nodes that cannot be passed."""

    def __len__(self) -> int:
        return len(self.ids)


def ways_in(extract: Extract) -> Ways:
    return extract.layer("ways", _read, "Reading the streets")


def _read(path: Path) -> Ways:
    import osmium

    found = _Gathered()
    with opened(path) as file:
        objects = osmium.FileProcessor(file, osmium.osm.NODE | osmium.osm.WAY).with_locations()
        for kind, keys in (osmium.osm.NODE, ["barrier"]), (osmium.osm.WAY, ["highway", "route"]):
            wanted = osmium.filter.KeyFilter(*keys)
            wanted.enable_for(kind)
            objects.with_filter(wanted)
        for count, each in enumerate(objects, 1):
            tags = {tag.k: tag.v for tag in each.tags}
            if isinstance(each, osmium.osm.Node):
                found.add_barrier(each.id, tags)
            elif road_class := class_of(tags):
                found.add_way(each, tags, road_class)
            if count % REPORT_EVERY == 0:
                watch.report(f"Reading the streets in {path.name}: {len(found.ids):,} so far")
    if not found.ids:
        raise MapError(
            f"{path.name} has no roads in it. It may be cut short: download it again, "
            "or use an extract of another area."
        )
    return found.ways()


class _Gathered:
    def __init__(self) -> None:
        self.starts, self.nodes, self.ids = array("q", [0]), array("q"), array("q")
        self.names: list[str] = []
        self.classes, self.tunnels = array("B"), array("B")
        self.speeds = {profile: array("d") for profile in Profile}
        self.barriers = {profile: array("q") for profile in Profile}

    def add_barrier(self, id: int, tags: Tags) -> None:
        for profile in Profile:
            if is_blocking(tags, profile):
                self.barriers[profile].append(id)

    def add_way(self, way: Any, tags: Tags, road_class: str) -> None:
        for stretch in stretches_of(way):
            for node in stretch:
                self.nodes.extend(node)
            self.starts.append(self.starts[-1] + len(stretch))
            self.ids.append(way.id)
            self.names.append(tags.get("name") or tags.get("ref", ""))
            self.classes.append(CLASS_NAMES.index(road_class))
            self.tunnels.append(tags.get("tunnel", "no") != "no")
            for profile in Profile:
                self.speeds[profile].extend(speeds(tags, road_class, profile))

    def ways(self) -> Ways:
        nodes = np.array(self.nodes).reshape(-1, 3)
        return Ways(
            starts=np.array(self.starts),
            points=nodes[:, 1:] / UNITS_A_DEGREE,
            nodes=nodes[:, 0].copy(),
            ids=np.array(self.ids),
            names=tuple(self.names),
            classes=np.array(self.classes),
            tunnels=np.array(self.tunnels, bool),
            speeds={p: np.array(each).reshape(-1, 2) for p, each in self.speeds.items()},
            barriers={p: np.array(each) for p, each in self.barriers.items()},
        )


def stretches_of(way: Any) -> list[list[Node]]:
    """A clipped extract lacks some of a way's nodes."""
    runs: list[list[Node]] = [[]]
    for node in way.nodes:
        if (x := node.x) != _MISSING:
            runs[-1].append((node.ref, x, node.y))
        elif runs[-1]:
            runs.append([])
    return [run for run in runs if len(run) > 1]
