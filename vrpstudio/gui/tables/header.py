"""A table's header, which keeps each column wide enough for every number and time in it."""

from collections.abc import Iterable, Sequence
from heapq import nlargest
from itertools import compress
from operator import is_not
from string import digits

from PySide6.QtCore import Qt, Slot
from PySide6.QtWidgets import QTableView

from vrpstudio.gui.tables.columns import Column, Row
from vrpstudio.gui.tables.delegate import PADDING, SWATCH
from vrpstudio.gui.tables.model import TabModel
from vrpstudio.gui.tables.pinning import PinningHeader
from vrpstudio.model import Problem
from vrpstudio.model.units import on_clock

LONGEST = 12  # of a column's texts are measured
WIDEST_TEXT = 180
WIDEST_HEADING = 150
NAME_SHARE = 0.3  # of the view, which the stretching column keeps if it needs it
# The arrow sits above the heading, where a narrow column has room for it.
STYLE = f"""
QHeaderView::section {{ padding: 3px {PADDING}px 0 }}
QHeaderView::up-arrow, QHeaderView::down-arrow {{
  subcontrol-origin: border; subcontrol-position: top center; top: -1px; width: 8px; height: 8px
}}"""


class TableHeader(PinningHeader):
    def __init__(self, table: QTableView, model: TabModel) -> None:
        super().__init__(table, model)
        self._table = table
        self._needed: dict[str, int] = {}
        """By field, the width of its widest cell so far: none shrinks under the planner."""
        self._by_hand: dict[str, int] = {}
        self._measured: tuple[Sequence[Row], Problem | None] = (), None
        self._fitting = False
        table.setHorizontalHeader(self)
        self.setStyleSheet(STYLE)
        self.setSectionsClickable(True)
        self.setMinimumSectionSize(32)
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.setSortIndicatorClearable(True)
        self.unsort()
        self.sectionResized.connect(self._resized)
        model.modelReset.connect(self.unsort)
        model.modelReset.connect(self.start_afresh)

    def unsort(self) -> None:
        self.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)

    def start_afresh(self) -> None:
        self._needed, self._by_hand, self._measured = {}, {}, ((), None)

    def measure(self) -> None:
        """Widen the columns that the plan, or the rows that have changed, have outgrown."""
        rows, changed, before = self._model.rows, self._changed_rows(), self._needed
        self._needed = {}
        for column in self._model.columns:
            width = before.get(column.field, 0)
            if changed or not (width and column.write):
                width = max(width, self._cell_width(column, changed if width else rows))
            self._needed[column.field] = width
        self.fit()

    def fit(self) -> None:
        """The stretching column takes the room that the others leave, or gives way to them."""
        columns, room = self._model.columns, self._table.viewport().width()
        widths = list(map(self._width_of, columns))
        for at, column in enumerate(columns):
            if column.stretches and column.field not in self._by_hand:
                least = min(widths[at], round(NAME_SHARE * room))
                fitted = max(widths[at] + room - sum(widths), least)
                widths[at] = self.sectionSize(at) if self._by_hand else fitted
        self._fitting = True
        for at, width in enumerate(widths):
            self.resizeSection(at, width)
        self._fitting = False

    @Slot(int, int, int)
    def _resized(self, section: int, old: int, new: int) -> None:
        if self.shift:
            self.viewport().update()
            self._table.viewport().update()
        if not self._fitting and section < len(self._model.columns):
            self._by_hand[self._model.columns[section].field] = new
            self.fit()

    def _width_of(self, column: Column) -> int:
        """Text may be elided, but a figure may not, even by hand."""
        needed, is_figure = self._needed.get(column.field, 0), column.kind.is_figure
        if column.field in self._by_hand:
            return max(self._by_hand[column.field], needed * is_figure)
        heading = self.fontMetrics().horizontalAdvance(column.header) + 2 * PADDING + 2
        cells = needed if is_figure else min(needed, WIDEST_TEXT)
        return max(cells, min(heading, WIDEST_HEADING), self.minimumSectionSize())

    def _cell_width(self, column: Column, rows: Sequence[Row]) -> int:
        advance = self._table.fontMetrics().horizontalAdvance
        texts: Iterable[str] = column.widest()
        if column.write:
            texts = map(column.kind.show, set(map(column.read, rows)))
        if column.kind.is_figure:  # which leaves few that differ
            alike = str.maketrans(dict.fromkeys(digits, max(digits, key=advance)))
            texts = set("\n".join(texts).translate(alike).split("\n"))
        widest = max(map(advance, (column.blank, *nlargest(LONGEST, texts, key=len))))
        return widest + (SWATCH + PADDING) * (column.field == "route") + 2 * PADDING + 2

    def _changed_rows(self) -> Sequence[Row]:
        """Since the last call. A vehicle's cells also depend on its depots."""
        rows, problem = self._model.rows, self._model.document.problem
        (before, earlier), self._measured = self._measured, (rows, problem)
        if problem is earlier and rows is before:
            return ()
        if not (problem and earlier and self._model.tab.of_places):
            return rows
        if on_clock(problem) != on_clock(earlier):
            return rows
        if len(rows) == len(before):
            return list(compress(rows, map(is_not, rows, before)))
        known = set(map(id, before))
        return [row for row in rows if id(row) not in known]
