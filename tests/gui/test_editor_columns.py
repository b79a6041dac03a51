"""Which columns a table shows, under which headers, and how wide."""

import re
from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication

import vrpstudio
from tests.gui.editor_planner import CTRL, SHOPS, Key, Planner, many
from vrpstudio.gui.dialogs.importing.kinds import STOP_ROLES
from vrpstudio.gui.tables.blocks import BulkDialog
from vrpstudio.gui.tables.delegate import PADDING, SWATCH
from vrpstudio.gui.widgets.cards import place_card
from vrpstudio.gui.widgets.theme import LIGHT
from vrpstudio.model import Itinerary, Vehicle, evaluate
from vrpstudio.system.paths import INSTANCES

ORDERS = """\
Nr;Kunde;Typ;lat;lon;Gewicht kg;Zeitfenster;Standzeit (h);Prio;Tour;Konto;Konto;Leer;Hinweis;Telefon
0;Hof;Lager;48.4;15.6;;;;;;;;;;
1;Huber;;48.41;15.61;120;8:00-12:00;0,25;hoch;A;77;7;;<b>hinten</b>;02732 123
2;Post;;48.42;15.62;1300;9:00-11:00;0,5;;B;78;8;;;
"""
DRIVERS = replace(SHOPS, fleet=(Vehicle("van", count=3), Vehicle("=Anna Maria Huber", count=1)))


@pytest.fixture
def planner(qtbot):
    return Planner(qtbot)


@pytest.fixture
def orders(planner, tmp_path):
    (tmp_path / "orders.csv").write_text(ORDERS, "utf-8")
    planner.document.open(vrpstudio.read(tmp_path / "orders.csv"))
    return planner


def heading(planner, field, role=Qt.ItemDataRole.DisplayRole):
    return planner.cells.headerData(planner.cells.column_of(field), Qt.Orientation.Horizontal, role)


def card_names(problem, stop):
    return re.findall(r'10px">(.*?)</td>', place_card(problem, None, stop, LIGHT))


def driven(problem, *routes):
    return evaluate(problem, [Itinerary(ids, vehicle, "W", n) for vehicle, n, ids in routes])


def fits(planner, field):
    """By every row's text."""
    widest = max(map(planner.table.fontMetrics().horizontalAdvance, planner.shown(field)))
    room = planner.table.columnWidth(planner.cells.column_of(field)) - 2 * PADDING
    return widest <= room - (SWATCH + PADDING) * (field == "route")


def test_the_headers_are_the_files_and_say_what_they_were_read_as(orders):
    assert [heading(orders, field) for field in orders.fields] == [
        *("Nr", "Kunde", "Gewicht kg", "Earliest", "Latest", "Service (min)", "Prio"),
        *("Latitude", "Longitude", "Tour", "Konto", "Konto (2)", "Hinweis", "Telefon"),
    ]
    tip = Qt.ItemDataRole.ToolTipRole
    assert "Read as Demand" in heading(orders, "demand", tip)
    assert "Zeitfenster" in heading(orders, "window_end", tip)
    assert "Standzeit (h)" in heading(orders, "service", tip)


def test_rows_copied_under_the_files_headers_paste_back(orders):
    problem = orders.document.problem
    orders.document.adopt(orders.plan(["1", "2"]))
    orders.click(0, "id")
    orders.press(Key.Key_A, CTRL)
    orders.pick("Copy rows with headers")
    orders.document.open(replace(problem, stops=[replace(s, demand=0) for s in problem.stops]))
    orders.click(0, "id")
    orders.press(Key.Key_V, CTRL)
    assert orders.document.problem == problem
    orders.paste("ID\tDemand\n2\t5")
    assert orders.shown("demand") == ["120", "5"]


def test_a_card_begins_with_the_phone_and_notes_and_uses_the_tables_names(orders):
    problem = orders.document.problem
    assert card_names(problem, problem.stops[0]) == [
        *("Telefon", "Hinweis", "Gewicht kg", "Prio", "Service", "Earliest", "Latest"),
        *("Position", "Tour", "Konto", "Konto"),
    ]
    assert "&lt;b&gt;hinten" in place_card(problem, None, problem.stops[0], LIGHT)


def test_a_field_has_one_name_in_the_table_the_cards_and_the_dialogs(planner):
    planner.document.open(problem := vrpstudio.read(INSTANCES / "wholesaler-120.csv"))
    names = {c.field: c.header.removesuffix(" (min)") for c in planner.cells.described}
    assert {f: STOP_ROLES[f] for f in names if f in STOP_ROLES}.items() <= names.items()
    on_cards = {name for stop in problem.stops for name in card_names(problem, stop)}
    assert on_cards - {*names.values()} == {"Position", "Goes to", "Comes from"}
    dialog = BulkDialog(planner.cells, [], "release", planner.page)
    assert dialog.column.currentText() == names["release"]


