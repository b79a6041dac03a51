"""The buttons that add a column to a table, or a further file to the problem."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Slot
from PySide6.QtWidgets import QInputDialog, QMenu, QToolButton, QWidget

from vrpstudio.gui.document import Document
from vrpstudio.gui.tables.table import TabTable
from vrpstudio.gui.tasks.companions import companions_for
from vrpstudio.gui.widgets.controls import FLUSH, hbox, tool_button
from vrpstudio.gui.widgets.labels import menu_text
from vrpstudio.model.edits.fleet import add_load


class Additions(QWidget):
    def __init__(
        self, document: Document, table: TabTable, attempt: Callable[[Callable[[], None]], None]
    ) -> None:
        """`attempt` runs an edit, and shows its refusal."""
        super().__init__()
        self._document, self._table, self._attempt = document, table, attempt
        self.columns = _menu_button("Add a column", "column", "a rule, or a further kind of load")
        self.files = _menu_button("Load a file", "open", "vehicles, depots, distances or columns")
        self.columns.menu().aboutToShow.connect(self._list_columns)
        self.files.menu().aboutToShow.connect(self._list_files)
        hbox(self.columns, self.files, on=self, margins=FLUSH, spacing=2)

    @Slot()
    def _list_columns(self) -> None:
        table, menu = self._table, self.columns.menu()
        menu.clear()
        for rule in table.cells.hidden_rules:
            menu.addAction(menu_text(rule), partial(self._attempt, partial(table.show_rule, rule)))
        if table.tab.has_loads:
            menu.addAction("A further load…", self._ask_for_load)
        menu.addSeparator()
        hide = menu.addAction(
            "Hide unused columns", partial(self._attempt, table.hide_unused_rules)
        )
        hide.setEnabled(bool(table.cells.unused_rules))

    @Slot()
    def _list_files(self) -> None:
        menu, problem = self.files.menu(), self._document.problem
        menu.clear()
        companions = companions_for(problem) if problem else ()
        ask = self._document.requests.companion.emit
        for companion in companions:
            menu.addAction(f"{companion.title}…", partial(ask, companion))
        menu.addSeparator()
        for companion in (each._replace(look=True) for each in companions if each.kind):
            menu.addAction(f"Preview {companion.title.lower()}…", partial(ask, companion))

    def _ask_for_load(self) -> None:
        dialog = QInputDialog(self)
        dialog.setWindowTitle("A further load")
        dialog.setLabelText("What else limits a vehicle? For example volume, or pallets.")
        dialog.textValueSelected.connect(lambda name: self._attempt(partial(self._add_load, name)))
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()

    def _add_load(self, name: str) -> None:
        before = {column.field for column in self._table.cells.columns}
        self._document.apply(add_load, name)
        columns = self._table.cells.columns
        self._table.go_to_column(max(at for at, c in enumerate(columns) if c.field not in before))


def _menu_button(text: str, picture: str, tip: str) -> QToolButton:
    button = tool_button(text, tip=f"{text}: {tip}", picture=picture)
    button.setMenu(QMenu(button))
    button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    return button
