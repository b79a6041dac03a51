"""A working day's rules, held against arithmetic that shares no code with the evaluation."""

import math
import re
from dataclasses import replace
from functools import cache
from itertools import accumulate, pairwise, permutations
from random import Random

import pytest

from tests.every_plan import best_plan
from tests.model.builders import DEPOT, at, plan_of, problem_of, violations
from tests.random_days import random_day
from vrpstudio.model import (
    Cause,
    Constraint,
    Depot,
    InputError,
    Itinerary,
    Vehicle,
    evaluate,
    unservable,
    validate,
)
from vrpstudio.model.edits.trials import Trials, best_places
from vrpstudio.model.plan import ActivityKind
from vrpstudio.model.schedule import Call, schedule
from vrpstudio.model.simulation import evaluate_route
from vrpstudio.travel import Matrix

pytestmark = pytest.mark.filterwarnings("error")
DAY = 70


def shortest_day(vehicle, calls):
    """Minute by minute: drive, rest, wait or serve. Infinite if no schedule keeps the rules."""
    rest, most, by = vehicle.break_duration, vehicle.break_after, vehicle.break_end

    @cache
    def finish(call, driven, now, work, owes):
        if now > DAY or work > most or (owes and now > by):
            return math.inf
        if call == len(calls):
            return now
        drive, service, windows = calls[call][:3]
        ends = [finish(call, driven, now + 1, work, owes)]
        if driven < drive:
            ends.append(finish(call, driven + 1, now + 1, work + (most < math.inf), owes))
        elif any(opens <= now <= closes for opens, closes in windows):
            ends.append(
                finish(call + 1, 0, now + service, work + service * (most < math.inf), owes)
            )
        if rest:
            ends.append(finish(call, driven, now + rest, 0, owes and now < vehicle.break_start))
        return min(ends)

    owes = bool(rest) and by < math.inf
    return min(finish(0, 0, start, 0, owes) - start for start in range(DAY))


@pytest.mark.parametrize("kind", ["none", "clock", "work"])
def test_a_schedule_is_as_short_as_any(kind):
    feasible = 0
    for seed in range(60):
        dice, calls = Random(seed), []
        for _ in range(dice.randint(1, 3)):
            times = sorted(dice.sample(range(DAY - 10), 2 * dice.randint(1, 3)))
            windows = tuple(zip(times[::2], times[1::2], strict=True))
            calls.append(Call(dice.randint(0, 9), dice.randint(0, 6), windows))
        calls.append(Call(dice.randint(1, 9), 0, ((0, DAY),)))
        start = dice.randint(5, 30)
        rules = {
            "none": {},
            "clock": {"break_duration": 4, "break_start": start, "break_end": start + seed % 8},
            "work": {"break_duration": 4, "break_after": dice.randint(6, 16)},
        }[kind]
        times = schedule(Vehicle(**rules), (0, DAY), calls, lambda duration: duration)
        on_time = all(
            any(opens <= timed.start <= closes for opens, closes in call.windows)
            for call, timed in zip(calls, times[1:], strict=True)
        )
        duration = times[-1].departure - times[0].departure if on_time else math.inf
        assert duration == shortest_day(Vehicle(**rules), calls), seed
        feasible += on_time
    assert feasible > 20


def test_every_timetable_keeps_the_rules_that_its_route_is_said_to():
    checked = 0
    for seed in range(150):
        problem = random_day(
            seed,
            3,
            rules=["clock_break", "work_break", "setups", "releases", "speeds", "several_windows"],
        )
        for order in permutations(range(3)):
            route = evaluate_route(problem, problem.vehicle_types[0], order)
            if route.broken or not route.has_clock:
                continue
            vehicle, steps, checked = route.vehicle, route.activities, checked + 1
            assert route.leaves >= max(stop.release for stop in route.stops)
            work = 0.0
            for before, step in pairwise(steps):
                assert before.departure <= step.arrival <= step.start - step.setup + 1e-9, seed
                work += step.arrival - before.departure + step.setup
                if step.kind is ActivityKind.SERVICE:
                    assert any(a - 1e-9 <= step.start <= b + 1e-9 for a, b in step.place.windows), (
                        seed
                    )
                    work += step.place.service
                assert work <= vehicle.break_after + 1e-6, seed
                work *= step.kind is not ActivityKind.BREAK
            earliest = max(route.vehicle_type.earliest, *(stop.release for stop in route.stops))
            if earliest <= vehicle.break_end < route.finishes - 1e-6:
                starts = [step.start for step in steps if step.kind is ActivityKind.BREAK]
                assert any(
                    vehicle.break_start <= each <= vehicle.break_end + 1e-6 for each in starts
                ), seed
    assert checked > 100


