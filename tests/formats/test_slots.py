import csv
import io
import math
import random
from dataclasses import replace
from zipfile import ZipFile

import pytest
from python_calamine import CalamineWorkbook

import vrpstudio
from tests.exported import deliveries
from vrpstudio.formats import write_export
from vrpstudio.formats.reports.slots import slot_of, slots_of
from vrpstudio.formats.reports.styles import Style
from vrpstudio.formats.text.cells import parse_time
from vrpstudio.model import Depot, InputError, Itinerary, Problem, Stop, evaluate
from vrpstudio.model.words import clock
from vrpstudio.travel import Plane


def served_at(start, *windows):
    (opens, closes), *further = windows or [(0, math.inf)]
    return Stop("A", window_start=opens, window_end=closes, further_windows=further), start


def table(plan, folder, **style):
    write_export(plan, path := folder / "day.slots.csv", Style(**style))
    return {row["id"]: row for row in csv.DictReader(io.StringIO(path.read_text("utf-8-sig")))}


def one_route(*stops, opens=480):
    depots = [Depot("D", 0, 0, window_start=opens)]
    problem = Problem(depots=depots, stops=stops, travel=Plane(), clock_times=True)
    return evaluate(problem, [Itinerary(tuple(stop.id for stop in stops))])


@pytest.mark.parametrize(
    ("start", "width", "windows", "slot"),
    [
        ("9:40", 60, "", "09:00-10:00"),
        ("9:46", 60, "", "09:30-10:30"),
        ("9:40", 120, "", "09:00-11:00"),
        ("9:40", 45, "", "09:15-10:00"),
        ("0:05", 60, "", "00:00-01:00"),
        ("9:00", 60, "9:00-12:00", "09:00-10:00"),
        ("9:07", 60, "9:07-12:00", "09:07-10:00"),
        ("11:55", 60, "9:00-12:00", "11:00-12:00"),
        ("9:20", 120, "9:10-9:40", "09:10-09:40"),
        ("14:05", 60, "9:00-13:50 14:00-18:00", "14:00-15:00"),
        ("12:10", 60, "9:00-12:00", "12:00-13:00"),
    ],
)
def test_a_slot_is_tidy_and_keeps_to_the_window(start, width, windows, slot):
    spans = [tuple(map(parse_time, span.split("-"))) for span in windows.split()]
    assert "-".join(map(clock, slot_of(*served_at(parse_time(start), *spans), width))) == slot


def test_any_slot_holds_the_start_with_a_margin_unless_the_window_is_in_the_way():
    rng = random.Random(1)
    for _ in range(5000):
        width, opens = rng.choice([5, 7, 15, 30, 50, 60, 90, 240]), rng.randrange(600)
        closes = opens + rng.randrange(500)
        time = rng.choice([opens, closes, rng.uniform(opens, closes)])
        start, end = slot_of(*served_at(time, (opens, closes)), width)
        assert opens <= start <= time <= end <= closes and end - start <= width
        assert start == opens or time - start >= width / 4 - 1e-6
        assert end == closes or end - time >= width / 4 - 1e-6


def test_the_rows_of_a_visit_share_a_slot_that_suits_them_all():
    plan = one_route(
        Stop("A", 100, 0, together="inn", service=40),
        Stop("B", 100, 0, together="inn", window_start=570),
        Stop("C", 100, 0),
    )
    assert slots_of(plan, 60) == {"A": (570, 630), "B": (570, 630), "C": (600, 660)}


def test_the_table_has_contacts_as_text_and_says_who_is_not_served(tmp_path):
    plan = deliveries()
    cells = "+44 117 496 0000", "a@example.org", "1234", "Mill Lane", "007"
    stops = [replace(stop, extra=cells) for stop in plan.problem.stops]
    headers = "Phone", "E-mail", "gate", "Mailing address", "customer_id"
    plan = evaluate(replace(plan.problem, stops=stops, extra_columns=headers), plan.itineraries)
    rows = table(plan, tmp_path)
    ours = "driver slot_start slot_end status note"
    assert " ".join(rows["S0"]) == f"id name Phone E-mail customer_id {ours}"
    assert (rows["S4"]["name"], rows["S4"]["status"]) == ("'=1+1", "planned")
    assert (rows["S5"]["status"], rows["S5"]["slot_start"]) == ("not served", "")
    (path,) = vrpstudio.write(plan, tmp_path / "day.slots.xlsx", date="2027-03-01")
    header, *lines = (
        CalamineWorkbook.from_path(path).get_sheet_by_index(0, load_merged_cells=False).to_python()
    )
    line = dict(zip(header, lines[4], strict=True))
    assert (line["name"], line["Phone"], line["date"]) == ("=1+1", cells[0], "2027-03-01")
    assert clock(line["slot_end"].total_seconds() / 60) == rows["S4"]["slot_end"]
    assert b"<f>" not in ZipFile(path).read("xl/worksheets/sheet1.xml")


def test_only_the_chosen_customers_are_listed(tmp_path):
    assert list(table(deliveries(), tmp_path, stops=frozenset({"S1", "S5"}))) == ["S1", "S5"]
    assert table(deliveries(), tmp_path, stops=frozenset()) == {}


def test_a_late_stop_is_marked(tmp_path):
    row = table(one_route(Stop("A", 100, 0, window_end=540, late_cost=1)), tmp_path)["A"]
    assert (row["status"], row["slot_start"], row["slot_end"]) == ("late", "09:00", "10:00")
    assert "closes at 09:00" in row["note"]


@pytest.mark.parametrize("service", [0, 10])
def test_a_plan_without_times_of_day_is_refused(tmp_path, service):
    with pytest.raises(InputError, match="need times of day"):
        table(one_route(Stop("A", 3, 4, service=service), opens=0), tmp_path)
