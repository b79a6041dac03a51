"""Getting routes to some or each of the drivers, from the window."""

import threading

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QFileDialog, QMenu

from tests.dispatch.test_under_way import without_the_second_route
from tests.formats.test_driver_files import fleet_of, names_in
from tests.gui.test_accessibility import nameless
from vrpstudio.formats import exports
from vrpstudio.formats.dispatch.qr import route_codes
from vrpstudio.formats.reports.styles import PLAIN
from vrpstudio.gui.dialogs import export_each
from vrpstudio.gui.dialogs.export import Affected, ExportDialog
from vrpstudio.gui.dialogs.send import SendDialog
from vrpstudio.gui.selection import Selection
from vrpstudio.gui.widgets.theme import apply_theme
from vrpstudio.gui.work import Work


@pytest.fixture
def planner(planner):
    plan = fleet_of("van", "lorry", "<b>bike", stops_each=6)
    planner.document.resume(Work(plan.problem, plan), planner.folder / "day.csv")
    planner.rest()
    return planner


@pytest.fixture
def out(planner):
    (folder := planner.folder / "out").mkdir()
    return folder


def dialog_at(planner, format, only=None):
    if only:
        planner.window.files.export(only)
    else:
        planner.press("Ctrl+E")
    choose(planner, dialog := planner.dialog(ExportDialog), format)
    return dialog


def choose(planner, dialog, format):
    (item,) = dialog.formats.findItems(f" {format.title} (", Qt.MatchFlag.MatchStartsWith)
    planner.click_row(dialog.formats, dialog.formats.row(item))


def export_to(planner, dialog, path):
    planner.click(dialog.go)
    planner.name_file(path)


def test_ticked_drivers_get_a_file_each(planner, out):
    dialog = dialog_at(planner, exports.PAGE)
    planner.qtbot.keyClicks(dialog.options.who, "T")
    assert not dialog.go.isEnabled()
    planner.qtbot.wait(1)
    for row in 0, 2:
        planner.click_row(dialog.options.drivers, row)
    export_to(planner, dialog, out)
    planner.rest()
    assert names_in(out) == ["day-b bike.html", "day-van.html"]


def test_options_show_only_where_they_matter_and_are_remembered(planner, out):
    options = (dialog := dialog_at(planner, exports.GPX)).options
    widgets = options.gpx_points, options.slot, options.navigator, options.who
    assert [widget.isVisible() for widget in widgets] == [True, False, False, True]
    planner.type(options.gpx_points, "5", enter=False)
    planner.qtbot.keyClick(options.apart, Qt.Key.Key_Space)
    choose(planner, dialog, exports.VRPLIB)
    assert not any(widget.isVisible() for widget in widgets)
    choose(planner, dialog, exports.GPX)
    export_to(planner, dialog, out)
    planner.rest()
    assert "van 2/2" in (out / "day-van.gpx").read_text("utf-8")
    options = (dialog := dialog_at(planner, exports.GPX)).options
    assert (options.choices.gpx_points, options.per_driver) == (5, True)
    dialog.reject()


def test_files_are_replaced_only_if_the_planner_agrees(planner, out):
    (old := out / "day-van.txt").write_text("old")
    export_to(planner, dialog_at(planner, exports.MESSAGE), out)
    assert "day-van.txt" in planner.answer("Cancel")
    planner.rest()
    assert (names_in(out), old.read_text()) == ([old.name], "old")
    export_to(planner, dialog_at(planner, exports.MESSAGE), out)
    planner.answer("Choose another folder…")
    planner.name_file(out)
    planner.answer("Replace")
    planner.rest()
    assert len(names_in(out)) == 3 and "of1x0" in old.read_text("utf-8")


def test_the_open_file_s_companion_is_never_replaced(planner):
    (vans := planner.folder / "a-fleet.csv").write_text("id,capacity,count\nfleet,1,1\nvan,1,1\n")
    rows = "# fleet: a-fleet.csv\nid,kind,x,y,demand\nD,depot,0,0,\nA,stop,1,1,1\nB,stop,2,2,1\n"
    (source := planner.folder / "a.csv").write_text(rows)
    planner.open(source)
    planner.solve()
    dialog = dialog_at(planner, exports.ROUTES_CSV)
    planner.qtbot.keyClick(dialog.options.apart, Qt.Key.Key_Space)
    export_to(planner, dialog, planner.folder)
    planner.rest()
    assert vans.read_text().startswith("id,") and vans.with_stem("a-fleet (2)").is_file()


def test_a_failure_names_what_was_and_was_not_written(planner, out):
    (out / "day-lorry.txt").mkdir()
    export_to(planner, dialog_at(planner, exports.MESSAGE), out)
    said = planner.answer("Close")
    assert "2 of 3 files: day-van.txt, day-b bike.txt." in said
    assert "Not written: day-lorry.txt" in said