def test_the_load_must_fit_after_every_stop():
    for seed in range(80):
        dice = Random(seed)
        stops = [at(id, 1, demand=dice.randint(0, 5), pickup=dice.randint(0, 5)) for id in "ABCE"]
        aboard = accumulate(
            (s.pickup[0] - s.demand[0] for s in stops), initial=sum(s.demand[0] for s in stops)
        )
        (route,) = plan_of(problem_of(*stops, capacity=12), "ABCE").routes
        assert route.load == (most := max(aboard),)
        assert route.breaks(Constraint.LOAD) == (most > 12)


@pytest.mark.parametrize("objective", ["cost", "waiting"])
def test_foresight_names_only_stops_that_no_plan_serves(objective):
    named = 0
    for seed in range(60):
        problem = random_day(seed, 3, objective)
        for left in unservable(problem):
            wanted = [
                replace(s, priority=int(s is not left.stop), optional=False) for s in problem.stops
            ]
            best = best_plan(replace(problem, stops=wanted), trusting=False)
            assert left.stop.id not in best.route_of, (seed, left)
            named += 1
    assert named > 10


def test_a_stop_is_called_not_planned_just_when_it_has_a_lawful_place():
    seen = set()
    for seed in range(80):
        problem = random_day(
            seed, 4, rules=None if seed % 2 else ["trips", "pairs", "pickups", "priorities"]
        )
        if problem.matrix:
            continue  # where the bounds do not hold
        plan = best_plan(problem)
        plan = evaluate(problem, plan.itineraries[: seed % 3])
        for left in (each for each in plan.unserved if problem.is_required(each.stop)):
            trials = best_places(Trials(plan), left.stop.id)
            fits = bool(trials) and not trials[0].broken
            assert (left.cause == Cause.NOT_PLANNED) == fits, (seed, left)
            assert not re.search(r"\b(nan|inf|unlimited|None)\b|''| \)", left.reason), seed
            seen.add(left.cause)
    assert {Cause.NOT_PLANNED, Cause.FLEET_FULL} <= seen


TIP = Depot("T", 3, 0, reload=True, window_end=6)
PAIR = at("A", 1, pickup=1, pair="x"), at("B", 2, demand=1, pair="x")


@pytest.mark.parametrize(
    ("stops", "fields", "calls", "text"),
    [
        (PAIR, {}, "BA", "pair 'x' needs one trip"),
        (PAIR, {"trips": 2}, "ADB", "pair 'x' needs one trip"),
        ([at("A", 1), at("B", 2)], {}, "ADB", "too many trips: makes 2, but the limit is 1"),
        ([at("A", 1, pickup=1)], {"depots": [DEPOT, TIP]}, "A", "without tipping"),
        (
            [at("A", 5, pickup=1)],
            {"depots": [DEPOT, TIP]},
            "AT",
            "reaches T at 7, but it closes at 6",
        ),
        ([at("A", 1), at("B", 2)], {"depots": [DEPOT, TIP], "trips": 2}, "ADB", "reloads at D"),
        ([at("A", 1, pickup=1)], {"backhauls_last": True}, "A", "only pickups"),
        (
            [at("A", 1, pickup=1), at("B", 2, demand=1)],
            {"backhauls_last": True},
            "AB",
            "picks up at A",
        ),
        ([at("A", 1, demand=3, pickup=3)], {"max_load": 5}, "A", "moves 6, but the limit is 5"),
        ([at("A", 1, service=9)], {"break_duration": 1, "break_after": 8}, "A", "due after 8"),
    ],
)
def test_a_broken_rule_is_told_in_words(stops, fields, calls, text):
    plan = evaluate(problem_of(*stops, **fields), [Itinerary(()).calling_at(calls, "DT")])
    assert any(text in each for _, each in violations(plan))


@pytest.mark.parametrize(
    ("stops", "fields", "text"),
    [
        (PAIR[:1], {}, "Stop A: pair 'x' has no delivery: give its delivery the same label"),
        ([PAIR[0], replace(PAIR[1], demand=2)], {}, "picks up 1, but delivers 2"),
        (
            [at("A", 1, window_end=9, window_start_2=8)],
            {},
            "window 2 starts before window 1 has ended",
        ),
        ([at("A", 1, together="t"), at("B", 2, together="t")], {}, "somewhere else"),
        ([at("A", 1)], {"break_duration": 9, "break_after": 2, "shift_end": 8}, "leaves nothing"),
        (
            [at("A", 1)],
            {"depots": [DEPOT, replace(TIP, x=30)]},
            "no vehicle can reach it before 30",
        ),
    ],
)
def test_an_incomplete_rule_is_refused(stops, fields, text):
    with pytest.raises(InputError, match=text):
        validate(problem_of(*stops, **fields))


def test_a_forbidden_leg_is_not_filled_with_breaks():
    travel = Matrix(["A", "D"], [[0, 1e12], [1, 0]])
    problem = problem_of(
        at("A", 1), travel=travel, break_duration=30, break_after=60, shift_end=600
    )
    (route,) = plan_of(problem, "A").routes
    assert route.breaks(Constraint.FINISH) and len(route.activities) < 200
