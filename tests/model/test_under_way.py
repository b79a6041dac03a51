"""A day under way, on a line: the depot at 0, and stops at 10, 20 and 30 that take a minute."""

from dataclasses import replace

import pytest

from vrpstudio.formats.reports.slots import news_of
from vrpstudio.model import Cause, Constraint, Depot, InputError, Itinerary, Problem, Stop, Vehicle
from vrpstudio.model import evaluate as judged
from vrpstudio.model.edits import places, under_way
from vrpstudio.model.edits.breakdown import take_off_road
from vrpstudio.model.edits.carry_over import carry_over
from vrpstudio.model.edits.edit import Edit
from vrpstudio.model.edits.fleet import change_vehicles
from vrpstudio.model.edits.routes import Locked, take_off
from vrpstudio.solving import Settings, solve
from vrpstudio.travel import Plane


def day(now=15, **vehicle):
    stops = [Stop(id, 10 * n, 0, demand=1, service=1) for n, id in enumerate("ABC", 1)]
    fleet = [Vehicle("van", **{"count": 2, "capacity": 10} | vehicle)]
    problem = Problem(depots=[Depot("D", 0, 0)], stops=stops, travel=Plane(), fleet=fleet)
    plan = judged(problem, [Itinerary(tuple("ABC"), "van", "D", 1)])
    return edited(plan, under_way.set_now(plan, now))


def edited(plan, edit):
    problem = under_way.with_history_kept(plan.problem, edit)
    routes = carry_over(plan.itineraries, plan.problem, problem, edit.places, edit.vehicles).routes
    return judged(problem, routes)


def with_stop(plan, **terms):
    stops = (*plan.problem.stops, Stop("New", 25, 0, **terms))
    return edited(plan, Edit("", replace(plan.problem, stops=stops)))


def replanned(plan, replan="minimal"):
    settings = Settings(iterations=500, threads=1, replan=replan)
    return solve(plan.problem, settings, start=plan.itineraries)


def calls(plan):
    return [route.itinerary.calls for route in plan.routes]


def starts(plan):
    return {each.place.id: each.start for route in plan.routes for each in route.services}


def test_a_late_delivery_goes_on_a_vehicle_that_leaves_now():
    plan = replanned(with_stop(day(), demand=1))
    assert calls(plan) == [("A", "B", "C"), ("New",)]
    assert (plan.routes[1].leaves, plan.value) == (15, 110)


def test_a_late_delivery_goes_on_a_later_trip_or_is_given_its_reason():
    assert calls(replanned(with_stop(day(count=1, trips=2), demand=1))) == [(*"ABCD", "New")]
    (left,) = replanned(with_stop(day(count=1), demand=1)).unserved
    assert "van has left without its goods" in left.reason


def test_a_vehicle_that_is_back_goes_out_again_from_now():
    plan = replanned(with_stop(day(100, count=1, trips=2, reload_time=5), demand=1))
    reload = plan.routes[0].calls[4]
    assert (reload.arrival, reload.start, starts(plan)["New"]) == (63, 100, 130)


@pytest.mark.parametrize("terms", [{"pickup": 1}, {}])
def test_a_collection_or_a_service_call_goes_to_anyone(terms):
    assert calls(replanned(with_stop(day(), **terms))) in (
        [("A", "B", "New", "C")],
        [("A", "B", "C", "New")],
    )


def test_goods_on_board_stay_there_and_moving_them_by_hand_breaks_a_rule():
    plan = day()
    moved = judged(plan.problem, [Itinerary(("A", "B"), number=1), Itinerary(("C",), number=2)])
    assert [each.constraint for each in moved.routes[1].broken] == [Constraint.ON_BOARD]
    assert moved.routes[0].activities[-2].load == (1,)
    assert calls(replanned(moved, "free")) == [("A", "B", "C")]
    with pytest.raises(Locked):
        take_off(plan.itineraries, ["B"])


def test_a_delay_moves_only_what_is_ahead_and_outlasts_the_clock():
    plan = edited(plan := day(), under_way.run_late(plan, 1, 25))
    assert starts(plan) == {"A": 10, "B": 46, "C": 57}
    for now in 30, 46.5, 50:
        plan = edited(plan, under_way.set_now(plan, now))
        assert starts(plan)["C"] == 57


