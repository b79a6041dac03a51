"""A list of names or classes to tick, each with its km."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem

from vrpstudio.gui.labels import tooltip
from vrpstudio.gui.theme import colours
from vrpstudio.model.words import amount

KEY = Qt.ItemDataRole.UserRole


class Ticks(QTreeWidget):
    """A click anywhere on a row asks for it to be toggled. The owner then calls `tick`."""

    toggled = Signal(str)

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setColumnCount(2)
        self.setHeaderHidden(True)
        self.setRootIsDecorated(False)
        self.setUniformRowHeights(True)
        self.setSelectionMode(self.SelectionMode.NoSelection)
        self.setMinimumHeight(60)
        self.header().setStretchLastSection(False)
        self.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.header().setSectionResizeMode(1, QHeaderView.ResizeMode.ResizeToContents)
        self.itemClicked.connect(lambda row: self.toggled.emit(row.data(0, KEY)))

    @property
    def rows(self) -> dict[str, QTreeWidgetItem]:
        rows = map(self.topLevelItem, range(self.topLevelItemCount()))
        return {row.data(0, KEY): row for row in rows if row}

    def list(self, km: Mapping[str, float], titles: Mapping[str, str] | None = None) -> None:
        self.clear()
        for key, length in km.items():
            title = (titles or {}).get(key, key)
            row = QTreeWidgetItem(self, [title, f"{amount(length, 1 if length >= 1 else 2)} km"])
            row.setFlags(Qt.ItemFlag.ItemIsEnabled)
            row.setData(0, KEY, key)
            row.setToolTip(0, tooltip(title))
            row.setTextAlignment(1, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
            row.setForeground(1, colours(self).muted)

    def tick(self, keys: Sequence[str]) -> None:
        for key, row in self.rows.items():
            row.setCheckState(0, Qt.CheckState.Checked if key in keys else Qt.CheckState.Unchecked)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Space and (row := self.currentItem()):
            self.toggled.emit(row.data(0, KEY))
        else:
            super().keyPressEvent(event)
