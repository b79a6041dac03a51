"""When a route leaves, which windows it uses and where it takes its breaks.

It is a labelling algorithm. With one window a stop and no breaks there is only ever one label.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from vrpstudio.model.fields import Window
from vrpstudio.model.vehicle import Vehicle

MOST_LABELS = 64
MOST_ON_A_LEG = 100  # breaks; a longer leg is one that a matrix forbids by a huge number
NOISE = 1e-7


def exceeds(value: float, limit: float) -> bool:
    """Whether a sum of floats is past its limit by more than rounding can explain."""
    return value > limit + NOISE and not math.isclose(value, limit, rel_tol=1e-11)


class Call(NamedTuple):
    """A drive, and what is done at the end of it."""

    drive: float
    """With any setup."""
    service: float
    windows: tuple[Window, ...]
    late_cost: float = 0.0
    release: float = 0.0
    """It is left no sooner."""
    waits_from: float = math.inf
    """The time from this to its service is a cost."""


class Timed(NamedTuple):
    """A call's times."""

    arrival: float
    """After any setup and breaks."""
    start: float
    departure: float
    breaks: Sequence[tuple[float, float, float]] = ()
    """For each, how far into the drive it is, when driving stops, and when it starts."""


class _Break(NamedTuple):
    offset: float
    """Into the drive. A `movable` one may be taken sooner."""
    by_clock: bool = False
    movable: bool = False


class _Label(NamedTuple):
    """One way to make the calls so far. It takes `duration` if it ends from `ready` to `last`."""

    ready: float
    last: float
    duration: float
    work: float
    """Since the last break."""
    lateness: float
    """That breaks a rule."""
    cost: float
    owes_break: bool
    """The one by the clock."""
    breaks: tuple[_Break, ...]
    """On the latest drive."""
    before: "_Label | None"

    def after(self, time: float, work: float, *breaks: _Break) -> "_Label":
        ready, last, duration, _, lateness, cost, owes, taken, before = self
        ready, last, duration = ready + time, last + time, duration + time
        return _Label(ready, last, duration, work, lateness, cost, owes, taken + breaks, before)

    def within(self, opens: float, closes: float) -> "_Label":
        """A vehicle that is late does not leave later to be later still."""
        ready, last, duration = self[:3]
        ready, duration = max(ready, opens), duration + max(opens - last, 0.0)
        return _Label(ready, max(min(last, closes), ready), duration, *self[3:])

    def dominates(self, other: "_Label", horizon: float) -> bool:
        """After the `horizon` nothing makes a vehicle wait, so ending later is of no use."""
        if self.owes_break > other.owes_break or self.lateness > other.lateness:
            return False
        return self.lateness < other.lateness or (
            self.ready <= other.ready + NOISE
            and self.duration <= other.duration + NOISE
            and self.work <= other.work
            and self.cost <= other.cost + NOISE
            and self.last >= min(other.last, horizon) - NOISE
        )


def schedule(
    vehicle: Vehicle, leaves: Window, calls: Sequence[Call], price: Callable[[float], float]
) -> list[Timed]:
    """The times of the start and of each call, the last of which is the route's end.

    Of the schedules that keep the rules it is the cheapest, given the `price` of a duration; then
    the shortest; then the earliest.
    """
    rests = vehicle.break_duration > 0
    owes = rests and leaves[0] <= vehicle.break_end < math.inf
    labels = [_Label(leaves[0], max(leaves), 0.0, 0.0, 0.0, 0.0, owes, (), None)]
    opens = [max(call.windows[-1][0], call.release) for call in calls]
    horizons = list(accumulate(reversed(opens), max, initial=0.0))[-2::-1]
    for at, call in enumerate(calls):
        begun = [_Label(*label[:7], (), label) for label in labels]
        is_end = at == len(calls) - 1
        if rests:
            arrivals = [new for label in begun for new in _arrivals(vehicle, label, call, is_end)]
        else:
            arrivals = [label.after(call.drive, 0.0) for label in begun]
        labels = [new for label in arrivals for new in _served(label, call)]
        if owes:
            by = vehicle.break_end
            labels = [
                each.within(0.0, by) if each.owes_break else each
                for each in labels
                if not (each.owes_break and exceeds(each.ready, by))
            ]
        if len(labels) > 1 and not is_end:
            labels = _undominated(labels, horizons[at], vehicle.break_start)

    def rank(label: _Label) -> list[float]:
        too_long = label.duration if exceeds(label.duration, vehicle.max_duration) else 0.0
        cost = label.cost + price(label.duration)
        keys = label.lateness, too_long, cost, label.duration, not label.owes_break, label.ready
        return [round(key, 7) for key in keys]

    best = min(labels, key=rank)
    leaving = best.ready - best.duration
    leaving = leaving if exceeds(leaving, leaves[0]) else leaves[0]
    return list(_driven(vehicle, leaving, calls, _breaks_of(best)))


