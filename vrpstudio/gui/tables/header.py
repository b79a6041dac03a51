"""A table's header, which sizes the columns from a sample of the rows."""

from collections.abc import Sequence
from itertools import zip_longest

from PySide6.QtCore import Qt, Slot
from PySide6.QtWidgets import QHeaderView, QTableView

from vrpstudio.gui.tables.columns import Column, Row
from vrpstudio.gui.tables.delegate import PADDING, SWATCH
from vrpstudio.gui.tables.model import TabModel

SAMPLE = 200  # rows
RESAMPLE = 4  # of those that have not changed, as their text may have
WIDEST = 180
NARROWEST_STRETCH = 56
MOST_NUMBERS = 4  # columns: more cannot all be in view, so names need not be squeezed for them
CROWDED_STRETCH = 104
# The arrow sits above the heading, where a narrow column has room for it.
STYLE = f"""
QHeaderView::section {{ padding: 6px {PADDING}px 3px }}
QHeaderView::up-arrow, QHeaderView::down-arrow {{
  subcontrol-origin: border; subcontrol-position: top center
}}"""


class TableHeader(QHeaderView):
    def __init__(self, table: QTableView, model: TabModel) -> None:
        super().__init__(Qt.Orientation.Horizontal, table)
        self._table, self._model = table, model
        self._wanted: dict[str, int] = {}
        self._by_hand: dict[str, int] = {}
        self._sample: list[Row] = []
        self._fitting = False
        table.setHorizontalHeader(self)
        self.setStyleSheet(STYLE)
        self.setSectionsClickable(True)
        self.setMinimumSectionSize(24)
        self.setSortIndicatorClearable(True)
        self.unsort()
        self.sectionResized.connect(self._resized)
        model.modelReset.connect(self.unsort)
        model.modelReset.connect(self.start_afresh)

    def unsort(self) -> None:
        self.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)

    def start_afresh(self) -> None:
        self._wanted, self._by_hand = {}, {}

    def measure(self) -> None:
        """Widen the columns that have outgrown their width. None shrinks under the planner."""
        rows = self._model.rows
        sample = [*rows[:: 1 + len(rows) // SAMPLE], *rows[-1:]]
        changed = [row for row, old in zip_longest(sample, self._sample) if row and row is not old]
        self._sample, again = sample, changed + sample[:: 1 + len(sample) // RESAMPLE]
        for column in self._model.columns:
            had = self._wanted.get(column.field, 0)
            self._wanted[column.field] = max(had, self._width_of(column, again if had else sample))
        self.fit()

    def fit(self) -> None:
        """The stretching column gives way, so that those up to the last number stay in view."""
        columns, known = self._model.columns, self._wanted | self._by_hand
        widths = [known.get(column.field, NARROWEST_STRETCH) for column in columns]
        numbers = [at for at, column in enumerate(columns) if not column.kind.is_text]
        room = self._table.viewport().width()
        for at, column in enumerate(columns):
            if column.stretches and not self._by_hand:
                spare = max(room - sum(widths), 0)
                lacking = max(sum(widths[: max(numbers, default=at) + 1]) - room, 0)
                fitted = widths[at] + spare - lacking
                crowded = len(numbers) > MOST_NUMBERS
                least = min(widths[at], CROWDED_STRETCH if crowded else NARROWEST_STRETCH)
                widths[at] = max(fitted, least)
            elif column.stretches:
                widths[at] = self.sectionSize(at)
        self._fitting = True
        for at, width in enumerate(widths):
            self.resizeSection(at, width)
        self._fitting = False

    @Slot(int, int, int)
    def _resized(self, section: int, old: int, new: int) -> None:
        if not self._fitting and section < len(self._model.columns):
            self._by_hand[self._model.columns[section].field] = new

    def _width_of(self, column: Column, sample: Sequence[Row]) -> int:
        advance = self._table.fontMetrics().horizontalAdvance
        cells = max(map(advance, {column.widest, column.blank, *map(column.shown_text, sample)}))
        cells += 0 if column.write else SWATCH + PADDING
        heading = self.fontMetrics().horizontalAdvance(column.header)
        width = max(cells, heading) + 2 * PADDING + 2
        return min(max(width, self.minimumSectionSize()), WIDEST)
