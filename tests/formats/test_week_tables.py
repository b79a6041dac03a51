"""Days, visits and spacing in tables."""

import datetime
from dataclasses import replace

import pytest

import vrpstudio
from vrpstudio import Horizon
from vrpstudio.formats import ReadOptions, problem_json, read_problem, write_problem
from vrpstudio.formats.outdated import without_outdated_warnings
from vrpstudio.formats.planned_days import with_days
from vrpstudio.formats.text.days import DayReader
from vrpstudio.model import InputError, evaluate
from vrpstudio.model.horizon import days_text
from vrpstudio.model.notices import Notice, Topic

WEEK, DATES = "Mon..Fri", "2026-03-02..2026-03-06"
WORKDAYS = "Mon, Tue, Wed, Thu, Fri"


def table(headers, *rows):
    lines = (f"{'ABCD'[at]};;{at + 1};0;{row}" for at, row in enumerate(rows))
    return "\n".join(
        [f"id;kind;x;y;{headers}", "H;depot;0;0" + ";" * (headers.count(";") + 1), *lines, ""]
    )


def days_of(rows):
    return [days_text(row.days) for row in rows]


@pytest.mark.parametrize(
    ("meant", "cells"),
    [
        (
            WORKDAYS,
            ["Mon-Fri", "M–F", "lunes a viernes", "de segunda a sexta-feira", "Mo. bis Fr."],
        ),
        (WORKDAYS, ["du lundi au vendredi", "ma t/m vr", "od pon do pt", "Senin s/d Jum'at"]),
        (WORKDAYS, ["Pzt-Cum", "周一至周五", "月〜金", "lun-ven", "weekdays", "工作日", "2ª a 6ª"]),
        (
            "Mon, Wed, Fri",
            ["MWF", "MoMiFr", "Mon-Wed-Fri", "Mondays, Wed & Fri", "L/X/V", "月水金"],
        ),
        (
            "Mon, Wed, Fri",
            ["mon wed fri", "星期一、星期三、星期五", "月曜日・水曜日・金曜日", "pn|śr|pt"],
        ),
        ("Tue, Thu", ["TTh", "Di, Do", "Tue and Thu", "Salı ve Perşembe", "martedì e giovedì"]),
        ("Mon+Thu, Tue+Fri", ["Mon+Thu, Tue+Fri", "Do + Mo oder Di + Fr"]),
        ("Mon, Sat, Sun", ["Sat-Mon", "not Tue-Fri"]),
        ("Mon, Tue, Thu, Fri", ["Mon-Fri except Wed", "weekdays, not Wednesday"]),
        ("1, 2, 3", ["1-3", "1,2,3", "Day 1, day 2, day 3", "1.0 2 03"]),
        ("", ["", "-", "any", "daily", "täglich"]),
        ("2026-03-03", ["2026-03-03", "3/3/26", "03.03.2026", "3 March 2026", "Mar 3rd, 2026"]),
        (
            "2026-03-04",
            ["4-Mar-26", "4. März 2026", "4 de marzo de 2026", "2026年3月4日(水)", "46085"],
        ),
        ("2026-03-04", ["20260304", "Wednesday, 4 March 2026", "Wed 04/03/2026", "03/04/2026"]),
        (
            "2026-03-04",
            ["2026-03-04T09:30:00+01:00", "4/3/2026 2:15 PM", "4 Mar", "4.3.", "3月4日"],
        ),
        ("2026-03-02, 2026-03-03", ["2026-03-02..2026-03-03", "2 Mar, 3 Mar", "2.3.2026-3.3.2026"]),
        ("Mon, 2026-03-02", ["Mon, 2026-03-02"]),
    ],
)
def test_days_are_read_as_people_write_them(meant, cells):
    read = {cell: days_text(DayReader([cell], Horizon.of(DATES)).read(cell)) for cell in cells}
    assert read == dict.fromkeys(cells, meant)


