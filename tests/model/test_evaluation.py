import math
from fractions import Fraction
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.model.builders import DEPOT, at, plan_of, problem_of, violations
from vrpstudio.model import Depot, Itinerary, Objective, Stop, Vehicle, evaluate


def test_a_route_runs_from_the_depot_and_back():
    plan = plan_of(problem_of(Stop("A", 3, 0, demand=2), Stop("B", 3, 4, demand=5)), "AB")
    (route,) = plan.routes
    assert route.legs == (3, 4, 5)
    assert (plan.value, plan.distance, plan.served, plan.feasible) == (12, 12, 2, True)
    assert [(visit.place.id, visit.distance, visit.load) for visit in route.activities] == [
        ("D", 0, (7,)),
        ("A", 3, (5,)),
        ("B", 7, (0,)),
        ("D", 12, (0,)),
    ]


def test_an_open_route_ends_at_its_last_stop():
    (route,) = plan_of(problem_of(at("A", 3), open_route=True), "A").routes
    assert (route.distance, [place.id for place in route.places]) == (3, ["D", "A"])


def test_a_route_may_end_at_another_depot():
    problem = problem_of(at("A", 3), depots=(DEPOT, Depot("E", 10, 0)), depot="D", end_depot="E")
    assert plan_of(problem, "A").routes[0].legs == (3, 7)


def test_cost_adds_vehicles_distance_and_the_profit_forgone():
    stops = at("A", 5), at("B", 9, optional=True, profit=7)
    plan = plan_of(problem_of(*stops, fixed_cost=100, distance_cost=2), "A", "")
    assert (plan.value, plan.distance, len(plan.routes), plan.feasible) == (127, 10, 1, True)


def test_waiting_sums_the_time_from_the_shift_start_to_each_service():
    stops = at("A", 2, service=3), at("B", 6), at("C", 7, window_start=130)
    plan = plan_of(problem_of(*stops, objective=Objective.WAITING, shift_start=100), "ABC")
    assert plan.value == 2 + 9 + 30


def test_under_profit_every_stop_is_optional():
    stops = at("A", 1, profit=4), at("B", 2, profit=9)
    plan = plan_of(problem_of(*stops, objective=Objective.PROFIT), "B")
    assert (plan.value, plan.feasible) == (9, True)


def test_a_required_stop_left_out_makes_the_plan_infeasible():
    plan = plan_of(problem_of(at("A", 1), at("B", 2)), "A")
    assert ([left.stop.id for left in plan.unserved], plan.feasible) == (["B"], False)


def test_a_stop_served_twice_is_marked_on_both_routes():
    plan = plan_of(problem_of(at("A", 1), at("B", 2)), "AB", "A")
    assert violations(plan) == [("id", "A is served more than once")] * 2


def test_only_the_routes_beyond_the_fleet_are_marked():
    plan = plan_of(problem_of(at("A", 1), at("B", 2), count=1), "A", "B")
    assert [[violation.field for violation in route.broken] for route in plan.routes] == [
        [],
        ["count"],
    ]


def test_each_depot_has_its_own_count_of_vehicles():
    problem = problem_of(at("A", 1), at("B", 9), depots=(DEPOT, Depot("E", 10, 0)), count=1)
    plan = evaluate(problem, [Itinerary(("A",), depot="D"), Itinerary(("B",), depot="E")])
    assert (plan.distance, plan.feasible) == (4, True)


def test_routes_keep_their_numbers_and_new_ones_fill_the_gaps():
    problem = problem_of(at("A", 1), at("B", 2), at("C", 3))
    routes = [Itinerary(("A",), number=3), Itinerary(("B",)), Itinerary(("C",), number=1)]
    plan = evaluate(problem, routes)
    assert [(route.number, route.stops[0].id) for route in plan.routes] == [
        (1, "C"),
        (2, "B"),
        (3, "A"),
    ]


def test_routes_outlive_deleted_stops_and_vehicles():
    problem = problem_of(at("A", 1), fleet=(Vehicle("van"),))
    plan = evaluate(problem, [Itinerary(("gone", "A"), "lorry", "D"), Itinerary(("gone",))])
    assert plan.itineraries == (Itinerary(("A",), "van", "D", 1),)


def test_with_no_depot_every_stop_is_unserved():
    plan = plan_of(problem_of(at("A", 1), depots=()), "A")
    assert (plan.routes, plan.served) == ((), 0)


coordinates = st.integers(-50, 50)
hundredths = st.integers(0, 100)


@given(
    st.lists(st.tuples(coordinates, coordinates, hundredths, st.integers(0, 3)), max_size=9),
    st.integers(1, 250),
)
def test_figures_agree_with_a_naive_recomputation(rows, capacity):
    """Each row is x, y, demand in hundredths, and its route; route 0 leaves the stop out."""
    stops = [Stop(str(n), x, y, demand=demand / 100) for n, (x, y, demand, _) in enumerate(rows)]
    routes = [[n for n, row in enumerate(rows) if row[3] == route] for route in (1, 2, 3)]
    routes = [route for route in routes if route]
    plan = plan_of(problem_of(*stops, capacity=capacity / 100), *(map(str, r) for r in routes))

    tours = [[(0, 0), *(rows[n][:2] for n in route), (0, 0)] for route in routes]
    loads = [sum(rows[n][2] for n in route) for route in routes]
    assert plan.value == pytest.approx(sum(math.dist(*leg) for t in tours for leg in pairwise(t)))
    assert [r.load for r in plan.routes] == [(float(Fraction(load, 100)),) for load in loads]
    assert [bool(r.broken) for r in plan.routes] == [load > capacity for load in loads]
    assert plan.served == sum(map(len, routes))
    assert plan.feasible == (plan.served == len(rows) and max(loads, default=0) <= capacity)
    assert evaluate(plan.problem, plan.itineraries) == plan
