"""Curves, ragged areas and winding roads. Points are complex: metres east, and metres north."""

import cmath
import math
from itertools import groupby, pairwise, product

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import Delaunay, KDTree

EAST, NORTH = 33_000, 24_000  # how far the county reaches from the origin, either way
MESH, STEP = 300, 50  # metres between the points that a road may pass, and between a street's nodes
BANK = 45  # half the river's width


def pairs(points):
    return np.column_stack([np.real(points), np.imag(points)])


def corners(points):
    """As a `Sketch` takes them."""
    return [(round(point.real), round(point.imag)) for point in points]


def curve(points, step):
    """A smooth line through every one of `points`, with others at most `step` apart."""
    run = np.append(0, abs(np.diff(points)).cumsum())
    spline, line = CubicSpline(run, points, bc_type="natural"), [points[0]]
    for (start, end), point in zip(pairwise(run), points[1:], strict=True):
        line += [*spline(np.linspace(start, end, int((end - start) / step) + 2)[1:-1]), point]
    return line


def waves(chance, length, count=12):
    """A smooth function of points, which is mostly between -1 and 1."""
    slopes = [cmath.rect(chance.uniform(3, 9) / length, chance.uniform(0, 7)) for _ in range(count)]
    shifts = [chance.uniform(0, 7) for _ in slopes]
    return lambda at: np.sin(np.multiply.outer(at, slopes).real + shifts).sum(-1) / count**0.5


def anywhere(chance):
    return complex(chance.uniform(-EAST, EAST), chance.uniform(-NORTH, NORTH))


class Patch:
    """A ragged area round a middle."""

    def __init__(self, chance, middle, radius, ragged=0.3):
        self.middle, self.radius = middle, radius
        turns = np.linspace(0, math.tau, 14 + int(radius) // 30, endpoint=False)
        lobes = sum(np.sin(k * turns + chance.uniform(0, 7)) / k for k in (2, 3, 4, 5, 7, 11))
        self._turns, self._reaches = turns, radius * np.exp(ragged * lobes)

    def __contains__(self, point):
        gap, turn = cmath.polar(point - self.middle)
        if gap > 2 * self.radius:
            return False
        return gap < np.interp(turn, self._turns, self._reaches, period=math.tau)

    def draw(self, sketch, **tags):
        ring = corners(self.middle + self._reaches * np.exp(1j * self._turns))
        sketch.way(*ring, ring[0], **tags)


class Countryside:
    """A mesh of points, and what it costs to build a road from each to its neighbours."""

    def __init__(self, chance, to_river):
        grid = product(range(-EAST, EAST + 1, MESH), range(-NORTH, NORTH + 1, MESH))
        shaken = (complex(*at) + cmath.rect(MESH / 3, chance.uniform(0, 7)) for at in grid)
        self.points = np.array([point for point in shaken if to_river(point) > 2 * BANK])
        self._index = KDTree(pairs(self.points))
        starts, ends = Delaunay(pairs(self.points)).vertex_neighbor_vertices
        these, those = self.points.repeat(np.diff(starts)), self.points[ends]
        middles, lengths = (these + those) / 2, abs(these - those)
        hills = np.exp(0.35 * waves(chance, 5000)(middles) + 0.3 * waves(chance, 1500)(middles))
        bridges = 2500 * (to_river(middles) < lengths / 2)
        self._costs = csr_array((lengths * hills + bridges, ends, starts))
        self._built = set()

    def connect(self, start, end):
        """Builds a road, and yields the stretches of it that are new."""
        first, last = self._index.query(pairs([start, end]))[1]
        before = dijkstra(self._costs, indices=last, return_predecessors=True)[1]
        path = [first]
        while path[-1] != last:
            path.append(before[path[-1]])
        for is_built, run in groupby(pairwise(path), lambda ends: ends in self._built):
            if not is_built:
                steps = list(run)
                yield self._build([steps[0][0], *(end for _, end in steps)])

    def _build(self, path):
        """Its corners are eased, except where another road already passes."""
        taken = {start for start, _ in self._built}
        for before, at, after in 2 * list(zip(path, path[1:], path[2:], strict=False)):
            if at not in taken:
                self.points[at] = self.points[[before, at, at, after]].mean()
        for ends in *pairwise(path), *pairwise(path[::-1]):
            self._built.add(ends)
            self._costs[ends] = min(self._costs[ends], 0.55 * abs(np.diff(self.points[[*ends]])[0]))
        return curve(self.points[path], STEP)
