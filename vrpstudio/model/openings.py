"""Where stops that were left out could be added to a plan, with nothing else changed."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from vrpstudio.model.fleet import Posting
from vrpstudio.model.plan import Route
from vrpstudio.model.problem import Objective, Problem
from vrpstudio.model.reach import Check, Limit, ways_round
from vrpstudio.model.routes import sites_along
from vrpstudio.model.stop_arrays import Indices
from vrpstudio.model.travel import Floats

MOST_TRIALS = 2_000_000  # of a stop in a gap, so that judging a huge plan stays quick

MISS = np.dtype(
    [("rank", float), ("route", int), ("limit", int), ("needs", float), ("allowed", float)]
)


class Openings:
    """Arrays with an entry for each of the stops at `indices`."""

    def __init__(self, problem: Problem, routes: Sequence[Route], indices: Indices) -> None:
        self._problem, self._indices, self._trials = problem, indices, 0
        self.cost = np.full(len(indices), np.inf)
        """Of a lawful addition, and the least for a stop with a price; infinite if none."""
        self.miss = np.zeros(len(indices), MISS)
        """The route that comes nearest to taking it, and the limit that it would break.

        Route 0 means that none has even the skills, the spare load and a stop to spare.
        """
        self.untried = np.zeros(len(indices), bool)
        """Whether the plan was too large to try it everywhere."""
        priced = problem.objective == Objective.COST
        self._priced = np.array([priced and problem.stops[at].optional for at in indices], bool)
        used = Counter((route.vehicle.id, route.depot.id) for route in routes)
        for posting in problem.postings:
            count = posting.vehicle.count
            if count is None or used[posting.vehicle.id, posting.start.id] < count:
                self._try(posting, None)
        for route in routes:
            if not route.broken and len(route.stops) != route.vehicle.max_stops:
                self._try(route.posting, route)

    def _try(self, posting: Posting, route: Route | None) -> None:
        problem, vehicle, loads = self._problem, posting.vehicle, self._problem.whole_loads
        rows = np.flatnonzero(self._priced | np.isinf(self.cost))
        if not rows.size:
            return
        aboard = [problem.index[stop.id] for stop in route.stops] if route else []
        room = loads.capacity(vehicle) - loads.demand[aboard].sum(axis=0)
        rows = rows[(loads.demand[self._indices[rows]] <= room).all(axis=1)]
        rows = rows[problem.arrays.within(vehicle.skills)[self._indices[rows]]]
        self._trials += len(rows) * len(aboard)
        if aboard and self._trials > MOST_TRIALS:
            self.untried[rows] = True
        elif rows.size:
            gaps = Gaps(problem, posting, aboard, route.turned if route else ())
            distance, checks = gaps.filled_with(self._indices[rows])
            lawful = ~np.any([check.fails for check in checks], axis=0)
            shortest = np.where(lawful, distance, np.inf).min(axis=(0, 1))
            fits = np.isfinite(shortest)
            cost = vehicle.fixed_cost + vehicle.distance_cost * shortest[fits]
            added = cost - (route.cost if route else 0.0)
            self.cost[rows[fits]] = np.minimum(self.cost[rows[fits]], added)
            if route and not fits.all():
                self._note_misses(route, rows, checks)

    def _note_misses(self, route: Route, rows: Indices, checks: Sequence[Check]) -> None:
        """A miss is nearer the later its limit comes in `Limit`, and the less it fails by."""
        fails = np.array([check.fails for check in checks]).reshape(len(checks), -1, len(rows))
        first = fails.argmax(axis=0)
        needs, allowed = (
            np.choose(first, [figure.reshape(first.shape) for figure in figures])
            for figures in zip(*((check.needs, check.allowed) for check in checks), strict=True)
        )
        limits = np.array([check.limit.value for check in checks])[first]
        rank = limits + 1 / (2 + np.maximum(needs - allowed, 0.0))
        best = rank.argmax(axis=0), np.arange(len(rows))
        misses = np.zeros(len(rows), MISS)
        misses["rank"], misses["route"], misses["limit"] = rank[best], route.number, limits[best]
        misses["needs"], misses["allowed"] = needs[best], allowed[best]
        nearer = misses["rank"] > self.miss["rank"][rows]
        self.miss[rows[nearer]] = misses[nearer]


class Gaps:
    """The gaps between the places of a lawful route, which may be empty.

    Its arrays go by gap, direction of service, and stop to add.
    """

    def __init__(
        self, problem: Problem, posting: Posting, aboard: list[int], turned: Sequence[bool]
    ) -> None:
        self._problem, self._posting, self._aboard = problem, posting, aboard
        self._sites = sites_along(problem, posting, aboard, turned)

    def filled_with(self, indices: Indices) -> tuple[Floats, list[Check]]:
        """The route's distance with each stop in each gap, and the checks on that route."""
        problem, lengths = self._problem, self._problem.arrays.length
        legs, there, onward = self._legs(indices, timed=False)
        kept = legs.sum() - legs + lengths[self._aboard].sum()
        distance = kept[:, None, None] + there + lengths[indices] + onward
        checks = [Check.of(Limit.WAY, np.isinf(distance) * 1.0, 0.0)]
        if problem.has_clock:
            checks += self._time_checks(indices)
        checks.append(Check.of(Limit.DISTANCE, distance, self._posting.vehicle.max_distance))
        return distance, checks

    def _legs(self, indices: Indices, timed: bool) -> tuple[Floats, Floats, Floats]:
        """Each gap's own leg, and the two that would replace it. An open route's last is free."""
        travel, sites, gaps = self._problem.travel, self._sites, len(self._aboard) + 1
        measure = travel.durations if timed else travel.distances
        ways = ways_round(self._problem, indices)[None]
        there = measure(sites[:gaps, None, None], ways)
        legs, onward = np.zeros(gaps), np.zeros_like(there)
        onward[: len(sites) - 1] = measure(ways, sites[1:, None, None])
        if self._aboard:
            legs[: len(sites) - 1] = measure(sites[:-1], sites[1:])
        return legs, there, onward

    def _time_checks(self, indices: Indices) -> Iterator[Check]:
        posting, arrays = self._posting, self._problem.arrays
        legs, there, onward = self._legs(indices, timed=True)
        # Where there is no way, another check has already failed.
        there, onward = np.nan_to_num(there, posinf=0.0), np.nan_to_num(onward, posinf=0.0)
        ready, busy, leave_by = self._before(legs.tolist())
        arrive_by, remaining, soonest_end = self._after(legs.tolist())
        closes, work = arrays.closes[indices], arrays.work[indices]
        arrival = ready + there
        resumes = np.maximum(arrival, arrays.opens[indices]) + work + onward
        yield Check.of(Limit.DEPARTURE, np.full_like(there, posting.earliest), self._closes)
        yield Check.of(Limit.WINDOW, arrival, closes)
        yield Check.of(Limit.FINISH, resumes, arrive_by)
        if posting.vehicle.max_duration < math.inf:
            spent = busy + there + work + onward
            leaves = np.minimum(np.minimum(leave_by, closes - busy - there), arrive_by - spent)
            ends = np.maximum(resumes + remaining, soonest_end)
            duration = np.maximum(spent + remaining, ends - leaves)
            yield Check.of(Limit.DURATION, duration, posting.vehicle.max_duration)

    @property
    def _closes(self) -> float:
        return self._posting.start.window_end

    def _before(self, legs: list[float]) -> Floats:
        """Up to each gap: the soonest it is entered, the time worked, the latest start."""
        ready, busy = self._posting.earliest, 0.0
        leave_by = ready if self._problem.objective == Objective.WAITING else self._closes
        rows = [(ready, busy, leave_by)]
        for leg, (opens, closes, work) in zip(legs, self._visits(), strict=False):
            leave_by = min(leave_by, closes - busy - leg)
            ready, busy = max(ready + leg, opens) + work, busy + leg + work
            rows.append((ready, busy, leave_by))
        return np.array(rows).T[:, :, None, None]

    def _after(self, legs: list[float]) -> Floats:
        """From each gap on: the latest it may be left, the time to work, the soonest finish."""
        arrive_by, remaining, soonest_end = self._posting.latest, 0.0, 0.0
        rows = [(arrive_by, remaining, soonest_end)]
        for leg, (opens, closes, work) in zip(legs[::-1], self._visits()[::-1], strict=False):
            arrive_by, remaining = min(closes, arrive_by - leg - work), remaining + leg + work
            soonest_end = max(soonest_end, opens + remaining)
            rows.append((arrive_by, remaining, soonest_end))
        return np.array(rows[::-1]).T[:, :, None, None]

    def _visits(self) -> list[list[float]]:
        arrays, aboard = self._problem.arrays, self._aboard
        columns = arrays.opens[aboard], arrays.closes[aboard], arrays.work[aboard]
        visits: list[list[float]] = np.column_stack(columns).tolist()
        return visits