def test_route_and_arrival_are_in_sight_on_a_real_day(planner):
    planner.document.open(problem := vrpstudio.read(INSTANCES / "wholesaler-120.csv"))
    route = Itinerary(("S4101",), "Hillside van", "Hillside van home")
    planner.document.adopt(evaluate(problem, [route]))
    planner.table.setFixedWidth(580)
    assert planner.fields[:4] == ["id", "name", "route", "arrival"]
    assert planner.table.columnViewportPosition(4) <= planner.table.viewport().width()
    assert fits(planner, "route") and fits(planner, "arrival")


def test_an_empty_column_is_hidden_even_if_its_partner_is_filled(planner):
    stops = [replace(stop, name="", window_end=90, extra=()) for stop in SHOPS.stops]
    planner.document.open(replace(SHOPS, stops=stops))
    assert planner.fields == ["id", "demand", "window_end", "x", "y"]
    for name in "Earliest", "Note":
        planner.add_column(name)
    planner.page.reveal("C2", "name")
    assert planner.cell == ("C2", "name")
    assert planner.fields == [
        "id",
        "name",
        "demand",
        "window_start",
        "window_end",
        *"xy",
        "extra 0",
    ]


def test_a_column_stays_when_its_last_value_is_cleared(planner):
    planner.click(0, "extra 0")
    for key in Key.Key_F2, Key.Key_Backspace, Key.Key_Return:
        planner.press(key)
    assert planner.shown("extra 0") == ["", "", ""]
    planner.add_column("Hide unused columns")
    assert "extra 0" not in planner.fields and "Note" in planner.cells.hidden_rules


def test_the_longest_number_fits_whichever_row_gets_it(planner):
    problem = many(1000)
    stops = list(problem.stops)
    stops[777] = replace(stops[777], demand=123456.789)
    planner.document.open(replace(problem, stops=stops))
    assert fits(planner, "demand")
    planner.document.store("edit", {"501": replace(stops[501], demand=98765432.1234, x=1e9)})
    assert fits(planner, "demand") and fits(planner, "x")
    planner.table.header.resizeSection(planner.cells.column_of("demand"), 40)
    assert fits(planner, "demand")


def test_windows_still_fit_once_they_are_clock_times(planner):
    windows = [(at, at + 1) for at in range(2, 9, 2)]
    stop = replace(SHOPS.stops[2], window_end=1, further_windows=windows)
    planner.document.open(replace(SHOPS, stops=(*SHOPS.stops[:2], stop)))
    planner.enter(0, "window_end", "9:00")
    assert planner.shown("further_windows")[2].startswith("00:02") and fits(
        planner, "further_windows"
    )


def test_routes_and_arrivals_fit_while_a_solve_runs(planner):
    far = replace(SHOPS.stops[0], x=123456789.1, service=1)
    planner.document.open(problem := replace(DRIVERS, stops=(far, *SHOPS.stops[1:])))
    planner.document.preview(driven(problem, ("van", 1, ("C2",))))
    planner.document.preview(driven(problem, ("=Anna Maria Huber", 1, ("C10", "C2"))))
    assert fits(planner, "route") and fits(planner, "arrival")


@pytest.mark.parametrize(("phrase", "vehicle"), [("Van 3", "van"), ("=anna maria huber", None)])
def test_a_filter_by_a_routes_name_follows_the_plan(planner, phrase, vehicle):
    stops = (replace(SHOPS.stops[0], name="3 vans"), *SHOPS.stops[1:])
    planner.document.open(problem := replace(DRIVERS, stops=stops))
    planner.page.filter.setText(phrase)
    assert planner.shown("id") == []
    for id in "C2", "C1":
        planner.document.adopt(driven(problem, (vehicle or problem.fleet[1].id, 3, (id,))))
        assert planner.shown("id") == [id]


def test_a_routes_name_is_copied_as_text_and_may_be_pasted_back(planner):
    planner.document.open(DRIVERS)
    planner.document.adopt(driven(DRIVERS, ("=Anna Maria Huber", 1, ("C10",))))
    planner.click(0, "name")
    planner.click(0, "demand", Qt.KeyboardModifier.ShiftModifier)
    planner.press(Key.Key_C, CTRL)
    assert QGuiApplication.clipboard().text() == "Mill Bakery\t'=Anna Maria Huber\t9"
    planner.click(1, "name")
    planner.press(Key.Key_V, CTRL)
    assert planner.shown("demand") == ["9", "9", "100"]
    planner.paste("Forge\tring first")
    assert "routes come from solving" in planner.page.notice.text()


def test_typing_along_a_row_passes_over_the_plans_columns(planner):
    planner.document.adopt(planner.plan(["C10"]))
    planner.click(0, "name")
    for text in "Forge", "7":
        planner.type(text)
        planner.press(Key.Key_Tab)
    assert planner.document.problem.stops[0] == replace(SHOPS.stops[0], name="Forge", demand=7)
