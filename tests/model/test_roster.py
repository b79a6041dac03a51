"""A driver keeps a number, and so a colour, from one plan to the next."""

import random
from dataclasses import replace

import pytest

from vrpstudio.model import Depot, Itinerary, Problem, Stop, Vehicle
from vrpstudio.model.roster import Roster, route_name, route_phrase
from vrpstudio.solving import Settings, solve
from vrpstudio.travel import Plane


def day(*fleet, stops=18):
    chance = random.Random(stops)
    spots = [(chance.uniform(-50, 50), chance.uniform(-50, 50)) for _ in range(stops)]
    rows = [Stop(f"S{at}", x, y, demand=(1,)) for at, (x, y) in enumerate(spots)]
    return Problem(depots=[Depot("D", 0, 0)], stops=rows, fleet=fleet, travel=Plane())


def route(stops, vehicle=None, number=None):
    return Itinerary(tuple(stops), vehicle, vehicle and "D", number)


def numbers(routes):
    return [each.number for each in routes]


DRIVERS = day(
    *(Vehicle(name, count=1, capacity=(6,)) for name in ("North", "East", "Town", "Hill"))
)


def test_routes_of_like_vehicles_keep_the_number_of_the_route_they_mostly_were():
    roster = Roster([route("abc", number=4), route("def", number=1)])
    assert numbers(roster.numbered([route("efc"), route("d"), route("ba")])) == [1, 2, 4]


def test_a_new_plan_is_closed_up_without_moving_the_numbers_that_fit():
    routes = [route("a", number=7), route("b", number=1), route("c", number=3)]
    assert numbers(Roster().closed_up(routes)) == [2, 1, 3]


def test_drivers_who_swap_their_stops_keep_their_numbers():
    roster = Roster([route("abc", "North", 1), route("def", "East", 2)], DRIVERS)
    assert numbers(roster.numbered([route("abc", "East"), route("def", "North")])) == [2, 1]


def test_an_idle_driver_s_number_is_kept_for_them():
    roster = Roster(problem=DRIVERS)
    assert numbers(roster.numbered([route("a", "Hill"), route("b", "East")])) == [4, 2]


def test_no_driver_changes_number_whatever_the_seed_or_the_day():
    plan, seen = None, set()
    for seed, stops in enumerate((18, 9, 24, 13)):
        problem = replace(DRIVERS, stops=day(stops=stops).stops)
        roster = Roster(plan.itineraries if plan else (), problem)
        plan = solve(problem, Settings(seed=seed, iterations=200, threads=1), roster=roster)
        seen |= {(each.vehicle.id, each.number) for each in plan.routes}
    assert seen == {("North", 1), ("East", 2), ("Town", 3), ("Hill", 4)}


@pytest.mark.parametrize(
    ("vehicle", "name", "phrase"),
    [
        (Vehicle("Hill van", count=1), "Hill van", "Hill van"),
        (Vehicle("van", count=3), "van 5", "van 5"),
        (Vehicle("T4"), "T4 no. 5", "T4 no. 5"),
        (Vehicle("12", count=1), "Vehicle 12", "vehicle 12"),
        (Vehicle("12"), "Route 5", "route 5"),
    ],
)
def test_a_route_is_called_by_its_vehicle(vehicle, name, phrase):
    problem, driven = day(vehicle, Vehicle("spare")), route("a", vehicle.id, 5)
    assert (route_name(problem, driven), route_phrase(problem, driven)) == (name, phrase)
