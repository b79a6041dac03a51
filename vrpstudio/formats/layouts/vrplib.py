"""VRPLIB and TSPLIB files (Reinelt 1991)."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from vrpstudio.formats.depots import with_depots
from vrpstudio.formats.layouts.keywords import (
    CUT_SHORT,
    Keywords,
    numbers_in,
    read_keywords,
    rows_in,
)
from vrpstudio.formats.layouts.vrplib_fleet import CLIENTS, FLEET_KEYS, FLEET_SECTIONS, read_fleet
from vrpstudio.formats.limits import MOST_MATRIX_PLACES, MOST_PLACES
from vrpstudio.formats.text.cells import number_text
from vrpstudio.formats.text.source import Source
from vrpstudio.model import InputError, Objective, Problem, Stop, Travel
from vrpstudio.model.travel import Floats
from vrpstudio.travel import Matrix, Plane, Rounding, TsplibGlobe

KEYS = (
    *("NAME", "COMMENT", "TYPE", "DIMENSION", "SERVICE_TIME", *FLEET_KEYS),
    *("EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE"),
    "TSPSOL",  # OPLib's note of the shortest tour, which sets no rule
    "SCALE",  # LKH's own precision, which sets none either
)
PICKUPS = "PICKUP_AND_DELIVERY_SECTION"
NODE_SECTIONS = {
    "NODE_COORD_SECTION": ("node", "x", "y"),
    "DISPLAY_DATA_SECTION": ("node", "x", "y"),
    "DEMAND_SECTION": ("node", "demand"),
    "SERVICE_TIME_SECTION": ("node", "service"),
    "TIME_WINDOW_SECTION": ("node", "window_start", "window_end"),
    "NODE_SCORE_SECTION": ("node", "profit"),
    "PRIZE_SECTION": ("node", "profit"),
    "RELEASE_TIME_SECTION": ("node", "release"),
    "BACKHAUL_SECTION": ("node", "pickup"),
    PICKUPS: ("node", "unused", "window_start", "window_end", "service", "pickup", "demand"),
}
MARKED_COORDS = ("node", "mark", "x", "y")
"""Queiroga et al. (2020) mark the depot -1, a delivery 0 and a pickup 1."""
ALWAYS = 1e7  # where every window of `PICKUPS` lasts this long, there are none
SECTIONS = (*NODE_SECTIONS, *FLEET_SECTIONS, "DEPOT_SECTION", "EDGE_WEIGHT_SECTION")
TOURS = ("TSP", "ATSP", "TSPTW", "OP")
TYPES = (
    *("CVRP", "ACVRP", "DCVRP", "VRP", "VRPTW", "CVRPTW", "PCVRPTW", "MDVRP", "MDVRPTW"),
    *("HFVRP", "HVRP", "CCVRP", "TOP", *TOURS),
    *("VRPB", "VRPSPD", "VRPSPDTW", "VRPMPD", "VRPMPDTW", "SDVRP", "SDVRPTW"),
    *("MTVRP", "MTVRPTW", "MTVRPTWR"),
)
OBJECTIVES = {"CCVRP": Objective.WAITING, "OP": Objective.PROFIT, "TOP": Objective.PROFIT}
METRICS: dict[str, Travel] = {
    "EUC_2D": Plane(Rounding.NEAREST),
    "EXACT_2D": Plane(Rounding.EXACT),
    "FLOOR_2D": Plane(Rounding.FLOOR),
    "CEIL_2D": Plane(Rounding.CEILING),
    "ATT": Plane(Rounding.CEILING, scale=1 / math.sqrt(10)),
    "GEO": TsplibGlobe(),
}
# Each as the triangle that it fills row by row, and that triangle's offset from the diagonal.
# In a symmetric matrix, one triangle by columns is the other by rows.
TRIANGLES = {
    "LOWER_ROW": (np.tril_indices, -1),
    "UPPER_COL": (np.tril_indices, -1),
    "LOWER_DIAG_ROW": (np.tril_indices, 0),
    "UPPER_DIAG_COL": (np.tril_indices, 0),
    "UPPER_ROW": (np.triu_indices, 1),
    "LOWER_COL": (np.triu_indices, 1),
    "UPPER_DIAG_ROW": (np.triu_indices, 0),
    "LOWER_DIAG_COL": (np.triu_indices, 0),
}


def read_vrplib(source: Source) -> Problem:
    file = read_keywords(source, KEYS, SECTIONS, _check_size)
    kind = file.choice("TYPE", TYPES, "CVRP" if "DEMAND_SECTION" in file.keys else "TSP")
    metric = file.choice("EDGE_WEIGHT_TYPE", [*METRICS, "EXPLICIT"])
    file.choice("NODE_COORD_TYPE", ("TWOD_COORDS", "NO_COORDS"), "TWOD_COORDS")
    _check_size(file)
    if kind == "CCVRP" and file.sections.pop("BACKHAUL_SECTION", None) is not None:
        source.warnings.append(
            "BACKHAUL_SECTION is not used: TYPE CCVRP has no pickups, so every stop is a delivery."
        )
    ids, values = _nodes(file, file.count("DIMENSION"))
    if metric != "EXPLICIT":
        file.section("NODE_COORD_SECTION")
        if "EDGE_WEIGHT_SECTION" in file.keys:
            text = f"a matrix is given, but EDGE_WEIGHT_TYPE is {metric}: make it EXPLICIT"
            raise file.error(text, "EDGE_WEIGHT_SECTION")
    travel = METRICS.get(metric) or _matrix(file, ids)
    _check_sections(file, kind)
    depots = _depots(file, ids, kind)
    fleet, allowed = read_fleet(file, ids, depots, alone=kind in TOURS)
    columns = _columns(file, values, metric == "GEO")
    if allowed:
        columns["allowed_vehicles"] = [allowed.get(id, ()) for id in ids]
    places = {place.id: place for place in _places(file, ids, columns, depots)}
    problem = Problem(
        depots=(),
        stops=tuple(places.values()),
        travel=travel,
        fleet=fleet,
        objective=OBJECTIVES.get(kind, Objective.COST),
        backhauls_last=kind == "VRPB" or _is_marked(file),
        name=file.text("NAME"),
    )
    return with_depots(problem, [places[id] for id in depots])


def _check_sections(file: Keywords, kind: str) -> None:
    """The file has the sections that its TYPE calls for."""
    profit = OBJECTIVES.get(kind) == Objective.PROFIT
    if PICKUPS in file.keys or kind.startswith(("VRPSPD", "VRPMPD")):
        file.section(PICKUPS)
    elif not (profit or kind in TOURS) or {"CAPACITY", "CAPACITY_SECTION"} & file.keys.keys():
        file.section("DEMAND_SECTION")
    if "TW" in kind and PICKUPS not in file.keys:
        file.section("TIME_WINDOW_SECTION")
    if profit and "PRIZE_SECTION" not in file.keys:
        file.section("NODE_SCORE_SECTION")
    if kind == "VRPB" and not _is_marked(file):
        file.section("BACKHAUL_SECTION")


def _is_marked(file: Keywords) -> bool:
    """Whether the first node has a depot's mark before its coordinates."""
    words = [line.text.split() for line in file.sections.get("NODE_COORD_SECTION", ())[:1]]
    return any(len(first) == len(MARKED_COORDS) and first[1] == "-1" for first in words)