def _arrivals(vehicle: Vehicle, label: _Label, call: Call, is_end: bool) -> Iterator[_Label]:
    """Each way of making the drive, and of being rested enough for the service."""
    rest, most = vehicle.break_duration, vehicle.break_after
    ways = [(label, 0.0)]
    if label.owes_break:
        reach = max(min(call.drive, most - label.work), 0.0)
        paid = label._replace(owes_break=False)
        # Wherever on the way it falls, the whole of that way is counted as work done since.
        anywhere = paid.within(0.0, vehicle.break_end).after(reach, reach)
        anywhere = anywhere.within(vehicle.break_start, math.inf)
        ways.append((anywhere.after(rest, reach, _Break(reach, True, True)), reach))
        if most < math.inf and not exceeds(label.ready + reach, vehicle.break_end):
            there = paid.after(reach, 0.0).within(vehicle.break_start, vehicle.break_end)
            ways.append((there.after(rest, 0.0, _Break(reach, True)), reach))
    for way, driven in ways:
        if most == math.inf:
            yield way.after(call.drive - driven, 0.0)
            continue
        work = way.work + call.drive - driven
        due = range(1, min(math.ceil((work - NOISE) / most), MOST_ON_A_LEG + 1))
        forced = [_Break(max(driven + n * most - way.work, 0.0)) for n in due]
        way = way.after(call.drive - driven + rest * len(due), work - most * len(due), *forced)
        if not (way.work and exceeds(way.work + call.service, most)):
            yield way
        if way.work and (not is_end or exceeds(way.work, most)):
            yield way.after(rest, 0.0, _Break(call.drive))


def _served(label: _Label, call: Call) -> Iterator[_Label]:
    """In each window that it can reach; or, failing all, late."""
    for window in call.windows:
        late = label.ready - window[1] if exceeds(label.ready, window[1]) else 0.0
        if late and window is not call.windows[-1]:
            continue
        new = label.within(*window)
        if late and not call.late_cost:
            new = new._replace(lateness=new.lateness + late)
        if cost := late * call.late_cost + max(new.ready - call.waits_from, 0.0):
            new = new._replace(cost=new.cost + cost)
        new = new.after(call.service, new.work + call.service)
        yield new.within(call.release, math.inf) if call.release else new
        if label.last <= window[1]:
            return


def _undominated(labels: list[_Label], horizon: float, break_start: float) -> list[_Label]:
    kept: list[_Label] = []
    for label in sorted(labels, key=lambda each: (each.lateness, each.ready, each.duration)):
        until = max(horizon, break_start * label.owes_break)
        if not any(other.dominates(label, until) for other in kept):
            kept = [other for other in kept if not label.dominates(other, max(until, break_start))]
            kept.append(label)
    # A label that has had its break can always go on.
    return kept[:MOST_LABELS] + [each for each in kept[MOST_LABELS:] if not each.owes_break][:1]


def _breaks_of(label: _Label) -> list[tuple[_Break, ...]]:
    """For each call."""
    breaks = []
    while label.before:
        breaks.append(label.breaks)
        label = label.before
    return breaks[::-1]


def _driven(
    vehicle: Vehicle, now: float, calls: Sequence[Call], breaks: Sequence[tuple[_Break, ...]]
) -> Iterator[Timed]:
    """A break that only fills a wait is left out if the driver can do without it."""
    begun = list(accumulate((call.drive + call.service for call in calls), initial=0.0))
    marks = [begun[at] + each.offset for at, own in enumerate(breaks) for each in own]
    upcoming, rested = iter([*marks[1:], begun[-1]]), 0.0
    yield Timed(now, now, now)
    for call, own, worked in zip(calls, breaks, begun, strict=False):
        driven, taken = 0.0, []
        for offset, by_clock, movable in own:
            if not (exceeds(next(upcoming) - rested, vehicle.break_after) or by_clock):
                continue
            if movable and exceeds(now + offset - driven, vehicle.break_end):
                offset = driven + max(vehicle.break_start - now, 0.0)
            stopped = now + offset - driven
            start = max(stopped, vehicle.break_start) if by_clock else stopped
            taken.append((offset, stopped, start))
            now, driven, rested = start + vehicle.break_duration, offset, worked + offset
        arrival = now + (call.drive - driven)
        ahead = (opens for opens, closes in call.windows if not exceeds(arrival, closes))
        start = max(arrival, next(ahead, 0.0))
        if call.release:  # the goods are loaded last thing, if the place is still open
            start = max(start, min(call.release - call.service, call.windows[-1][1]))
        now = max(start + call.service, call.release)
        yield Timed(arrival, start, now, taken)
