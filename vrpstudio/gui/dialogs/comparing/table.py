"""The standings of a comparison, with a row for each method at each setting."""

import csv
import io
from collections.abc import Sequence

from PySide6.QtCore import QItemSelectionModel, QPoint, QSignalBlocker, QSize, Qt, Signal, Slot
from PySide6.QtGui import (
    QContextMenuEvent,
    QGuiApplication,
    QKeyEvent,
    QKeySequence,
    QPainter,
    QPaintEvent,
    QResizeEvent,
)
from PySide6.QtWidgets import (
    QHeaderView,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableWidget,
    QTableWidgetItem,
)

from vrpstudio.formats.reports.study_table import for_spreadsheet
from vrpstudio.gui.dialogs.comparing.curves import method_pen
from vrpstudio.gui.panels.methods import LINE
from vrpstudio.gui.widgets.controls import action, context_menu, set_up_table
from vrpstudio.gui.widgets.labels import sentence, tooltip
from vrpstudio.gui.widgets.painting import LEFT, RIGHT, Index, draw_elided, draw_placeholder
from vrpstudio.gui.widgets.theme import colours
from vrpstudio.model.words import counted
from vrpstudio.solving import ALGORITHMS
from vrpstudio.solving.studies.standings import HEADERS, Standing, cells

MEANINGS = (
    "Click a row to see its best plan, and double-click to use it. "
    "Select two rows to test their difference.",
    "How many are in the figures: a plan that leaves out required stops is not.",
    "The value of its best run.",
    "The mean of its runs' values.",
    "The standard deviation of its runs' values.",
    "The mean time of a run.",
    "How much worse its best run is than the reference, or than the best run of all.",
    "How much worse its mean is than the reference, or than the best run of all.",
    "How many of its runs equal or beat the reference, or equal the best run of all.",
    "The mean for a run, as each method counts them. "
    "A star marks runs that the clock ended before the method's own stopping rule.",
)
RUNS, ITERATIONS = HEADERS.index("Runs"), HEADERS.index("Iterations")
PLACE = Qt.ItemDataRole.UserRole
NAME_WIDTH, KEY_WIDTH = 170, 28  # the least, and the colour's part of it
HEADER_PADDING = 16
NO_RESULTS = "Each method gets a row here as its first run ends."


