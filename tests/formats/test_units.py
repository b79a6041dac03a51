"""A header's unit is converted where the problem's own is known, and never picks a wrong field."""

import pytest

from vrpstudio.formats.project import Project, read_project, write_project

GLOBE = "id,kind,lat,lon\nD,depot,48.4,15.6\nA,stop,48.41,15.61\n"
PLANE = "id,kind,x,y\nD,depot,0,0\nA,stop,3,4\n"
SQUARE = "id,D,A\nD,0,5\nA,5,0\n"
MILE = 1.609344


def not_converted(problem):
    return [text for text in problem.warnings if "is not converted" in text]


@pytest.mark.parametrize(
    "header", ["Cost per hour", "Cost/h", "Cost per minute", "Variable cost (h)", "Cost per kg"]
)
def test_a_cost_by_another_unit_is_not_the_cost_per_km(read, beside, header):
    alone = read(GLOBE, fleet=beside(f"id,count,{header}\nVan,1,40\n"))
    assert (alone.fleet[0].distance_cost, alone.fleet[0].fixed_cost) == (1, 0)
    both = read(GLOBE, fleet=beside(f"id,{header},Cost per km,count\nVan,40,0.5,1\n"))
    assert both.fleet[0].distance_cost == 0.5


def test_a_vehicles_cost_per_km_is_not_its_fixed_cost(read, beside):
    problem = read(GLOBE, fleet=beside("id,count,Vehicle cost per km\nVan,1,2\n"))
    assert problem.fleet[0].fixed_cost == 0


@pytest.mark.parametrize(
    ("header", "km"),
    [
        ("Max distance (m)", 0.5),
        ("max_distance_metres", 0.5),
        ("Range (miles)", 500 * MILE),
        ("Max distance (km)", 500),
        ("Max distance", 500),
    ],
)
def test_a_range_is_put_in_km_on_the_globe(read, beside, header, km):
    problem = read(GLOBE, fleet=beside(f"id,count,{header}\nVan,1,500\n"))
    assert problem.fleet[0].max_distance == pytest.approx(km) and not not_converted(problem)


def test_a_range_among_the_stops_is_converted_once_and_an_option_never(read):
    stops = "id,kind,lat,lon,Max distance (m)\nD,depot,48.4,15.6,9000\nA,stop,48.41,15.61,\n"
    assert read(stops).fleet[0].max_distance == pytest.approx(9)
    assert read(stops, max_distance=20).fleet[0].max_distance == 20


@pytest.mark.parametrize(("stops", "matrix"), [(PLANE, None), (PLANE, SQUARE), (GLOBE, SQUARE)])
def test_miles_stay_miles_beside_distances_that_name_no_unit(read, beside, stops, matrix):
    fleet = beside("id,count,Range (miles),Cost per mile\nVan,1,100,2\n")
    problem = read(stops, fleet=fleet, distances=matrix and beside(matrix, "m.csv"))
    assert (problem.fleet[0].max_distance, problem.fleet[0].distance_cost) == (100, 2)
    assert len(not_converted(problem)) == 2


def test_miles_and_a_list_of_legs_in_miles_are_both_converted(read, beside, tmp_path):
    legs = beside("from,to,miles\nD,A,5\nA,D,5\n", "m.csv")
    problem = read(GLOBE, fleet=beside("id,count,Range (miles)\nVan,1,10\n"), distances=legs)
    assert problem.fleet[0].max_distance == pytest.approx(2 * problem.travel.distance[0, 1])
    assert problem.fleet[0].max_distance == pytest.approx(10 * MILE)
    write_project(Project(problem), tmp_path / "day.vrpstudio")
    assert read_project(tmp_path / "day.vrpstudio").problem.travel.in_km


def test_a_range_is_put_in_the_unit_of_the_streets(read, beside):
    streets = "from,to,Length (m),demand\n1,2,300,1\n2,3,400,1\n"
    problem = read(streets, depot=("1",), fleet=beside("id,count,Range (km)\nVan,1,2\n"))
    assert problem.fleet[0].max_distance == pytest.approx(2000)


def test_a_cell_may_repeat_its_headers_unit(read, beside):
    problem = read(GLOBE, fleet=beside("id,count,Max distance (m)\nVan,1,9000 m\n"))
    assert problem.fleet[0].max_distance == pytest.approx(9)
