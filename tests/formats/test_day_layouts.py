"""The benchmarks' layouts for pickups, pairs, trips, sites, several windows and waste."""

import math

import pytest

from vrpstudio.model import Depot, Itinerary, Rule, Stop, Vehicle, evaluate

HEAD = "NAME : small\nTYPE : {}\nDIMENSION : 3\nCAPACITY : 10\nEDGE_WEIGHT_TYPE : EXACT_2D\n"
COORDS = "NODE_COORD_SECTION\n1 0 0\n2 3 4\n3 6 8\n"
DEMANDS = "DEMAND_SECTION\n1 0\n2 4\n3 5\n"
DEPOT = "DEPOT_SECTION\n1\nEOF\n"
PICKUPS = (
    HEAD.format("VRPSPD")
    + f"SCALE : 1000\nDISTANCE : 999999\n{COORDS}PICKUP_AND_DELIVERY_SECTION\n"
    + "1 0 0 10000000 0 0 0\n2 0 0 10000000 0 2.5 4\n3 0 0 10000000 0 7 0\n"
)
MARKED = HEAD.format("CVRP") + f"NODE_COORD_SECTION\n1 -1 0 0\n2 0 3 4\n3 1 6 8\n{DEMANDS}{DEPOT}"
BACKHAULS = HEAD.format("VRPB") + (
    f"{COORDS}DEMAND_SECTION\n1 0\n2 4\n3 0\nBACKHAUL_SECTION\n1 0\n2 0\n3 5\n{DEPOT}"
)
TRIPS = HEAD.format("MTVRP") + (
    f"VEHICLES : 2\n{COORDS}{DEMANDS}RELEASE_TIME_SECTION\n1 0\n2 0\n3 40\n"
    f"VEHICLES_RELOAD_DEPOT_SECTION\n1 1\n2 1\n{DEPOT}"
)
SITES = HEAD.format("SDVRP") + (
    f"VEHICLES : 3\n{COORDS}{DEMANDS}VEHICLES_ALLOWED_CLIENTS_SECTION\n1 2\n2 2\n3 2 3\nEOF\n"
)
LI_LIM = "2\t10\t1\n0 0 0 0 0 99 0 0 0\n1 6 8 -7 0 50 2 2 0\n2 3 4 7 5 20 1 0 1\n"
SARTORI = """NAME: town
LOCATION: Town
TYPE: PDPTW
SIZE: 3
ROUTE-TIME: 240
TIME-WINDOW: 120
CAPACITY: 10
NODES
0 41.3 -2.1 0 0 240 0 0 0
1 41.4 -2.2 7 0 100 5 0 2
2 41.5 -2.3 -7 0 200 5 1 0
EDGES
0 2 9
3 0 4
8 5 0
EOF
"""
WINDOWS = "4 2 1 1\n0 80\n0 1 1 0 0 0 0 0 500\n1 5 6 2 7 1 1 3 30 60 80 90 200 210\n"
WASTE = """10.0 \t// capacity, in yards
40\t// a day
500\t// stops
3600\t// lunch
30\t// MPH
Stop_ID\tX(feet)\tY(feet)\tEarly\tLate\tService\tLoad\t"Stop_Type(0: Depot)"
70 0 0 0430 1500 0 9999 0
5 5280 0 0000 2400 600 9999 2
9 10560 -5280 0 930 90 6 1
"""


def test_pickups_beside_deliveries_set_no_clock_and_start_from_the_first_node(read):
    problem = read(PICKUPS)
    assert [(s.demand, s.pickup) for s in problem.stops] == [((4,), (2.5,)), ((0,), (7,))]
    assert problem.rules == {Rule.CAPACITY, Rule.PICKUPS}
    assert (problem.depots, problem.warnings) == ((Depot("1", 0, 0),), ())


def test_the_section_of_pickups_may_have_windows_and_service(read):
    stop = read(PICKUPS.replace("2 0 0 10000000 0", "2 0 5 60 3")).stops[0]
    assert (stop.windows, stop.service) == (((5, 60),), 3)


@pytest.mark.parametrize("text", [MARKED, BACKHAULS])
def test_backhauls_come_last(read, text):
    problem = read(text)
    assert [(s.x, s.amount(), s.collected()) for s in problem.stops] == [(3, 4, 0), (6, 0, 5)]
    assert evaluate(problem, [Itinerary(("2", "3"))]).feasible
    assert not evaluate(problem, [Itinerary(("3", "2"))]).feasible
    assert not read(text, backhauls_last=False).backhauls_last


def test_a_vehicle_with_a_depot_to_reload_at_makes_several_trips(read):
    problem = read(TRIPS)
    assert problem.fleet == (Vehicle(count=2, capacity=(10,), trips=None),)
    assert problem.stops[1].release == 40
    limited = TRIPS.replace("VEHICLES : 2", "VEHICLES_MAX_RELOADS : 2").replace("\n2 1\n", "\n2\n")
    assert [vehicle.trips for vehicle in read(limited).fleet] == [3, 1]


def test_vehicles_that_serve_the_same_sites_share_a_row(read):
    problem = read(SITES)
    assert [(vehicle.id, vehicle.count) for vehicle in problem.fleet] == [("1", 2), ("3", 1)]
    assert [stop.allowed_vehicles for stop in problem.stops] == [set(), {"3"}]
    assert not problem.warnings


