import pytest

from tests.addressed import addressed_town
from tests.extracts import degrees
from vrpstudio.formats import ReadOptions, read_problem
from vrpstudio.formats.saving.problem import write_problem
from vrpstudio.model import InputError, Itinerary, evaluate, validate

STOPS = "id,kind,address\nD,depot,1 Harbour Rd\nA,stop,2 Church St\nB,stop,3 Harbor Road\n"


@pytest.fixture(scope="module")
def extract(tmp_path_factory):
    return addressed_town().write(tmp_path_factory.mktemp("map") / "town.osm.pbf")


@pytest.fixture
def read(tmp_path, extract):
    def read(text, roads=extract, **options):
        (tmp_path / "stops.csv").write_text(text, encoding="utf-8")
        return read_problem(tmp_path / "stops.csv", ReadOptions(roads=roads, **options))

    return read


def at(problem, id):
    return pytest.approx((problem.place(id).x, problem.place(id).y), abs=1e-6)


def test_sure_addresses_are_placed_and_the_rest_unserved_with_their_candidates(read):
    problem = read(STOPS)
    assert degrees(100, 610) == at(problem, "A") and problem.place("B").x is None
    assert problem.coordinates == "geographic"
    count = "Found by address on town.osm.pbf: 2 of 3 places. Left without a position: B."
    assert count in problem.warnings
    (left,) = evaluate(problem, [Itinerary(("A",))]).unserved
    assert "'3 Harbor Road'" in left.reason and "nearest: Harbour Road 3" in left.reason


def test_a_row_with_coordinates_keeps_them(read):
    lon, lat = degrees(400, 0)
    text = f"id,kind,lat,lon,address\nD,depot,{lat},{lon},1 Harbour Rd\nA,stop,,,2 Church St\n"
    problem = read(text)
    assert (lon, lat) == at(problem, "D") and degrees(100, 610) == at(problem, "A")
    with pytest.raises(InputError, match=r"row 3.*--roads AREA.osm.pbf"):
        read(text, roads=None)
    with pytest.raises(InputError, match="row 4"):
        read(text + "B,stop,,,\n")


def test_without_a_map_the_error_asks_for_one(read):
    with pytest.raises(InputError, match=r"--roads AREA.osm.pbf"):
        validate(read(STOPS, roads=None))


def test_a_depot_that_is_not_found_is_an_error(read):
    with pytest.raises(InputError, match=r"depot D has no position for '5 Harbour Rd'.*nearest"):
        read(STOPS.replace("1 Harbour", "5 Harbour"))


@pytest.mark.parametrize("depot", ["1 Harbour Road", "{1},{0}".format(*degrees(100, 10))])
def test_a_column_of_addresses_and_a_depot_are_enough(read, depot):
    problem = read("Address\n2 Church St\n3 Harbour Road\n", depot=depot)
    assert degrees(100, 10) == at(problem, "depot 1") and degrees(300, 10) == at(problem, "2")


def test_a_table_of_depots_may_give_addresses(read, tmp_path):
    (tmp_path / "depots.csv").write_text("id,address\nW,1 Harbour Road\n")
    problem = read("id,address\nA,2 Church St\n", depots=tmp_path / "depots.csv")
    assert degrees(100, 10) == at(problem, "W")


@pytest.mark.parametrize("head", ["Street,House number,Postcode,City", "Straße,Nr.,PLZ,Ort"])
def test_an_address_may_be_spread_over_columns_and_is_saved_whole(read, head, tmp_path):
    rows = ["depot,Harbour Rd,1,,", "stop,High St,12,NP1 2AB,Newport", "stop,High St,99,,Newport"]
    problem = read("\n".join([f"kind,{head}", *rows]))
    assert problem.stops[0].address == "High St 12, NP1 2AB Newport"
    assert degrees(100, 410) == at(problem, "2")
    write_problem(problem, tmp_path / "saved.csv")
    assert read_problem(tmp_path / "saved.csv").places == problem.places


def test_a_serial_number_is_not_taken_for_a_house_number(read):
    problem = read("No,Street\n1,Harbour Road\n2,Church Street\n")
    assert [stop.x for stop in problem.stops] == [None, None]
