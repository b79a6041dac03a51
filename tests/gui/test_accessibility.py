"""What someone meets who works by keyboard, tooltip or screen reader."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QAccessible
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractScrollArea,
    QAbstractSpinBox,
    QComboBox,
    QLabel,
    QLineEdit,
    QWidget,
)

from vrpstudio.gui.dialogs.comparing.dialog import CompareDialog
from vrpstudio.gui.dialogs.export import ExportDialog
from vrpstudio.gui.dialogs.importing.dialog import ImportDialog
from vrpstudio.solving import ALGORITHMS


def is_part_of_a_control(widget):
    """Qt makes these itself, and announces the control that holds them."""
    parent = widget.parentWidget()
    return (
        widget.objectName().startswith("qt_")
        or isinstance(parent, QAbstractSpinBox | QComboBox | QLineEdit)
        or isinstance(parent.parentWidget(), QComboBox)
        or (isinstance(parent, QAbstractScrollArea) and widget is parent.viewport())
    )


def name_of(widget):
    if isinstance(widget, QComboBox):  # on Linux, Qt passes its value off as its name
        labels = widget.window().findChildren(QLabel)
        return widget.accessibleName() or "".join(a.text() for a in labels if a.buddy() is widget)
    return QAccessible.queryAccessibleInterface(widget).text(QAccessible.Text.Name)


def nameless(window):
    return [
        f"{type(widget).__name__} in {type(widget.parentWidget()).__name__}"
        for widget in window.findChildren(QWidget)
        if widget.focusPolicy() != Qt.FocusPolicy.NoFocus or isinstance(widget, QAbstractButton)
        if not is_part_of_a_control(widget)
        if not name_of(widget)
    ]


@pytest.fixture
def planner(planner):
    planner.open(planner.customers())
    return planner


@pytest.mark.parametrize("kind", [ExportDialog, ImportDialog, CompareDialog])
def test_every_control_of_the_window_and_its_dialogs_has_a_name(planner, kind):
    {
        ExportDialog: planner.window.files.export,
        ImportDialog: lambda: planner.window.files.open(planner.document.path, look=True),
        CompareDialog: planner.panels.algorithm.compare.click,
    }[kind]()
    dialog = planner.dialog(kind)
    found = nameless(planner.window)
    dialog.reject()
    planner.rest()
    assert found == []


def test_tab_goes_from_the_table_to_the_fleet_s_boxes(planner):
    editor = planner.panels.editor
    editor.page.table.setFocus()
    for following in editor.fleet.entries.values():
        planner.press("Tab")
        assert planner.window.focusWidget() is following


def test_the_tip_of_solve_says_whether_the_routes_on_show_are_kept(planner):
    button, methods = planner.window.commands.solve_button, planner.panels.algorithm.algorithm
    methods.setCurrentText(next(name for name in ALGORITHMS if name != "auto"))
    assert button.toolTip().startswith("Build a new plan")
    methods.setCurrentText("auto")
    assert "from those on show" in button.toolTip()