@pytest.mark.parametrize(("beside", "meant"), [("wo", "Mon"), ("je", "Tue")])
def test_a_short_name_goes_by_the_language_of_its_column(beside, meant):
    assert DayReader(["ma", beside]).read("ma") == {meant}


@pytest.mark.parametrize(
    ("header", "cell", "message"),
    [
        ("days", "Funday", "'Funday' is not a day: write a weekday such as Mon"),
        ("weekday", "Do", "'Do' could be Thursday or Sunday: write it in full"),
        ("days", "MTWTF", "'T' could be Tuesday or Thursday"),
        ("days", "Mon-", "'Mon-' is no range of days"),
        ("days", "0", "'0' is not a day"),
        ("days", "3-1", "'3-1' ends before it starts"),
        ("delivery_date", "31/02/2026", "'31/02/2026' is not a day"),
        ("days", "Tue 2026-03-02", "'Tue 2026-03-02' is no Tue"),
        ("days", "2 March", "'2 March' has no year"),
        ("days", "2026-03-02", "it names 2026-03-02, but the days planned are weekdays"),
        ("visits", "often", "'often' is not a number of visits"),
        ("visits", "0", "'0' is not a number of visits"),
        ("visits", "1.5", "'1.5' is not a number of visits"),
        ("spacing", "-1", "'-1' is not a number of days"),
    ],
)
def test_a_bad_cell_is_named_but_only_if_days_are_planned(read, refusal, header, cell, message):
    text = table(header, "", cell)
    assert f"s.csv, row 4, column '{header}': {message}" in refusal(text, days=WEEK)
    problem = read(text)
    assert (problem.extra_columns, problem.stops[1].extra) == ((header,), (cell,))
    assert problem.stops[1].timetable == (frozenset(), 1, 0)


@pytest.mark.parametrize(
    "headers",
    [
        "days;visits;spacing",
        "Delivery days;Visit frequency;Days between visits",
        "Liefertag;Anzahl Besuche;Mindestabstand",
        "Día de entrega;Frecuencia;Días entre visitas",
        "weekday;No. of visits;Min gap (days)",
        "訪問曜日;訪問回数;訪問間隔",
    ],
)
def test_headers_are_known(read, headers):
    problem = read(table(headers, "Mon-Wed;twice a week;2 days", "Fri;;", ";daily;"), days=WEEK)
    assert [stop.timetable for stop in problem.stops] == [
        ({"Mon", "Tue", "Wed"}, 2, 2),
        ({"Fri"}, 1, 0),
        (set(), None, 0),
    ]
    assert bool(problem.extra_columns) == (headers != "days;visits;spacing")


@pytest.mark.parametrize(
    ("headers", "cells", "choice"),
    [("vists", "2", "visits=vists"), ("days;Closed", "Mon-Fri;Tue, Wed", "closed_days=Closed")],
)
def test_a_column_that_may_be_meant_is_named(read, headers, cells, choice):
    (notice,) = read(table(headers, cells), days=WEEK).warnings
    assert f'--column "{choice}"' in notice


def test_the_date_of_an_order_is_not_its_day(read):
    text = table("Order date;Last visit;Wanted", "2026-03-02;2026-03-02;2026-03-05")
    problem = read(text, days=DATES)
    assert days_of(problem.stops) == ["2026-03-05"]
    assert problem.warnings == ("By its cells, column 'Wanted' was taken as days.",)
    assert days_of(read(text, days=DATES, column={"days": ""}).stops) == [""]


def test_a_date_that_reads_two_ways_is_mentioned(read):
    problem = read(table("days", "03/04/2026"), days=DATES)
    assert days_of(problem.stops) == ["2026-03-04"]
    assert "'03/04/2026' could be read two ways, and was taken as 4 March" in problem.warnings[0]


def test_ticks_and_closed_days(read):
    ticked = read(table("Mo;Di;Mi", "x;;x", ";x;"), days=WEEK)
    assert days_of(ticked.stops) == ["Mon, Wed", "Tue"]
    assert any("Several days are named in row 3" in text for text in ticked.warnings)
    closed = read(table("Open days;Closed on", "Mon-Wed;Tue", ";weekend", "daily;none"), days=WEEK)
    assert days_of(closed.stops) == ["Mon, Wed", WORKDAYS, ""]
    assert {stop.visits for stop in closed.stops} == {1}


