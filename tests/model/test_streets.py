import math
from dataclasses import replace

import pytest

from tests.model.builders import plan_of, street, town_of, violations
from vrpstudio.model import (
    Cause,
    InputError,
    Itinerary,
    Rule,
    evaluate,
    unservable,
    validate,
)
from vrpstudio.travel import Network, driven


def triangle(**fields):
    return street("a", "12", 3), street("b", "32", 4, **fields), street("c", "31", 5)


def test_a_route_adds_the_streets_it_serves_to_the_drives_between_them():
    problem = town_of(*triangle())
    (route,) = plan_of(problem, "ab").routes
    assert (route.turned, route.legs, route.distance) == ((False, True), (0, 0, 5), 12)
    assert [visit.distance for visit in route.activities] == [0, 3, 7, 12]
    assert route.itinerary.turned == {"b"}
    assert Rule.STREETS in problem.rules


def test_every_street_driven_is_listed_in_order():
    problem = town_of(*triangle())
    _, *passages, _ = driven(problem, plan_of(problem, "b").routes[0])
    assert [(p.place.id, *p.junctions, p.kind.name == "SERVICE") for p in passages] == [
        ("c", "1", "3", False),
        ("b", "3", "2", True),
        ("a", "2", "1", False),
    ]


def test_given_directions_are_kept_even_where_they_are_longer():
    plan = evaluate(town_of(*triangle()), [Itinerary(("a", "b"), turned=frozenset())])
    assert plan.distance == 3 + 4 + 4 + 3


def test_a_one_way_street_is_never_turned_unasked_and_is_a_breach_if_it_is():
    problem = town_of(*triangle(one_way=True))
    assert not plan_of(problem, "ab").routes[0].turned[1]
    plan = evaluate(problem, [Itinerary(("a", "b"), turned=frozenset("b"))])
    assert violations(plan) == [("one_way", "wrong way: b is one-way, from 3 to 2")]


def test_the_longer_direction_is_taken_when_only_it_is_on_time():
    def route(**window):
        # From 1, entering at 2 takes 1 and ends at 3, far from home; entering at 3 takes 2.
        ways = [("b", "12", 1), ("c", "13", 2), ("d", "21", 1)]
        others = [street(*way, one_way=True, required=False) for way in ways]
        return plan_of(town_of(street("a", "23", 5, **window), *others), "a").routes[0]

    assert (route().turned, route().distance) == ((True,), 2 + 5 + 1)
    assert (route(window_end=1).turned, route(window_end=1).broken) == ((False,), ())


def test_a_loop_and_the_longer_of_two_parallel_streets_are_served_at_their_own_lengths():
    problem = town_of(street("a", "12", 9), street("b", "12", 2), street("c", "22", 4))
    (route,) = plan_of(problem, "ac").routes
    assert route.distance == 9 + 4 + 2
    assert [each.place.id for each in driven(problem, route)][1:-1] == ["a", "c", "b"]


def test_serving_takes_the_drive_at_the_networks_speed_plus_the_service():
    problem = town_of(street("a", "12", 3, service=5))
    problem = replace(problem, travel=replace(problem.travel, speed=30))
    (route,) = plan_of(problem, "a").routes
    assert (route.timings[1].departure, route.duration) == (6 + 5, 6 + 5 + 6)


def test_a_drive_that_is_impossible_is_a_breach_and_leaves_the_figures_finite():
    problem = town_of(street("a", "12", 3), street("b", "89", 4, service=1), distance_cost=0)
    plan = plan_of(problem, "ab")
    assert "no way leads from a to b" in violations(plan)[0][1]
    assert all(map(math.isfinite, (plan.value, plan.distance, plan.routes[0].duration)))
    assert [each.place.id for each in driven(problem, plan.routes[0])][1:-1] == ["a", "b"]


def test_an_island_and_a_dead_end_are_cut_off_but_an_open_route_may_end_in_one():
    streets = street("a", "12", 3, one_way=True), street("b", "89", 4)
    dead_end, island = unservable(town_of(*streets))
    assert (dead_end.cause, island.cause) == (Cause.CUT_OFF, Cause.CUT_OFF)
    assert "no way back" in dead_end.reason
    assert "no way to it" in island.reason
    assert [left.stop.id for left in unservable(town_of(*streets, open_route=True))] == ["b"]


@pytest.mark.parametrize(
    ("other", "message"),
    [
        (street("b", "23", -1, required=False), "Street b: length -1 is negative"),
        (street("b", "23", math.nan), "Street b: length nan is not a number"),
        (street("b", "2 ", 1), "'to' must name a junction"),
        (street("a", "23", 1, required=False), "More than one street has the id 'a'"),
    ],
)
def test_a_flawed_street_is_refused_whether_or_not_it_is_required(other, message):
    with pytest.raises(InputError, match=message):
        validate(town_of(street("a", "12", 3), other))


def test_a_depot_must_be_on_a_junction():
    with pytest.raises(InputError, match="No street starts or ends at junction '7'"):
        validate(town_of(*triangle(), depots=[Network.depot("7")]))
