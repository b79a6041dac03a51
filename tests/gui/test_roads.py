"""Choosing roads, and editing on them, in the window."""

import shutil
from functools import lru_cache
from threading import Event, current_thread, main_thread

import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QApplication

from tests.extracts import degrees
from tests.travel.test_server import eastward_table, free_port, serving
from vrpstudio.formats import ReadOptions
from vrpstudio.formats.project import read_project
from vrpstudio.gui.dialogs.comparing.dialog import CompareDialog
from vrpstudio.gui.dialogs.server import ServerDialog
from vrpstudio.gui.preferences import Preferences
from vrpstudio.gui.tasks import autosave, runner
from vrpstudio.gui.tasks.companions import DEPOTS
from vrpstudio.system import watch
from vrpstudio.travel import Globe, Roads
from vrpstudio.travel.roads import engine
from vrpstudio.travel.roads.engine import STREET_GRAPH
from vrpstudio.travel.roads.street_graph import StreetGraph

LEFT = Qt.MouseButton.LeftButton
SHOPS = {"A": (200, 0), "B": (800, 300), "C": (400, 800), "D": (0, 500)}
FAR_LON = degrees(20_000, 0)[0]


@pytest.fixture(autouse=True)
def prompt_notices(extract_cache, monkeypatch):
    monkeypatch.setattr(runner, "QUIET_SECONDS", 0.02)


@pytest.fixture
def gate(monkeypatch):
    """Extracts are measured without a child, and only while this is set."""
    gate, real, router = Event(), engine.RouterProcess.ask, lru_cache(StreetGraph)

    def ask(process, traffic, addresses, method, arguments):
        if process.name != STREET_GRAPH:
            return real(process, traffic, addresses, method, arguments)
        if method == "table":
            assert current_thread() is not main_thread()
            while not gate.wait(0.01):
                watch.check()
        return getattr(router(process.ways(), *traffic), method)(*arguments)

    gate.set()
    monkeypatch.setattr(engine.RouterProcess, "ask", ask)
    return gate


@pytest.fixture
def shops(planner):
    rows = ["id,kind,lon,lat,demand,capacity", "Yard,depot,{},{},,10".format(*degrees(0, 0))]
    rows += ["{},stop,{},{},3,".format(id, *degrees(*at)) for id, at in SHOPS.items()]
    path = planner.folder / "shops.csv"
    path.write_text("\n".join(rows))
    return path


@pytest.fixture
def straight(planner, shops, gate):
    planner.open(shops)
    return planner.document.problem


@pytest.fixture
def document(planner, shops, extract, gate):
    planner.window.begin(shops, ReadOptions(roads=str(shutil.copy(extract, planner.folder))))
    planner.rest()
    return planner.document


def choose(planner, text):
    menu = planner.window.commands.map_menu
    menu.popup(planner.window.pos())
    (action,) = (a for a in menu.actions() if a.text().replace("&", "").startswith(text))
    assert action.isEnabled()
    planner.click(menu, menu.actionGeometry(action).center())


def connect(planner, address):
    choose(planner, "Roads from your OSRM server")
    dialog = planner.dialog(ServerDialog)
    planner.type(dialog.address, "localhost", enter=False)
    assert not dialog.go.isEnabled()
    planner.type(dialog.address, address)


def cancel(planner):
    planner.until(lambda: "…" in planner.window.banner.text)
    planner.qtbot.wait(1)
    planner.click_button("Cancel", planner.window.banner)
    planner.rest()


def travel(planner):
    row = planner.panels.job.travel
    return row.button.text(), row.detail.text()


def test_each_change_of_travel_is_one_edit(planner, straight, extract):
    document = planner.document
    planner.solve()
    crow = document.plan.value
    assert travel(planner) == ("Straight lines", "")
    choose(planner, "Roads from a map file")
    planner.name_file(extract)
    planner.rest()
    assert travel(planner) == ("Roads, by car", f"town.osm.pbf, measured by {STREET_GRAPH}")
    assert document.plan.value > crow
    choose(planner, "By bicycle")
    planner.rest()
    assert travel(planner)[0] == "Roads, by bicycle"
    choose(planner, "Straight lines")
    assert document.problem.travel == Globe() and not document.problem.warnings
    for _ in range(3):
        planner.press("Ctrl+Z")
    assert document.problem is straight and planner.window.travel.straight.isChecked()


