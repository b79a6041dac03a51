"""The two buttons under the tables: a column to add, and a companion file to load."""

from functools import partial

from PySide6.QtCore import Qt, Slot
from PySide6.QtWidgets import QHBoxLayout, QInputDialog, QMenu, QTabWidget, QToolButton, QWidget

from vrpstudio.gui import edits
from vrpstudio.gui.document import Document
from vrpstudio.gui.editor.page import SheetPage
from vrpstudio.gui.flows.companions import companions_for
from vrpstudio.gui.widgets.theme import icon


class Additions(QWidget):
    def __init__(self, document: Document, tabs: QTabWidget) -> None:
        super().__init__()
        self._document, self._tabs = document, tabs
        self.columns = _menu_button("Add a column", "add", "A rule, or a further kind of load")
        self.files = _menu_button("Load a file", "open", "Vehicles, depots, distances or columns")
        self.columns.menu().aboutToShow.connect(self._list_columns)
        self.files.menu().aboutToShow.connect(self._list_files)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.columns)
        row.addWidget(self.files)
        row.addStretch()

    @Slot()
    def _list_columns(self) -> None:
        page, menu = self._tabs.currentWidget(), self.columns.menu()
        assert isinstance(page, SheetPage)
        table = page.table
        menu.clear()
        for rule in table.cells.hidden_rules:
            menu.addAction(rule, partial(page.attempt, partial(table.show_rule, rule)))
        if page.sheet.has_loads:
            menu.addAction("A further load…", partial(self._ask_for_load, page))
        menu.addSeparator()
        hide = menu.addAction("Hide unused columns", partial(page.attempt, table.hide_unused_rules))
        hide.setEnabled(bool(table.cells.unused_rules))

    @Slot()
    def _list_files(self) -> None:
        menu, problem = self.files.menu(), self._document.problem
        menu.clear()
        for companion in companions_for(problem) if problem else ():
            ask = partial(self._document.requests.companion.emit, companion)
            menu.addAction(f"{companion.title}…", ask)

    def _ask_for_load(self, page: SheetPage) -> None:
        dialog = QInputDialog(self)
        dialog.setWindowTitle("A further load")
        dialog.setLabelText("What else limits a vehicle? For example volume, or pallets.")
        dialog.textValueSelected.connect(
            lambda name: page.attempt(partial(self._add_load, page, name))
        )
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()

    def _add_load(self, page: SheetPage, name: str) -> None:
        before = {column.field for column in page.table.cells.columns}
        edits.add_load(self._document, name)
        columns = page.table.cells.columns
        page.table.go_to_column(max(at for at, c in enumerate(columns) if c.field not in before))


def _menu_button(text: str, picture: str, tip: str) -> QToolButton:
    button = QToolButton()
    button.setText(text)
    button.setIcon(icon(picture))
    button.setToolTip(tip)
    button.setMenu(QMenu(button))
    button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    return button
