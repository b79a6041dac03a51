"""What to compare: which methods, with how many seeds, for how long."""

from PySide6.QtCore import QAbstractItemModel, QEvent, Qt, Signal
from PySide6.QtGui import QStandardItem, QStandardItemModel
from PySide6.QtWidgets import (
    QFormLayout,
    QHBoxLayout,
    QStyleOptionViewItem,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from vrpstudio.gui.panels.method_list import MethodDelegate, method_items
from vrpstudio.gui.panels.parameter_form import add_row, time_box
from vrpstudio.gui.widgets.labels import Label
from vrpstudio.gui.widgets.number_box import WholeBox
from vrpstudio.gui.widgets.rows import Index, RowsView
from vrpstudio.model import Problem
from vrpstudio.model.words import amount, counted

SEEDS, MOST_SEEDS, SECONDS = 3, 100, 2.0
TICKED, CLEAR = Qt.CheckState.Checked, Qt.CheckState.Unchecked


class Choices(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._model = QStandardItemModel(self)
        self.methods = RowsView("Methods to compare")
        self.methods.setModel(self._model)
        self.methods.setItemDelegate(_Ticking(self))
        self.methods.setSelectionMode(RowsView.SelectionMode.NoSelection)
        self.seeds = WholeBox(1, MOST_SEEDS)
        self.seeds.setValue(SEEDS)
        self.time = time_box(SECONDS)
        self._lay_out()
        self.methods.clicked.connect(self._toggle)
        for signal in self._model.itemChanged, self.seeds.valueChanged, self.time.valueChanged:
            signal.connect(self.changed)

    @property
    def names(self) -> list[str]:
        return [item.text() for item in self._fitting() if item.checkState() == TICKED]

    @property
    def estimate(self) -> str:
        if not (runs := len(self.names) * self.seeds.value()):
            return "Tick the methods to compare."
        seconds = runs * self.time.value()
        span = f"{amount(seconds, 1)} s" if seconds < 120 else f"{amount(seconds / 60, 0)} min"
        return f"Allow up to {span} for {counted(runs, 'run')}."

    def offer(self, problem: Problem, chosen: str) -> None:
        """Ticks are kept where they still fit. `chosen` and the first method get one too."""
        ticked, items = {*self.names, chosen}, method_items(problem)
        self._model.clear()
        for item in items:
            if item.isEnabled():
                item.setCheckable(True)
                item.setCheckState(TICKED if item.text() in ticked or item is items[0] else CLEAR)
            self._model.appendRow(item)
        self.changed.emit()

    def _fitting(self) -> list[QStandardItem]:
        items = map(self._model.item, range(self._model.rowCount()))
        return [item for item in items if item.isEnabled()]

    def _toggle(self, index: Index) -> None:
        if (item := self._model.itemFromIndex(index)).isEnabled():
            item.setCheckState(CLEAR if item.checkState() == TICKED else TICKED)

    def _tick_all(self, state: Qt.CheckState) -> None:
        for item in self._fitting():
            item.setCheckState(state)

    def _lay_out(self) -> None:
        heading, form, column = QHBoxLayout(), QFormLayout(), QVBoxLayout(self)
        heading.addWidget(Label("Methods", bold=True), 1)
        for text, state in ("All", TICKED), ("None", CLEAR):
            button = QToolButton()
            button.setText(text)
            button.clicked.connect(lambda _=False, state=state: self._tick_all(state))
            heading.addWidget(button)
        add_row(form, "Seeds for each", self.seeds, "Each seed makes other random choices.")
        add_row(form, "Time for a run", self.time, "A method that finishes sooner takes less.")
        column.setContentsMargins(0, 0, 0, 0)
        column.addLayout(heading)
        column.addWidget(self.methods, 1)
        column.addLayout(form)


class _Ticking(MethodDelegate):
    """The whole row takes a click, so the box itself must answer only to keys."""

    def editorEvent(
        self, event: QEvent, model: QAbstractItemModel, option: QStyleOptionViewItem, index: Index
    ) -> bool:
        pressed = event.type() == QEvent.Type.KeyPress
        return pressed and super().editorEvent(event, model, option, index)
