import pytest

from vrpstudio.model import Street

TEXT = """id,name,from,to,length,demand,required,one_way
a,High Street,A,B,10,4,yes,yes
b,Back Lane,B,A,7,0,no,
c,,B,B,2,1,,no
"""


def test_streets_are_required_and_two_way_unless_a_cell_says_otherwise(read):
    problem = read(TEXT, depot="A", capacity=5)
    assert problem.travel.streets == (
        Street("a", name="High Street", start="A", end="B", length=10, demand=(4,), one_way=True),
        Street("b", name="Back Lane", start="B", end="A", length=7, demand=(0,), required=False),
        Street("c", start="B", end="B", length=2, demand=(1,)),
    )
    assert [stop.id for stop in problem.stops] == ["a", "c"]
    assert [depot.site for depot in problem.depots] == ["A"]
    assert not problem.warnings


@pytest.mark.parametrize(
    "header",
    ["node1,node2,distance", "Source,Target,Cost", "u,v,length_m", "From junction,To junction,km"],
)
def test_headers_may_be_synonyms(read, header):
    (street,) = read(f"{header}\n1,2,3.5\n").stops
    assert (street.start, street.end, street.length) == ("1", "2", 3.5)


def test_columns_may_be_chosen(read):
    (street,) = read("p,q,r\nA,B,3\n", column={"from": "q", "to": "p", "length": "r"}).stops
    assert (street.start, street.end, street.length) == ("B", "A", 3)


def test_without_ids_the_required_streets_are_numbered_first(read):
    problem = read("from,to,length,required\nA,B,1,0\nB,C,1,1\nC,A,1,1\n")
    assert [street.id for street in problem.travel.streets] == ["3", "1", "2"]


@pytest.mark.parametrize(
    "text",
    [
        "id,name,from,to,distance\nD,Yard,06:00,18:00,0\nA,Mill,8:00,9:00,4\n",
        "id,x,y,from,to,distance\nD,0,0,0,900,0\nA,3,4,480,540,5\n",
        "id,demand,from,to\nD,0,0,900\nA,3,480,540\n",
    ],
)
def test_from_and_to_that_hold_times_do_not_make_streets(read, text):
    assert not read(text).has_streets


def test_one_file_can_hold_coordinates_depots_and_the_vehicles(read):
    header = "from,to,length,from_lat,from_lon,to_lat,to_lon,depot,vehicles\n"
    problem = read(header + "A,B,1,50,8,51,9,B,2\nB,C,1,51,9,52,7,,\n")
    assert problem.travel.junctions == {"A": (8, 50), "B": (9, 51), "C": (7, 52)}
    assert (problem.coordinates, problem.depots[0].site) == ("geographic", "B")
    assert problem.fleet[0].count == 2


def test_a_speed_is_in_km_an_hour_whatever_the_lengths_are_in(read):
    assert read("from,to,Length (m)\nA,B,500\n", speed=30).travel.pace * 500 == pytest.approx(1)
    assert read("from,to,length\nA,B,0.5\n", speed=30).travel.pace * 0.5 == pytest.approx(1)


def test_clock_times_without_a_speed_are_pointed_out(read):
    assert "--speed" in read("from,to,length,window_end\nA,B,5,9:00\n").warnings[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (TEXT.replace(",7,", ",,"), "row 3, column 'length': 'length' is blank"),
        (TEXT.replace(",7,", ",-7,"), "row 3, column 'length': length -7 is negative"),
        (TEXT.replace("B,A", ",A"), "row 3, column 'from': 'from' is blank"),
        (TEXT.replace("0,no", "0,maybe"), "row 3, column 'required'"),
        (TEXT.replace("\nb,", "\na,"), "id 'a' is also in row 2"),
        ("from,to\nA,B\n", "--column length=HEADER"),
        ("from,to,length,depot\nA,B,1,Z\n", "row 2, column 'depot': the depot 'Z' is not a"),
        ("from,to,length,x1,y1,x2,y2\nA,B,1,0,0,1,1\nB,C,1,2,2,3,3\n", "junction 'B' elsewhere"),
    ],
)
def test_a_bad_cell_is_named(refusal, text, message):
    assert message in refusal(text)
