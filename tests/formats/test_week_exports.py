"""A plan of several days in every export, and read back."""

import csv
import datetime
import json
import re
from dataclasses import replace

import pytest
from python_calamine import CalamineWorkbook

from tests.exported_week import ROUTES, week_plan
from vrpstudio.cli.report import report
from vrpstudio.formats import exports, read_plan
from vrpstudio.formats.driver_files import driver_files
from vrpstudio.formats.exports import write_export
from vrpstudio.formats.reports.excerpts import day_excerpt
from vrpstudio.formats.reports.styles import PLAIN, Style
from vrpstudio.formats.reports.summaries import changes_json
from vrpstudio.formats.reports.verdicts import broken_rules, job_lines, verdict
from vrpstudio.model import InputError, evaluate
from vrpstudio.model.changes import Changes, transfer_text

DATES = "2026-03-02..2026-03-04"


@pytest.fixture
def written(tmp_path):
    def write(plan, name, style=PLAIN):
        write_export(plan, tmp_path / name, style)
        return tmp_path / name

    return write


def rows_in(path):
    return list(csv.DictReader(path.read_text("utf-8-sig").splitlines()))


def table(tmp_path, text):
    (path := tmp_path / "plan.csv").write_text(text)
    return path


@pytest.mark.parametrize("name", ["plan.csv", "plan.json", "plan.vrpstudio"])
@pytest.mark.parametrize("days", ["3", "Mon..Wed", DATES])
def test_a_week_reads_back_but_not_as_one_day(written, name, days):
    plan, warnings = week_plan(days), []
    path = written(plan, name)
    assert evaluate(plan.problem, read_plan(path, plan.problem, warnings=warnings)).routes == (
        plan.routes
    )
    assert not warnings
    with pytest.raises(InputError, match=r"routes on 3 days.*give the --days"):
        read_plan(path, replace(plan.problem, horizon=None), lenient=True)
    with pytest.raises(InputError, match=r"(row|route) \d+.*'3' is not in the plan.*from 1 to 2"):
        read_plan(path, replace(plan.problem, horizon=2), lenient=True)


def test_days_may_be_named_and_a_named_route_is_one_driver(tmp_path):
    path = table(tmp_path, "Day,route,id\nMonday,a,A\n2026-03-04,b,B\n3.0,a,A\n")
    routes = read_plan(path, week_plan(DATES).problem)
    assert [(route.day, route.number) for route in routes] == [(1, 1), (3, 2), (3, 1)]


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        ("route,id\n1,A\n", "row 2.*no 'day'"),
        ("day,route,id\n1,1,A\n,1,B\n", "row 3.*no 'day'"),
        ("day,route,id\n0,1,A\n", "'0' is not in the plan"),
        ("day,route,id\nMon+Tue,1,A\n", "is not in the plan"),
        ("day,route,id\nMon,1,A\n", "more than once"),
    ],
)
def test_a_day_is_never_guessed(tmp_path, text, fault):
    with pytest.raises(InputError, match=fault):
        read_plan(table(tmp_path, text), week_plan("Mon,Tue,Mon").problem)


def test_another_first_weekday_gives_a_warning(written):
    path, warnings = written(week_plan(DATES), "plan.csv"), []
    read_plan(path, week_plan("2026-03-09..2026-03-11").problem, warnings=warnings)
    assert not warnings
    read_plan(path, week_plan("Tue..Thu").problem, warnings=warnings)
    assert "day 1, which is Tuesday" in warnings[0]


def test_a_carried_day_column_is_not_the_plans(written):
    week = week_plan().problem
    stops = tuple(replace(s, extra=(day,)) for s, day in zip(week.stops, "1234", strict=True))
    week = replace(week, stops=stops, extra_columns=("day",))
    for problem, header in (week, "day (input)"), (replace(week, horizon=None), "day"):
        plan = evaluate(problem, ROUTES)
        path = written(plan, "plan.csv")
        assert rows_in(path)[1][header] == "1"
        assert evaluate(problem, read_plan(path, problem)).routes == plan.routes


def test_one_days_export_suits_a_one_day_problem(written):
    plan = week_plan()
    path = written(day_excerpt(plan, 3), "plan.csv")
    assert [route.day for route in read_plan(path, plan.problem)] == [3]
    assert [route.day for route in read_plan(path, replace(plan.problem, horizon=None))] == [1]


@pytest.mark.parametrize("name", ["plan.sol", "plan.vrp"])
def test_formats_without_days_refuse(written, name):
    with pytest.raises(InputError, match="day"):
        written(week_plan(), name)