def test_a_slow_export_shows_progress_and_can_be_cancelled(planner, out, monkeypatch):
    go_on, banner = threading.Event(), planner.window.banner

    def slowly(*arguments, **keywords):
        go_on.wait(30)
        exports.write_export(*arguments, **keywords)

    monkeypatch.setattr(export_each, "write_export", slowly)
    export_to(planner, dialog_at(planner, exports.MESSAGE), out)
    planner.until(lambda: "Writing day-van.txt" in banner.text)
    planner.click_button("Cancel", banner)
    go_on.set()
    assert "Wrote 1 of 3 files: day-van.txt." in planner.answer("Close")
    assert names_in(out) == ["day-van.txt"]


def test_after_a_change_only_those_who_must_be_told_are_exported(planner, out):
    only = Affected(frozenset({2, 9}), frozenset({"of1x3", "nobodys"}))
    dialog = dialog_at(planner, exports.MESSAGE, only)
    assert dialog.options.told.text() == "1 driver: lorry"
    assert dialog.options.told.height() < 2 * dialog.fontMetrics().height()
    export_to(planner, dialog, out)
    planner.rest()
    assert names_in(out) == ["day-lorry.txt"]
    dialog = dialog_at(planner, exports.SLOTS_CSV, only)
    planner.type(dialog.options.slot, "2 h", enter=False)
    export_to(planner, dialog, slots := out / "day.slots.csv")
    planner.rest()
    _, told, dropped = slots.read_text("utf-8-sig").splitlines()
    assert told.startswith("of1x3,Shop of1x3,van,07:00,09:00") and "not served" in dropped


def test_a_driver_who_has_no_route_now_is_named(planner, out):
    plan = without_the_second_route()
    planner.document.resume(Work(plan.problem, plan), planner.folder / "day.csv")
    planner.rest()
    dialog = dialog_at(planner, exports.MESSAGE, Affected(frozenset({1, 2}), frozenset()))
    assert "lorry (no route now" in dialog.options.told.text()
    export_to(planner, dialog, out)
    assert "lorry has no route now and gets no file" in planner.answer("Close")
    assert names_in(out) == ["day-van.txt"]


def test_there_may_be_nobody_to_tell(planner):
    dialog = dialog_at(planner, exports.PDF, Affected(frozenset(), frozenset({"of1x0"})))
    assert not dialog.go.isEnabled() and "No driver" in dialog.options.told.text()
    choose(planner, dialog, exports.SLOTS_WORKBOOK)
    assert dialog.go.isEnabled()
    dialog.reject()


def squares_on(view, count):
    """Reads each square off the screen, having checked that there are only black and white."""
    image = view.grab().toImage()
    size = image.width() // count
    margin = (image.width() - size * count) // 2
    row = image.height() // 2
    assert {image.pixel(x, row) for x in range(image.width())} == {0xFF000000, 0xFFFFFFFF}
    middles = [margin + size * at + size // 2 for at in range(count)]
    return tuple(tuple(image.pixel(x, y) == 0xFF000000 for x in middles) for y in middles)


def test_the_chosen_route_s_codes_are_shown_part_by_part(planner, qapp, request):
    request.addfinalizer(lambda: apply_theme(qapp, dark=False))
    apply_theme(qapp, dark=True)
    plan = planner.document.plan
    planner.document.select(Selection(places=frozenset({"of2x1"})))
    planner.press("Ctrl+G")
    dialog = planner.dialog(SendDialog)
    first, second = route_codes(plan, plan.routes[1], PLAIN)
    assert squares_on(dialog.codes.view, len(first.matrix)) == first.matrix
    planner.click(dialog.codes.on)
    assert squares_on(dialog.codes.view, len(second.matrix)) == second.matrix
    assert dialog.codes.caption.text().startswith("2 of 2") and not dialog.codes.on.isEnabled()
    assert nameless(dialog) == []
    planner.click_button("Close", dialog)


def test_the_message_is_copied_and_the_page_saved(planner):
    planner.press("Ctrl+G")
    dialog = planner.dialog(SendDialog)
    planner.qtbot.keyClick(dialog.driver, Qt.Key.Key_Down)
    planner.qtbot.keyClicks(dialog.options.navigator, "W")
    planner.click(dialog.copy)
    text = QApplication.clipboard().text()
    assert "of2x0" in text and "waze.com" in text and "of1x0" not in text
    planner.click(dialog.save)
    planner.name_file(planner.dialog(QFileDialog).selectedFiles()[0])
    planner.until(lambda: dialog.status.text().startswith("Saved"))
    page = (planner.folder / "day-lorry.html").read_text("utf-8")
    assert "of2x0" in page and "waze.com" in page and "of1x0" not in page
    planner.click_button("Close", dialog)


@pytest.mark.parametrize(("id", "offered"), [("of1x0", True), ("nobodys", False)])
def test_a_context_menu_offers_it_only_on_a_route(planner, id, offered):
    planner.document.select(Selection(places=frozenset({id})))
    planner.document.requests.moves.emit(menu := QMenu(planner.window))
    assert (planner.window.sending.action in menu.actions()) == offered
