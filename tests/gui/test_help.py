from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox

from vrpstudio import __version__
from vrpstudio.gui.dialogs.help import Manual


def test_the_manual_opens_at_the_guide_and_a_link_leads_to_its_heading(planner):
    planner.press("F1")
    manual = planner.dialog(Manual)
    text = manual.text
    assert text.toPlainText().startswith("Planning in the window")
    assert text.find("options that describe a problem")
    inside = text.textCursor()
    inside.setPosition(inside.selectionStart() + 2)
    text.setTextCursor(inside)
    planner.click(text.viewport(), text.cursorRect().center())
    assert manual.contents.currentItem().text() == "Command line and Python"
    heading = text.document().find("Options that describe the problem")
    assert abs(text.cursorRect(heading).top()) < text.fontMetrics().height()
    planner.qtbot.keyClick(manual, Qt.Key.Key_Escape)
    assert not manual.isVisible()


def test_about_gives_the_version(planner):
    actions = planner.window.commands.help_menu.actions()
    next(action for action in actions if "About" in action.text()).trigger()
    assert "MIT licence" in planner.dialog(QMessageBox).informativeText()
    assert planner.answer("OK") == f"VRP Studio {__version__}"
