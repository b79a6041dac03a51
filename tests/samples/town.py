"""Draws the made-up town of the samples, and its customers: python -m tests.samples.town

The town is laid out on a grid of columns and rows, which `spot` bends.
"""

import csv
import math
import random
from itertools import groupby, pairwise

from tests.extracts import Sketch, degrees
from vrpstudio.system.paths import INSTANCES

MAP, CUSTOMERS, STOPS = "alderport.osm.pbf", "alderport-50.csv", 50
BLOCK = 150, 125  # metres, east and north
RIVER = 9  # it runs between this column and the next
BRIDGES = {1: "Quay Bridge", 5: "Town Bridge", 11: "Mill Bridge"}
ROWS = (  # name, first column, last column
    ("The Esplanade", 3, 16),
    ("Harbour Road", 2, 17),
    ("Ropewalk", 1, 18),
    ("Chapel Street", 0, 18),
    ("Fleece Lane", 0, 19),
    ("High Street", 0, 19),
    ("Corn Street", 0, 19),
    ("Church Street", 1, 19),
    ("Weavers Row", 1, 18),
    ("Orchard Way", 2, 17),
    ("Meadow Lane", 3, 16),
    ("Mill Road", 5, 14),
)
COLUMNS = (  # noqa: SIM905
    "Heath Road, Gorse Lane, Larch Avenue, Beacon Road, Park Road, Abbey Street, Bell Lane, "
    "Market Street, Cooper Street, West Bank, East Bank, Tanner Street, Station Road, Kiln Lane, "
    "Albion Street, Quarry Road, Linden Avenue, Hazel Grove, Foundry Lane, Warren Road"
).split(", ")
CLASSES = {
    "primary": ("High Street",),
    "secondary": ("Harbour Road", "Mill Road", "Market Street", "Station Road", "Ring Road"),
    "tertiary": ("Weavers Row", "Beacon Road", "Linden Avenue", "The Esplanade"),
}
ONE_WAYS = {"Fleece Lane": "yes", "Corn Street": "-1", "Cooper Street": "yes", "Kiln Lane": "-1"}
PARKS = {"Abbey Gardens": (4, 6), "Kiln Green": (13, 2)}  # two blocks by two, from this corner
PLACES = {  # kind, column, row
    "Alderport": ("town", 8, 4.5),
    "Beacon Hill": ("neighbourhood", 2.5, 7.5),
    "Millside": ("neighbourhood", 12.5, 9.5),
    "The Warren": ("neighbourhood", 17, 3.5),
}
NAMES = ("Anchor", "Heron", "Willow", "Lantern", "Compass", "Clover", "Otter", "Copper", "Juniper")
TRADES = ("Café", "Deli", "Inn", "Bakery", "Stores", "Bistro", "Nursery", "Hotel")


def spot(column, row):
    """Metres east and north."""
    meander = 85 * math.sin(row / 1.9) * math.exp(-(((column - RIVER - 0.5) / 4.5) ** 2))
    east = BLOCK[0] * column + meander + 2.2 * (column - 9.5) * (row - 5)
    north = BLOCK[1] * row + 60 * math.sin(column / 2.7 + row / 6) - 2.4 * (column - 9.5) ** 2
    return round(east, 1), round(north, 1)


def line(*corners, steps=4):
    """The curve through these corners of the grid."""
    between = (
        spot(a + (c - a) * step / steps, b + (d - b) * step / steps)
        for (a, b), (c, d) in pairwise(corners)
        for step in range(steps)
    )
    return [*between, spot(*corners[-1])]


def is_in_town(column, row):
    return 0 <= row < len(ROWS) and ROWS[row][1] <= column <= ROWS[row][2]


def is_in_park(column, row):
    return any(0 < column - west < 2 and 0 < row - south < 2 for west, south in PARKS.values())


def class_of(name):
    return next((kind for kind, names in CLASSES.items() if name in names), "residential")


def draw_street(sketch, name, corners, is_open=lambda *ends: True):
    tags = {"oneway": ONE_WAYS[name]} if name in ONE_WAYS else {}
    for drawn, run in groupby(pairwise(corners), lambda ends: is_open(*ends)):
        if drawn:
            blocks = list(run)
            points = line(blocks[0][0], *(end for _, end in blocks))
            sketch.road(*points, highway=class_of(name), name=name, **tags)


