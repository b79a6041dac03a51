"""Draws the made-up county round the wholesaler's stops: python -m tests.samples.county

Roads take the cheapest way over made-up hills, and share what is already built. Streets then branch
off them until each settlement is full. Points are complex numbers: metres east, and metres north.
"""

import cmath
import csv
import math
import random
from collections import defaultdict, deque
from itertools import groupby, pairwise, product

import numpy as np
from scipy.spatial import Delaunay, KDTree

from tests.extracts import METRES_A_DEGREE, Sketch
from tests.samples.countryside import (
    BANK,
    STEP,
    Countryside,
    Patch,
    anywhere,
    corners,
    curve,
    pairs,
    waves,
)
from tests.samples.town import COLUMNS, NAMES, ROWS
from vrpstudio.system.paths import INSTANCES

MAP, CUSTOMERS = "severnside.osm.pbf", "wholesaler-120.csv"
ORIGIN = -2.72, 52.70
DOORSTEP = 40  # metres: the farthest that a stop is from a node of a street
TOWNS = {  # kind, middle in km, radius in metres, population
    "Castlebury": ("city", -1.9 + 1.1j, 1500, 72_000),
    "Old Town": ("suburb", -2.5 + 0.5j, 800, 6_000),
    "Northgate": ("suburb", -0.7 + 3j, 1350, 17_000),
    "Westfields": ("suburb", -4.6 + 0j, 1350, 15_000),
    "Eastbridge": ("suburb", 0.3 - 0.1j, 1300, 14_000),
    "Stonebridge": ("town", 12.8 + 0.5j, 1600, 21_000),
    "Millbrook": ("town", 0.2 + 17.4j, 1150, 9_000),
    "Hillside": ("town", -5.7 - 17.6j, 1000, 6_500),
    "Priory Green": ("town", 10.4 - 11.5j, 900, 4_000),
    "Longmeadow": ("town", -11.8 - 6.5j, 800, 3_000),
    "Heathside": ("town", -9.8 + 11.4j, 800, 2_800),
    "Market Ashby": ("town", 21 + 15j, 1000, 7_000),
    "Kingsmoor": ("town", -24 - 2j, 900, 5_000),
}
BYPASS = 2.4 + 0.6j, 1 + 5j, -3.5 + 4.4j, -7 + 1j, -5 - 2.8j, -0.5 - 2.8j, 2.4 + 0.6j
MAIN_ROADS = (  # class, number, and the towns or points in km that it passes
    ("trunk", "A70", BYPASS),
    ("trunk", "A7", (33 - 2j, 13 - 1.8j, BYPASS[0])),
    ("trunk", "A7", (BYPASS[3], -17 + 6j, -33 + 13j)),
    ("primary", "A418", (3 + 24j, "Millbrook", BYPASS[1], "Northgate", "Old Town")),
    ("primary", "A418", ("Old Town", BYPASS[5], "Hillside", -8 - 24j)),
    ("primary", "A452", (BYPASS[5], "Priory Green", 22 - 24j)),
    ("primary", "A463", (BYPASS[1], "Market Ashby", 30 + 24j)),
    ("primary", "A489", ("Old Town", "Westfields", BYPASS[4], "Longmeadow", -26 - 24j)),
    ("secondary", "B4310", ("Old Town", "Eastbridge", BYPASS[0], 7 + 2j, "Stonebridge", 33 + 7j)),
    ("secondary", "B4322", ("Old Town", BYPASS[2], "Heathside", -19 + 24j)),
    ("secondary", "B4347", ("Market Ashby", "Stonebridge", "Priory Green", "Hillside")),
    ("secondary", "B4365", ("Hillside", "Longmeadow", "Kingsmoor", -33 - 5j)),
    ("secondary", "B4371", ("Kingsmoor", "Heathside", "Millbrook", "Market Ashby")),
    ("secondary", "B4386", ("Westfields", BYPASS[3], "Kingsmoor")),
)
RIVER = (  # in km, downstream
    *(-33 + 5j, -26 + 6.5j, -20 + 2.5j, -14 + 2.6j, -9 + 4.2j, -6 + 3j, -4 + 2.3j, -3.4 + 1.1j),
    *(-3.2 + 0j, -2.3 - 0.3j, -1.5 + 0.3j, -1.1 - 0.9j, 0.5 - 3.8j, 5 - 4.5j, 9 - 7j, 14 - 6.5j),
    *(18 - 11j, 24 - 15j, 27 - 24j),
)
MERES = {-5 + 15j: 650, 7 + 9j: 450, -17 - 14j: 550, 20 - 6j: 400}  # middle in km: radius
FIRSTS = "Ash Brad Cold Elm Fern Har Hazel Kin Lang Mar Nor Oak Rush Stan Thorn Up Wel Withy"
LASTS = "cote den field ford hope ley stow ton wick worth"
STREETS_IN_TOWN = *COLUMNS, *(name for name, *_ in ROWS[1:])
WORDS = sorted({name.split()[0] for name in (*NAMES, *STREETS_IN_TOWN)})
STREET_ENDINGS = "Road", "Street", "Avenue", "Drive", "Way", "Grove", "Crescent", "Gardens", "Rise"


