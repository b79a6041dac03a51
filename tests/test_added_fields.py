"""`time_cost` and `allowed_vehicles`, from a planner's files to the export and back."""

import csv

import pytest

import vrpstudio

STOPS = """\
id,kind,x,y,window_start,window_end,Permitted vehicles
D,depot,0,0,,,
A,stop,10,0,0,20,
B,stop,11,0,300,320,{allowed}
"""
FLEET = "id,count,{header}\nvan,2,{cost}\nlorry,1,{cost}\n"


@pytest.fixture
def read(tmp_path):
    def read(allowed="", header="Cost per hour", cost=0):
        (tmp_path / "stops.csv").write_text(STOPS.format(allowed=allowed))
        (tmp_path / "fleet.csv").write_text(FLEET.format(header=header, cost=cost))
        return vrpstudio.read(tmp_path / "stops.csv", fleet=tmp_path / "fleet.csv")

    return read


def test_paid_time_sends_a_second_van_rather_than_wait(read):
    assert vrpstudio.solve(read(), iterations=500).value == 22
    plan = vrpstudio.solve(read(cost=30), iterations=500)
    assert (len(plan.routes), plan.value) == (2, 42 + 30 * 42 / 60)


@pytest.mark.parametrize(
    ("header", "cost"), [("time_cost", 30), ("Stundensatz", 30), ("Cost per minute", 0.5)]
)
def test_a_time_cost_is_kept_by_the_hour(read, header, cost):
    assert read(header=header, cost=cost).fleet[0].time_cost == pytest.approx(30)


def test_a_stop_goes_to_a_vehicle_that_it_allows_and_its_column_is_still_carried(read, tmp_path):
    plan = vrpstudio.solve(read("lorry"), iterations=500)
    assert "Column 'Permitted vehicles' was taken as allowed_vehicles." in plan.problem.warnings
    vrpstudio.write(plan, tmp_path / "routes.csv")
    rows = csv.DictReader((tmp_path / "routes.csv").read_text("utf-8-sig").splitlines())
    (row,) = (row for row in rows if row["id"] == "B")
    assert row["vehicle"] == row["allowed_vehicles"] == row["Permitted vehicles"] == "lorry"


@pytest.mark.parametrize("name", ["again.csv", "again.vrpstudio"])
def test_both_are_saved(read, tmp_path, name):
    problem = read("lorry; van", cost=30)
    vrpstudio.write(problem, tmp_path / name)
    again = vrpstudio.read(tmp_path / name)
    assert (again.stops, again.fleet) == (problem.stops, problem.fleet)


def test_an_unknown_vehicle_is_named_with_its_row_and_column(read):
    with pytest.raises(vrpstudio.InputError) as raised:
        read("bike")
    assert str(raised.value) == (
        "stops.csv, row 4, column 'Permitted vehicles': allowed_vehicles 'bike' is not a vehicle: "
        'use lorry or van. To leave this column unread, give --column "allowed_vehicles=".'
    )


@pytest.mark.parametrize("rule", [{"cost": 30}, {"allowed": "van"}])
def test_neither_is_lost_in_silence(read, tmp_path, rule):
    with pytest.raises(vrpstudio.InputError, match=r"a cost for time|only some vehicles"):
        vrpstudio.solve(read(**rule), algorithm="savings")
    with pytest.raises(vrpstudio.InputError, match="a cost for time"):
        vrpstudio.write(read(**rule | {"cost": 30}), tmp_path / "day.vrp", anonymous=True)
