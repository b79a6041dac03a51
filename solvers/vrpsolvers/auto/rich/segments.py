"""Time along a route, as segments that join in constant time (Vidal et al. 2013).

A vehicle that comes late is put back to the close of the window, and the time it gains counts
as time warp. So one late stop does not make all later ones late.
"""

from typing import NamedTuple

from vrpsolvers.auto.core.links import is_stop
from vrpsolvers.auto.core.state import State
from vrpsolvers.auto.rich.state import RouteCache
from vrpsolvers.compiled import helper
from vrpsolvers.instance import Instance, Record
from vrpsolvers.legs import leg


class DurationSegment(NamedTuple):
    """Some consecutive visits, started between `earliest` and `latest` for the least duration."""

    duration: float
    time_warp: float
    earliest: float
    latest: float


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
    )


@helper
def segment_of(task: Record) -> DurationSegment:
    return DurationSegment(task.service, 0.0, task.opens, task.closes)


@helper
def read(row: Record) -> DurationSegment:
    return DurationSegment(row.duration, row.time_warp, row.earliest, row.latest)


@helper
def write(row: Record, segment: DurationSegment, tally: float) -> None:
    row.duration, row.time_warp, row.earliest, row.latest = segment
    row.tally = tally


@helper
def drive_after(instance: Instance, state: State, tail: int) -> float:
    node = state.current.nodes[tail]
    if instance.rules.policy.same_pace:
        return float(node.leg)
    return float(leg(instance.rules.drives, node.exit, state.current.nodes[node.next].entry))


@helper
def update_prefixes(instance: Instance, state: State, cache: RouteCache, tail: int) -> None:
    """Work out `prefix` for every node after `tail`."""
    segment, latency = read(cache.prefix[tail]), cache.prefix[tail].tally
    node = state.current.nodes[tail].next
    while is_stop(instance, node):
        task = instance.rules.tasks[node]
        segment = join(segment, drive_after(instance, state, tail), segment_of(task))
        latency += segment.duration - task.service
        write(cache.prefix[node], segment, latency)
        tail, node = node, state.current.nodes[node].next
    segment = join(segment, drive_after(instance, state, tail), read(cache.suffix[node]))
    write(cache.prefix[node], segment, latency)


@helper
def update_suffixes(instance: Instance, state: State, cache: RouteCache, head: int) -> None:
    """Work out `suffix` for every stop before `head`."""
    segment, stops = read(cache.suffix[head]), cache.suffix[head].tally
    node = state.current.nodes[head].previous
    while is_stop(instance, node):
        segment = join(
            segment_of(instance.rules.tasks[node]), drive_after(instance, state, node), segment
        )
        stops += 1
        write(cache.suffix[node], segment, stops)
        node = state.current.nodes[node].previous
