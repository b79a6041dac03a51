from random import Random

import pytest

from tests.model.builders import at, plan_of, problem_of, street, town_of
from tests.random_problems import random_problem
from vrpstudio.model import Itinerary, Vehicle, evaluate
from vrpstudio.model.edits import routes as moves
from vrpstudio.model.edits.routes import Locked
from vrpstudio.model.edits.trials import Trials, assign, best_places

LINE = problem_of(*(at(id, x, demand=1) for x, id in enumerate("abcdef", 1)), capacity=4)
ROUTES = plan_of(LINE, "abcd", "ef").itineraries
POSTING = LINE.vehicle_types[0]
JOBS = [("cost", False), ("waiting", False), ("profit", False), ("cost", True)]


def spelled(routes):
    return {route.number: "".join(route.stops) for route in routes}


@pytest.mark.parametrize(
    ("routes", "expected"),
    [
        (moves.insert(ROUTES, "b", 2, 1), {1: "acd", 2: "ebf"}),
        (moves.insert(ROUTES, "a", 1, 3), {1: "bcad", 2: "ef"}),
        (moves.insert(ROUTES, "fe", 1, 0), {1: "feabcd"}),
        (moves.take_off(ROUTES, "bef"), {1: "acd"}),
        (moves.start_route(ROUTES, "cb", POSTING, 3), {1: "ad", 2: "ef", 3: "cb"}),
        (moves.shift(ROUTES, "acdf", later=False), {1: "acdb", 2: "fe"}),
        (moves.shift(ROUTES, "ad", later=True), {1: "bacd", 2: "ef"}),
        (moves.reverse(ROUTES, [1]), {1: "dcba", 2: "ef"}),
        (moves.reverse(moves.mark_driven(ROUTES, "b"), [1]), {1: "abdc", 2: "ef"}),
        (moves.insert(moves.pin(ROUTES, "a"), "a", 1, 4), {1: "bcda", 2: "ef"}),
    ],
)
def test_each_move_gives_the_order_it_should(routes, expected):
    assert spelled(routes) == expected


@pytest.mark.parametrize(
    ("locked", "move"),
    [
        (moves.lock_routes(ROUTES, [1]), lambda routes: moves.insert(routes, "e", 1, 4)),
        (moves.lock_routes(ROUTES, [1]), lambda routes: moves.reverse(routes, [1])),
        (moves.pin(ROUTES, "b"), lambda routes: moves.insert(routes, "b", 2, 0)),
        (moves.pin(ROUTES, "b"), lambda routes: moves.take_off(routes, "b")),
        (moves.mark_driven(ROUTES, "b"), lambda routes: moves.insert(routes, "e", 1, 1)),
        (moves.mark_driven(ROUTES, "b"), lambda routes: moves.shift(routes, "c", later=False)),
    ],
)
def test_a_lock_refuses_a_move_until_it_is_lifted(locked, move):
    with pytest.raises(Locked, match="Unlock"):
        move(locked)
    assert move(moves.unlock_all(locked)) != ROUTES


def test_freeing_a_driven_stop_frees_those_after_it():
    routes = moves.mark_driven(moves.mark_driven(ROUTES, "c"), "b", on=False)
    route = evaluate(LINE, moves.pin(routes, "d")).routes[0]
    assert route.driven == ("a",)
    assert moves.lock_note(route) == "1 stop already driven, 1 stop locked to the vehicle"


def test_taking_the_last_vehicle_of_a_kind_is_a_breach_but_a_swap_is_not():
    problem = problem_of(*LINE.stops, fleet=[Vehicle("van", count=1), Vehicle("bike", count=1)])
    trials = Trials(evaluate(problem, [Itinerary(("a",), "van"), Itinerary(("b",), "bike")]))
    taken = trials.of(moves.change_vehicle(trials.routes, 1, problem.vehicle_types[1], 3))
    swapped = trials.of(moves.swap_vehicles(trials.routes, 1, 2))
    assert [violation.field for _, violation in taken.broken] == ["count"]
    assert {r.number: (r.vehicle, r.stops) for r in swapped.routes} == {
        1: ("van", ("b",)),
        2: ("bike", ("a",)),
    }
    assert not swapped.broken
    with pytest.raises(Locked):
        moves.swap_vehicles(moves.pin(trials.routes, "b"), 1, 2)