@pytest.mark.parametrize("header", ["Not on", "No deliveries", "Nicht am", "Closed on"])
def test_a_negated_header_lists_the_days_that_will_not_do(read, header):
    text = table(header, "Mon", "Fri")
    assert days_of(read(text, days=WEEK).stops)[0] == "Tue, Wed, Thu, Fri, Sat, Sun"
    assert "--where" not in (told := " ".join(read(text).warnings)) and "will not do" in told


def test_a_frequency_is_counted_over_the_weeks(read):
    text = table("frequency", "weekly", "2x per week", "fortnightly", "3")
    problem = read(text, days="2026-03-02..2026-03-13")
    assert [stop.timetable[1:] for stop in problem.stops] == [(2, 7), (4, 3), (1, 0), (3, 0)]
    assert "'weekly' as 2 visits 7 days apart" in problem.warnings[-1]


def test_the_dates_of_windows_give_the_days(read):
    rows = "2026-03-02 08:00;2026-03-02 12:00", "2026-03-04 09:00;2026-03-05 10:00"
    problem = read(table("window_start;window_end", *rows), days=DATES)
    assert days_of(problem.stops) == ["2026-03-02", "2026-03-04, 2026-03-05"]
    assert [stop.windows for stop in problem.stops] == [((480, 720),), ((540, 600),)]


def test_a_stop_beyond_the_days_is_warned_of_until_it_is_mended(read):
    rows = "2026-03-09;", ";6", "2026-03-10;", "2026-03-03;"
    problem = read(table("days;visits", *rows), days=DATES)
    late, often = problem.warnings
    assert late.startswith("A, in row 3, cannot be served on these days: is for 2026-03-09")
    assert late.endswith("change either. See also row 5.")
    assert "row 4" in often and "ask for fewer" in often
    longer = replace(problem, horizon=Horizon.of("2026-03-02..2026-03-10"))
    assert not without_outdated_warnings(longer).warnings


@pytest.mark.parametrize(
    ("text", "topic", "days"),
    [
        (
            table("delivery_date", "4/3/2026", "2/3/2026", "3/3/2026"),
            "DAYS",
            "2026-03-02..2026-03-04",
        ),
        (table("Liefertag", "Do", "Mo"), "DAYS", "Mon,Thu"),
        (table("days;visits", "Mon, Sat;2", ";"), "DAYS", "Mon..Sat"),
        (table("Day", "1", "3"), "DAYS", "3"),
        (table("Mon;Tue", "x;", ";x"), "DAYS", "Mon..Fri"),
        (table("visits", "2", "1"), "VISITS", WEEK),
    ],
)
def test_one_day_has_a_notice_with_the_days_found(read, text, topic, days):
    (notice,) = (one := read(text)).warnings
    assert (notice.topic, notice.figures["days"]) == (Topic[f"SEVERAL_{topic}"], days)
    assert notice.doubt and f"--days {days}" in notice and "--" not in notice.plain
    assert Notice.parsed(str(notice)).figures["days"] == days
    week, later = read(text, days=days), with_days(one, ReadOptions(days=days))
    assert [stop.timetable for stop in later.stops] == [stop.timetable for stop in week.stops]
    assert any(stop.days or stop.visits != 1 for stop in week.stops)
    assert notice not in later.warnings


def test_options_come_from_lines_above_the_header(read):
    problem = read(
        "# days: Mon,Tue,Thu\n# even_days: yes\n# one_driver: yes\n" + table("name", "a")
    )
    assert (problem.horizon.text, problem.even_days, problem.one_driver) == ("Mon,Tue,Thu", 1, 1)
    assert not problem.warnings
    assert "only with --days" in read(table("name", "a"), even_days=True).warnings[0]