class StandingsTable(QTableWidget):
    picked = Signal()

    def __init__(self) -> None:
        super().__init__(0, len(HEADERS))
        self.standings: Sequence[Standing] = ()
        self._clicked: str | None = None
        self._selected: set[str] = set()
        for column, (header, meaning) in enumerate(zip(HEADERS, MEANINGS, strict=True)):
            self.setHorizontalHeaderItem(column, _item(header, column, meaning))
        set_up_table(self, "Results of the comparison", padding=self.fontMetrics().height() + 6)
        self.setItemDelegateForColumn(0, _Naming(self))
        self.setEditTriggers(self.EditTrigger.NoEditTriggers)
        self.setSelectionBehavior(self.SelectionBehavior.SelectRows)
        self.setSelectionMode(self.SelectionMode.ExtendedSelection)
        self.verticalHeader().hide()
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.setHorizontalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.setVerticalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.setMinimumHeight(3 * self.verticalHeader().defaultSectionSize())
        self.currentCellChanged.connect(self._pick)
        self.itemSelectionChanged.connect(self._pick)

    @property
    def chosen(self) -> Standing | None:
        """The one last clicked, or else whichever is leading."""
        clicked = (each for each in self.standings if each.label == self._clicked)
        return next(clicked, self.standings[0] if self.standings else None)

    @property
    def pair(self) -> tuple[Standing, ...]:
        """The two selected rows; or the leader, with the chosen row or else the runner-up."""
        if len(self.standings) < 2:
            return ()
        if len(selected := [each for each in self.standings if each.label in self._selected]) == 2:
            return tuple(selected)
        leader, second, chosen = *self.standings[:2], self.chosen
        return leader, chosen if chosen and chosen is not leader else second

    def fill(self, standings: Sequence[Standing], labels: Sequence[str]) -> None:
        """A method's place in `labels` gives its colour. The selection follows its rows."""
        self.standings = standings
        if not standings:
            self._clicked, self._selected = None, set()
        flags, selection = QItemSelectionModel.SelectionFlag, self.selectionModel()
        with QSignalBlocker(self):
            self.setRowCount(len(standings))
            self.clearSelection()
            for row, standing in enumerate(standings):
                for column, item in enumerate(self._items(standing, labels.index(standing.label))):
                    self.setItem(row, column, item)
                if standing is self.chosen and row != self.currentRow():
                    self.setCurrentCell(row, 0, flags.NoUpdate)
                if standing.label in self._selected if self._selected else standing is self.chosen:
                    selection.select(self.model().index(row, 0), flags.Select | flags.Rows)
        self._share_width()

    def copy(self, rows: Sequence[int]) -> None:
        """Under their headers, and with numbers that a spreadsheet takes as numbers."""
        if rows:
            headers, *table = for_spreadsheet([HEADERS, *map(cells, self.standings)])
            writer = csv.writer(text := io.StringIO(), delimiter="\t", lineterminator="\n")
            writer.writerows([headers, *(table[row] for row in rows)])
            QGuiApplication.clipboard().setText(text.getvalue())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy(self._rows())
        else:
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if self.standings:
            menu, rows = context_menu(self), self._rows()
            some = f"&Copy {counted(len(rows), 'row')}", lambda: self.copy(rows), "Ctrl+C"
            whole = "Copy the &whole table", lambda: self.copy(range(self.rowCount()))
            menu.addActions([action(menu, *some)] * bool(rows) + [action(menu, *whole)])
            menu.popup(event.globalPos())

    def sizeHint(self) -> QSize:
        """The least, so that it shrinks before the results scroll."""
        return self.minimumSize()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._share_width()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.standings:
            with QPainter(self.viewport()) as painter:
                draw_placeholder(painter, self.viewport(), NO_RESULTS)

    def _items(self, standing: Standing, place: int) -> list[QTableWidgetItem]:
        items = [_item(text, at, "") for at, text in enumerate(cells(standing))]
        title = ALGORITHMS[standing.algorithm].title
        items[0].setData(LINE, title)
        items[0].setData(PLACE, place)
        items[0].setToolTip(tooltip(standing.label, title))
        for column, warning in (RUNS, standing.shortfall), (ITERATIONS, standing.haste):
            if warning:
                items[column].setForeground(colours(self).warning)
                items[column].setToolTip(tooltip(sentence(warning)))
        return items

    def _share_width(self) -> None:
        """The names get what the figures leave. Where that is too little, the table scrolls."""
        top, left = self.horizontalHeader(), self.viewport().width()
        for at in range(1, len(HEADERS)):
            header = top.fontMetrics().horizontalAdvance(HEADERS[at]) + HEADER_PADDING
            width = max(self.sizeHintForColumn(at) + 4, header)
            top.resizeSection(at, width)
            left -= width
        top.resizeSection(0, max(left, NAME_WIDTH))

    def _rows(self) -> list[int]:
        return sorted(index.row() for index in self.selectionModel().selectedRows())

    @Slot()
    def _pick(self) -> None:
        if 0 <= (row := self.currentRow()) < len(self.standings):
            self._clicked = self.standings[row].label
            self._selected = {self.standings[at].label for at in self._rows()}
            self.picked.emit()


class _Naming(QStyledItemDelegate):
    """Draws a row's colour, and its label over its method's name spelt out."""

    def initStyleOption(self, option: QStyleOptionViewItem, index: Index) -> None:
        super().initStyleOption(option, index)
        option.text = ""

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        super().paint(painter, option, index)
        area, scheme = option.rect.adjusted(KEY_WIDTH, 3, -2, -3), colours(option.widget)
        key = QPoint(option.rect.left() + 8, option.rect.center().y())
        painter.save()
        painter.setPen(method_pen(index.data(PLACE), option.widget, 4))
        painter.drawLine(key, key + QPoint(12, 0))
        # Settings of one method differ at the end of their labels.
        label = option.fontMetrics.elidedText(
            index.data(), Qt.TextElideMode.ElideMiddle, area.width()
        )
        draw_elided(painter, area, label, scheme.text, Qt.AlignmentFlag.AlignTop)
        draw_elided(painter, area, index.data(LINE), scheme.muted, Qt.AlignmentFlag.AlignBottom)
        painter.restore()


def _item(text: str, column: int, hint: str) -> QTableWidgetItem:
    item = QTableWidgetItem(text)
    item.setTextAlignment(RIGHT if column else LEFT)
    item.setToolTip(hint and tooltip(hint))
    return item
