"""An instance with one kind of vehicle and no time windows, as one small table.

Places are the stops, then the place where routes start, then the one where they end.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vrpsolvers.instance import Instance, Record, Records, record
from vrpsolvers.legs import leg_tables

LEG = np.dtype([("length", "i8"), ("time", "i8")])
VEHICLE = np.dtype(
    [
        ("start", "i8"),
        ("end", "i8"),
        ("max_length", "i8"),
        ("max_duration", "i8"),
        ("capacity", "f8"),
    ]
)


class LegTable(NamedTuple):
    legs: Records
    """By origin and destination. A leg's time includes the service at its origin."""
    demand: NDArray[np.float64]
    vehicle: Record


def leg_table(instance: Instance) -> LegTable:
    stops, vehicle, rules = instance.stops, instance.vehicles[0], instance.rules
    start, end = len(stops), len(stops) + 1
    places = np.append(stops["entry"], [vehicle["start"], vehicle["end"]])
    legs = np.empty((len(places), len(places)), LEG)
    legs["length"], legs["time"] = leg_tables(instance, places)
    legs["time"][:start] += rules.tasks["service"].astype(np.int64)[:, None]
    legs[start, end] = 0, 0  # a vehicle with no stops stays at home
    limits = {name: vehicle[name] for name in ("max_length", "max_duration", "capacity")}
    return LegTable(
        legs, np.pad(stops["demand"], (0, 2)), record(VEHICLE, start=start, end=end, **limits)
    )
