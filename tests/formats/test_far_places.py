import random

import pytest

from vrpstudio.model.notices import Notice

TOWN = "id,kind,lat,lon\nD,depot,52.48,-1.89\nA,,52.49,-1.88\nB,,52.47,-1.91\nC,,{}\nE,,52.5,-1.9\n"
FIELD = "id,kind,x,y\nD,depot,350,50\nA,,310,20\nB,,390,30\nC,,{}\nE,,330,90\nF,,370,75\nG,,355,5\n"


@pytest.mark.parametrize(
    ("table", "position", "ending"),
    [
        (TOWN, "-52.46, -1.87", ", as if the latitude had the wrong sign"),
        (TOWN, "52.46, 1.87", ", as if the longitude had the wrong sign"),
        (TOWN, "-52.46, 1.87", ", as if both had the wrong sign"),
        (TOWN, "-1.87, 52.46", ", as if lat and lon were swapped"),
        (TOWN, "5.246, -1.87", ", as if the decimal point of the latitude had slipped"),
        (TOWN, "52.46, -18.7", ", as if the decimal point of the longitude had slipped"),
        (TOWN, "0, 0", ", as if its address was not found"),
        (TOWN, "42.46, -1.87", ": check its coordinates"),
        (FIELD, "-340, 60", ", as if x had the wrong sign"),
        (FIELD, "3400, 60", ", as if the decimal point of x had slipped"),
        (FIELD, "7000, 9000", ": check its coordinates"),
    ],
)
def test_a_far_place_is_named_once_with_its_row_and_cause(read, table, position, ending):
    (warning,) = read(table.format(position.replace(" ", ""))).warnings
    assert warning == f"C, in row 5, is far from all the other places, at {position}{ending}."
    assert Notice.of(warning).doubt


def test_a_far_depot_is_named_with_its_own_file(read, beside):
    depots = beside("id,lat,lon\nD,52.48,-1.89\nYard,-52.4,-1.8\n", "depots.csv")
    (warning,) = read(TOWN.format("52.46,-1.87"), depots=depots).warnings
    assert warning.startswith("Yard, in row 3 of depots.csv, is far from all the other places")


def table_of(points, axes="lat,lon"):
    rows = (f"P{at},{'' if at else 'depot'},{a:.5f},{b:.5f}" for at, (a, b) in enumerate(points))
    return "\n".join([f"id,kind,{axes}", *rows])


def around(lat, lon, spread, count, seed=0):
    rng = random.Random(seed)
    return [(rng.gauss(lat, spread), rng.gauss(lon, spread)) for _ in range(count)]


def test_many_far_places_are_counted(read):
    points = around(52.5, -1.9, 0.05, 30) + around(-52.5, -1.9, 0.05, 7)
    *named, rest = read(table_of(points)).warnings
    assert [warning.split(", ")[1] for warning in named] == [f"in row {n}" for n in range(32, 37)]
    assert rest == "Also far from the rest: 2 places, in row 37, row 38."


@pytest.mark.parametrize("seed", range(10))
def test_an_ordinary_day_draws_no_warning(read, seed):
    town = around(52.5, -1.9, 0.02, 20, seed)
    days = {
        "a remote depot": [(55.0, -1.6), *town],
        "an outlying customer": [*town, (53.4, -2.2)],
        "two towns": town + around(55.9, -3.2, 0.02, 3, seed),
        "a country": around(51, 10, 2, 12, seed),
    }
    for day, points in days.items():
        assert read(table_of(points)).warnings == (), day
    assert read(table_of([(0, 0), *around(500, 500, 10, 20, seed)], "x,y")).warnings == ()