def test_a_dropped_map_needs_stops_in_degrees(planner, shops, extract, gate):
    def drop():
        data = QMimeData()
        data.setUrls([QUrl.fromLocalFile(extract)])
        rest = Qt.DropAction.CopyAction, data, LEFT, Qt.KeyboardModifier.NoModifier
        planner.window.dropEvent(QDropEvent(QPointF(), *rest))
        planner.rest()
        return planner.window.banner.text

    assert "Open your stops first" in drop()
    planner.open(planner.customers())
    assert "these stops have x and y" in drop()
    planner.open(shops)
    assert not drop() and travel(planner)[0] == "Roads, by car"


def test_a_truncated_map_changes_nothing(planner, straight, extract):
    (cut := planner.folder / "cut.osm.pbf").write_bytes(extract.read_bytes()[:-40])
    planner.open(cut)
    assert "cut.osm.pbf is cut short or damaged" in planner.window.banner.text
    assert planner.document.problem is straight and not planner.window.travel.extract.isChecked()


def test_preparing_and_opening_can_be_cancelled(planner, straight, shops, extract, gate):
    gate.clear()
    planner.window.files.open(extract)
    cancel(planner)
    assert "Cancelled while preparing the roads" in planner.window.banner.text
    planner.window.begin(shops, ReadOptions(roads=str(extract)))
    cancel(planner)
    assert "Cancelled while opening the file" in planner.window.banner.text
    assert planner.document.problem is straight


def test_an_edit_made_while_preparing_is_kept(planner, straight, extract, gate):
    gate.clear()
    planner.window.files.open(extract)
    planner.until(lambda: "…" in planner.window.banner.text)
    planner.type_in_cell("A", "demand", 7)
    gate.set()
    planner.rest()
    assert planner.document.problem.roads and planner.document.problem.place("A").amount() == 7


def test_a_dead_or_slow_server_changes_nothing(planner, straight):
    connect(planner, dead := f"http://127.0.0.1:{free_port()}")
    planner.rest()
    assert dead in planner.window.banner.text
    over = Event()
    with serving(lambda _: over.wait(30)) as (address, asked):
        connect(planner, address)
        planner.until(lambda: asked)
        cancel(planner)
        over.set()
    assert "Cancelled" in planner.window.banner.text and planner.document.problem is straight


def test_a_project_contacts_its_server_only_once_agreed(planner, straight):
    path = planner.folder / "served.vrpstudio"
    with serving(eastward_table) as (address, asked):
        connect(planner, address)
        planner.rest()
        planner.save(path)
        asked.clear()
        planner.open(path)
        planner.type_in_cell("A", "lon", degrees(300, 0)[0])
        planner.rest()
        assert "connect to it first" in planner.window.banner.text and not asked
        planner.click_button("Connect…")
        planner.click(planner.dialog(ServerDialog).go)
        planner.rest()
        assert asked and not planner.window.banner.text


def test_a_project_whose_map_has_gone_solves_and_offers_to_find_it(planner, document, extract):
    planner.save(path := planner.folder / "shops.vrpstudio")
    (planner.folder / extract.name).unlink()
    planner.open(path)
    planner.solve()
    assert document.plan.feasible and "The map is no longer at" in planner.window.banner.text
    planner.click_button("Find the map…")
    planner.name_file(extract)
    planner.rest()
    assert document.problem.travel.source == str(extract) and not planner.window.banner.text


def test_edits_wait_in_order_while_the_window_goes_on(planner, document, gate):
    before, (lon, lat) = document.problem, degrees(600, 600)
    gate.clear()
    for field, value in ("lon", lon), ("lat", lat), ("demand", 5):
        planner.type_in_cell("A", field, value)
    for _ in range(2):
        planner.click(planner.panels.editor.page.add_button)
    assert document.problem is before and document.unsaved
    planner.press("Ctrl+S")
    planner.name_file(path := planner.folder / "shops.vrpstudio")
    gate.set()
    planner.rest()
    moved = document.problem.place("A")
    assert (moved.x, moved.y, moved.amount()) == (lon, lat, 5)
    assert document.history.count() == 5 and document.selection.places == {"2"}
    assert read_project(path).problem.stops == document.problem.stops


