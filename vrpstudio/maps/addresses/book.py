"""The addresses, street names and towns of an extract."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from sys import intern
from typing import Any, NamedTuple

import numpy as np

from vrpstudio.maps.extract import opened
from vrpstudio.maps.sphere import Point, in_space
from vrpstudio.maps.tags import Tags
from vrpstudio.system import watch

SETTLEMENTS = ("city", "town", "village")
DISTRICTS = ("borough", "suburb", "quarter", "neighbourhood", "hamlet")
OTHER_NAMES = ("name", "alt_name", "official_name", "short_name")
NEIGHBOUR_METRES = 300  # within which a house without a postcode or town takes another's
MOST_INTERPOLATED = 500
SAMPLES = 5  # points kept of each way
REPORT_EVERY = 20_000


class House(NamedTuple):
    number: str
    point: Point
    postcode: str = ""
    town: str = ""


class Town(NamedTuple):
    names: tuple[str, ...]
    point: Point
    is_district: bool


@dataclass(frozen=True)
class Book:
    houses: dict[str, list[House]]
    """By the name of their street. Those without a number are points along the street itself."""
    aliases: dict[str, set[str]]
    """A street's names in other languages, and the like."""
    towns: list[Town]


def read_book(path: Path) -> Book:
    import osmium

    found, osm = _Gathered(), osmium.osm
    with opened(path) as file:
        relations = osmium.FileProcessor(file, osm.RELATION)
        for relation in relations.with_filter(osmium.filter.KeyFilter("type")):
            found.add_relation(relation)
        objects = osmium.FileProcessor(file, osm.NODE | osm.WAY).with_locations()
        keys = ("addr:housenumber", "addr:interpolation", "place", "name")
        for count, each in enumerate(objects.with_filter(osmium.filter.KeyFilter(*keys)), 1):
            found.add(each)
            if count % REPORT_EVERY == 0:
                watch.report(f"Reading the addresses in {path.name}: {count:,} so far")
        if found.outlines and (store := objects.node_location_storage) is not None:
            ways = osmium.FileProcessor(file, osm.WAY)
            for way in ways.with_filter(osmium.filter.IdFilter(found.outlines)):
                found.add_house(found.outlines[way.id], list(_stored(way, store)))
    return Book(_filled_in(found.houses), dict(found.aliases), found.towns)


