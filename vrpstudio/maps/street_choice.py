"""A map's streets, the choice among them, and the part of the map that such a job needs."""

import json
import unicodedata
from dataclasses import asdict, dataclass
from difflib import get_close_matches
from functools import cached_property, lru_cache
from typing import Any, Self

import numpy as np

from vrpstudio.maps.addresses.spelling import unaccented
from vrpstudio.maps.extract import Extract, MapError
from vrpstudio.maps.links import joined, links_of
from vrpstudio.maps.sphere import Point, metres_between
from vrpstudio.maps.tags import Profile
from vrpstudio.maps.ways import CLASS_NAMES, Integers, ways_in
from vrpstudio.model import InputError
from vrpstudio.model.arrays import Flags
from vrpstudio.model.travel import Floats

Area = tuple[tuple[Point, ...], ...]
"""An outline, and then its holes."""
STREET_CLASSES = tuple(dict.fromkeys(name.removesuffix("_link") for name in CLASS_NAMES))
"""A slip road counts with the road that it serves."""
ONLY_IF_ASKED = ("service", "ferry")
"""What an area alone leaves out: service roads are mostly driveways and the aisles of car parks."""
AMPLE_JUNCTIONS = 4_000  # a map with no more than this is kept whole
MARGIN_KM = 1.5  # of streets round the chosen ones, kept however many junctions that makes
MAIN_SHARE = 0.1
"""A part of the network with less than this of the largest one's length is a mere stub."""


@dataclass(frozen=True)
class StreetChoice:
    """The streets of any of these names or classes. Where there are areas, only inside them."""

    names: tuple[str, ...] = ()
    classes: tuple[str, ...] = ()
    areas: tuple[Area, ...] = ()
    profile: Profile = Profile.CAR

    def __bool__(self) -> bool:
        return bool(self.names or self.classes or self.areas)

    def as_text(self) -> str:
        return json.dumps(asdict(self), ensure_ascii=False, separators=(",", ":"))

    @classmethod
    def from_text(cls, text: str) -> Self | None:
        """None unless `as_text` wrote it."""
        try:
            saved = json.loads(text)
            areas = tuple(
                tuple(tuple((float(x), float(y)) for x, y in ring) for ring in area)
                for area in saved["areas"]
            )
            names, classes = (tuple(map(str, saved[key])) for key in ("names", "classes"))
            choice = cls(names, classes, areas, Profile(saved["profile"]))
        except (ValueError, TypeError, KeyError, RecursionError):
            return None
        return choice if all(area and min(map(len, area)) > 2 for area in areas) else None


class MapStreets:
    """The streets that a profile may use, from junction to junction. Street `k` is link `k`."""

    def __init__(self, extract: Extract, profile: Profile) -> None:
        self.extract, self.profile = extract, profile
        self.ways = joined(ways_in(extract), profile)
        if not len(self.ways):
            raise MapError(f"{extract.name} has no streets for a {profile}: use another map.")
        self.links = links = links_of(self.ways, profile)
        self.km: Floats = np.maximum(links.metres.round(), 1) / 1000
        broad = np.array([STREET_CLASSES.index(n.removesuffix("_link")) for n in CLASS_NAMES])
        self.classes: Integers = broad[self.ways.classes[links.way]]
        """Indices into `STREET_CLASSES`."""
        spelt: dict[str, str] = {}
        usual = {n: spelt.setdefault(folded(n), n) for n in dict.fromkeys(self.ways.names)}
        own = [usual[self.ways.names[way]] for way in links.way.tolist()]
        self.names = tuple(sorted(set(own), key=folded))
        """One spelling of each. Streets with no name have the empty one."""
        number = {name: at for at, name in enumerate(self.names)}
        self.named: Integers = np.array([number[name] for name in own])
        """Indices into `names`."""
        self._numbers = {folded(name): at for name, at in number.items() if name}

    def __len__(self) -> int:
        return len(self.links)

    @cached_property
    def middles(self) -> Floats:
        links = self.links
        halfway = (links.along[links.first] + links.along[links.last]) / 2
        after = np.searchsorted(links.along, halfway).clip(links.first + 1, links.last)
        step = np.maximum(links.along[after] - links.along[after - 1], 1e-9)
        share, points = (links.along[after] - halfway) / step, self.ways.points
        return points[after] + share[:, None] * (points[after - 1] - points[after])

    @cached_property
    def junction_points(self) -> Integers:
        """Each junction's index in `ways.points`."""
        links, points = self.links, np.zeros(self.links.junctions, np.int64)
        points[links.start], points[links.end] = links.first, links.last
        return points

    def chosen(self, choice: StreetChoice) -> Flags:
        """Raises InputError for a name or a class that the map does not know."""
        if choice.names or choice.classes:
            wanted = np.isin(self.named, [self.number_of(name) for name in choice.names])
            wanted |= np.isin(self.classes, [class_number(name) for name in choice.classes])
        else:
            wanted = ~np.isin(self.classes, [*map(class_number, ONLY_IF_ASKED)]) & bool(choice)
        return wanted & self.inside(choice.areas) if choice.areas else wanted

    def inside(self, areas: tuple[Area, ...]) -> Flags:
        """A street belongs where its middle is, so that neighbouring areas share none."""
        inside = np.zeros(len(self), bool)
        for area in areas:
            inside |= holds(area, self.middles)
        return inside

    def number_of(self, name: str) -> int:
        if (key := folded(name)) in self._numbers:
            return self._numbers[key]
        if key and key in set(map(folded, set(ways_in(self.extract).names))):
            raise InputError(
                f"'{name}' is closed to a {self.profile}: leave it out, or use another profile."
            )
        near = sorted((known for known in self._numbers if key and key in known), key=len)
        near = list(dict.fromkeys(near + get_close_matches(key, self._numbers, cutoff=0.7)))[:4]
        offered = " or ".join(f"'{self.names[self._numbers[known]]}'" for known in near)
        advice = f". Did you mean {offered}?" if near else ": check the name, and the map's area."
        raise InputError(f"no street is called '{name}'{advice}")


