"""The window names no flag. Where the command line would, a button does the same."""

import re
from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from tests.extracts import degrees, town
from tests.formats.test_day_tables import COURIER
from vrpstudio import InputError
from vrpstudio.formats import ReadOptions, read_problem
from vrpstudio.formats.project import Project, write_project
from vrpstudio.gui.dialogs.importing.dialog import ImportDialog
from vrpstudio.gui.dialogs.server import ServerDialog
from vrpstudio.gui.panels.findings import findings
from vrpstudio.gui.tasks.companions import COLUMNS, DEPOTS, FLEET
from vrpstudio.gui.widgets.value_dialog import ValueDialog
from vrpstudio.model import Objective
from vrpstudio.model.notices import Remedy

FLAG = re.compile(r"--[a-z]")
PLANE = "id,kind,x,y\nD,depot,0,0\nA,stop,100,200\n"
GLOBE = "id,kind,lat,lon\n" + "".join(
    "{0},{1},{3},{2}\n".format(*row, *degrees(east, 0))
    for *row, east in (("D", "depot", 0), ("A", "stop", 400))
)
STREETS = "from,to,length\nA,B,1\nB,C,2\n"


def with_columns(table, headers, *cells):
    rows = zip(table.splitlines(), (headers, *cells), strict=True)
    return "".join(f"{row},{more}\n" for row, more in rows)


# Each file, and the button that the window offers for it.
FAULTY = {
    "amounts": (with_columns(PLANE, "zorb", "", "7"), "Use it as a load…"),
    "degrees": (
        "id,kind,x,y\nD,depot,15.6012,48.4101\nA,stop,15.6123,48.4155\n",
        "Look at the columns…",
    ),
    "several": (with_columns(PLANE, "zorb,Frozen", ",", "7,yes"), "Look at the columns…"),
    "near miss": (with_columns(PLANE, "demnad", "", "much"), "Choose its role…"),
    "unfit": (with_columns(PLANE, "Setup", "", "shelves"), "Use it anyway…"),
    "pairs": (COURIER, "Plan only the deliveries…"),
    "speed": (with_columns(STREETS, "window_end", "9:00", "9:30"), "Set the speed…"),
    "waits": (f"# waits_from: 8:00\n{PLANE}", "Plan for least waiting"),
    "server": (f"# roads: http://localhost:5000\n{GLOBE}", "Connect…"),
    "lost map": (f"# roads: lost.osm.pbf\n{GLOBE}", "Find the map…"),
    "profile": (f"# profile: bicycle\n{GLOBE}", "Choose a map…"),
    "roads in a plane": (f"# roads: town.osm.pbf\n{PLANE}", "Look at the columns…"),
    "streets on roads": (f"# roads: town.osm.pbf\n{STREETS}", None),
    "one column": ("zorb\nA\nB\n", "Look at the columns…"),
    "no length": ("from,to,required,zorb\nA,B,yes,1\nB,C,yes,2\n", None),
    "lone axis": ("id,address,lat\nA,High Street 1,48.4\n", None),
    "stray remark": (
        with_columns(f"{STREETS}C,D,1\n", "Priority", "high", "low", "ask"),
        None,
    ),
    "pickup units": (
        with_columns(PLANE, "Demand (kg),Pickup (m3)", ",", "1,2"),
        "Leave them unread…",
    ),
    "capacity units": (
        with_columns(PLANE, "Demand (kg),Capacity (m3)", ",9", "1,9"),
        "Set the capacity…",
    ),
    "joined twice": (f"# join: twice.csv\n{PLANE}", None),
    "joined benchmark": (
        "# join: twice.csv\nNAME: a\nTYPE: TSP\nDIMENSION: 2\nEDGE_WEIGHT_TYPE: EUC_2D\n"
        "NODE_COORD_SECTION\n1 0 0\n2 1 1\nEOF\n",
        None,
    ),
}


