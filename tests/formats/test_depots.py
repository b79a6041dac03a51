import pytest

UNMARKED = "id,name,lat,lon,demand\nA,Inn,50,8,5\nB,Yard,51,9,0\nC,Inn,52,7,5\n"


def ids(places):
    return [place.id for place in places]


@pytest.mark.parametrize(
    ("header", "stop", "depot"),
    [("kind", "", "Depot"), ("is_depot", "False", "True"), ("Type", "Shop", "Warehouse")],
)
def test_a_marked_depot_is_found_in_any_row(read, header, stop, depot):
    assert ids(read(f"id,x,y,{header}\nA,1,1,{stop}\nD,0,0,{depot}\n").depots) == ["D"]


def test_a_first_row_without_demand_is_taken_with_a_warning(read):
    problem = read("id,x,y,demand\nA,0,0,\nB,1,1,5\n", capacity=9)
    assert (ids(problem.depots), ids(problem.stops)) == (["A"], ["B"])
    (warning,) = problem.warnings
    assert "first row" in warning


@pytest.mark.parametrize("text", [UNMARKED, "id,x,y\nA,0,0\nB,1,1\n"])
def test_otherwise_there_is_no_depot(read, text):
    assert read(text).depots == ()


@pytest.mark.parametrize("named", ["B", "yard"])
def test_a_depot_is_named_by_id_or_name(read, named):
    problem = read(UNMARKED, depot=(named,))
    assert (ids(problem.depots), ids(problem.stops)) == (["B"], ["A", "C"])


def test_a_depot_is_placed_latitude_first(read):
    (depot,) = read(UNMARKED, depot=("50.5, 8.25",)).depots
    assert (depot.x, depot.y) == (8.25, 50.5)


def test_a_named_depot_replaces_the_files_with_a_warning(read):
    problem = read("id,kind,x,y\nD,depot,0,0\nA,,1,1\n", depot=("5,6",))
    assert [(depot.x, depot.y) for depot in problem.depots] == [(5, 6)]
    assert "depot D is left out" in problem.warnings[0]


@pytest.mark.parametrize(
    ("named", "cause"), [("Z", "not in the file"), ("Inn", "give its id"), ("151,8", "swapped")]
)
def test_a_depot_that_cannot_be_found_is_refused(refusal, named, cause):
    assert cause in refusal(UNMARKED, depot=(named,))