def test_a_vehicle_that_is_late_in_leaving_can_still_be_loaded():
    plan = edited(plan := day(0, count=1), under_way.run_late(plan, 1, 25))
    plan = replanned(with_stop(edited(plan, under_way.set_now(plan, 20)), demand=1))
    assert (len(plan.routes[0].stops), plan.routes[0].leaves) == (4, 25)


def test_a_stop_is_done_early_out_of_turn_or_not_yet():
    plan = edited(plan := day(), under_way.mark_done(plan, ["C"]))
    assert calls(plan) == [("A", "C", "B")]
    assert (plan.routes[0].services[1].departure, starts(plan)["B"]) == (15, 25)
    plan = edited(plan := day(), under_way.mark_not_done(plan, ["A"]))
    assert starts(plan) == {"A": 15, "B": 26, "C": 37}


def test_a_failed_stop_is_unserved_and_its_goods_come_back_until_it_is_tried_again():
    plan = edited(plan := day(), under_way.mark_done(plan, ["A"], failed=True))
    assert [(left.stop.id, left.cause) for left in plan.unserved] == [("A", Cause.FAILED)]
    assert plan.routes[0].activities[-2].load == (1,)
    plan = replanned(edited(plan, under_way.try_again(plan, "A")))
    assert calls(plan) == [("A failed", "B", "C", "A")]
    assert plan.feasible


def test_the_goods_of_a_vehicle_off_the_road_are_fetched_from_where_it_stands():
    plan = replanned(edited(plan := day(), take_off_road(plan, 1, fetch=True, handover=5)))
    halted, other = plan.routes
    assert (halted.distance, halted.finishes, halted.end) == (14, 15, None)
    assert [(stop.x, stop.id[0]) for stop in other.stops[:2]] == [(14, "f")] * 2
    assert (other.activities[0].load, starts(plan)["fetch B"], plan.feasible) == ((0,), 34, True)
    moved = edited(plan, places.move_place(plan.problem, halted.stops[-1].id, 12, 3))
    assert moved.problem.place("fetch C").y == 3


def test_or_they_are_loaded_afresh_and_the_vehicle_is_not_used_again():
    plan = replanned(edited(plan := day(), take_off_road(plan, 1, fetch=False)))
    assert sorted(calls(plan)[1]) == ["B", "C"]
    assert plan.routes[1].activities[0].load == (2,)
    alone = edited(plan := day(0, count=1), take_off_road(plan, 1, fetch=False))
    assert replanned(alone).served == 0


def test_an_edit_cannot_undo_the_past_but_may_rename_it():
    plan = day()
    with pytest.raises(InputError, match="A has been called at"):
        edited(plan, places.set_excluded(plan.problem, {"A"}, True))
    off = {"van": replace(plan.problem.fleet[0], off=True)}
    with pytest.raises(InputError, match="take it off the road"):
        edited(plan, change_vehicles(plan.problem, "", off))
    changed = {"A": replace(plan.problem.stops[0], id="Z", service=9)}
    renamed = edited(plan, places.change_places(plan.problem, "", changed))
    assert starts(renamed) == {"Z": 10, "B": 21, "C": 32}


def test_going_back_to_before_the_day_leaves_no_lock():
    plan = edited(plan := day(), under_way.forget_history(plan.problem))
    assert not plan.routes[0].locks.is_set


def test_only_those_whom_a_change_touches_must_be_told_until_they_are():
    plan = day()
    assert news_of(plan, 20) == ((), ())
    assert news_of(edited(plan, under_way.run_late(plan, 1, 2)), 20) == ((), ())
    plan = replanned(with_stop(edited(plan, under_way.run_late(plan, 1, 25)), demand=1))
    drivers, customers = news_of(plan, 20)
    assert [each.text(plan.problem) for each in drivers] == ["van 2: leaves at 15; takes on New"]
    assert [each.stop.id for each in customers] == ["B", "C", "New"]
    plan = edited(plan, under_way.mark_told(plan, [2], ["B", "New"]))
    assert news_of(plan, 20) == ((), (customers[1],))
