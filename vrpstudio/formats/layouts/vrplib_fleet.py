"""The vehicles of a VRPLIB file, in PyVRP's dialect where they differ."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from vrpstudio.formats.layouts.classic import NO_LIMIT
from vrpstudio.formats.layouts.keywords import CUT_SHORT, Keywords, numbers_in, rows_in
from vrpstudio.formats.text.cells import number_text
from vrpstudio.model import Vehicle

# The vehicles have one value for all under a key, or one each in a section.
FLEET_FIELDS = {
    "CAPACITY": "capacity",
    "VEHICLES_DEPOT": "depot",
    "VEHICLES_MAX_DISTANCE": "max_distance",
    "VEHICLES_MAX_DURATION": "max_duration",
    "VEHICLES_FIXED_COST": "fixed_cost",
    "VEHICLES_UNIT_DISTANCE_COST": "distance_cost",
    "VEHICLES_MAX_RELOADS": "reloads",
}
FLEET_KEYS = ("VEHICLES", "DISTANCE", "COST_LIMIT", *FLEET_FIELDS)
VALUE_SECTIONS = {f"{key}_SECTION": field for key, field in FLEET_FIELDS.items()}
# These list any number of nodes for each vehicle.
RELOAD_DEPOTS, CLIENTS = "VEHICLES_RELOAD_DEPOT_SECTION", "VEHICLES_ALLOWED_CLIENTS_SECTION"
FLEET_SECTIONS = (*VALUE_SECTIONS, RELOAD_DEPOTS, CLIENTS)

Nodes = frozenset[str]


def read_fleet(
    file: Keywords, ids: Sequence[str], depots: Sequence[str], alone: bool
) -> tuple[tuple[Vehicle, ...], dict[str, frozenset[str]]]:
    """The fleet, and the `allowed_vehicles` of each stop that not all of it may serve.

    Identical vehicles share a row, whose id is the first one's number. `alone` says that the kind
    of problem has one vehicle unless the file gives more.
    """
    common = {field: file.amount(key, 0) for key, field in FLEET_FIELDS.items() if key in file.keys}
    listed = [name for name in FLEET_SECTIONS if name in file.sections]
    count = file.count("VEHICLES", 0) or (len(file.sections[listed[0]]) if listed else None)
    if not listed:
        vehicle = replace(_vehicle(file, common, depots), count=count or (1 if alone else None))
        return _based(file, (vehicle,), depots), {}
    kinds = []
    for values in zip(*(_by_vehicle(file, name, count or 1, ids) for name in listed), strict=True):
        own = {VALUE_SECTIONS.get(name, name): v for name, v in zip(listed, values, strict=True)}
        clients = own.pop(CLIENTS, None)
        kinds.append((_vehicle(file, common | own, depots), clients))
    first = {kind: str(number) for number, kind in reversed(list(enumerate(kinds, 1)))}
    fleet = tuple(replace(kind[0], id=first[kind], count=n) for kind, n in Counter(kinds).items())
    served = {id: clients for (_, clients), id in first.items() if clients is not None}
    return _based(file, fleet, depots), _allowed(file, served, set(ids).difference(depots))


def _by_vehicle(file: Keywords, section: str, count: int, ids: Sequence[str]) -> list[Any]:
    lines = file.sections[section]
    if section in VALUE_SECTIONS:
        numbers, values = rows_in(lines, ("vehicle", VALUE_SECTIONS[section])).T.tolist()
    else:
        rows, known = [numbers_in([line]).tolist() for line in lines], set(ids)
        numbers, values = [row[0] for row in rows], [Nodes(map(number_text, r[1:])) for r in rows]
        for line, nodes in zip(lines, values, strict=True):
            for node in sorted(nodes - known):
                raise line.error(f"{node} is not a node: give a node's number")
    if len(numbers) != count or sorted(numbers) != list(range(1, count + 1)):
        text = f"{section} needs one line for each vehicle from 1 to {count:,}"
        raise file.error(f"{text}: correct it or VEHICLES, {CUT_SHORT}", section)
    return [values[at] for at in np.argsort(numbers)]


def _vehicle(file: Keywords, values: dict[str, Any], depots: Sequence[str]) -> Vehicle:
    fields = dict(values)
    # DISTANCE limits travel plus service.
    longest = file.amount("DISTANCE", 0)
    limits = {
        "max_duration": math.inf if longest in (0, NO_LIMIT) else longest,
        "max_distance": file.amount("COST_LIMIT", math.inf),
    }
    fields |= {field: min(limit, values.get(field, limit)) for field, limit in limits.items()}
    if "depot" in values:
        fields["depot"] = number_text(values["depot"])
        if fields["depot"] not in depots:
            key = next(key for key in file.keys if key.startswith("VEHICLES_DEPOT"))
            text = f"a vehicle starts at {fields['depot']}, which is not in DEPOT_SECTION: add it"
            raise file.error(text, key)
    reloads, places = fields.pop("reloads", None), fields.pop(RELOAD_DEPOTS, None)
    if places and places != {fields.get("depot") or next(iter(depots), "")}:
        text = "reloading away from a vehicle's own depot is not supported: list only that one"
        raise file.error(text, RELOAD_DEPOTS)
    if places or (places is None and reloads is not None):
        fields["trips"] = None if reloads is None else int(reloads) + 1
    return Vehicle(**fields)


def _allowed(file: Keywords, served: dict[str, Nodes], stops: set[str]) -> dict[str, Nodes]:
    vehicles = defaultdict(set)
    for id, clients in served.items():
        for client in clients & stops:
            vehicles[client].add(id)
    for stop in sorted(stops - vehicles.keys()) if served else ():
        raise file.error(f"no vehicle may serve node {stop}: list it for one, {CUT_SHORT}", CLIENTS)
    return {stop: frozenset(ids) for stop, ids in vehicles.items() if len(ids) < len(served)}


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
