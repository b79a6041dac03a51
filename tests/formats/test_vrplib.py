import pytest

from vrpstudio.model import Itinerary, Objective, Vehicle, evaluate

SMALL = """NAME : small-k1
COMMENT : (Optimal value: 20)
TYPE : CVRP
DIMENSION : 3
EDGE_WEIGHT_TYPE : EUC_2D
CAPACITY : 10
NODE_COORD_SECTION
1 0 0
2 3 4.4
3 6 8
DEMAND_SECTION
1 0
2 4
3 5
DEPOT_SECTION
1
-1
EOF
"""
SQUARE = [[0, 1, 2, 3], [1, 0, 4, 5], [2, 4, 0, 6], [3, 5, 6, 0]]
LAYOUTS = {
    "FULL_MATRIX": "9999 1 2 3 1 9999\n4 5 2 4 9999 6 3 5 6 9999",
    "UPPER_ROW": "1 2 3 4 5 6",
    "LOWER_ROW": "1 2 4\n3 5 6",
    "UPPER_DIAG_ROW": "0 1 2 3 0 4 5 0 6 0",
    "LOWER_DIAG_ROW": "0 1 0 2 4 0 3 5 6 0",
    "UPPER_COL": "1 2 4 3 5 6",
    "LOWER_COL": "1 2 3 4 5 6",
    "UPPER_DIAG_COL": "0 1 0 2 4 0 3 5 6 0",
    "LOWER_DIAG_COL": "0 1 2 3 0 4 5 0 6 0",
}


def explicit(layout, weights, size=4):
    return (
        f"TYPE: TSP\nDIMENSION: {size}\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}\n"
        f"EDGE_WEIGHT_SECTION\n{weights}\n"
    )


def first_leg(problem):
    return evaluate(problem, [Itinerary(("2",))]).routes[0].legs[0]


def test_the_format_is_told_from_the_content(read):
    problem = read(SMALL)
    assert [(stop.id, stop.x, stop.demand) for stop in problem.stops] == [
        ("2", 3, (4,)),
        ("3", 6, (5,)),
    ]
    assert (problem.name, problem.fleet) == ("small-k1", (Vehicle(capacity=(10,)),))


def test_limits_and_the_objective_come_from_the_keys(read):
    problem = read(SMALL.replace("CVRP", "CCVRP\nVEHICLES : 2\nDISTANCE : 50\nSERVICE_TIME : 3"))
    assert problem.fleet == (Vehicle(count=2, capacity=(10,), max_duration=50),)
    assert (problem.objective, problem.stops[0].service) == (Objective.WAITING, 3)
    assert problem.warnings == ()


@pytest.mark.parametrize(
    ("metric", "leg"), [("EUC_2D", 5), ("CEIL_2D", 6), ("EXACT_2D", 5.32541), ("ATT", 2)]
)
def test_each_distance_type_has_its_own_legs(read, metric, leg):
    assert first_leg(read(SMALL.replace("EUC_2D", metric))) == pytest.approx(leg)


def test_geo_is_latitude_first_in_degrees_and_minutes(read):
    problem = read(SMALL.replace("EUC_2D", "GEO").replace("2 3 4.4", "2 -1.30 0"))
    assert (problem.stops[0].x, problem.stops[0].y) == (0, pytest.approx(-1.5))
    assert (problem.coordinates, first_leg(problem)) == ("geographic", 167)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_matrix(read, layout):
    problem = read(explicit(layout, LAYOUTS[layout]))
    assert problem.travel.distance.tolist() == SQUARE
    assert (problem.coordinates, problem.fleet[0].count, problem.depots[0].id) == ("none", 1, "1")