def test_undo_and_cancel_take_back_edits_that_wait(planner, document, gate):
    before = document.problem
    gate.clear()
    planner.drag("B")
    assert planner.window.commands.undo.text().endswith("move B")
    planner.press("Ctrl+Z")
    planner.rest()
    assert document.latest is before and not planner.window.commands.undo.isEnabled()
    planner.drag("B")
    planner.type_in_cell("A", "demand", 5)
    cancel(planner)
    assert "Not done: move B, and 1 edit after it" in planner.window.banner.text
    assert document.latest is before


def test_a_search_waits_for_pasted_stops_and_takes_up_a_move(planner, document, gate):
    spots = (degrees(at * 137 % 800, at * 61 % 800) for at in range(150))
    rows = (f"P{at}\t{lon}\t{lat}\t1" for at, (lon, lat) in enumerate(spots))
    QApplication.clipboard().setText("\n".join(["id\tlon\tlat\tdemand", *rows]))
    gate.clear()
    planner.panels.editor.reveal("A", "id")
    planner.press("Ctrl+V")
    planner.start_solving()
    gate.set()
    planner.until(lambda: document.is_previewing)
    assert len(document.plan.problem.stops) == 154 and len(document.selection.places) == 150
    planner.type_in_cell("A", "lon", lon := degrees(333, 0)[0])
    planner.until(lambda: document.is_previewing and document.problem.place("A").x == lon)
    planner.window.commands.stop.trigger()
    planner.rest()
    assert not document.plan.unserved


def test_a_depot_far_from_any_road_is_refused(planner, document):
    before = document.problem
    planner.type_in_cell("Yard", "lon", FAR_LON)
    planner.rest()
    assert "km from the nearest road" in planner.window.banner.text and document.latest is before


def test_a_stop_far_from_any_road_leads_to_its_position(planner, document):
    planner.solve()
    planner.type_in_cell("B", "lon", FAR_LON)
    for step in planner.rest, planner.solve:  # on its route, and then unserved
        step()
        problems, table = planner.panels.problems, planner.panels.editor.page.table
        assert "km from the nearest road" in problems.texts[0]
        table.go_to(0, 0)
        planner.turn_to(problems)
        planner.click_row(problems.view, 0)
        at = table.currentIndex()
        assert (table.cells.row_at(at.row()).id, table.cells.columns[at.column()].field) == (
            "B",
            "lat",
        )


def test_a_companion_file_keeps_the_roads(planner, document):
    travel, path = document.problem.travel, planner.folder / "depots.csv"
    path.write_text("id,lon,lat\nNorth,{},{}\n".format(*degrees(800, 800)))
    planner.window.files.load(DEPOTS)
    planner.name_file(path)
    planner.rest()
    assert document.problem.travel is travel and "North" in document.problem.index


def test_snapshots_and_comparing_work_on_roads(planner, document):
    planner.solve()
    first = document.plan
    planner.press("Ctrl+T")
    snapshots = planner.window.what_if.snapshots
    planner.type(snapshots.name, "By road")
    choose(planner, "Straight lines")
    cell = snapshots.table.visualItemRect(snapshots.table.item(0, 1))
    planner.click(snapshots.table.viewport(), cell.center())
    planner.click_button("Return to it", snapshots)
    assert document.plan.value == first.value and travel(planner)[0] == "Roads, by car"
    snapshots.close()
    planner.window.what_if.methods.trigger()
    dialog = planner.dialog(CompareDialog)
    planner.type(dialog.choices.seeds, 1)
    planner.type(dialog.choices.time, planner.window.locale().toString(0.2))
    planner.click_button("Run", dialog)
    planner.rest()
    planner.click_row(dialog.table, 0)
    assert dialog.map.plan.value == pytest.approx(first.value)


def test_autosaved_work_comes_back_on_its_roads(planner, document, monkeypatch):
    monkeypatch.setattr(autosave, "AFTER_AN_EDIT", 20)
    planner.drag("B")
    folder = Preferences().recovery_folder
    planner.until(lambda: list(folder.glob("*/work.vrpstudio")))
    stops, (copy,) = document.problem.stops, folder.glob("*/work.vrpstudio")
    shutil.copytree(copy.parent, folder / "crashed")
    planner.press("Ctrl+Z")
    planner.window.begin()
    planner.rest()
    planner.click_button("Recover")
    planner.rest()
    assert document.problem.stops == stops and isinstance(document.problem.travel, Roads)
    planner.drag("C")
    planner.rest()
    assert document.history.undoText() == "move C"