def draw_streets(sketch, chance):
    def along(start, end):
        return start[0] != RIVER and not is_in_park(start[0] + 0.5, start[1])

    def up(start, end):
        column, row = start
        minor = class_of(COLUMNS[column]) == "residential" and abs(column - RIVER - 0.5) > 2
        missing = is_in_park(column, row + 0.5) or (minor and chance.random() < 0.3)
        return is_in_town(*start) and is_in_town(*end) and not missing

    for row, (name, first, last) in enumerate(ROWS):
        draw_street(sketch, name, [(column, row) for column in range(first, last + 1)], along)
    for column, name in enumerate(COLUMNS):
        draw_street(sketch, name, [(column, row) for row in range(len(ROWS))], up)
    for row, name in BRIDGES.items():
        span = line((RIVER, row), (RIVER + 1, row))
        sketch.road(*span, highway=class_of(ROWS[row][0]), name=name, bridge="yes")
    footbridge = line((RIVER, 8), (RIVER + 1, 8))
    sketch.road(*footbridge, highway="cycleway", name="Weavers Bridge", bridge="yes")
    for side, out in (1, -0.8), (2, 0.8):
        ends = [(street[side], row) for row, street in enumerate(ROWS)]
        outside = [(column + out, row) for column, row in ends[1:-1]]
        draw_street(sketch, "Ring Road", [ends[0], *outside, ends[-1]])
        for (name, *_), end, junction in zip(ROWS[1:-1], ends[1:-1], outside, strict=True):
            draw_street(sketch, name, [end, junction])
        draw_street(sketch, "High Street", [outside[4], (outside[4][0] + 5 * out, 6.5)])
    draw_street(sketch, "Market Street", [(7, 11), (6.5, 13), (5, 15)])
    draw_street(sketch, "Station Road", [(12, 11), (13, 13), (15, 15)])


def draw_landscape(sketch):
    def shore(column):
        return -0.55 - 0.014 * (column - 9.5) ** 2 + 0.14 * math.sin(1.3 * column)

    near = [(column / 2, shore(column / 2)) for column in range(-2, 41)]
    turns = [step * math.pi / 30 for step in range(1, 30)]
    far = [
        (9.5 + 10.5 * math.cos(t), -2.2 - (4 + math.sin(5 * t) / 2) * math.sin(t)) for t in turns
    ]
    lake = line(*near, *far, near[0], steps=1)
    sketch.way(*lake, natural="water", water="lake", name="Alder Water")
    rows, middle = range(-1, 16), RIVER + 0.5
    banks = [*((middle - 0.2, row) for row in rows), *((middle + 0.2, row) for row in rows[::-1])]
    sketch.way(*line(*banks, banks[0]), natural="water", water="river")
    course = line(*((middle + 0.01, row) for row in rows[::-1]))
    sketch.way(*course, waterway="river", name="River Alder")
    for name, (west, south) in PARKS.items():
        edges = (0.1, 0.1), (1.9, 0.1), (1.9, 1.9), (0.1, 1.9), (0.1, 0.1)
        sketch.way(*line(*((west + a, south + b) for a, b in edges)), leisure="park", name=name)
        path = line((west, south + 1), (west + 1, south + 1.3), (west + 2, south + 1))
        sketch.road(*path, highway="cycleway")
    for name, (kind, *corner) in PLACES.items():
        sketch.node(spot(*corner), place=kind, name=name)


def draw_buildings(sketch, chance):
    """Returns each one's address and middle."""
    plots = (
        (name, row, 6 * (column - first) + 2 * third + (side > 0) + 1, column, share, side)
        for row, (name, first, last) in enumerate(ROWS)
        for column in range(first, last)
        for third, share in enumerate((0.24, 0.5, 0.76))
        for side in (-1, 1)
    )
    houses = []
    for name, row, number, column, share, side in plots:
        east, north, half = column + share, row + 0.19 * side, chance.uniform(0.05, 0.1)
        if column == RIVER or north < 0 or is_in_park(east, north) or chance.random() < 0.15:
            continue
        turns = (-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)
        walls = [spot(east + half * a, north + 0.07 * b) for a, b in turns]
        address = {"addr__housenumber": str(number), "addr__street": name}
        sketch.way(*walls, building="yes", addr__city="Alderport", **address)
        houses.append((f"{number} {name}", spot(east, north)))
    return houses


def write_customers(path, houses, chance):
    names = chance.sample([f"{name} {trade}" for name in NAMES for trade in TRADES], STOPS)
    yard = min(houses, key=lambda house: math.dist(house[1], spot(12.5, 5.2)))
    chosen = chance.sample([house for house in houses if house is not yard], STOPS)
    with path.open("w", encoding="utf-8", newline="") as file:
        table = csv.writer(file, lineterminator="\n")
        table.writerow([f"# roads: {MAP}"])
        table.writerow(["id", "name", "kind", "address", "lat", "lon", "demand", "capacity"])
        table.writerow(["DAIRY", "Alderport Dairy", "depot", yard[0], *position(yard[1]), "", 45])
        for number, (name, (address, at)) in enumerate(zip(names, chosen, strict=True), 1):
            crates = chance.randint(1, 7)
            table.writerow([f"C{number:02}", name, "stop", address, *position(at), crates, ""])


def position(point):
    return [round(degree, 6) for degree in reversed(degrees(*point))]


def write(folder):
    sketch, chance = Sketch(), random.Random(4)
    draw_streets(sketch, chance)
    draw_landscape(sketch)
    houses = draw_buildings(sketch, chance)
    sketch.write(folder / MAP)
    write_customers(folder / CUSTOMERS, houses, chance)


if __name__ == "__main__":
    write(INSTANCES)
