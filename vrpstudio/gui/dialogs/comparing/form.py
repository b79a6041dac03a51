"""What to compare: the methods, their settings, the seeds and the time."""

from collections.abc import Callable
from dataclasses import fields, replace
from functools import partial

from PySide6.QtCore import QAbstractItemModel, QEvent, Qt, Signal, Slot
from PySide6.QtGui import QStandardItem, QStandardItemModel
from PySide6.QtWidgets import QStyleOptionViewItem, QWidget

from vrpstudio.gui.dialogs.comparing.variants import Values, VariantsDialog, settings_at
from vrpstudio.gui.panels.methods import VALUES, MethodDelegate, method_items, setting_row, time_box
from vrpstudio.gui.tasks.runner import TaskRunner, result_of
from vrpstudio.gui.widgets.controls import FLUSH, form, hbox, push_button, tool_button, vbox
from vrpstudio.gui.widgets.labels import Label
from vrpstudio.gui.widgets.number_box import WholeBox
from vrpstudio.gui.widgets.painting import Index, RowsView
from vrpstudio.model import InputError, Problem
from vrpstudio.model.words import amount, counted
from vrpstudio.solving import ALGORITHMS, Settings
from vrpstudio.solving.catalogue import AUTO
from vrpstudio.solving.studies.methods import Method, labelled

SEEDS, MOST_SEEDS, SECONDS = 3, 100, 2.0
TICKED, CLEAR = Qt.CheckState.Checked, Qt.CheckState.Unchecked


class StudyForm(QWidget):
    changed = Signal()
    refused = Signal(str)

    def __init__(self, settings_of: Callable[[str], Settings], tasks: TaskRunner) -> None:
        super().__init__()
        self._settings_of, self._tasks = settings_of, tasks
        self._values: dict[str, Values] = {}
        self.estimate = ""
        hint = "Give a ticked method several values of a parameter, and compare them as rows."
        self.vary = push_button("Try several settings…", self._ask_for_values, hint)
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
            signal.connect(self.refresh)

    @property
    def names(self) -> list[str]:
        return [item.text() for item in self._fitting() if item.checkState() == TICKED]

    def chosen(self) -> list[Method]:
        """Each ticked method at each of its settings. Raises InputError."""
        entries = list[tuple[str, Settings]]()
        for name in self.names:
            usual = replace(self._settings_of(name), time=self.time.value())
            entries += [("", each) for each in settings_at(usual, self._values.get(name, {}))]
        return labelled(entries)

    @Slot()
    def refresh(self) -> None:
        self.estimate = self._estimate()
        self.vary.setEnabled(bool(self._variable()))
        self.changed.emit()

    def set_values(self, values: dict[str, Values]) -> None:
        """By method. Those of the others are kept."""
        self._values |= values
        for item in self._fitting():
            own = self._values.get(item.text(), {}).items()
            item.setData("; ".join(f"{name} {text or 'none'}" for name, text in own), VALUES)
        self.refresh()

    def offer(self, problem: Problem, chosen: str) -> None:
        """Ticks are kept where they still fit. `chosen` and the first method get one too."""
        ticked, items = {*self.names, chosen}, method_items(problem)
        self._model.clear()
        for item in items:
            if item.isEnabled():
                item.setCheckable(True)
                item.setCheckState(TICKED if item.text() in ticked or item is items[0] else CLEAR)
            self._model.appendRow(item)
        self.set_values({})

    def _estimate(self) -> str:
        try:
            count = len(self.chosen())
        except InputError:  # which Run then shows in full
            return "A setting cannot be used: press Run to see why."
        if not (runs := count * self.seeds.value()):
            return "Tick the methods to compare."
        seconds = runs * self.time.value()
        span = f"{amount(seconds, 1)} s" if seconds < 120 else f"{amount(seconds / 60, 0)} min"
        varied = f" of {count} settings" * (count > len(self.names))
        return f"Allow up to {span} for {counted(runs, 'run')}{varied}."

    def _variable(self) -> list[str]:
        """The published methods first, since auto is ticked unasked."""
        names = (name for name in self.names if fields(ALGORITHMS[name].parameters))
        return sorted(names, key=lambda name: name == AUTO.name)

    def _ask_for_values(self) -> None:
        self._tasks.start(self._take_values(), "choosing settings")

    async def _take_values(self) -> None:
        try:
            usual = [self._settings_of(name) for name in self._variable()]
        except InputError as error:
            self.refused.emit(error.plain)
            return
        dialog = VariantsDialog(usual, self._values, self)
        if await result_of(dialog):
            self.set_values(dialog.values())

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
        every = tool_button("All", partial(self._tick_all, TICKED))
        none = tool_button("None", partial(self._tick_all, CLEAR))
        heading = hbox((Label("Methods", bold=True), 1), every, none)
        runs = form(
            setting_row("Seeds for each", self.seeds, "Each seed makes other random choices."),
            setting_row("Time for a run", self.time, "A method that finishes sooner takes less."),
        )
        vbox(heading, (self.methods, 1), self.vary, runs, on=self, margins=FLUSH)


class _Ticking(MethodDelegate):
    """The whole row takes a click, so the box itself must answer only to keys."""

    def editorEvent(
        self, event: QEvent, model: QAbstractItemModel, option: QStyleOptionViewItem, index: Index
    ) -> bool:
        pressed = event.type() == QEvent.Type.KeyPress
        return pressed and super().editorEvent(event, model, option, index)