def test_display_data_places_the_stops_but_the_matrix_counts(read):
    problem = read(explicit("FULL_MATRIX", "0 7 9 0", 2) + "DISPLAY_DATA_SECTION\n1 0 0\n2 3 4\n")
    assert (problem.stops[0].x, first_leg(problem)) == (3, 7)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("EOF", "GROUP_SECTION\n2", "line 18: 'GROUP_SECTION' is not supported"),
        ("CAPACITY", "RANGE", "line 6: 'RANGE' is not supported"),
        ("EUC_2D", "XRAY1", "line 5: EDGE_WEIGHT_TYPE 'XRAY1' is not supported"),
        ("DIMENSION : 3", "DIMENSION : 99999999999", "past the limit"),
        ("DIMENSION : 3", "DIMENSION : 4", "has 3 lines, but DIMENSION calls for 4"),
        ("CAPACITY : 10", "CAPACITY : ten", "line 6: CAPACITY 'ten' is not a number"),
        ("3 6 8", "3 6 NaN", "line 10: 'NaN' is not a number"),
        ("3 6 8", "2 6 8", "line 10: node 2 is also on line 9"),
        ("3 5\n", "3 -5\n", "line 14: demand -5 is negative"),
        ("3 5\n", "4 5\n", "line 14: node 4 is not in NODE_COORD_SECTION"),
        ("1\n-1", "9\n-1", "the depot 9 is not a node"),
    ],
)
def test_a_fault_is_refused_by_name_and_line(refusal, old, new, cause):
    assert cause in refusal(SMALL.replace(old, new))


def test_a_file_cut_short_anywhere_is_refused(refusal):
    for length in range(SMALL.index("1\n-1") + 1):
        assert refusal(SMALL[:length]).startswith("s.csv")


def test_a_matrix_that_is_short_negative_or_huge_is_refused(refusal):
    assert "has 5 numbers, but DIMENSION calls for 6" in refusal(explicit("UPPER_ROW", "1 2 3 4 5"))
    assert "from 1 to 3" in refusal(explicit("UPPER_ROW", "1 -2 3 4 5 6"))
    assert "limit of 5,000" in refusal(explicit("UPPER_ROW", "1", 100_000))


def with_sections(sections, keys=""):
    return SMALL.replace("EOF", sections).replace("CAPACITY : 10", keys)


def test_windows_and_service_reach_stops_and_the_depot(read):
    sections = "TIME_WINDOW_SECTION\n1 0 99\n3 7 8\n2 5 6\nSERVICE_TIME_SECTION\n1 0\n2 2\n3 3"
    places = read(with_sections(sections)).places
    times = [(p.window_start, p.window_end, p.service) for p in places]
    assert times == [(5, 6, 2), (7, 8, 3), (0, 99, 0)]


def test_identical_vehicles_share_a_row_named_after_the_first(read):
    sections = "CAPACITY_SECTION\n1 5\n2 5\n3 9\n4 5\n"
    sections += "VEHICLES_FIXED_COST_SECTION\n1 2\n2 2\n3 7\n4 2"
    assert read(with_sections(sections, "VEHICLES : 4\nVEHICLES_MAX_DURATION : 50")).fleet == (
        Vehicle("1", count=3, capacity=5, fixed_cost=2, max_duration=50),
        Vehicle("3", count=1, capacity=9, fixed_cost=7, max_duration=50),
    )


def test_vehicles_start_from_their_own_depots(read):
    text = with_sections("VEHICLES_DEPOT_SECTION\n1 1\n2 1\n3 3").replace("1\n-1", "1\n3")
    assert [(v.id, v.count, v.depot) for v in read(text).fleet] == [("1", 2, "1"), ("3", 1, "3")]


def test_an_orienteering_file_has_one_vehicle_with_a_budget(read):
    text = with_sections("", "COST_LIMIT : 12").replace("CVRP", "OP")
    problem = read(text.replace("DEMAND", "NODE_SCORE"))
    assert (problem.objective, problem.fleet) == ("profit", (Vehicle(count=1, max_distance=12),))
    assert [stop.profit for stop in problem.stops] == [4, 5]


def test_backhauls_in_a_least_waiting_file_are_said_to_be_unused(read):
    problem = read(SMALL.replace("CVRP", "CCVRP").replace("EOF", "BACKHAUL_SECTION\n2"))
    assert "BACKHAUL_SECTION is not used" in problem.warnings[0]


@pytest.mark.parametrize(
    ("sections", "cause"),
    [
        ("CAPACITY_SECTION\n1 5", "one line for each vehicle from 1 to 2"),
        ("VEHICLES_DEPOT_SECTION\n1 1\n2 2", "starts at 2, which is not in DEPOT_SECTION"),
        ("TIME_WINDOW_SECTION\n1 0 9\n2 5 4\n3 0 9", "window of node 2 ends before"),
        ("DRAFT_LIMIT_SECTION\n1 0", "'DRAFT_LIMIT_SECTION' is not supported"),
    ],
)
def test_a_faulty_section_is_refused(refusal, sections, cause):
    assert cause in refusal(with_sections(sections, "VEHICLES : 2"))