@pytest.fixture
def write(tmp_path, monkeypatch):
    monkeypatch.setattr("vrpstudio.system.cache.cache_root", lambda: tmp_path / "cache")

    def write(text, name="m.csv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    town().write(tmp_path / "town.osm.pbf")
    write("id,demand\nA,1\nA,2\n", "twice.csv")
    return write


def on_the_command_line(path, **options):
    try:
        return " ".join(read_problem(path, ReadOptions(**options)).warnings)
    except InputError as error:
        return str(error)


def notes_in(dialog):
    return [dialog.notes.item(at).text() for at in range(dialog.notes.count())]


def said(planner):
    problem = planner.document.problem
    listed = findings(problem, None) if problem else ()
    return "\n".join([planner.window.banner.text, *(finding.text for finding in listed)])


def buttons(planner):
    rows = planner.window.banner.notices.values()
    return [action.text() for row in rows for action in row.message.actions]


def press(planner, text):
    planner.click(planner.window.banner.all_button)
    planner.click_button(text, planner.window.banner.sheet)


def accept_import(planner):
    planner.click(planner.dialog(ImportDialog).ok)
    planner.rest()
    return planner.document.problem


def notes_before_cancelling(planner):
    planner.until(lambda: planner.window.tasks.idle or planner.shown(ImportDialog))
    notes = []
    for dialog in planner.shown(ImportDialog):
        notes += notes_in(dialog)
        dialog.reject()
    planner.rest()
    return notes


def test_no_remedy_names_a_flag_in_the_window():
    assert [remedy for remedy in Remedy if FLAG.search(remedy.plain)] == []


@pytest.mark.parametrize("case", FAULTY)
def test_a_faulty_file_gets_a_button_and_no_flag(planner, write, case):
    text, button = FAULTY[case]
    path = write(text)
    assert FLAG.search(on_the_command_line(path))
    planner.open(path)
    shown = [said(planner)]
    assert button is None or button in buttons(planner)
    planner.window.files.open(path, look=True)
    shown += notes_before_cancelling(planner)
    assert any(shown) and not FLAG.search("\n".join([*shown, said(planner)]))


@pytest.mark.parametrize(
    ("companion", "text"),
    [
        (COLUMNS, "id,demand\nA,1\nA,2\n"),
        (FLEET, "id,capacity,home address\nvan,5,High Street 1\n"),
        (DEPOTS, "id,address,lat,lon\nE,High Street 1,,\n"),
    ],
)
def test_a_companion_file_gets_no_flag(planner, write, companion, text):
    stops, other = write(GLOBE), write(text, "other.csv")
    planner.open(stops)
    planner.window.files.load(companion)
    planner.name_file(other)
    shown = "\n".join([*notes_before_cancelling(planner), said(planner)])
    assert shown.strip() and not FLAG.search(shown)


def test_a_driver_s_home_is_found_by_its_address_once_a_map_is_chosen(planner, write, tmp_path):
    def load_vans():
        planner.window.files.load(FLEET)
        planner.name_file(write("id,capacity,home address\nvan,5,High Street\n", "vans.csv"))
        planner.rest()

    planner.open(write(GLOBE))
    load_vans()
    planner.click_button("Choose a map…")
    planner.name_file(tmp_path / "town.osm.pbf")
    planner.until(lambda: planner.document.problem.roads)
    load_vans()
    planner.until(lambda: planner.document.problem.fleet[0].id == "van")
    assert planner.document.problem.depots[-1].address == "High Street"
    assert "error" not in planner.window.banner.notices


@pytest.mark.parametrize("case", ["amounts", "degrees", "unfit", "pairs", "speed", "waits"])
def test_a_notice_that_a_project_kept_as_text_has_no_flag(planner, write, tmp_path, case):
    problem = read_problem(write(FAULTY[case][0]))
    as_text = replace(problem, warnings=tuple(map(str, problem.warnings)))
    write_project(Project(as_text), tmp_path / "day.vrpstudio")
    planner.open(tmp_path / "day.vrpstudio")
    assert planner.document.problem.warnings == problem.warnings
    assert "When it was read" in said(planner) and not FLAG.search(said(planner))
    assert (FAULTY[case][1] in buttons(planner)) == (case in ("speed", "waits"))


def test_unused_amounts_become_a_load_in_the_dialog_which_keeps_its_earlier_choices(planner, write):
    rows = with_columns(f"{PLANE}B,stop,oops,1\n", "zorb", "", "7", "8")
    planner.window.files.open(write(rows))
    dialog = planner.dialog(ImportDialog)
    planner.click(dialog.leave_out)
    planner.until(dialog.ok.isEnabled)
    accept_import(planner)
    press(planner, "Use it as a load…")
    dialog = planner.dialog(ImportDialog)
    assert dialog.focusWidget() is dialog.preview.roles.boxes[4]
    assert dialog.focusWidget().currentData() == "demand"
    planner.click(dialog.ok)
    planner.answer("Discard")
    planner.rest()
    assert [stop.demand for stop in planner.document.problem.stops] == [(7,)]
    assert buttons(planner) == ["Set the capacity"]


def test_the_dialog_scrolls_to_a_column_of_times(planner, write):
    others = ",".join(f"remark {letter}" for letter in "abcdefghijklmn")
    planner.open(write(with_columns(PLANE, f"{others},zorb", "," * 14, "text," * 14 + "9:30")))
    press(planner, "Choose its role…")
    preview = planner.dialog(ImportDialog).preview
    planner.until(lambda: preview.roles.rect().contains(preview.roles.boxes[-1].geometry()))
    accept_import(planner)


def test_pairs_can_be_read_as_deliveries_alone(planner, write):
    planner.open(write(COURIER))
    assert planner.document.problem.pairs
    press(planner, "Plan only the deliveries…")
    assert not accept_import(planner).pairs


def test_the_capacity_is_typed_where_the_button_leads_and_its_notice_goes(planner, write):
    planner.open(write(with_columns(PLANE, "demand", "", "7")))
    planner.press("Ctrl+0")
    planner.click_button("Set the capacity")
    planner.rest()
    planner.type(QApplication.focusWidget(), 20)
    assert planner.document.problem.fleet[0].capacity == (20,)
    assert not planner.window.banner.notices


def test_a_speed_is_asked_for_and_can_be_undone(planner, write):
    path = write(FAULTY["speed"][0])
    planner.open(path)
    press(planner, "Set the speed…")
    planner.type(planner.dialog(ValueDialog).box, 12)
    planner.rest()
    assert planner.document.problem.travel == read_problem(path, ReadOptions(speed=12)).travel
    assert "No speed" not in said(planner)
    planner.document.undo()
    assert "Set the speed…" in buttons(planner)


def test_the_objective_can_follow_the_file_s_time_for_waits(planner, write):
    planner.open(write(FAULTY["waits"][0]))
    press(planner, "Plan for least waiting")
    planner.rest()
    assert planner.document.problem.objective == Objective.WAITING and not buttons(planner)


def test_a_table_of_streets_opens_once_its_length_is_named(planner, write):
    planner.window.files.open(write(FAULTY["no length"][0]))
    dialog = planner.dialog(ImportDialog)
    planner.qtbot.keyClicks(dialog.preview.roles.boxes[-1], "Le")
    planner.until(dialog.ok.isEnabled)
    assert [street.length for street in accept_import(planner).stops] == [1, 2]


def test_a_table_of_streets_opens_without_its_column_of_remarks(planner, write):
    planner.window.files.open(write(FAULTY["stray remark"][0]))
    dialog = planner.dialog(ImportDialog)
    planner.qtbot.keyClick(dialog.preview.roles.boxes[-1], Qt.Key.Key_Home)
    planner.until(dialog.ok.isEnabled)
    assert accept_import(planner).extra_columns == ("Priority",)


def test_a_file_whose_map_is_lost_opens_once_it_is_found(planner, write, tmp_path):
    planner.open(write(FAULTY["lost map"][0]))
    planner.click_button("Find the map…")
    planner.name_file(tmp_path / "town.osm.pbf")
    planner.until(lambda: planner.document.problem)
    assert planner.document.problem.roads.name == "town.osm.pbf"


def test_a_file_s_server_is_only_offered(planner, write):
    planner.open(write(FAULTY["server"][0]))
    planner.click_button("Connect…")
    dialog = planner.dialog(ServerDialog)
    assert dialog.address.text() == "http://localhost:5000"
    dialog.reject()
    planner.rest()
    assert planner.document.problem is None


def test_an_offer_does_not_hide_what_was_just_done(planner, write):
    planner.open(write(with_columns(PLANE, "demand", "", "7")))
    planner.document.requests.reported.emit("Saved.")
    assert planner.window.banner.status.isVisible()


def test_an_error_offers_the_answers_only_to_the_question_that_caused_it(planner, write):
    planner.open(planner.customers(depot=False))
    banner = planner.window.banner
    planner.open(write("", "empty.csv"))
    assert banner.answers("depot") and banner.notices["error"].message.actions == ()
    planner.solve()
    assert banner.answers("error") == banner.answers("depot")


def test_a_file_s_name_is_spelt_as_it_is(planner, write):
    write("id,zorb\nA,x\nZ,y\n", "more.csv")
    planner.open(write(f"# join: more.csv\n{PLANE}"))
    assert "more.csv" in planner.window.banner.text and "More.csv" not in said(planner)
    write("id\n", "none.csv")
    planner.window.files.open(write(f"# depots: none.csv\n{PLANE}"), look=True)
    dialog = planner.dialog(ImportDialog)
    assert notes_in(dialog)[0].startswith("none.csv: ")
    dialog.reject()
    planner.rest()