@pytest.mark.parametrize(
    ("given", "text"),
    [(5, "5"), ("mon-fri", WEEK), (datetime.date(2026, 3, 2), "2026-03-02"), (["Tue"], "Tue")],
)
def test_the_option_takes(given, text):
    assert ReadOptions(days=given).horizon.text == text


def test_a_fleet_has_working_days(read, refusal, beside):
    stops, fleet = table("name", "a"), beside("id,Working days,Day off\nv,Mon-Thu,Tue\nw,daily,\n")
    assert days_of(read(stops, fleet=fleet, days=WEEK).fleet) == ["Mon, Wed, Thu", ""]
    roster = read(stops, fleet=beside("id,Mon,Tue\nv,x,\nw,,\n"), days=WEEK).fleet
    assert (days_of(roster), roster[1].off) == (["Mon", ""], True)
    fleet = beside("id,days\nv,Someday\n")
    assert "c.csv, row 2, column 'days': 'Someday'" in refusal(stops, fleet=fleet, days=WEEK)
    assert days_of(read(stops, fleet=fleet).fleet) == [""]
    fleet = beside("id,days\nv,Mon\n")
    assert "c.csv, row 2, column 'days': it names Mon" in refusal(stops, fleet=fleet, days=3)


@pytest.mark.parametrize(
    "text",
    [
        table("Delivery day;Frequency;spacing", "Mon+Thu, Tue+Fri;;", "Mon-Wed;daily;2", ";2;"),
        "from;to;length;depot;days;visits\na;b;1;a;Mon-Wed;2\nb;a;2;;;\n",
    ],
)
def test_a_saved_week_reads_back(read, beside, tmp_path, text):
    fleet = beside("id,days\nv,Mon-Thu\nw,\n")
    problem = read(text, fleet=fleet, days="Mon,Tue,Wed,Thu,Sat", even_days=True, one_driver=True)
    problem = problem.with_rows(
        replace(row, days=()) if row.visits else row for row in problem.rows
    )
    again = read_problem(write_problem(problem, tmp_path / "saved.csv", ";", ",")[0])
    assert [row.timetable for row in again.stops] == [row.timetable for row in problem.stops]
    assert any(row.visits == 2 for row in again.stops) and not again.warnings
    assert days_of(again.fleet) == days_of(problem.fleet)
    assert (again.horizon, again.even_days, again.one_driver) == (problem.horizon, True, True)


@pytest.mark.parametrize(("days", "kept"), [(WEEK, Horizon.of(WEEK)), (DATES, None)])
def test_a_set_up_keeps_weekdays_but_not_dates(read, beside, tmp_path, days, kept):
    text, fleet = table("days", "Tue"), beside("id,days\nv,Mon-Thu\n")
    vrpstudio.write(read(text, fleet=fleet, days=days, one_driver=True), tmp_path / "p.vrpstudio")
    problem = read(text, setup=tmp_path / "p.vrpstudio")
    assert (problem.horizon, problem.one_driver) == (kept, True)
    assert days_of((*problem.stops, *problem.fleet)) == [
        "Tue" if kept else "",
        "Mon, Tue, Wed, Thu",
    ]


def test_the_demand_of_every_visit_is_set_against_every_working_day(read, beside):
    fleet = beside("id,capacity,days\nv,10,Mon-Thu\n")
    problem = read(table("demand;visits", "6;3", "2;", "9;6"), fleet=fleet, days=WEEK)
    facts = problem_json(problem)
    assert (facts["days"], facts["visits"], facts["demand"]) == (5, 4, [20])
    assert (facts["demand_to_capacity"], facts["fewest_vehicles"]) == ([0.5], 1)
    assert [left["id"] for left in facts["unservable"]] == ["C"]


def test_several_days_cannot_be_under_way(read):
    problem = read(table("name", "a"))
    with pytest.raises(InputError, match="Only one day can be under way"):
        vrpstudio.solve(problem, start=evaluate(problem, ()), now="10:00", days=2)
