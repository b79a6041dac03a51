"""File, Print: the preview, and the way from there to a printer."""

import threading

import pytest
from PySide6.QtCore import QSizeF, Qt
from PySide6.QtGui import QPdfWriter
from PySide6.QtPrintSupport import QPrintDialog
from PySide6.QtWidgets import QFileDialog

from tests.exported import on_town_roads, reopened
from tests.sheets import pages_of, shop_round
from vrpstudio.formats.exports import PDF
from vrpstudio.formats.reports.styles import Style
from vrpstudio.gui.dialogs import print_preview
from vrpstudio.gui.dialogs.print_preview import PrintPreview
from vrpstudio.gui.printing import booklet, jobs
from vrpstudio.gui.printing.drawings import draw
from vrpstudio.gui.work import Work
from vrpstudio.system import watch


@pytest.fixture(autouse=True)
def no_printers(monkeypatch, tmp_path):
    """So that no test finds this computer's printers, or those of its network."""
    monkeypatch.setenv("CUPS_SERVER", str(tmp_path / "no-cups"))
    monkeypatch.setenv("DBUS_SYSTEM_BUS_ADDRESS", f"unix:path={tmp_path / 'no-bus'}")
    monkeypatch.setattr(print_preview, "_is_installed", lambda _: False)


def previewing(planner, plan):
    planner.document.resume(Work(plan.problem, plan), None, True)
    planner.press("Ctrl+P")
    return planner.dialog(PrintPreview)


def status(planner, dialog):
    planner.until(lambda: dialog.preview.is_counted)
    return dialog.status.text()


def close(planner, dialog):
    planner.qtbot.keyClick(dialog, Qt.Key.Key_Escape)
    planner.rest()


def printed(planner, dialog):
    planner.click(dialog.go)
    planner.name_file(path := planner.folder / "out.pdf")
    planner.rest()
    return pages_of(path)


def test_there_is_nothing_to_print_without_a_plan(planner):
    planner.open(planner.customers())
    assert not planner.window.commands.print.isEnabled()
    planner.solve()
    assert planner.window.commands.print.isEnabled()


def test_with_no_printer_the_pages_are_those_of_the_export(planner):
    dialog = previewing(planner, plan := shop_round(12, routes=3))
    assert status(planner, dialog) == "4 pages"
    (exported := planner.folder / "exported.pdf").write_bytes(
        draw(PDF, plan, Style(paper=dialog.paper.currentData()))
    )
    assert printed(planner, dialog) == pages_of(exported)
    assert not planner.shown(PrintPreview)


def test_the_choices_reach_the_preview_and_the_paper(planner):
    dialog = previewing(planner, shop_round(12, routes=3))
    planner.click_button("None", dialog)
    assert status(planner, dialog).startswith("Tick a driver") and not dialog.go.isEnabled()
    planner.click_row(dialog.drivers, 1)
    assert status(planner, dialog) == "1 page"
    planner.until(lambda: dialog.preview.pictures)
    before = dialog.preview.pictures[0]
    planner.click_row(dialog.options.columns, 0)
    planner.qtbot.keyClick(dialog.options.maps, Qt.Key.Key_Space)
    planner.qtbot.keyClick(dialog.options.date.days, Qt.Key.Key_Down)
    planner.until(lambda: dialog.preview.pictures[0] != before)
    year = str(dialog.options.date.date.year)
    (page,) = printed(planner, dialog)
    assert "Blue van B" in page and year in page and "side gate" in page
    assert "Tel." not in page and "Depot" not in page
    again = previewing(planner, shop_round())
    assert not again.options.maps.isChecked()
    close(planner, again)


def test_only_the_pages_in_view_are_drawn(planner):
    dialog = previewing(planner, shop_round(20, routes=5))
    assert status(planner, dialog) == "6 pages"
    planner.until(lambda: 0 in dialog.preview.pictures)
    assert 3 not in dialog.preview.pictures
    for _ in range(40):
        planner.qtbot.keyClick(dialog.preview, Qt.Key.Key_PageDown)
    planner.until(lambda: 5 in dialog.preview.pictures)
    assert 0 not in dialog.preview.pictures
    close(planner, dialog)


def test_it_answers_and_closes_while_a_sheet_is_being_laid_out(planner, monkeypatch):
    started = threading.Event()

    def endless(*_):
        started.set()
        while not threading.Event().wait(0.01):
            watch.check()

    monkeypatch.setattr(booklet, "driver_sheet", endless)
    dialog = previewing(planner, shop_round())
    planner.until(started.is_set)
    assert 0 in dialog.preview.pictures and dialog.status.text().startswith("Laying out")
    close(planner, dialog)
    assert not planner.shown(PrintPreview)


def test_cancelling_the_choice_of_file_keeps_the_preview(planner):
    dialog = previewing(planner, shop_round())
    planner.click(dialog.go)
    planner.dialog(QFileDialog).reject()
    planner.until(lambda: not dialog.findChildren(QFileDialog))
    assert "Blue van A" in printed(planner, dialog)[1]


def test_a_printer_is_chosen_in_the_systems_dialog(planner, monkeypatch):
    def as_a_file(printer):
        printer.setOutputFileName(str(path))
        return True

    path = planner.folder / "spooled.pdf"
    monkeypatch.setattr(print_preview, "_is_installed", as_a_file)
    dialog = previewing(planner, shop_round())
    planner.click(dialog.go)
    planner.click_button("Print", planner.dialog(QPrintDialog))
    planner.rest()
    assert "Blue van A" in pages_of(path)[1]


def test_without_its_roads_it_says_so_and_prints_the_lists(planner, tmp_path):
    dialog = previewing(planner, reopened(on_town_roads(tmp_path), "gone.osm.pbf"))
    assert "There is no map" in status(planner, dialog) and not dialog.go.isEnabled()
    for box in dialog.overview, dialog.options.maps:
        planner.qtbot.keyClick(box, Qt.Key.Key_Space)
    assert status(planner, dialog).startswith("1 page")
    (page,) = printed(planner, dialog)
    assert "Apothecary" in page and "OpenStreetMap" in page


def test_a_fault_in_the_preview_is_reported(planner, monkeypatch):
    faults = []
    planner.window.tasks.broke.disconnect()
    planner.window.tasks.broke.connect(lambda error, _: faults.append(type(error)))
    monkeypatch.setattr(jobs.PrintJob, "picture", lambda *_: 1 / 0)
    plan = shop_round()
    planner.document.resume(Work(plan.problem, plan), None, True)
    planner.press("Ctrl+P")
    planner.until(lambda: faults)
    assert faults == [ZeroDivisionError] and not planner.shown(PrintPreview)


def test_on_both_sides_no_two_drivers_share_a_leaf(qapp, tmp_path):
    parts = booklet.booklet(shop_round(4, routes=2), Style(), QSizeF(794, 1123))
    writer = QPdfWriter(str(path := tmp_path / "both.pdf"))
    writer.setResolution(96)
    booklet.print_pages(writer, parts, two_sided=True)
    assert [bool(page.strip()) for page in pages_of(path)] == [True, False, True, False, True]
