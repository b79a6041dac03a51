"""The one route, from the start to the end, and what it uses of the budget."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vrpsolvers.compiled import helper, kernel
from vrpsolvers.instance import Instance, Record, record
from vrpsolvers.leg_table import LegTable, leg_table

TALLY = np.dtype(
    [
        ("size", "i8"),  # in places, so with the start and the end
        ("joint", "i8"),  # while it is built: the position of the last place of Beginning
        ("length", "i8"),
        ("time", "i8"),
        ("load", "f8"),
    ]
)


class Prizes(NamedTuple):
    table: LegTable
    profit: NDArray[np.int64]
    onward: NDArray[np.intp]
    """For each place, the stops with a profit, by falling ratio of profit to distance from it."""
    backward: NDArray[np.intp]
    """The same, by the distance to it."""


class Path(NamedTuple):
    places: NDArray[np.int64]
    visited: NDArray[np.bool_]
    tally: Record


class Use(NamedTuple):
    """An amount of each thing that the vehicle has a limit on."""

    length: int
    time: int
    load: float


def prizes_of(instance: Instance) -> Prizes:
    table, profit = leg_table(instance), instance.stops["prize"].copy()
    lengths, worthwhile = np.maximum(table.legs["length"], 1), np.flatnonzero(profit)
    onward, backward = (
        worthwhile[np.argsort(-profit[worthwhile] / table[:, worthwhile], axis=1, kind="stable")]
        for table in (lengths, lengths.T)
    )
    return Prizes(table, profit, np.ascontiguousarray(onward), np.ascontiguousarray(backward))


def empty_path(table: LegTable) -> Path:
    places = np.zeros(len(table.legs), np.int64)
    places[:2] = table.vehicle.start, table.vehicle.end
    return Path(places, np.zeros(len(places), bool), record(TALLY, size=2))


def path_through(prizes: Prizes, stops: list[int]) -> Path:
    """The stops in their order, less the least profitable for as long as a limit is broken."""
    table, vehicle, stops = prizes.table, prizes.table.vehicle, list(stops)
    places, visited, tally = path = empty_path(table)
    while True:
        tally["size"] = size = len(stops) + 2
        places[1:size] = *stops, vehicle.end
        legs = table.legs[places[: size - 1], places[1:size]]
        tally.length, tally.time = legs["length"].sum(), legs["time"].sum()
        tally.load = table.demand[stops].sum()
        if _is_feasible(table, path):
            visited[stops] = True
            return path
        del stops[np.argmin(prizes.profit[stops])]


def stops_of(path: Path) -> list[int]:
    return path.places[1 : path.tally["size"] - 1].tolist()


@helper
def fits_budget(table: LegTable, use: Use) -> bool:
    vehicle = table.vehicle
    return (
        use.length <= vehicle.max_length
        and use.time <= vehicle.max_duration
        and use.load <= vehicle.capacity
    )


@helper
def used(path: Path) -> Use:
    return Use(path.tally.length, path.tally.time, path.tally.load)


@kernel
def _is_feasible(table: LegTable, path: Path) -> bool:
    return fits_budget(table, used(path))


@helper
def detour(table: LegTable, use: Use, before: int, stop: int, after: int, sign: int) -> Use:
    """`use` with a stop put between two places (sign 1), or taken from between them (-1)."""
    legs = table.legs
    there, onward, direct = legs[before, stop], legs[stop, after], legs[before, after]
    return Use(
        use.length + sign * (there.length + onward.length - direct.length),
        use.time + sign * (there.time + onward.time - direct.time),
        use.load + sign * table.demand[stop],
    )


@helper
def insert(table: LegTable, path: Path, position: int, stop: int) -> None:
    """Put a stop after a position."""
    places, tally = path.places, path.tally
    use = detour(table, used(path), places[position], stop, places[position + 1], 1)
    tally.length, tally.time, tally.load = use
    for at in range(tally["size"] - 1, position, -1):
        places[at + 1] = places[at]
    places[position + 1], path.visited[stop] = stop, True
    tally["size"] += 1
