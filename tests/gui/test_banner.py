"""The line of notices, and keys and the wheel, which must not act on the wrong thing."""

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QApplication, QFileDialog, QToolButton, QWidget

from vrpstudio.gui.dialogs.export import ExportDialog
from vrpstudio.gui.widgets.banner import NoticeRow
from vrpstudio.gui.widgets.controls import action
from vrpstudio.gui.widgets.theme import apply_theme


@pytest.fixture
def planner(planner):
    planner.open(planner.customers())
    return planner


def on_show(banner):
    return [topic for topic, notice in banner.notices.items() if notice.isVisible()]


def test_notices_move_nothing_however_many_and_long(planner):
    window = planner.window

    def places():
        planner.qtbot.wait(5)
        return [window.size(), *(each.geometry() for each in planner.panels.findChildren(QWidget))]

    before = places()
    for at in range(5):
        window.banner.say(str(at), "Look here. " * 80, "warning", action(window, "Mend it"))
    assert places() == before and on_show(window.banner) == ["4"]


def test_an_error_comes_first_then_a_question_then_the_latest_and_a_mere_remark_last(planner):
    banner = planner.window.banner
    banner.say("q", "Which?", "warning", action(banner, "This"))
    for topic, level in ("a", "warning"), ("b", "error"), ("c", "warning"), ("d", "info"):
        banner.say(topic, topic, level)
    banner.say("a", "a", "warning")  # no news
    for expected in "bqcad":
        assert on_show(banner) == [expected]
        planner.click(banner.notices[expected].close_button)
    assert not banner.all_button.isVisible()


def test_a_report_goes_before_an_old_warning_and_gives_way_again(planner):
    banner = planner.window.banner
    banner.say("old", "Mind the units.", "warning")
    planner.document.requests.reported.emit("Saved.")
    assert banner.status.isVisible() and not on_show(banner)
    planner.type_in_cell("S1", "demand", 1)
    assert on_show(banner) == ["old"]


def test_a_notice_that_is_out_of_sight_can_be_read_in_full_and_answered(planner):
    banner, answers = planner.window.banner, []
    mend = action(banner, "Mend it", lambda: answers.append(1))
    banner.say("long", "Look here. " * 50, "warning", mend)
    banner.say("error", "It failed.", "error")
    planner.click_button("2 notices")
    long, short = (row.label for row in banner.sheet.findChildren(NoticeRow))
    assert long.height() >= long.heightForWidth(long.width()) > short.heightForWidth(short.width())
    planner.click_button("Mend it", banner.sheet)
    assert answers == [1] and not banner.sheet.isVisible()


def test_the_wheel_changes_a_number_only_once_it_has_the_focus(planner):
    box, at = planner.panels.algorithm.time, QPointF(5, 5)

    def turn():
        still = (
            Qt.MouseButton.NoButton,
            Qt.KeyboardModifier.NoModifier,
            Qt.ScrollPhase.NoScrollPhase,
        )
        QApplication.sendEvent(box, QWheelEvent(at, at, QPoint(), QPoint(0, 120), *still, False))
        return box.value()

    planner.press("Ctrl+0")
    before = box.value()
    assert turn() == before
    planner.click(box.lineEdit())
    box.setFocus()
    assert turn() > before


def test_export_s_keys_work_from_a_box_that_wants_them(planner, monkeypatch):
    entry = planner.panels.editor.fleet.entries["count"]
    usual = type(entry).event

    def as_on_x11(box, event):
        if event.type() == event.Type.ShortcutOverride and event.key() == Qt.Key.Key_E:
            event.accept()
            return True
        return usual(box, event)

    monkeypatch.setattr(type(entry), "event", as_on_x11)
    planner.press("Ctrl+0")
    planner.click(entry)
    planner.press("Ctrl+E")
    planner.dialog(ExportDialog).reject()
    planner.rest()


def test_the_file_dialog_s_arrows_show_in_the_dark(planner, qapp):
    apply_theme(qapp, dark=True)
    planner.press("Ctrl+O")
    dialog = planner.dialog(QFileDialog)
    arrow = dialog.findChild(QToolButton, "toParentButton").icon().pixmap(24).toImage()
    dialog.reject()
    planner.rest()
    apply_theme(qapp, dark=False)
    assert arrow.pixelColor(12, 12).lightness() > 128