def test_the_report_goes_by_day(capsys):
    plan = week_plan("Mon..Thu")
    report(plan, as_json=False)
    assert re.search(r"Thu +0 +0", capsys.readouterr().out)
    assert re.match(r"Serves 4 of 4 stops in 5 visits: .* 4 routes on 3 days", verdict(plan))
    assert broken_rules(evaluate(plan.problem, ROUTES[1:]))[0].startswith("Wed, route 1: ")
    even = evaluate(replace(plan.problem, even_days=True), ROUTES)
    assert "before evening out the days" in list(job_lines(replace(even, uneven=even)))[-1]


def test_changes_are_of_visits():
    plan = week_plan()
    assert not Changes(plan, plan).transfers
    first, second, third, last = ROUTES
    routes = [first._replace(stops=("B", "A")), second, third, last._replace(day=2)]
    changes = Changes(plan, evaluate(plan.problem, routes))
    assert changes.summary == "1 visit changed day, 1 route reordered"
    assert transfer_text(changes.moved[0]) == "A: from Anna on Wednesday to Anna on Tuesday"
    facts = changes_json(changes)
    assert (facts["moved"][0]["to_day"], facts["reordered_days"]) == (2, [1])
    fewer = evaluate(plan.problem, ROUTES[:3])
    assert [each.days for each in Changes(plan, fewer).transfers] == [(3, None)]
    assert [each.days for each in Changes(fewer, plan).transfers] == [(None, 3)]


def test_the_workbook_has_totals_and_a_calendar(written):
    book = CalamineWorkbook.from_path(str(written(week_plan(), "plan.xlsx")))
    assert book.sheet_names[:4] == ["Summary", "Days", "Calendar", "Mon · Route 1 · Anna"]
    days, calendar = (
        book.get_sheet_by_index(at, load_merged_cells=False).to_python()[2:] for at in (1, 2)
    )
    assert [row[:3] for row in days[1:]] == [
        ["Mon", 2, 3],
        ["Tue", 1, 1],
        ["Wed", 1, 1],
        ["Total", 4, 5],
    ]
    assert calendar[0] == ["Id", "Visits", "Mon", "Tue", "Wed"]
    assert [cell[:6] for cell in calendar[1][2:]] == ["Anna, ", "", "Anna, "]


def test_maps_and_slots_name_the_day(written):
    plan = week_plan(DATES)
    features = json.loads(written(plan, "plan.geojson").read_text("utf-8"))["features"]
    visits = [each["properties"] for each in features if each["properties"].get("id") == "A"]
    assert [(v["day"], v["day_name"]) for v in visits] == [(1, "2026-03-02"), (3, "2026-03-04")]
    gpx = written(plan, "plan.gpx").read_text("utf-8")
    assert "Wed 4 Mar: A<" in gpx and "Wed 4 Mar · Route 1 · Anna" in gpx
    late = [ROUTES[0]._replace(stops=("B", "A")), *ROUTES[1:]]
    path = written(evaluate(plan.problem, late), "plan.slots.csv", Style(slot=5))
    first, second = (row for row in rows_in(path) if row["id"] == "A")
    assert (first["date"], second["day"]) == ("2026-03-02", "Wednesday 4 March")
    assert first["slot_start"] > second["slot_start"]


def test_a_date_is_the_first_days(written):
    monday, tuesday = (Style(date=datetime.date(2026, 3, day)) for day in (2, 3))
    text = written(week_plan("Mon,Tue,Fri"), "plan.txt", monday).read_text("utf-8")
    assert "Anna · Friday 6 March 2026" in text
    for days in "Mon..Wed", DATES:
        with pytest.raises(InputError, match="not the plan's first day"):
            exports.check_fits(exports.PDF, week_plan(days).problem, tuesday)


def test_a_drivers_page_has_all_their_days_with_ticks_apart(written, tmp_path):
    plan = week_plan()
    files = driver_files(plan, tmp_path / "week.html", exports.PAGE, PLAIN)
    assert [path.name for path in files] == ["week-Anna.html", "week-Ben.html"]
    page = written(plan, "week.html", next(iter(files.values()))).read_text("utf-8")
    assert "<title>Anna · Monday to Wednesday" in page and "<h2>Wednesday</h2>" in page
    for pattern, count in (r' id="(stop.*?)"', 3), (r'data-driver="(\w+)".* data-undated', 2):
        assert len(set(re.findall(pattern, page))) == count
