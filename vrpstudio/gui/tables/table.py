"""The one table class: it follows the document, and edits in place with refusals by the cell."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import groupby

from PySide6.QtCore import (
    QItemSelection,
    QItemSelectionModel,
    QModelIndex,
    QPoint,
    Qt,
    QTimer,
    Signal,
    Slot,
)
from PySide6.QtGui import QAccessible, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractItemDelegate, QAbstractItemView, QHeaderView, QWidget

from vrpstudio.gui.document import Document
from vrpstudio.gui.tables.delegate import CellDelegate, CellEditor
from vrpstudio.gui.tables.header import TableHeader
from vrpstudio.gui.tables.model import TabModel
from vrpstudio.gui.tables.pinning import PinningTable
from vrpstudio.gui.tables.tabs import Tab
from vrpstudio.gui.widgets.controls import set_up_table
from vrpstudio.gui.widgets.messages import InlineMessage
from vrpstudio.gui.widgets.painting import Index, draw_placeholder
from vrpstudio.model import Plan

Choose = QItemSelectionModel.SelectionFlag
Hint = QAbstractItemDelegate.EndEditHint
Move = QAbstractItemView.CursorAction
ROW_HEIGHT, LEAST_PADDING = 20, 3
STEPS = {Move.MoveNext: 1, Move.MovePrevious: -1}


class TabTable(PinningTable):
    changed = Signal()
    """Its rows, or which of them are chosen."""
    refused = Signal(str)
    """Why a box could not be ticked."""
    header: TableHeader

    def __init__(self, document: Document, tab: Tab) -> None:
        super().__init__()
        self.document, self.tab = document, tab
        self.cells = TabModel(document, tab, self)
        self.editor: CellEditor | None = None
        self.reason = InlineMessage(self)
        self._following = False
        self._plan: Plan | None = None
        self.header = TableHeader(self, self.cells)
        self.setModel(self.cells)
        delegate = self._delegate = CellDelegate(self, self.cells)
        self.setItemDelegate(delegate)
        self._stale = QTimer(self, singleShot=True, interval=0)
        self._stale.timeout.connect(delegate.update_stale_cells)
        set_up_table(self, tab.title, max(ROW_HEIGHT - self.fontMetrics().height(), LEAST_PADDING))
        self.setHorizontalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.setSortingEnabled(True)
        self.verticalHeader().hide()
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        delegate.opened.connect(self._editor_opened)
        delegate.refused.connect(self.refused)
        delegate.judged.connect(self._show_reason)
        # A selection that is kept through a new layout costs a persistent index for each cell.
        self.cells.layoutAboutToBeChanged.connect(self._put_selection_aside)
        self.cells.layoutChanged.connect(self._restore_selection)
        self.setSelectionModel(QItemSelectionModel(self.cells, self))  # to be told after us
        # With the table's selection, a header's repaint asks every selected cell for its flags.
        self.header.setSelectionModel(QItemSelectionModel(self.cells, self))
        self.selectionModel().selectionChanged.connect(self._share_selection)
        document.opened.connect(self._start_afresh)
        document.problem_changed.connect(self._follow_problem)
        document.plan_changed.connect(self._follow_plan)
        document.selection_changed.connect(self._follow_selection)
        self._follow_problem()

    def chosen(self) -> list[tuple[range, range]]:
        """The lines and columns of each selected block."""
        return [
            (range(block.top(), block.bottom() + 1), range(block.left(), block.right() + 1))
            for block in self.selectionModel().selection().toList()
        ]

    def chosen_lines(self) -> list[int]:
        return sorted({line for lines, _ in self.chosen() for line in lines})

    def chosen_ids(self) -> list[str]:
        return [self.cells.row_at(line).id for line in self.chosen_lines()]

    def choose(self, ids: Iterable[str]) -> None:
        """Select the rows with these ids, and bring one into view."""
        lines = self.cells.lines_of(ids)
        self._select(lines)
        self.bring_into_view(lines)
        if lines and self.currentIndex().row() not in lines and not self.editor:
            current = self.cells.index(lines[0], max(self.currentIndex().column(), 0))
            self.selectionModel().setCurrentIndex(current, Choose.NoUpdate)

    def go_to(self, line: int, column: int) -> None:
        index = self.cells.index(line, column)
        self.selectionModel().setCurrentIndex(index, Choose.ClearAndSelect)
        self.scrollTo(index)

    def show_rule(self, rule: str) -> None:
        """Add a rule's columns, and go to the first of them."""
        with self._quietly():
            self.cells.show_rule(rule)
        self.header.measure()
        columns = [at for at, column in enumerate(self.cells.columns) if column.rule == rule]
        self.go_to_column(columns[-1])
        self.go_to_column(columns[0])

    def go_to_column(self, column: int) -> None:
        if self.cells.rowCount():
            self.go_to(max(self.currentIndex().row(), 0), column)
        self.setFocus()

    def hide_unused_rules(self) -> None:
        with self._quietly():
            self.cells.hide_unused_rules()
        self.header.fit()

    def finish_editing(self) -> bool:
        """Take what is being typed. If it is refused, the editor stays open and gets the focus."""
        if editor := self.editor:
            self.commitData(editor)
            self.closeEditor(editor, Hint.NoHint)
        if self.editor:
            self.editor.setFocus()
        return self.editor is None

    def closeEditor(self, editor: QWidget, hint: Hint) -> None:
        """A refused value stays open until it is mended, or given up with Esc."""
        if editor is not self.editor or (self.editor.refusal and hint != Hint.RevertModelCache):
            return
        self._forget_editor()
        super().closeEditor(editor, hint)
        current = self.currentIndex()
        if hint == Hint.SubmitModelCache and current.row() + 1 < self.cells.rowCount():
            self.go_to(current.row() + 1, current.column())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self.editor:
            # Keys that the editor has no use for come here; arrows would leave it behind.
            vertical = event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down)
            if not (vertical and self.finish_editing()):
                return event.ignore()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.edit(self.currentIndex(), self.EditTrigger.EditKeyPressed, event)
            return None
        return super().keyPressEvent(event)

    def moveCursor(self, move: Move, keys: Qt.KeyboardModifier) -> QModelIndex:
        """Typing on along a row passes over the columns that come from the plan."""
        index = super().moveCursor(move, keys)
        step = STEPS.get(move)
        while step and index.isValid() and not self.cells.columns[index.column()].write:
            line, at = divmod(index.column() + step, len(self.cells.columns))
            index = self.cells.index(index.row() + line, at)
        return index

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self.finish_editing():
            super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if not self.editor:
            super().mouseMoveEvent(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.header.fit()

    def updateEditorGeometries(self) -> None:
        super().updateEditorGeometries()
        self._show_reason()

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        super().scrollContentsBy(dx, dy)
        self._show_reason()

    def dataChanged(self, first: Index, last: Index, roles: Sequence[int] = ()) -> None:
        """Qt would repaint every cell. Only a screen reader needs it told."""
        if QAccessible.isActive():
            super().dataChanged(first, last, roles)
        elif self.isVisible():
            self._stale.start()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self.viewport()) as painter:
            self._delegate.paint_cells(painter, event.region(), self.chosen())
            if self.document.problem and not self.cells.rowCount():
                noun = self.tab.noun
                empty = f"No {noun} yet.\nAdd one, or paste rows from a spreadsheet."
                text = f"No {noun} matches the filter." if self.cells.rows else empty
                draw_placeholder(painter, self.viewport(), text, wrap=True)

    @Slot(CellEditor)
    def _editor_opened(self, editor: CellEditor) -> None:
        self.editor = editor

    def _forget_editor(self) -> None:
        self.editor = None
        self.reason.dismiss()

    def _abandon_editor(self) -> None:
        """Qt disposes of an editor whose row has gone, but stays in its editing state."""
        if self.editor:
            self._forget_editor()
            self.updateEditorGeometries()
            self.setState(self.State.NoState)

    @Slot()
    def _show_reason(self) -> None:
        """Under the refused cell, or over it at the foot of the table."""
        if not (self.editor and self.editor.refusal and self.editor.isVisible()):
            return self.reason.dismiss()
        self.reason.say(self.editor.refusal, refusal=True)
        view = self.viewport().geometry().adjusted(2, 0, -2, 0)
        height = self.reason.heightForWidth(view.width())
        top = self.editor.mapTo(self, QPoint()).y()
        below = top + self.editor.height() + 2
        top = below if below + height <= view.bottom() else max(top - height - 2, 0)
        self.reason.setGeometry(view.left(), top, view.width(), height)
        return self.reason.raise_()

    @Slot()
    def _start_afresh(self) -> None:
        with self._quietly():
            self.cells.clear()
        self._abandon_editor()

    @Slot()
    def _follow_problem(self) -> None:
        with self._quietly():
            self.cells.follow_problem()
        self.header.measure()
        self._restore_selection()

    @Slot()
    def _follow_plan(self) -> None:
        """Rows that are sorted or filtered by route wait for the solve to end before they move."""
        document, cells = self.document, self.cells
        if cells.depends_on_plan and not (document.is_previewing or document.edited or self.editor):
            cells.rearrange()
        if document.plan is not self._plan:
            first_or_last = self._plan is None or document.plan is None
            self._plan = document.plan
            if first_or_last:
                with self._quietly():
                    cells.follow_columns()
                self._restore_selection()
            self.header.measure()
            cells.refresh()

    @Slot()
    def _follow_selection(self) -> None:
        selection, plan = self.document.selection, self.document.plan
        if self.isVisible():
            self._stale.start()
        if not self.tab.of_places:
            return
        if self.cells.lines_of(selection.places) != self.chosen_lines():
            with self._quietly():
                self.choose(selection.places)
        if plan and selection.routes and not selection.places:
            routes = (route for route in plan.routes if route.number in selection.routes)
            self.bring_into_view(self.cells.lines_of(s.id for r in routes for s in r.stops))
        self.changed.emit()

    @Slot()
    def _share_selection(self) -> None:
        if not self._following:
            if self.tab.of_places:
                self.document.select_places(self.chosen_ids())
            self.changed.emit()

    @Slot()
    def _put_selection_aside(self) -> None:
        with self._quietly():
            self.clearSelection()

    @Slot()
    def _restore_selection(self) -> None:
        lines = self.cells.lines_of(self.document.selection.places)
        if self.tab.of_places and lines != self.chosen_lines():
            with self._quietly():
                self._select(lines)
        if not self.currentIndex().isValid():
            self._abandon_editor()
        self.changed.emit()

    def _select(self, lines: list[int]) -> None:
        selection, index, last = QItemSelection(), self.cells.index, len(self.cells.columns) - 1
        for _, run in groupby(enumerate(lines), key=lambda pair: pair[1] - pair[0]):
            adjoining = [line for _, line in run]
            selection.select(index(adjoining[0], 0), index(adjoining[-1], last))
        self.clearSelection()  # comparing two selections takes the product of their sizes
        self.selectionModel().select(selection, Choose.ClearAndSelect)

    def bring_into_view(self, lines: list[int]) -> None:
        """Scroll to the first of `lines`, unless one is in view or a cell is being typed in."""
        first = self.verticalScrollBar().value()
        in_view = range(first, first + self.verticalScrollBar().pageStep())
        if lines and not self.editor and not any(line in in_view for line in lines):
            index = self.cells.index(lines[0], max(self.indexAt(QPoint()).column(), 0))
            self.scrollTo(index, self.ScrollHint.PositionAtCenter)

    @contextmanager
    def _quietly(self) -> Iterator[None]:
        """Change the selection without that counting as the planner's choice."""
        was, self._following = self._following, True
        try:
            yield
        finally:
            self._following = was
