"""Time along a route, as spans that join in constant time (Vidal et al. 2013).

A vehicle that comes late is put back to the close of the window, and the time it gains counts
as lateness (the paper's time warp). So one late stop does not make all later ones late.
"""

from typing import NamedTuple

from vrpsolvers.auto.links import is_stop
from vrpsolvers.auto.rules.ledger import Ledger
from vrpsolvers.auto.state import Work
from vrpsolvers.compiled import helper
from vrpsolvers.instance import Instance, Record
from vrpsolvers.legs import leg


class Span(NamedTuple):
    """Some consecutive visits, started between `earliest` and `latest` for the least duration."""

    duration: float
    lateness: float
    earliest: float
    latest: float


@helper
def join(first: Span, drive: float, second: Span) -> Span:
    reached = first.duration - first.lateness + drive
    wait = max(second.earliest - reached - first.latest, 0.0)
    late = max(first.earliest + reached - second.latest, 0.0)
    return Span(
        first.duration + drive + wait + second.duration,
        first.lateness + late + second.lateness,
        max(second.earliest - reached, first.earliest) - wait,
        min(second.latest - reached, first.latest) + late,
    )


@helper
def span_of(task: Record) -> Span:
    return Span(task.service, 0.0, task.opens, task.closes)


@helper
def read(row: Record) -> Span:
    return Span(row.duration, row.lateness, row.earliest, row.latest)


@helper
def write(row: Record, span: Span, tally: float) -> None:
    row.duration, row.lateness, row.earliest, row.latest = span
    row.tally = tally


@helper
def drive_after(instance: Instance, work: Work, tail: int) -> float:
    node = work.plan.nodes[tail]
    if instance.rules.policy.same_pace:
        return float(node.leg)
    return float(leg(instance.rules.drives, node.exit, work.plan.nodes[node.next].entry))


@helper
def time_onward(instance: Instance, work: Work, ledger: Ledger, tail: int) -> None:
    """Work out `ahead` for every node after `tail`."""
    span, waits = read(ledger.ahead[tail]), ledger.ahead[tail].tally
    node = work.plan.nodes[tail].next
    while is_stop(instance, node):
        task = instance.rules.tasks[node]
        span = join(span, drive_after(instance, work, tail), span_of(task))
        waits += span.duration - task.service
        write(ledger.ahead[node], span, waits)
        tail, node = node, work.plan.nodes[node].next
    span = join(span, drive_after(instance, work, tail), read(ledger.behind[node]))
    write(ledger.ahead[node], span, waits)


@helper
def time_backward(instance: Instance, work: Work, ledger: Ledger, head: int) -> None:
    """Work out `behind` for every stop before `head`."""
    span, stops = read(ledger.behind[head]), ledger.behind[head].tally
    node = work.plan.nodes[head].previous
    while is_stop(instance, node):
        span = join(span_of(instance.rules.tasks[node]), drive_after(instance, work, node), span)
        stops += 1
        write(ledger.behind[node], span, stops)
        node = work.plan.nodes[node].previous
