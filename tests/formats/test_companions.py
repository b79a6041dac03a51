import math

import pytest

from vrpstudio.model import Depot

STOPS = "id,name,x,y,demand\n1,Mill,3,4,0\n2,Quay,6,8,5\n"
STREETS = "id,from,to,length\nmain,A,B,5\n"


def test_depots_come_with_their_opening_hours(read, beside):
    depots = beside("Depot ID,Depot,x,y,Opening hours\nW,West,0,1,6:00-18:00\n")
    problem = read(STOPS, depots=depots, capacity=9)
    assert problem.depots == (Depot("W", 0, 1, name="West", window_start=360, window_end=1080),)
    assert (len(problem.stops), problem.clock_times, problem.warnings) == (2, True, ())


def test_a_depot_numbered_like_a_stop_is_renamed_and_the_fleet_follows(read, beside):
    problem = read(STOPS, depots=beside("id,x,y\n2,0,0\n"), fleet=beside("id,depot\nv,2\n", "f"))
    assert (problem.depots[0].id, problem.fleet[0].depot) == ("depot 2", "depot 2")
    assert len(problem.stops) == 2


def test_a_depot_may_be_a_row_of_the_stops(read, beside):
    problem = read(STOPS, depots=beside("name,closes\nMill,17:00\n"))
    assert problem.depots == (Depot("1", 3, 4, name="Mill", window_end=1020),)


@pytest.mark.parametrize(
    ("depots", "cause"),
    [("id,lat,lon\nW,50,8\n", "the stops have x and y"), ("id\nW\n", "row 2: the depot has no")],
)
def test_a_depot_that_cannot_be_placed_is_refused(refusal, beside, depots, cause):
    assert cause in refusal(STOPS, depots=beside(depots))


def test_joined_columns_are_matched_by_name_and_gaps_are_mentioned(read, beside):
    problem = read(STOPS, join=beside("customer,service\nQUAY,7\nPier,1\n"))
    assert [place.service for place in problem.stops] == [7]
    assert "c.csv has nothing for row 2 of s.csv." in problem.warnings
    assert any(text.endswith("that id or name: row 3.") for text in problem.warnings)


@pytest.mark.parametrize(
    ("more", "cause"),
    [
        ("id,service\n9,1\n1,1\n2,long\n", "c.csv, row 4, column 'service'"),
        ("id,service\n2,1\n2,3\n", "c.csv, row 3, column 'id': '2' is also in row 2"),
        ("id,service\n8,1\n", "none of its rows matches"),
    ],
)
def test_a_fault_in_a_joined_table_names_that_file(refusal, beside, more, cause):
    assert cause in refusal(STOPS, join=beside(more))


def test_where_chooses_rows_in_every_table_that_has_the_column(read, beside):
    stops = "id,kind,x,y,day\nD,depot,0,0,\nA,,1,1,Mon\nA,,2,2,Tue\nB,,3,3,\n"
    problem = read(stops, where={"Day": "tue"}, fleet=beside("id,day\nvan,Mon\nbike,Tue\n"))
    assert [place.x for place in problem.places] == [2, 0]
    assert [vehicle.id for vehicle in problem.fleet] == ["bike"]


def test_where_says_what_there_is_to_choose_from(refusal):
    assert "choose from 'Mill', 'Quay'" in refusal(STOPS, where={"name": "Pier"})
    assert "no column 'day'" in refusal(STOPS, where={"day": "Mon"})


def test_streets_take_junctions_depots_and_a_fleet(read, beside):
    problem = read(
        STREETS,
        join=beside("junction,x,y\nA,0,0\nB,3,4\n", "j"),
        depots=beside("junction,closes\nB,12:00\n", "d"),
        fleet=beside("id,depot\ngritter,B\n", "f"),
    )
    assert problem.travel.junctions == {"A": (0, 0), "B": (3, 4)}
    assert [(depot.site, depot.window_end) for depot in problem.depots] == [("B", 720)]
    assert problem.fleet[0].depot == problem.depots[0].id


def test_a_depot_off_the_streets_is_refused(refusal, beside):
    assert "c.csv, row 2" in refusal(STREETS, depots=beside("junction\nZ\n"))


@pytest.mark.parametrize(
    ("cell", "window"),
    [
        ("8:00-12:00", (480, 720)),
        ("9 to 5pm", (540, 1020)),
        ("1-5 PM", (780, 1020)),
        ("8h – 12h30", (480, 750)),
        ("8.30am-noon", (510, 720)),
        ("18:00-00:00", (1080, 1440)),
        ("-10:00", (0, 600)),
        ("20-35", (20, 35)),
    ],
)
def test_a_window_may_be_one_cell(read, cell, window):
    first, second = read(f"x,y,Time window\n1,1,{cell}\n2,2,any time\n").stops
    assert (first.window_start, first.window_end) == window
    assert (second.window_start, second.window_end) == (0, math.inf)


@pytest.mark.parametrize(("cell", "minutes"), [("10 min", 10), ("1.5 h", 90), ("1h15", 75)])
def test_service_may_carry_its_unit(read, cell, minutes):
    assert read(f"x,y,service\n1,1,{cell}\n").stops[0].service == minutes