@lru_cache(1)
def streets_in(extract: Extract, profile: Profile = Profile.CAR) -> MapStreets:
    """It blocks, as `Extract.layer` does."""
    return MapStreets(extract, profile)


def class_number(name: str) -> int:
    if (key := folded(name).replace(" ", "_")) not in STREET_CLASSES:
        raise InputError(
            f"'{name}' is not a class of street: choose from {', '.join(STREET_CLASSES)}."
        )
    return STREET_CLASSES.index(key)


@lru_cache(2**18)
def folded(name: str) -> str:
    """Without case, punctuation, or the accents of European alphabets."""
    bare = unaccented(name)
    return " ".join("".join(" " if unicodedata.category(c)[0] == "P" else c for c in bare).split())


def holds(area: Area, points: Floats) -> Flags:
    """A point is inside if a line due east from it crosses the rings an odd number of times."""
    outline, inside = np.array(area[0]), np.zeros(len(points), bool)
    near = np.flatnonzero(((points >= outline.min(0)) & (points <= outline.max(0))).all(axis=1))
    near = near[points[near, 1].argsort()]
    xs, ys = points[near].T.copy()
    for ring in area:
        for (x1, y1), (x2, y2) in zip(ring, (*ring[1:], ring[0]), strict=True):
            if y1 != y2:
                level = slice(*np.searchsorted(ys, sorted((y1, y2))))
                inside[near[level]] ^= xs[level] < x1 + (ys[level] - y1) * (x2 - x1) / (y2 - y1)
    return inside


class District:
    """Junctions are numbered as in `streets.links`."""

    def __init__(self, streets: MapStreets, chosen: Flags) -> None:
        self._streets, self._links, self._chosen = streets, streets.links, chosen
        self._points = streets.ways.points[streets.junction_points]

    @property
    def middle(self) -> Point:
        weights = self._streets.km[self._chosen]
        lon, lat = np.average(self._streets.middles[self._chosen], 0, weights).tolist()
        return lon, lat

    def junction_near(self, point: Point, for_chosen: bool = False) -> tuple[int, float]:
        """The nearest that vehicles can leave and return to, and how many metres away it is.

        With `for_chosen`, it is one from which as much as possible of the choice can be served.
        """
        links, parts = self._links, self._parts
        km = self._streets.km * (parts[links.start] == parts[links.end])
        whole, chosen = (
            np.bincount(parts[links.start], each, parts.max() + 1)
            for each in (km, km * self._chosen)
        )
        fit = whole >= MAIN_SHARE * whole.max()
        if (most := chosen.max()) > 0:
            fit = chosen == most if for_chosen else fit | (chosen >= MAIN_SHARE * most)
        metres = np.where(fit[parts], metres_between(self._points, np.array(point)), np.inf)
        return int(metres.argmin()), float(metres.min())

    def surroundings(self, depots: list[int], wanted: Flags, most_junctions: int) -> Flags | None:
        """The streets to keep; None if even those that are needed have too many junctions.

        The shortest ways between the depots and every chosen street are always among them, so
        trimming cuts nothing off. Then come the `wanted` junctions, and the others, nearest first.
        """
        from scipy.sparse.csgraph import dijkstra

        links = self._links
        ends = np.union1d(links.start[self._chosen], links.end[self._chosen])
        ends = np.union1d(ends, depots)
        needed = np.zeros(links.junctions, bool)
        for depot in depots:
            for arcs in self._arcs, self._arcs.T.tocsr():
                needed |= _on_the_way(dijkstra(arcs, True, [depot], True)[1][0], ends)
        if needed.sum() > most_junctions:
            return None
        away = dijkstra(self._arcs, False, np.flatnonzero(needed), min_only=True)
        away[wanted & ~needed] = np.finfo(float).tiny
        count = min(max(AMPLE_JUNCTIONS, (away <= MARGIN_KM).sum()), most_junctions)
        kept = np.zeros(links.junctions, bool)
        kept[away.argsort(kind="stable")[:count]] = True
        kept &= np.isfinite(away)
        return kept[links.start] & kept[links.end]

    @cached_property
    def _arcs(self) -> Any:
        """In km. Of several streets between two junctions, only the shortest counts."""
        from scipy.sparse import csr_array

        links, size = self._links, self._links.junctions
        pairs = np.column_stack([links.start * size + links.end, links.end * size + links.start])
        is_open = links.speeds > 0
        km = np.broadcast_to(self._streets.km[:, None], pairs.shape)[is_open]
        order = km.argsort(kind="stable")
        distinct, first = np.unique(pairs[is_open][order], return_index=True)
        ends = tuple(end.astype(np.int32) for end in np.divmod(distinct, size))
        return csr_array((km[order][first], ends), shape=(size, size))

    @cached_property
    def _parts(self) -> Integers:
        """Junctions have the same number if each can be reached from the other."""
        from scipy.sparse.csgraph import connected_components

        return connected_components(self._arcs, connection="strong")[1].astype(int)


def _on_the_way(before: Integers, ends: Integers) -> Flags:
    """The junctions from the root of a tree of shortest ways to each of `ends`."""
    passed = np.zeros(len(before), bool)
    while len(ends):
        passed[ends] = True
        ends = np.unique(before[ends])
        ends = ends[ends >= 0]
        ends = ends[~passed[ends]]
    return passed
