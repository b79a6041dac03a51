"""Parts of a route, summed up so that two join in constant time (Vidal et al. 2013 and 2014).

A vehicle that comes late is put back to the close of the window, and the time it gains counts
as time warp. So one late stop does not make all later ones late.
"""

from typing import NamedTuple

from vrpsolvers.compiled import helper
from vrpsolvers.instance import ENDLESS, Record


class DurationSegment(NamedTuple):
    """Some consecutive visits, started between `earliest` and `latest` for the least duration."""

    duration: float
    time_warp: float
    earliest: float
    latest: float
    busy: float
    """The duration without its waiting."""


@helper
def activity(duration: float, opens: float, closes: float) -> DurationSegment:
    return DurationSegment(duration, 0.0, opens, closes, duration)


@helper
def not_before(time: float) -> DurationSegment:
    return DurationSegment(0.0, 0.0, time, ENDLESS, 0.0)


@helper
def join(first: DurationSegment, drive: float, second: DurationSegment) -> DurationSegment:
    reached = first.duration - first.time_warp + drive
    wait = max(second.earliest - reached - first.latest, 0.0)
    late = max(first.earliest + reached - second.latest, 0.0)
    return DurationSegment(
        first.duration + drive + wait + second.duration,
        first.time_warp + late + second.time_warp,
        max(second.earliest - reached, first.earliest) - wait,
        min(second.latest - reached, first.latest) + late,
        first.busy + drive + second.busy,
    )


@helper
def earliest_end(segment: DurationSegment) -> float:
    return segment.earliest + segment.duration - segment.time_warp


@helper
def read_timing(row: Record) -> DurationSegment:
    return DurationSegment(row.duration, row.time_warp, row.earliest, row.latest, row.busy)


@helper
def write_timing(row: Record, segment: DurationSegment) -> None:
    row.duration, row.time_warp, row.earliest, row.latest, row.busy = segment


class LoadSegment(NamedTuple):
    """Some consecutive visits of one trip, and what is wrong with any whole trips beside them."""

    loaded: float
    """At the start of the trip, for these visits."""
    net: float
    """The load after them, less the load before."""
    peak: float
    """The most that the load rises by."""
    overload: float
    pickups: float
    deliveries: float
    """What no pickup may come before: a delivery if those come first, or going home untipped."""
    open_pairs: float
    faults: float


@helper
def no_cargo(deliveries: float) -> LoadSegment:
    return LoadSegment(0.0, 0.0, 0.0, 0.0, 0.0, deliveries, 0.0, 0.0)


@helper
def cargo_of(task: Record) -> LoadSegment:
    return LoadSegment(
        task.loaded, task.net, task.peak, 0.0, task.collects, task.delivers, task.opens_pair, 0.0
    )


@helper
def stow(first: LoadSegment, second: LoadSegment) -> LoadSegment:
    return LoadSegment(
        first.loaded + second.loaded,
        first.net + second.net,
        max(first.peak, first.net + second.peak),
        first.overload + second.overload,
        first.pickups + second.pickups,
        first.deliveries + second.deliveries,
        first.open_pairs + second.open_pairs,
        first.faults + second.faults + first.pickups * second.deliveries,
    )


@helper
def whole_trip(cargo: LoadSegment, capacity: float, backhauls_last: bool) -> LoadSegment:
    overload = cargo.overload + max(cargo.loaded + cargo.peak - capacity, 0.0)
    only_pickups = backhauls_last & (cargo.pickups > 0) & (cargo.deliveries == 0)
    faults = cargo.faults + abs(cargo.open_pairs) + only_pickups
    return LoadSegment(0.0, 0.0, 0.0, overload, 0.0, 0.0, 0.0, faults)


@helper
def read_cargo(row: Record) -> LoadSegment:
    return LoadSegment(
        row.loaded,
        row.net,
        row.peak,
        row.overload,
        row.pickups,
        row.deliveries,
        row.open_pairs,
        row.faults,
    )


@helper
def write_cargo(row: Record, cargo: LoadSegment) -> None:
    row.loaded, row.net, row.peak, row.overload = cargo[:4]
    row.pickups, row.deliveries, row.open_pairs, row.faults = cargo[4:]
