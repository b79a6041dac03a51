"""One tab: a table, with its filter, buttons, menu and clipboard."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QPoint, Qt, QTimer, Slot
from PySide6.QtGui import QAction, QGuiApplication, QKeySequence, QResizeEvent
from PySide6.QtWidgets import QLineEdit, QToolButton, QWidget

from vrpstudio.gui.document import Document
from vrpstudio.gui.selection import Selection
from vrpstudio.gui.tables.additions import Additions
from vrpstudio.gui.tables.blocks import BulkDialog, block_of, copied, paste
from vrpstudio.gui.tables.table import TabTable
from vrpstudio.gui.tables.tabs import Tab
from vrpstudio.gui.widgets.controls import add_groups, context_menu, hbox, vbox
from vrpstudio.gui.widgets.messages import InlineMessage
from vrpstudio.gui.widgets.theme import icon
from vrpstudio.model import InputError, Problem
from vrpstudio.model.edits.edit import Edit
from vrpstudio.model.edits.places import set_excluded
from vrpstudio.model.words import counted

Keys = QKeySequence.StandardKey
FILTERED_AT_ONCE = 5_000  # rows; a longer table waits for a pause in the typing
PAUSE = 200  # ms
WITH_WORDS = 480  # pixels; in a narrower page, buttons have only their icons


class TabPage(QWidget):
    def __init__(self, document: Document, tab: Tab) -> None:
        super().__init__()
        self.document, self.tab = document, tab
        self.table = TabTable(document, tab)
        self.notice = InlineMessage()
        self.filter = QLineEdit(placeholderText="Filter", clearButtonEnabled=True)
        self.filter.setAccessibleName(f"Filter {tab.title.lower()}")
        groups = (
            ", or: a route's name, route 3, unserved, skipped, excluded, overloaded"
            if tab.of_places
            else ""
        )
        self.filter.setToolTip(f"Any words of a row{groups}")
        self.filter.addAction(icon("search", "muted"), QLineEdit.ActionPosition.LeadingPosition)
        self._pause = QTimer(self, singleShot=True, interval=PAUSE)
        self._add = self._action(f"Add a {tab.noun}", self._add_row)
        self._delete = self._action("Delete", self._delete_rows, Keys.Delete)
        self._copy = self._action("Copy", self._copy_cells, Keys.Copy)
        self._copy_rows = self._action("Copy rows with headers", partial(self._copy_cells, True))
        self._paste = self._action("Paste", self._paste_cells, Keys.Paste)
        self._append = self._action("Paste as new rows", partial(self._paste_cells, append=True))
        self._bulk = self._action("Change the selected rows…", self.change_rows)
        self._exclude = self._action("Exclude for today", partial(self._set_excluded, True))
        self._include = self._action("Bring back", partial(self._set_excluded, False))
        self._sort = self._action("Sort by this column", self._sort_rows)
        self._commands = [
            self._action(text, partial(self._run_on_row, command)) for text, command in tab.commands
        ]
        self.add_button = _button(self._add, "add", "Add")
        self.delete_button = _button(self._delete, "delete", "Delete")
        self.additions = Additions(document, self.table, self.attempt)
        tools = hbox(self.filter, self.add_button, self.delete_button, self.additions, spacing=2)
        vbox(tools, (self.table, 1), self.notice, on=self, margins=(0, 2, 0, 0), spacing=3)
        self.setMinimumWidth(1)
        self.table.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.table.customContextMenuRequested.connect(self._show_menu)
        self.table.changed.connect(self._enable_actions)
        self.table.refused.connect(partial(self.notice.say, refusal=True))
        self.filter.textChanged.connect(self._filter_soon)
        self._pause.timeout.connect(self._apply_filter)
        document.opened.connect(self.filter.clear)
        document.problem_changed.connect(self.notice.dismiss)
        self._enable_actions()

    def resizeEvent(self, event: QResizeEvent) -> None:
        styles, is_wide = Qt.ToolButtonStyle, self.width() >= WITH_WORDS
        for button in (
            self.add_button,
            self.delete_button,
            self.additions.columns,
            self.additions.files,
        ):
            button.setToolButtonStyle(
                styles.ToolButtonTextBesideIcon if is_wide else styles.ToolButtonIconOnly
            )

    def holds(self, id: str) -> bool:
        return any(row.id == id for row in self.table.cells.rows)

    def uncover(self, id: str) -> int | None:
        """The line of a row, lifting the filter if that hides it."""
        if self.table.cells.line_of(id) is None:
            self.filter.clear()
            self._apply_filter()
        return self.table.cells.line_of(id)

    def reveal(self, id: str, field: str) -> None:
        """Go to a cell, showing its column if that is hidden."""
        if self.table.finish_editing() and (line := self.uncover(id)) is not None:
            for column in self.table.cells.described:
                if column.field == field and column.rule in self.table.cells.hidden_rules:
                    self.table.show_rule(column.rule)
            self.table.go_to(line, self.table.cells.column_of(field) or 0)
            self.table.setFocus()

    def change_rows(self) -> None:
        """Ask what to set or scale in the chosen rows."""
        cells, at = self.table.cells, self.table.currentIndex().column()
        field = cells.columns[at].field if at >= 0 and cells.columns[at].field != "name" else ""
        BulkDialog(cells, self.table.chosen_ids(), field, self).open()

    def attempt(self, run: Callable[[], None]) -> None:
        """Run an edit once any typing is finished, and show its refusal under the table."""
        self.notice.dismiss()
        try:
            if self.table.finish_editing():
                run()
        except InputError as error:
            self.notice.say(error.plain, refusal=True)

    def _action(self, text: str, run: Callable[[], None], keys: Keys | None = None) -> QAction:
        action = QAction(text, self)
        action.triggered.connect(lambda: self.attempt(run))
        if keys is not None:
            action.setShortcuts(keys)
            action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
            self.table.addAction(action)
        return action

    @Slot()
    def _enable_actions(self) -> None:
        blocks = self.table.chosen()
        for action in self._add, self._paste, self._append:
            action.setEnabled(self.document.problem is not None)
        for action in self._delete, self._copy, self._copy_rows, self._bulk, self._sort:
            action.setEnabled(bool(blocks))
        spans = {lines for lines, _ in blocks}
        for action in self._commands:
            action.setEnabled(sum(map(len, spans)) == 1)

    @Slot(QPoint)
    def _show_menu(self, position: QPoint) -> None:
        menu = context_menu(self)
        clipboard = [self._copy, self._copy_rows, self._paste, self._append]
        rows = map(self.table.cells.row_at, self.table.chosen_lines())
        states = {row.excluded for row in rows} if self.tab.can_exclude else set()
        bulk = [self._bulk, *(self._include if out else self._exclude for out in sorted(states))]
        add_groups(menu, self._commands, bulk, [self._sort], clipboard, [self._add, self._delete])
        menu.popup(self.table.viewport().mapToGlobal(position))

    @Slot()
    def _filter_soon(self) -> None:
        if len(self.table.cells.rows) > FILTERED_AT_ONCE:
            self._pause.start()
        else:
            self._apply_filter()

    @Slot()
    def _apply_filter(self) -> None:
        self.table.cells.filter(self.filter.text())

    def _sort_rows(self) -> None:
        """A second time, it turns the order round."""
        header, at, orders = self.table.header, self.table.currentIndex().column(), Qt.SortOrder
        rises = (
            header.sortIndicatorSection() == at
            and header.sortIndicatorOrder() == orders.AscendingOrder
        )
        header.setSortIndicator(at, orders.DescendingOrder if rises else orders.AscendingOrder)

    def _add_row(self) -> None:
        (id,) = self.document.apply(self.tab.add).added
        self.document.afterwards(partial(self.reveal, id, self.tab.first_field))

    def _delete_rows(self) -> None:
        line, column = self.table.chosen_lines()[0], self.table.currentIndex().column()
        ids = self.table.chosen_ids()
        besides = self.document.apply(self.tab.delete, ids).besides
        self.notice.say(f"Deleted {counted(len(ids), self.tab.noun)}. {besides}".strip())
        if lines := self.table.cells.rowCount():
            self.table.go_to(min(line, lines - 1), max(column, 0))

    def _set_excluded(self, excluded: bool) -> None:
        self.document.apply(set_excluded, set(self.table.chosen_ids()), excluded)

    def _run_on_row(self, command: Callable[[Problem, str], Edit]) -> None:
        id = self.table.chosen_ids()[0]
        self.document.select(Selection())
        self.document.apply(command, id)
        self.document.select_places({id})  # it may be on another tab now

    def _copy_cells(self, whole_rows: bool = False) -> None:
        cells = self.table.cells
        chosen = sorted({at for _, columns in self.table.chosen() for at in columns})
        columns = cells.columns if whole_rows else [cells.columns[at] for at in chosen]
        rows = map(cells.row_at, self.table.chosen_lines())
        QGuiApplication.clipboard().setText(copied(rows, columns, headers=whole_rows))

    def _paste_cells(self, append: bool = False) -> None:
        text = QGuiApplication.clipboard().text()
        if not text:
            raise InputError("There is nothing to paste: copy some cells first.")
        before = len(self.table.cells.rows)
        try:
            pasted = paste(self.table.cells, block_of(text), [] if append else self.table.chosen())
        except InputError as error:
            raise InputError(f"Nothing was pasted. {error.plain}") from error

        def show() -> None:
            if len(self.table.cells.rows) > before:
                self.table.choose(pasted.ids)
            self.notice.say(pasted.report)

        self.document.afterwards(show)


def _button(action: QAction, picture: str, text: str) -> QToolButton:
    action.setIcon(icon(picture))
    action.setIconText(text)
    action.setIconVisibleInMenu(False)
    button = QToolButton()
    button.setDefaultAction(action)
    return button