def _fields_in(file: Keywords, section: str) -> Sequence[str]:
    marked = section == "NODE_COORD_SECTION" and _is_marked(file)
    return MARKED_COORDS if marked else NODE_SECTIONS[section]


def _columns(file: Keywords, values: dict[str, Floats], geo: bool) -> dict[str, list[Any]]:
    """Each field of a stop that the sections give."""
    columns: dict[str, Floats] = {}
    # The coordinates proper win over those meant for display, and a field's own section wins too.
    for name in sorted(values, key=lambda name: (name != PICKUPS, name == "NODE_COORD_SECTION")):
        given = dict(zip(_fields_in(file, name)[1:], values[name].T, strict=True))
        if geo and "x" in given:
            given["x"], given["y"] = _degrees(given["y"]), _degrees(given["x"])
        if name == PICKUPS and (given["window_end"] >= ALWAYS).all():
            del given["window_end"]
        columns |= given
    columns.pop("unused", None)
    if (marks := columns.pop("mark", None)) is not None:
        for mark in marks[~np.isin(marks, (-1, 0, 1))][:1]:
            text = f"a node is marked {mark:g}: use -1 (depot), 0 (delivery) or 1 (pickup)"
            raise file.error(text, "NODE_COORD_SECTION")
        amounts = columns.get("demand", np.zeros(len(marks)))
        columns |= {"demand": amounts * (marks != 1), "pickup": amounts * (marks == 1)}
    return {field: column.tolist() for field, column in columns.items()}


