"""The vehicles of a VRPLIB file: one value for all under a key, or one each in a section."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from vrpstudio.formats.layouts.keywords import Keywords, rows_in
from vrpstudio.formats.text.cells import number_text
from vrpstudio.model import Vehicle

FIELDS = {
    "CAPACITY": "capacity",
    "VEHICLES_DEPOT": "depot",
    "VEHICLES_MAX_DISTANCE": "max_distance",
    "VEHICLES_MAX_DURATION": "max_duration",
    "VEHICLES_FIXED_COST": "fixed_cost",
    "VEHICLES_UNIT_DISTANCE_COST": "distance_cost",
}
FLEET_KEYS = ("VEHICLES", "DISTANCE", "COST_LIMIT", *FIELDS)
FLEET_SECTIONS = {f"{key}_SECTION": field for key, field in FIELDS.items()}


def read_vehicles(file: Keywords, depots: Sequence[str], alone: bool) -> tuple[Vehicle, ...]:
    """Identical vehicles share a row, whose id is the first one's number.

    `alone` says that the kind of problem has one vehicle unless the file gives more.
    """
    common = {field: file.amount(key, 0) for key, field in FIELDS.items() if key in file.keys}
    listed = [name for name in FLEET_SECTIONS if name in file.sections]
    count = file.count("VEHICLES") or (len(file.sections[listed[0]]) if listed else None)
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
    rows = rows_in(file.source, file.sections[section], ("vehicle", FLEET_SECTIONS[section]))
    rows = rows[np.argsort(rows[:, 0])]
    if len(rows) != count or (rows[:, 0] != np.arange(1, count + 1)).any():
        raise file.error(
            f"{section} needs one line for each vehicle from 1 to {count:,}: "
            "correct it or VEHICLES, or fetch the file again if cut short",
            section,
        )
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
