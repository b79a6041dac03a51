"""Edits and pointers to cells under the rules of a working day."""

from dataclasses import replace

from tests.model.builders import DEPOT, at, plan_of, problem_of, street, town_of
from vrpstudio.model import Depot, Itinerary, Vehicle, evaluate, unservable
from vrpstudio.model.edits.fleet import change_vehicles
from vrpstudio.model.edits.places import make_tip
from vrpstudio.model.edits.routes import insert, mark_driven
from vrpstudio.model.edits.trials import Trials, drop
from vrpstudio.travel import Network


def test_a_home_goes_when_its_vehicle_starts_elsewhere():
    problem = problem_of(at("a", 1), fleet=[Vehicle("van", x=3, y=4)])
    moved = change_vehicles(problem, "", {"van": replace(problem.fleet[0], depot="D")})
    assert moved.problem.depots == (DEPOT,)


def test_goods_that_are_aboard_may_be_delivered_later():
    problem = problem_of(at("p", 1, pickup=1, pair="x"), at("d", 2, demand=1, pair="x"), at("a", 3))
    plan = evaluate(problem, mark_driven(plan_of(problem, "pda").itineraries, "p"))
    assert drop(Trials(plan), ["d"], 1, 3).routes[0].stops == tuple("pad")


def test_a_missed_last_window_is_the_one_to_look_at():
    (left,) = unservable(problem_of(at("a", 50, window_end=5, further_windows=[(10, 20)])))
    assert left.field == "further_windows"


def test_a_tip_that_closes_too_soon_is_the_place_to_look_at():
    tip = Depot("T", 1, 0, reload=True, window_end=20)
    (left,) = unservable(problem_of(at("a", 50, pickup=1), depots=[DEPOT, tip]))
    assert (left.depot, left.field) == ("T", "window_end")


def test_a_new_tip_is_listed_after_the_depots():
    assert [each.id for each in make_tip(problem_of(at("a", 1)), "a").problem.depots] == ["D", "a"]


def test_a_stop_that_joins_a_route_with_reloads_leaves_the_others_in_place():
    routes = tuple(Itinerary((), number=n).calling_at(c, "D") for n, c in [(1, "aDbc"), (2, "dDe")])
    assert ["".join(each.calls) for each in insert(routes, ["c"], 2, 0)] == ["aDb", "cdDe"]


def test_a_place_to_refill_is_named_after_its_junction():
    town = town_of(street("a", "12", 1), street("b", "21", 1))
    assert make_tip(town, "b").problem.tips[0].id == Network.depot("2").id
