"""A list of names or classes to tick, each with its km."""

from collections.abc import Mapping, Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QHeaderView, QTableView

from vrpstudio.gui.widgets.labels import tooltip
from vrpstudio.gui.widgets.rows import ROOT, Index
from vrpstudio.gui.widgets.theme import colours

Role = Qt.ItemDataRole


class Ticks(QTableView):
    """A click anywhere on a row asks for it to be toggled. The owner then calls `tick`."""

    toggled = Signal(str)

    def __init__(self, name: str) -> None:
        super().__init__()
        self._rows = _Rows(self)
        self.setModel(self._rows)
        self.setAccessibleName(name)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setSelectionBehavior(self.SelectionBehavior.SelectRows)
        self.setSelectionMode(self.SelectionMode.SingleSelection)
        self.setMinimumHeight(60)
        across, down, metrics = self.horizontalHeader(), self.verticalHeader(), self.fontMetrics()
        across.hide()
        across.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        across.resizeSection(1, metrics.horizontalAdvance("00,000.0 km") + 12)
        down.hide()
        down.setMinimumSectionSize(1)
        down.setDefaultSectionSize(metrics.height() + 7)
        self.clicked.connect(self._toggle)

    @property
    def keys(self) -> list[str]:
        return self._rows.keys

    def offer(self, km: Mapping[str, float], titles: Mapping[str, str] | None = None) -> None:
        self._rows.beginResetModel()
        self._rows.keys, self._rows.km, self._rows.titles = list(km), km, titles or {}
        self._rows.endResetModel()

    def tick(self, keys: Sequence[str]) -> None:
        self._rows.ticked = keys
        self.viewport().update()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Space and self.currentIndex().isValid():
            self._toggle(self.currentIndex())
        else:
            super().keyPressEvent(event)

    def _toggle(self, index: QModelIndex) -> None:
        self.toggled.emit(self.keys[index.row()])


class _Rows(QAbstractTableModel):
    def __init__(self, view: Ticks) -> None:
        super().__init__(view)
        self.keys: list[str] = []
        self.km: Mapping[str, float] = {}
        self.titles: Mapping[str, str] = {}
        self.ticked: Sequence[str] = ()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.keys)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 2

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        key = self.keys[index.row()]
        title, km = self.titles.get(key, key), self.km[key]
        match index.column(), role:
            case 0, Role.DisplayRole:
                return title
            case 0, Role.ToolTipRole:
                return tooltip(title)
            case 0, Role.CheckStateRole:
                return Qt.CheckState.Checked if key in self.ticked else Qt.CheckState.Unchecked
            case 1, Role.DisplayRole:
                return f"{km:,.{2 if km < 10 else 1}f} km"
            case 1, Role.ForegroundRole:
                return colours().muted
            case 1, Role.TextAlignmentRole:
                return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        return None
