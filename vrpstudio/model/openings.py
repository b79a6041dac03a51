"""Where stops that were left out could be added to a plan, with nothing else changed."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from vrpstudio.model.fleet import VehicleType
from vrpstudio.model.places import Stop
from vrpstudio.model.plan import Route
from vrpstudio.model.problem import Objective, Problem
from vrpstudio.model.reach import Check, Limit, ways_round
from vrpstudio.model.routes import sites_along
from vrpstudio.model.stop_arrays import Indices
from vrpstudio.model.tolerance import Tolerance, tolerance
from vrpstudio.model.travel import Floats

MOST_TRIALS = 2_000_000  # of a stop in a gap, so that judging a huge plan stays quick

MISS = np.dtype(
    [("rank", float), ("route", int), ("limit", int), ("needs", float), ("allowed", float)]
)


class Openings:
    """Arrays with an entry for each of the stops at `indices`.

    An addition is feasible if it breaks no rule, or on a route that breaks one, makes nothing worse.
    """

    def __init__(self, problem: Problem, routes: Sequence[Route], indices: Indices) -> None:
        self._problem, self._indices = problem, indices
        self.cost = np.full(len(indices), np.inf)
        """Of a feasible addition, and the least for a stop with a price; infinite if none."""
        self.miss = np.zeros(len(indices), MISS)
        """The route that comes nearest to taking it, and the limit that it would break.

        Route 0 means that none has even the skills, the spare load and a stop to spare.
        """
        self.locked = np.zeros(len(indices), int)
        """The number of a route that could take it but for a lock, or 0."""
        priced = problem.objective == Objective.COST
        self._priced = np.array([priced and problem.stops[at].optional for at in indices], bool)
        used = Counter((route.vehicle.id, route.depot.id) for route in routes)
        every = np.arange(len(indices))
        for vehicle_type in problem.vehicle_types:
            count = vehicle_type.vehicle.count
            if count is None or used[vehicle_type.vehicle.id, vehicle_type.start.id] < count:
                self._try(Tolerance(vehicle_type, {}), None, every)
        hosts = [(terms, route) for route in routes if (terms := tolerance(route))]
        trials = np.zeros(len(indices), int)
        for terms, route in hosts:
            trials[self._candidates(terms.vehicle_type, route, every)] += len(route.stops)
        sample = np.flatnonzero(trials)[:: trials.sum() // MOST_TRIALS + 1]
        for terms, route in hosts:
            self._try(terms, route, sample)
        self.untried = trials > 0
        """Whether the plan was too large to try it on the routes. An even sample was tried."""
        self.untried[sample] = False
        self.most_fit = 2 * np.isfinite(self.cost[sample]).sum() > len(sample)
        """Of that sample."""

    def _candidates(self, vehicle_type: VehicleType, route: Route | None, rows: Indices) -> Indices:
        """Those still worth trying for which the vehicle has the skills and the room."""
        problem, vehicle, loads = self._problem, vehicle_type.vehicle, self._problem.whole_loads
        rows = rows[self._priced[rows] | np.isinf(self.cost[rows])]
        if not rows.size or (route and len(route.stops) == vehicle.max_stops):
            return rows[:0]
        room = loads.capacity(vehicle) - loads.demand[self._aboard(route)].sum(axis=0)
        rows = rows[(loads.demand[self._indices[rows]] <= room).all(axis=1)]
        return rows[problem.arrays.within(vehicle.skills)[self._indices[rows]]]

    def _aboard(self, route: Route | None) -> list[int]:
        return [self._problem.index[stop.id] for stop in route.stops] if route else []

    def _try(self, terms: Tolerance, route: Route | None, rows: Indices) -> None:
        vehicle, rows = (
            terms.vehicle_type.vehicle,
            self._candidates(terms.vehicle_type, route, rows),
        )
        if not rows.size:
            return
        turned = route.turned if route else ()
        gaps = Gaps(self._problem, terms.vehicle_type, self._aboard(route), turned, terms.stops)
        distance, checks = gaps.filled_with(self._indices[rows])
        feasible = ~np.any([check.fails for check in checks], axis=0)
        if route and route.locks.is_set:
            barred = feasible[: len(feasible) if route.locks.whole else len(route.driven)]
            self.locked[rows[barred.any(axis=(0, 1))]] = route.number
            barred[:] = False
        shortest = np.where(feasible, distance, np.inf).min(axis=(0, 1))
        fits = np.isfinite(shortest)
        cost = vehicle.fixed_cost + vehicle.distance_cost * shortest[fits]
        added = cost - (route.cost if route else 0.0)
        self.cost[rows[fits]] = np.minimum(self.cost[rows[fits]], added)
        if route and not route.broken and not fits.all():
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
    """The gaps between the places of a feasible route, which may be empty.

    Its arrays go by gap, direction of service, and stop to add.
    """

    def __init__(
        self,
        problem: Problem,
        vehicle_type: VehicleType,
        aboard: list[int],
        turned: Sequence[bool],
        eased: Mapping[str, Stop] | None = None,
    ) -> None:
        stops = (problem.stops[at] for at in aboard)
        self._deadlines = [(eased or {}).get(stop.id, stop).window_end for stop in stops]
        self._problem, self._vehicle_type, self._aboard = problem, vehicle_type, aboard
        self._sites = sites_along(problem, vehicle_type, aboard, turned)

    def filled_with(self, indices: Indices) -> tuple[Floats, list[Check]]:
        """The route's distance with each stop in each gap, and the checks on that route."""
        problem, lengths = self._problem, self._problem.arrays.length
        legs, there, onward = self._legs(indices, timed=False)
        kept = legs.sum() - legs + lengths[self._aboard].sum()
        distance = kept[:, None, None] + there + lengths[indices] + onward
        checks = [Check.of(Limit.WAY, np.isinf(distance) * 1.0, 0.0)]
        if problem.has_clock:
            checks += self._time_checks(indices)
        checks.append(Check.of(Limit.DISTANCE, distance, self._vehicle_type.vehicle.max_distance))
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
        vehicle_type, arrays = self._vehicle_type, self._problem.arrays
        legs, there, onward = self._legs(indices, timed=True)
        # Where there is no way, another check has already failed.
        there, onward = np.nan_to_num(there, posinf=0.0), np.nan_to_num(onward, posinf=0.0)
        ready, busy, leave_by = self._before(legs.tolist())
        arrive_by, remaining, soonest_end = self._after(legs.tolist())
        closes, work = arrays.closes[indices], arrays.work[indices]
        arrival = ready + there
        resumes = np.maximum(arrival, arrays.opens[indices]) + work + onward
        yield Check.of(Limit.DEPARTURE, np.full_like(there, vehicle_type.earliest), self._closes)
        yield Check.of(Limit.WINDOW, arrival, closes)
        yield Check.of(Limit.FINISH, resumes, arrive_by)
        if vehicle_type.vehicle.max_duration < math.inf:
            spent = busy + there + work + onward
            leaves = np.minimum(np.minimum(leave_by, closes - busy - there), arrive_by - spent)
            ends = np.maximum(resumes + remaining, soonest_end)
            duration = np.maximum(spent + remaining, ends - leaves)
            yield Check.of(Limit.DURATION, duration, vehicle_type.vehicle.max_duration)

    @property
    def _closes(self) -> float:
        return self._vehicle_type.start.window_end

    def _before(self, legs: list[float]) -> Floats:
        """Up to each gap: the soonest it is entered, the time worked, the latest start."""
        ready, busy = self._vehicle_type.earliest, 0.0
        leave_by = ready if self._problem.objective == Objective.WAITING else self._closes
        rows = [(ready, busy, leave_by)]
        for leg, (opens, closes, work) in zip(legs, self._visits(), strict=False):
            leave_by = min(leave_by, closes - busy - leg)
            ready, busy = max(ready + leg, opens) + work, busy + leg + work
            rows.append((ready, busy, leave_by))
        return np.array(rows).T[:, :, None, None]

    def _after(self, legs: list[float]) -> Floats:
        """From each gap on: the latest it may be left, the time to work, the soonest finish."""
        arrive_by, remaining, soonest_end = self._vehicle_type.latest, 0.0, 0.0
        rows = [(arrive_by, remaining, soonest_end)]
        for leg, (opens, closes, work) in zip(legs[::-1], self._visits()[::-1], strict=False):
            arrive_by, remaining = min(closes, arrive_by - leg - work), remaining + leg + work
            soonest_end = max(soonest_end, opens + remaining)
            rows.append((arrive_by, remaining, soonest_end))
        return np.array(rows[::-1]).T[:, :, None, None]

    def _visits(self) -> list[list[float]]:
        arrays, aboard = self._problem.arrays, self._aboard
        columns = arrays.opens[aboard], self._deadlines, arrays.work[aboard]
        visits: list[list[float]] = np.column_stack(columns).tolist()
        return visits