def test_a_street_already_driven_keeps_its_direction():
    town = town_of(street("a", "12", 1), street("b", "23", 1), street("c", "31", 1))
    routes = moves.mark_driven((Itinerary(tuple("abc"), turned=frozenset("a")),), "a")
    trials = Trials(evaluate(town, routes))
    assert trials.of(moves.take_off(trials.routes, "c")).changed[0].turned[0]


def random_trials(seed, objective, streets):
    problem, dice = random_problem(seed, 7, objective, streets), Random(seed)
    ids = dice.sample([stop.id for stop in problem.stops], 6)
    vehicle_types = dice.choices(problem.vehicle_types, k=3)
    parts = zip((ids[:3], ids[3:5], ids[5:]), vehicle_types, strict=True)
    routes = [Itinerary(tuple(part), p.vehicle.id, p.start.id) for part, p in parts]
    return Trials(evaluate(problem, routes)), dice.choice(problem.stops).id


@pytest.mark.parametrize(("objective", "streets"), JOBS)
def test_what_a_trial_predicts_is_what_the_evaluator_finds(objective, streets):
    for seed in range(25):
        trials, id = random_trials(seed, objective, streets)
        others = moves.take_off(trials.routes, [id]), moves.reverse(trials.routes, [1])
        had = {(r.number, b.field, b.stop) for r in trials.plan.routes for b in r.broken}
        for trial in *best_places(trials, id), *map(trials.of, others):
            after = evaluate(trials.problem, trial.routes)
            assert trial.value == pytest.approx(after.value - trials.plan.value, abs=1e-6)
            assert trial.distance == pytest.approx(after.distance - trials.plan.distance, abs=1e-6)
            has = {(r.number, b.field, b.stop) for r in after.routes for b in r.broken}
            told = {(number, b.field, b.stop) for number, b in trial.broken}
            alone = {each for each in has - had if each[1] != "count"}
            assert alone <= told
            assert {each for each in told if each[1] != "count"} <= has


@pytest.mark.parametrize(("objective", "streets"), JOBS)
def test_the_best_place_on_a_route_is_the_best_of_all_its_gaps(objective, streets):
    for seed in range(25):
        trials, id = random_trials(seed, objective, streets)
        every = [trials.of(moves.insert(trials.routes, [id], 1, gap)).rank for gap in range(4)]
        assert assign(trials, [id], 1).rank == pytest.approx(min(every))


@pytest.mark.parametrize("objective", ["cost", "waiting"])
def test_the_best_gap_of_a_route_too_long_to_try_every_gap(objective):
    stops = [at(f"s{x}", x, service=1) for x in range(1, 201)]
    problem = problem_of(*stops, at("new", 120.5), objective=objective, open_route=True, count=1)
    trials = Trials(evaluate(problem, [Itinerary(tuple(stop.id for stop in stops))]))
    every = (trials.of(moves.insert(trials.routes, ["new"], 1, gap)) for gap in range(201))
    assert assign(trials, ["new"], 1).rank == min(trial.rank for trial in every)


def test_the_best_places_pass_over_what_is_locked():
    routes = moves.mark_driven(moves.lock_routes(moves.take_off(ROUTES, "d"), [1]), "f")
    found = best_places(Trials(evaluate(LINE, routes)), "d")
    assert [spelled(trial.routes) for trial in found] == [
        {1: "abc", 2: "efd"},
        {1: "abc", 2: "ef", 3: "d"},
    ]
