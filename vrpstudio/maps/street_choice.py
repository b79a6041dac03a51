"""Which of an extract's streets are to be served: by name, by class, and by area."""

import json
import unicodedata
from dataclasses import asdict, dataclass
from difflib import get_close_matches
from functools import cached_property, lru_cache
from typing import Self

import numpy as np

from vrpstudio.maps.addresses.spelling import unaccented
from vrpstudio.maps.extract import Extract, MapError
from vrpstudio.maps.links import joined, links_of
from vrpstudio.maps.sphere import Point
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