def _places(
    file: Keywords, ids: Sequence[str], columns: dict[str, list[Any]], depots: Sequence[str]
) -> Iterator[Stop]:
    """Every node as a stop, depots too."""
    columns.setdefault("demand", [0.0] * len(ids))
    service, bases = file.amount("SERVICE_TIME", 0), set(depots)
    columns.setdefault("service", [0.0 if id in bases else service for id in ids])
    if "PRIZE_SECTION" in file.sections:
        columns["optional"] = [prize > 0 for prize in columns["profit"]]
    for id, *cells in zip(ids, *columns.values(), strict=True):
        place = Stop(id, **dict(zip(columns, cells, strict=True)))
        if place.window_end < place.window_start:
            text = f"the window of node {id} ends before it starts: correct one of its times"
            raise file.error(text, PICKUPS if PICKUPS in file.keys else "TIME_WINDOW_SECTION")
        yield place


def _check_size(file: Keywords) -> None:
    explicit = "EXPLICIT" in file.text("EDGE_WEIGHT_TYPE").upper()
    most = MOST_MATRIX_PLACES if explicit else MOST_PLACES
    if (size := file.count("DIMENSION", 0)) > most:
        text = f"DIMENSION {size:,} is past the limit of {most:,} places: correct it, or split them"
        raise file.error(text, "DIMENSION")


def _nodes(file: Keywords, size: int) -> tuple[list[str], dict[str, Floats]]:
    """The ids in order of number, and each section's values in that order."""
    numbers, values = np.arange(1.0, size + 1), dict[str, Floats]()
    for name in (name for name in file.sections if name in NODE_SECTIONS):
        lines = file.sections[name]
        if len(lines) != size:
            raise _wrong_size(file, name, f"{len(lines):,} lines", size)
        rows = rows_in(lines, _fields_in(file, name), signed=("x", "y", "mark"))
        order = np.argsort(rows[:, 0], kind="stable")
        nodes = rows[order, 0]
        for at in np.flatnonzero(np.diff(nodes) == 0)[:1]:
            text = f"node {nodes[at]:g} is also on line {lines[order[at]].number}: renumber one"
            raise lines[order[at + 1]].error(text)
        for at in np.flatnonzero(~np.isin(nodes, numbers))[: 1 if values else 0]:
            text = f"node {nodes[at]:g} is not in {next(iter(values))}: correct its number"
            raise lines[order[at]].error(text)
        numbers, values[name] = nodes, rows[order, 1:]
    return [number_text(number) for number in numbers.tolist()], values


def _wrong_size(file: Keywords, section: str, found: str, needed: int) -> InputError:
    text = f"{section} has {found}, but DIMENSION calls for {needed:,}"
    return file.error(f"{text}: correct DIMENSION, {CUT_SHORT}", section)


def _matrix(file: Keywords, ids: Sequence[str]) -> Matrix:
    layout, size = file.choice("EDGE_WEIGHT_FORMAT", ["FULL_MATRIX", *TRIANGLES]), len(ids)
    weights = numbers_in(file.section("EDGE_WEIGHT_SECTION"))
    triangle, offset = TRIANGLES.get(layout, (None, 0))
    needed = size * (size + (-1 if offset else 1)) // 2 if triangle else size * size
    if len(weights) != needed:
        raise _wrong_size(file, "EDGE_WEIGHT_SECTION", f"{len(weights):,} numbers", needed)
    if triangle:
        table, (rows, columns) = np.zeros((size, size)), triangle(size, offset)
        table[rows, columns] = table[columns, rows] = weights
    else:
        table = weights.reshape(size, size)
    try:
        return Matrix(tuple(ids), table)
    except InputError as error:
        raise file.error(str(error).removesuffix("."), "EDGE_WEIGHT_SECTION") from None


def _degrees(points: Floats) -> Floats:
    """`GEO` writes 38 degrees and 24 minutes as 38.24."""
    whole = np.trunc(points)
    return whole + (points - whole) * 5 / 3


def _depots(file: Keywords, ids: Sequence[str], kind: str) -> list[str]:
    starts_with_it = kind in TOURS or PICKUPS in file.sections or CLIENTS in file.sections
    if "DEPOT_SECTION" not in file.sections and starts_with_it:
        return [ids[0]]
    if "DEPOT_SECTION" not in file.sections and "EOF" in file.keys:
        return []  # whole, but with no depot marked
    numbers = numbers_in(file.section("DEPOT_SECTION")).tolist()
    depots = [number_text(number) for number in numbers if number != -1]
    if not numbers:
        raise file.error("DEPOT_SECTION is empty: list the depot's node under it", "DEPOT_SECTION")
    for depot in sorted(set(depots).difference(ids)):
        raise file.error(f"the depot {depot} is not a node: give a node's number", "DEPOT_SECTION")
    return list(dict.fromkeys(depots))