class _Gathered:
    def __init__(self) -> None:
        self.houses: dict[str, list[House]] = defaultdict(list)
        self.aliases: dict[str, set[str]] = defaultdict(set)
        self.towns: list[Town] = []
        self.outlines: dict[int, Tags] = {}
        """The tags of each building that is a relation, by a way of its outline."""
        self._associated: dict[tuple[str, int], Tags] = {}
        self._nodes: dict[int, tuple[str, House]] = {}

    def add_relation(self, relation: Any) -> None:
        tags = relation.tags
        if tags["type"] in ("associatedStreet", "street") and "name" in tags:
            shared = {"addr:street": tags["name"], **dict(tags)}
            self._associated |= {(m.type, m.ref): shared for m in relation.members}
        elif "addr:housenumber" in tags:
            outer = [m.ref for m in relation.members if m.type == "w" and m.role != "inner"]
            self.outlines |= {way: dict(tags) for way in outer[:1]}

    def add(self, each: Any) -> None:
        tags = {tag.k: tag.v for tag in each.tags}
        place = tags.get("place")
        is_street = "name" in tags and (place == "square" or ("highway" in tags and each.is_way()))
        is_town = "name" in tags and place in SETTLEMENTS + DISTRICTS
        if not (is_street or is_town or tags.keys() & {"addr:housenumber", "addr:interpolation"}):
            return
        spots = [each.location] if each.is_node() else [node.location for node in each.nodes]
        if not (points := [(spot.lon, spot.lat) for spot in spots if spot.valid()]):
            return
        if "addr:housenumber" in tags:
            shared = self._associated.get((each.type_str(), each.id), {})
            if (added := self.add_house({**shared, **tags}, points)) and each.is_node():
                self._nodes[each.id] = added
        if "addr:interpolation" in tags and each.is_way() and len(points) == len(spots):
            self._interpolate([node.ref for node in each.nodes], points, tags["addr:interpolation"])
        if is_town:
            self.towns.append(Town(_names(tags), _middle(points), place in DISTRICTS))
        elif is_street and tags.get("highway") != "platform":
            some = dict.fromkeys(at * (len(points) - 1) // (SAMPLES - 1) for at in range(SAMPLES))
            self.houses[tags["name"]] += [House("", points[at]) for at in some]
            self.aliases[tags["name"]].update(_names(tags))

    def add_house(self, tags: Tags, points: list[Point]) -> tuple[str, House] | None:
        written = tags.get("addr:street") or tags.get("addr:place", "")
        street = written.rpartition(",")[2].strip()  # a building's name may come first
        if not (street and points):
            return None
        texts = (intern(tags.get(f"addr:{part}", "")) for part in ("postcode", "city"))
        house = House(intern(tags["addr:housenumber"]), _middle(points), *texts)
        self.houses[street].append(house)
        if others := [name for key, name in tags.items() if key.startswith("addr:street:")]:
            self.aliases[street].update(name for name in others if len(name) > len(street) / 2)
        return street, house

    def _interpolate(self, nodes: list[int], points: list[Point], rule: str) -> None:
        """The houses that the map says are evenly spread between two numbered ones."""
        step = {"odd": 2, "even": 2, "all": 1}.get(rule)
        known = [(at, *self._nodes[node]) for at, node in enumerate(nodes) if node in self._nodes]
        for (start, street, one), (end, same, other) in pairwise(known if step else ()):
            if street != same or not (one.number.isdecimal() and other.number.isdecimal()):
                continue
            first, last = int(one.number), int(other.number)
            line = np.array(points[start : end + 1])
            along = np.cumsum([0, *np.linalg.norm(np.diff(in_space(line), axis=0), axis=1)])
            between = range(min(first, last), max(first, last), step or 1)[1:]
            for number in between if abs(last - first) <= MOST_INTERPOLATED else ():
                metres = along[-1] * (number - first) / (last - first)
                lon, lat = (round(float(np.interp(metres, along, axis)), 7) for axis in line.T)
                self.houses[street].append(one._replace(number=str(number), point=(lon, lat)))


def _stored(way: Any, store: Any) -> Iterator[Point]:
    for node in way.nodes:
        try:
            spot = store.get(node.ref)
        except KeyError:  # the extract is clipped here
            continue
        yield spot.lon, spot.lat


def _names(tags: Tags) -> tuple[str, ...]:
    """The main name comes first."""
    others = (
        name
        for key, names in tags.items()
        if key.partition(":")[0] in OTHER_NAMES and len(key.partition(":")[2]) <= 3
        for name in names.split(";")
    )
    return tuple(dict.fromkeys((tags["name"], *others)))


def _middle(points: list[Point]) -> Point:
    lons, lats = zip(*set(points), strict=True)
    return round(sum(lons) / len(lons), 7), round(sum(lats) / len(lats), 7)


def _filled_in(streets: dict[str, list[House]]) -> dict[str, list[House]]:
    """Whatever lacks a postcode or a town takes that of its nearest neighbour."""
    from scipy.spatial import KDTree

    houses = [house for street in streets.values() for house in street]
    points = in_space(np.array([house.point for house in houses]).reshape(-1, 2))
    columns = []
    for texts in ([house.postcode for house in houses], [house.town for house in houses]):
        column = np.array(texts, object)
        has = column != ""
        if has.any():
            _, near = KDTree(points[has]).query(points[~has], distance_upper_bound=NEIGHBOUR_METRES)
            column[~has] = np.append(column[has], "")[near]
        columns.append(column.tolist())
    filled = (House(*house[:2], *texts) for house, *texts in zip(houses, *columns, strict=True))
    return {name: [next(filled) for _ in street] for name, street in streets.items()}