def test_li_and_lim_pair_each_delivery_with_its_pickup(read):
    problem = read(LI_LIM)
    assert problem.stops[0] == Stop("1", 6, 8, demand=(7,), window_end=50, service=2, pair="2")
    assert (problem.pairs, problem.fleet) == ({1: 0}, (Vehicle(count=2, capacity=(10,)),))
    assert evaluate(problem, [Itinerary(("2", "1"))]).feasible


def test_a_pair_with_no_load_keeps_its_direction(read):
    problem = read(LI_LIM.replace("-7", "0").replace("7", "0"))
    assert [(problem.stops[a].id, problem.stops[b].id) for a, b in problem.pairs.items()] == [
        ("2", "1")
    ]


def test_sartoris_minutes_are_the_cost_too(read):
    problem = read(SARTORI)
    (route,) = evaluate(problem, [Itinerary(("1", "2"))]).routes
    assert (route.distance, route.duration, route.broken) == (14, 24, ())
    assert (problem.coordinates, problem.stops[0].x, problem.name) == ("geographic", -2.2, "town")


def test_belhaizas_lines_end_in_several_windows(read):
    assert read(WINDOWS).stops[0].windows == ((30, 60), (80, 90), (200, 210))


def test_waste_is_in_miles_along_a_grid_and_in_minutes(read):
    problem = read(WASTE)
    lunch = {"break_duration": 60, "break_start": 660, "break_end": 720}
    truck = Vehicle(capacity=(10,), trips=None, max_load=40, max_stops=500, **lunch)
    assert problem.fleet == (truck,)
    assert problem.tips == (Depot("5", 1, 0, window_end=1440, reload=True, service=10),)
    assert (problem.depots[0].window_start, problem.stops[0].window_end) == (270, 570)
    plan = evaluate(problem, [Itinerary(("9",), reloads=(("9", "5"),))])
    assert (plan.feasible, plan.value, plan.routes[0].duration) == (True, 6, 12 + 1.5 + 10)


@pytest.mark.parametrize(
    ("text", "old", "new", "message"),
    [
        (PICKUPS, " 7 0\n", " 7\n", "line 15: it should hold 7 numbers"),
        (PICKUPS, "2.5", "-2.5", "line 14: pickup -2.5 is negative"),
        (MARKED, "3 1 6", "3 2 6", "line 6: a node is marked 2"),
        (BACKHAULS, "BACKHAUL_SECTION\n1 0\n2 0\n3 5\n", "", "BACKHAUL_SECTION is missing"),
        (TRIPS, "\n2 1\n", "\n2 3\n", "reloading away from a vehicle's own depot"),
        (SITES, "3 2 3", "3 2", "no vehicle may serve node 3"),
        (SITES, "3 2 3", "3 2 3 8", "line 18: 8 is not a node"),
        (SITES, "3 2 3\n", "", "one line for each vehicle from 1 to 3"),
        (LI_LIM, "2 3 4 7 5 20 1 0 1\n", "", "line 3: 1 is not half of a pair"),
        (LI_LIM, "-7", "-6", "line 3: its load is not that of its pickup, 2"),
        (LI_LIM, "5 20", "25 20", "line 4: the window ends before it starts"),
        (SARTORI, "8 5 0\nEOF\n", "", "promises 9 numbers under EDGES, but 6 follow"),
        (SARTORI, "3 0 4", "3 0 -4", "line 12: The distance from 1 to 2 is missing or negative"),
        (WINDOWS, " 200 210", "", "line 4: it should hold 14 numbers, but has 12"),
        (WINDOWS, "80 90", "50 90", "line 4: window 2 starts before window 1 has ended"),
        (WASTE, "6 1\n", "6 3\n", "line 9: type 3 is not known"),
        (WASTE, "30\t", "0\t", "line 5: the speed is 0"),
        (WASTE, "\n9 ", "\n5 ", "line 9: number 5 is also on line 8"),
    ],
    ids=lambda value: value[:20],
)
def test_damage_is_refused_by_its_line(refusal, text, old, new, message):
    assert message in refusal(text.replace(old, new))


@pytest.mark.parametrize(("given", "trips"), [(2, 2), ("unlimited", None), (math.inf, None)])
def test_the_option_sets_the_trips_of_every_row(read, given, trips):
    assert [vehicle.trips for vehicle in read(SITES, trips=given).fleet] == [trips, trips]


def test_waits_count_from_a_time_of_day(read):
    assert read(SITES, objective="waiting", waits_from="8:30").waits_from == 510
    assert "counts only under --objective waiting" in read(SITES, waits_from=0).warnings[0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"trips": 0}, "trips 0 must be a whole number, 1 or more"),
        ({"trips": 1.5}, "trips 1.5 must be a whole number"),
        ({"trips": "many"}, "trips 'many' is not a number"),
        ({"waits_from": "soon"}, "'soon' is not a time such as 8:30"),
        ({"waits_from": -1}, "waits cannot count from -1"),
    ],
)
def test_an_impossible_option_is_refused(refusal, options, message):
    assert message in refusal(SITES, **options)
