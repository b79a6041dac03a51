"""The addresses, street names and towns of an extract."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from sys import intern
from typing import Any, NamedTuple

import numpy as np

from vrpstudio.maps.addresses.interpolation import Run, nearest_streets, step_of
from vrpstudio.maps.extract import Extract, opened
from vrpstudio.maps.sphere import Point, in_space
from vrpstudio.maps.tags import Tags
from vrpstudio.system import watch

SETTLEMENTS = ("city", "town", "village")
DISTRICTS = ("borough", "suburb", "quarter", "neighbourhood", "hamlet")
OTHER_NAMES = ("name", "alt_name", "official_name", "short_name")
NEIGHBOUR_METRES = 300  # within which a house without a postcode or town takes another's
SAMPLES = 5  # points kept of each way
REPORT_EVERY = 20_000


class House(NamedTuple):
    number: str
    point: Point
    postcode: str = ""
    town: str = ""
    is_conscribed: bool = False
    """As in Czechia and Slovakia, where 731/35 is the town's building 731, and house 35."""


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


def book_of(extract: Extract) -> Book:
    """It blocks the first time, as `Extract.layer` does."""
    return extract.layer("addresses-2", read_book, "Reading the addresses")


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
        store = objects.node_location_storage
        if found.outlines and store is not None:
            ways = osmium.FileProcessor(file, osm.WAY)
            for way in ways.with_filter(osmium.filter.IdFilter(found.outlines)):
                found.add_house(found.outlines[way.id], list(_stored(way, store)))
        if found.unnamed and store is not None:
            ways = osmium.FileProcessor(file, osm.WAY)
            roads = ways.with_filter(osmium.filter.KeyFilter("highway"))
            found.name_runs(
                (way.tags["name"], list(_stored(way, store))) for way in roads if "name" in way.tags
            )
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
        """Each numbered node, after its street, which may be blank."""
        self.unnamed: list[tuple[Run, House]] = []
        """Runs of houses whose street is not given, each with its first house."""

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
            shared = self._associated.get(("w", each.id), {})
            self._interpolate([node.ref for node in each.nodes], points, {**shared, **tags})
        if is_town:
            self.towns.append(Town(_names(tags), _middle(points), place in DISTRICTS))
        elif is_street and tags.get("highway") != "platform":
            some = dict.fromkeys(at * (len(points) - 1) // (SAMPLES - 1) for at in range(SAMPLES))
            self.houses[tags["name"]] += [House("", points[at]) for at in some]
            self.aliases[tags["name"]].update(_names(tags))

    def add_house(self, tags: Tags, points: list[Point]) -> tuple[str, House] | None:
        if not points:
            return None
        postcode, town = (intern(tags.get(f"addr:{part}", "")) for part in ("postcode", "city"))
        house = House(
            intern(tags["addr:housenumber"]), _middle(points), postcode, town, _is_conscribed(tags)
        )
        if not (street := _street_of(tags)):
            return street, house
        self.houses[street].append(house)
        if others := [name for key, name in tags.items() if key.startswith("addr:street:")]:
            self.aliases[street].update(name for name in others if len(name) > len(street) / 2)
        return street, house

    def name_runs(self, roads: Iterable[tuple[str, list[Point]]]) -> None:
        streets = nearest_streets([run for run, _ in self.unnamed], roads)
        for (run, like), street in zip(self.unnamed, streets, strict=True):
            if street:
                self._add_run(street, run, like, {run.first, run.last})

    def _interpolate(self, nodes: list[int], points: list[Point], tags: Tags) -> None:
        """The street may be named on either end, on the way, or nowhere."""
        step = step_of(tags["addr:interpolation"])
        known = [(at, *self._nodes[node]) for at, node in enumerate(nodes) if node in self._nodes]
        for (start, street, one), (end, same, other) in pairwise(known if step else ()):
            differ = street and same and street != same
            if differ or not (one.number.isdecimal() and other.number.isdecimal()):
                continue
            run = Run(int(one.number[:12]), int(other.number[:12]), step, points[start : end + 1])
            if name := street or same or _street_of(tags):
                ends = (run.first, street), (run.last, same)
                self._add_run(name, run, one, {number for number, named in ends if not named})
            else:
                self.unnamed.append((run, one))

    def _add_run(self, street: str, run: Run, like: House, ends: set[int]) -> None:
        """`ends` are those of its two that the street does not have yet."""
        for number, point in run.houses([*run.between, *sorted(ends)]):
            self.houses[street].append(like._replace(number=str(number), point=point))


def _street_of(tags: Tags) -> str:
    written = tags.get("addr:street") or tags.get("addr:place", "")
    return written.rpartition(",")[2].strip()  # a building's name may come first


def _is_conscribed(tags: Tags) -> bool:
    is_tagged = "addr:streetnumber" in tags or tags.get("addr:country") in ("CZ", "SK")
    both = tags["addr:housenumber"].startswith(f"{tags.get('addr:conscriptionnumber')}/")
    return is_tagged or both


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
    filled = (
        House(house.number, house.point, postcode, town, house.is_conscribed)
        for house, postcode, town in zip(houses, *columns, strict=True)
    )
    return {name: [next(filled) for _ in street] for name, street in streets.items()}
