"""The methods' standings, the best first."""

from collections.abc import Sequence

from PySide6.QtCore import QSignalBlocker, Qt, Signal, Slot
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem

from vrpstudio.gui.comparing.curves import swatch
from vrpstudio.gui.widgets.labels import sentence, tooltip
from vrpstudio.gui.widgets.theme import colours
from vrpstudio.solving.studies import Standing
from vrpstudio.solving.studies.wording import HEADERS, cells

MEANINGS = (
    "Click a row to see its best plan, and double-click to use it.",
    "How many are in the figures: a plan that leaves out required stops is not.",
    "The value of its best run.",
    "The mean of its runs' values.",
    "The standard deviation of its runs' values.",
    "The mean time of a run.",
    "How much worse its best run is than the reference, or than the best run of all.",
    "How much worse its mean is than the reference, or than the best run of all.",
)
NAME_WIDTH = 150


class StandingsTable(QTableWidget):
    picked = Signal()

    def __init__(self) -> None:
        super().__init__(0, len(HEADERS))
        self.standings: Sequence[Standing] = ()
        self._clicked: str | None = None
        for column, (header, meaning) in enumerate(zip(HEADERS, MEANINGS, strict=True)):
            self.setHorizontalHeaderItem(column, _item(header, column, meaning))
        self.setAccessibleName("Results of the comparison")
        self.setEditTriggers(self.EditTrigger.NoEditTriggers)
        self.setSelectionBehavior(self.SelectionBehavior.SelectRows)
        self.setSelectionMode(self.SelectionMode.SingleSelection)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 9)
        top = self.horizontalHeader()
        top.setHighlightSections(False)
        top.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        top.setSectionResizeMode(0, QHeaderView.ResizeMode.Fixed)
        top.resizeSection(0, NAME_WIDTH)
        self.currentCellChanged.connect(self._pick)

    @property
    def chosen(self) -> Standing | None:
        """The one last clicked, or else whichever is leading."""
        clicked = (each for each in self.standings if each.algorithm == self._clicked)
        return next(clicked, self.standings[0] if self.standings else None)

    def fill(self, standings: Sequence[Standing], methods: Sequence[str]) -> None:
        """A method's place in `methods` gives its colour."""
        self.standings, self._clicked = standings, self._clicked if standings else None
        with QSignalBlocker(self):
            self.setRowCount(len(standings))
            for row, standing in enumerate(standings):
                hint = standing.shortfall and sentence(standing.shortfall)
                items = [_item(text, at, hint) for at, text in enumerate(cells(standing))]
                items[0].setIcon(swatch(methods.index(standing.algorithm), self))
                if hint:
                    items[1].setForeground(colours(self).warning)
                for column, item in enumerate(items):
                    self.setItem(row, column, item)
                if standing is self.chosen and row != self.currentRow():
                    self.setCurrentCell(row, 0)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.standings:
            with QPainter(self.viewport()) as painter:
                painter.setPen(colours(self).muted)
                text = "Each method gets a row here as its first run ends."
                painter.drawText(self.viewport().rect(), Qt.AlignmentFlag.AlignCenter, text)

    @Slot(int)
    def _pick(self, row: int) -> None:
        if 0 <= row < len(self.standings):
            self._clicked = self.standings[row].algorithm
            self.picked.emit()


def _item(text: str, column: int, hint: str) -> QTableWidgetItem:
    item, align = QTableWidgetItem(text), Qt.AlignmentFlag
    item.setTextAlignment((align.AlignRight if column else align.AlignLeft) | align.AlignVCenter)
    item.setToolTip(hint and tooltip(hint))
    return item