class County:
    def __init__(self, stops):
        self.sketch, self.chance, self.stops = Sketch(ORIGIN), random.Random(7), stops
        self.built_up, self.villages = [], []
        self._water = None  # an index of points in it
        self._nodes = defaultdict(list)  # of roads, by squares of 2 * STEP
        self._sprouts = deque()  # where a street may branch off, and its heading

    def draw_water(self):
        course = np.array(curve(1000 * np.array(RIVER), 90))
        freedom = np.interp(abs(course + 2000), (3500, 7000), (0, 1))  # it is embanked in the city
        course += 420 * freedom * sum(way * waves(self.chance, 2600)(course) for way in (1, 1j))
        aside = BANK * 1j * np.exp(1j * np.angle(np.gradient(course)))
        banks = corners([*(course + aside), *(course - aside)[::-1]])
        self.sketch.way(*banks, banks[0], natural="water", water="river")
        self.sketch.way(*corners(course), waterway="river", name="River Wend")
        meres = [Patch(self.chance, 1000 * at, radius, 0.5) for at, radius in MERES.items()]
        for mere in meres:
            mere.draw(self.sketch, natural="water")
        spots = (complex(*at) for at in product(range(-1200, 1200, 60), repeat=2))
        wet = [mere.middle + at for at in spots for mere in meres if mere.middle + at in mere]
        self._water = KDTree(pairs([*course, *wet]))

    def to_water(self, points):
        return self._water.query(pairs(points))[0].reshape(np.shape(points))

    def draw_settlements(self):
        for name, (kind, middle, radius, population) in TOWNS.items():
            self._settle(1000 * middle, radius, place=kind, name=name, population=str(population))
        for stop in self.stops:
            if not self.is_built_up(stop):
                self.villages.append(self._settle(stop + 60, 260))
        names = [first + last for first in FIRSTS.split() for last in LASTS.split()]
        self.chance.shuffle(names)
        for at in (anywhere(self.chance) for _ in range(1500)):
            if self._is_clear(at, 3100) and self.to_water(at) > 500:
                kind = "village" if self.chance.random() < 0.4 else "hamlet"
                people = self.chance.randint(*{"village": (400, 1500), "hamlet": (40, 200)}[kind])
                tags = {"place": kind, "name": names.pop(), "population": str(people)}
                self.villages.append(self._settle(at, 100 + 10 * people**0.5, **tags))

    def is_built_up(self, point):
        return any(point in patch for patch in self.built_up)

    def draw_woods(self):
        wooded = waves(self.chance, 14_000)
        for at in (anywhere(self.chance) for _ in range(900)):
            radius = min(170 * math.exp(self.chance.gauss(0.3, 0.5) + wooded(at) / 2), 1100)
            if wooded(at) > 0 and self._is_clear(at, 1.5 * radius) and self.to_water(at) > radius:
                Patch(self.chance, at, radius, 0.6).draw(self.sketch, natural="wood")

    def draw_roads(self):
        land = Countryside(self.chance, self.to_water)
        for highway, number, calls in MAIN_ROADS:
            points = [1000 * (TOWNS[call][1] if call in TOWNS else call) for call in calls]
            for ends in pairwise(points):
                for line in land.connect(*ends):
                    self._road(line, highway, ref=number)
        middles = np.array([patch.middle for patch in self.built_up])
        triangles = Delaunay(pairs(middles)).simplices.tolist()
        sides = {tuple(sorted(side)) for a, b, c in triangles for side in ((a, b), (b, c), (c, a))}
        for start, end in middles[sorted(sides)]:
            # Gabriel's graph: a lane joins two places if no third is in the circle between them.
            if (abs(middles - (start + end) / 2) < 0.499 * abs(start - end)).sum() == 0:
                highway = "tertiary" if self.chance.random() < 0.55 else "unclassified"
                for line in land.connect(start, end):
                    self._road(line, highway, name=f"{self.chance.choice(WORDS)} Lane")

    def draw_streets(self):
        while self._sprouts:
            line = self._grown(*self._sprouts.popleft())
            if len(line) > 2:
                self._street(line)
        for stop in self.stops:
            nearest = self._nearest(stop, 20 * STEP)
            if (gap := abs(stop - nearest)) > DOORSTEP:
                self._street(curve([nearest, stop + (nearest - stop) * 15 / gap], STEP))

    def _settle(self, middle, radius, **tags):
        self.built_up.append(patch := Patch(self.chance, middle, radius))
        patch.draw(self.sketch, landuse="residential")
        if tags:
            self.sketch.node(*corners([middle]), **tags)
        return patch

    def _is_clear(self, point, gap):
        return all(abs(point - patch.middle) > patch.radius + gap for patch in self.built_up)

    def _road(self, line, highway, **tags):
        """In a settlement it has a name and a speed limit, and streets may leave it."""

        def is_urban(ends):
            return highway != "trunk" and self.is_built_up(ends[0])

        for urban, run in groupby(pairwise(line), is_urban):
            steps = list(run)
            points = [steps[0][0], *(end for _, end in steps)]
            local = {"name": f"{self.chance.choice(WORDS)} Road", "maxspeed": "30 mph"}
            self._lay(points, urban, highway=highway, **(local | tags if urban else tags))

    def _street(self, line):
        ending = self.chance.choice(STREET_ENDINGS) if len(line) > 4 else "Close"
        self._lay(line, True, name=f"{self.chance.choice(WORDS)} {ending}")

    def _lay(self, line, branches, **tags):
        self.sketch.road(*corners(line), **tags)
        for point in line:
            self._nodes[point.real // (2 * STEP), point.imag // (2 * STEP)].append(point)
        for (point, following), side in product(pairwise(line[1:]), (1j, -1j)):
            if branches and self.chance.random() < 0.55:
                self._sprouts.append((point, side * (following - point) / abs(following - point)))

    def _grown(self, start, heading):
        """A street runs on until it meets another, the water, or the edge of the settlement."""
        line, bend = [start], cmath.rect(1, self.chance.gauss(0, 0.06))
        if self._nearest(start + 2 * STEP * heading, 1.7 * STEP) is not None:
            return line
        for _ in range(self.chance.randint(4, 16)):
            point = line[-1] + STEP * heading
            if not self.is_built_up(point) or self.to_water(point) < 2 * BANK:
                break
            if len(line) > 1 and (met := self._nearest(point, 0.95 * STEP)) is not None:
                return [*line, met] if self.chance.random() < 0.8 else line
            line.append(point)
            heading *= bend
        return line

    def _nearest(self, point, reach):
        """Of the nodes of roads. None if none is within `reach`."""
        spans = (
            range(int((at - reach) // (2 * STEP)), int((at + reach) // (2 * STEP)) + 1)
            for at in (point.real, point.imag)
        )
        near = [node for square in product(*spans) for node in self._nodes.get(square, ())]
        nearest = min(near, key=lambda node: abs(node - point), default=None)
        return nearest if nearest is not None and abs(nearest - point) <= reach else None


def stops_in(path):
    lines = path.read_text(encoding="utf-8").splitlines()
    rows = csv.DictReader(line for line in lines if not line.startswith("#"))
    offsets = [(float(r["lon"]) - ORIGIN[0], float(r["lat"]) - ORIGIN[1]) for r in rows if r["lat"]]
    squeeze = math.cos(math.radians(ORIGIN[1]))
    return [METRES_A_DEGREE * complex(squeeze * east, north) for east, north in offsets]


def write(folder):
    customers = INSTANCES / CUSTOMERS
    county = County(stops_in(customers) + stops_in(customers.with_suffix(".fleet.csv")))
    county.draw_water()
    county.draw_settlements()
    county.draw_woods()
    county.draw_roads()
    county.draw_streets()
    county.sketch.write(folder / MAP)


if __name__ == "__main__":
    write(INSTANCES)
