"""VRPLIB and TSPLIB files (Reinelt 1991)."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from vrpstudio.formats.depots import with_depots
from vrpstudio.formats.layouts.keywords import (
    CUT_SHORT,
    UNSUPPORTED,
    Keywords,
    numbers_in,
    read_keywords,
    rows_in,
)
from vrpstudio.formats.limits import MOST_MATRIX_PLACES, MOST_PLACES
from vrpstudio.formats.text.cells import number_text
from vrpstudio.formats.text.source import Source
from vrpstudio.model import InputError, Objective, Problem, Stop, Travel, Vehicle
from vrpstudio.model.travel import Floats
from vrpstudio.travel import Matrix, Plane, Rounding, TsplibGlobe

# The vehicles have one value for all under a key, or one each in a section.
FLEET_FIELDS = {
    "CAPACITY": "capacity",
    "VEHICLES_DEPOT": "depot",
    "VEHICLES_MAX_DISTANCE": "max_distance",
    "VEHICLES_MAX_DURATION": "max_duration",
    "VEHICLES_FIXED_COST": "fixed_cost",
    "VEHICLES_UNIT_DISTANCE_COST": "distance_cost",
}
FLEET_KEYS = ("VEHICLES", "DISTANCE", "COST_LIMIT", *FLEET_FIELDS)
FLEET_SECTIONS = {f"{key}_SECTION": field for key, field in FLEET_FIELDS.items()}
KEYS = (
    *("NAME", "COMMENT", "TYPE", "DIMENSION", "SERVICE_TIME", *FLEET_KEYS),
    *("EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE"),
    "TSPSOL",  # OPLib's note of the shortest tour, which sets no rule
)
NODE_SECTIONS = {
    "NODE_COORD_SECTION": ("node", "x", "y"),
    "DISPLAY_DATA_SECTION": ("node", "x", "y"),
    "DEMAND_SECTION": ("node", "demand"),
    "SERVICE_TIME_SECTION": ("node", "service"),
    "TIME_WINDOW_SECTION": ("node", "window_start", "window_end"),
    "NODE_SCORE_SECTION": ("node", "profit"),
    "PRIZE_SECTION": ("node", "profit"),
}
SECTIONS = (
    *(*NODE_SECTIONS, *FLEET_SECTIONS),
    *("DEPOT_SECTION", "EDGE_WEIGHT_SECTION", "BACKHAUL_SECTION"),
)
TOURS = ("TSP", "ATSP", "TSPTW", "OP")
TYPES = (
    *("CVRP", "ACVRP", "DCVRP", "VRP", "VRPTW", "CVRPTW", "PCVRPTW", "MDVRP", "MDVRPTW"),
    *("HFVRP", "HVRP", "CCVRP", "TOP", *TOURS),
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
    ids, values = _nodes(file, file.count("DIMENSION"))
    if metric != "EXPLICIT":
        file.section("NODE_COORD_SECTION")
        if "EDGE_WEIGHT_SECTION" in file.keys:
            text = f"a matrix is given, but EDGE_WEIGHT_TYPE is {metric}: make it EXPLICIT"
            raise file.error(text, "EDGE_WEIGHT_SECTION")
    travel = METRICS.get(metric) or _matrix(file, ids)
    _check_sections(file, kind)
    depots = _depots(file, ids, kind)
    places = {place.id: place for place in _places(file, ids, values, depots, metric == "GEO")}
    problem = Problem(
        depots=(),
        stops=tuple(places.values()),
        travel=travel,
        fleet=_fleet(file, depots, alone=kind in TOURS),
        objective=OBJECTIVES.get(kind, Objective.COST),
        name=file.text("NAME"),
    )
    return with_depots(problem, [places[id] for id in depots])


def _check_sections(file: Keywords, kind: str) -> None:
    """The file has the sections that its TYPE calls for, and none that we cannot honour."""
    profit = OBJECTIVES.get(kind) == Objective.PROFIT
    if not (profit or kind in TOURS) or {"CAPACITY", "CAPACITY_SECTION"} & file.keys.keys():
        file.section("DEMAND_SECTION")
    if kind.endswith("TW"):
        file.section("TIME_WINDOW_SECTION")
    if profit and "PRIZE_SECTION" not in file.keys:
        file.section("NODE_SCORE_SECTION")
    if "BACKHAUL_SECTION" in file.keys:
        if kind != "CCVRP":
            raise file.error(f"'BACKHAUL_SECTION' {UNSUPPORTED}", "BACKHAUL_SECTION")
        file.source.warnings.append(
            "BACKHAUL_SECTION is not used: TYPE CCVRP has no pickups, so every stop is a delivery."
        )


def _places(
    file: Keywords, ids: Sequence[str], values: dict[str, Floats], depots: Sequence[str], geo: bool
) -> Iterator[Stop]:
    """Every node as a stop, depots too."""
    columns: dict[str, list[Any]] = {"demand": [0.0] * len(ids)}
    # Where both are given, the coordinates proper win over those meant for display.
    for name in sorted(values, key="NODE_COORD_SECTION".__eq__):
        fields = NODE_SECTIONS[name][1:]
        rows = _degrees(values[name])[:, ::-1] if geo and "x" in fields else values[name]
        columns |= dict(zip(fields, rows.T.tolist(), strict=True))
    service, bases = file.amount("SERVICE_TIME", 0), set(depots)
    columns.setdefault("service", [0.0 if id in bases else service for id in ids])
    if "PRIZE_SECTION" in values:
        columns["optional"] = [prize > 0 for prize in columns["profit"]]
    for id, *cells in zip(ids, *columns.values(), strict=True):
        place = Stop(id, **dict(zip(columns, cells, strict=True)))
        if place.window_end < place.window_start:
            text = f"the window of node {id} ends before it starts: correct one of its times"
            raise file.error(text, "TIME_WINDOW_SECTION")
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
        rows = rows_in(lines, NODE_SECTIONS[name])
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
    if "DEPOT_SECTION" not in file.sections and kind in TOURS:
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


def _fleet(file: Keywords, depots: Sequence[str], alone: bool) -> tuple[Vehicle, ...]:
    """Identical vehicles share a row, whose id is the first one's number.

    `alone` says that the kind of problem has one vehicle unless the file gives more.
    """
    common = {field: file.amount(key, 0) for key, field in FLEET_FIELDS.items() if key in file.keys}
    listed = [name for name in FLEET_SECTIONS if name in file.sections]
    count = file.count("VEHICLES", 0) or (len(file.sections[listed[0]]) if listed else None)
    if not listed:
        vehicle = replace(_vehicle(file, common, depots), count=count or (1 if alone else None))
        return _based(file, (vehicle,), depots)
    each = {FLEET_SECTIONS[name]: _by_vehicle(file, name, count or 1) for name in listed}
    vehicles = [
        _vehicle(file, common | dict(zip(each, values, strict=True)), depots)
        for values in zip(*each.values(), strict=True)
    ]
    first = {vehicle: number for number, vehicle in reversed(list(enumerate(vehicles, 1)))}
    fleet = tuple(
        replace(vehicle, id=str(first[vehicle]), count=alike)
        for vehicle, alike in Counter(vehicles).items()
    )
    return _based(file, fleet, depots)


def _by_vehicle(file: Keywords, section: str, count: int) -> list[float]:
    rows = rows_in(file.sections[section], ("vehicle", FLEET_SECTIONS[section]))
    rows = rows[np.argsort(rows[:, 0])]
    if len(rows) != count or (rows[:, 0] != np.arange(1, count + 1)).any():
        text = f"{section} needs one line for each vehicle from 1 to {count:,}"
        raise file.error(f"{text}: correct it or VEHICLES, {CUT_SHORT}", section)
    return list(rows[:, 1].tolist())


def _vehicle(file: Keywords, values: dict[str, float], depots: Sequence[str]) -> Vehicle:
    fields: dict[str, Any] = dict(values)
    # DISTANCE limits travel plus service, and is 0 where there is no limit.
    limits = {
        "max_duration": file.amount("DISTANCE", 0) or math.inf,
        "max_distance": file.amount("COST_LIMIT", math.inf),
    }
    fields |= {field: min(limit, values.get(field, limit)) for field, limit in limits.items()}
    if "depot" in values:
        fields["depot"] = number_text(values["depot"])
        if fields["depot"] not in depots:
            key = next(key for key in file.keys if key.startswith("VEHICLES_DEPOT"))
            text = f"a vehicle starts at {fields['depot']}, which is not in DEPOT_SECTION: add it"
            raise file.error(text, key)
    return Vehicle(**fields)


def _based(
    file: Keywords, fleet: tuple[Vehicle, ...], depots: Sequence[str]
) -> tuple[Vehicle, ...]:
    """A file counts its vehicles in all, whereas a row with no depot has them at every depot."""
    if len(depots) < 2 or fleet[0].depot or fleet[0].count is None:
        return fleet
    file.source.warnings.append(
        f"There is no VEHICLES_DEPOT_SECTION, so every vehicle starts from depot {depots[0]}."
    )
    return tuple(replace(vehicle, depot=depots[0]) for vehicle in fleet)
