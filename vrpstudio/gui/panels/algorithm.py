"""How to search and how far it has got, kept in step with the document's settings."""

from functools import partial
from typing import Any

from PySide6.QtCore import QObject, QSignalBlocker, Qt, Signal, Slot
from PySide6.QtGui import QStandardItemModel
from PySide6.QtWidgets import (
    QComboBox,
    QLabel,
    QProgressBar,
    QPushButton,
    QWidget,
)

from vrpstudio.gui.document import Document
from vrpstudio.gui.panels.methods import (
    Box,
    MethodDelegate,
    ParameterForm,
    change_of,
    method_items,
    put,
    setting_row,
    time_box,
)
from vrpstudio.gui.widgets.controls import (
    FLUSH,
    Gap,
    Item,
    Stretch,
    form,
    hbox,
    push_button,
    vbox,
)
from vrpstudio.gui.widgets.labels import Label, sentence, tooltip
from vrpstudio.gui.widgets.number_box import WholeBox, commit_numbers
from vrpstudio.gui.widgets.screens import Scrolling, room_for
from vrpstudio.model import InputError, Plan
from vrpstudio.model.words import amount
from vrpstudio.solving import ALGORITHMS, Progress, Settings
from vrpstudio.solving.catalogue import AUTO
from vrpstudio.solving.settings import cores
from vrpstudio.solving.studies.runs import why_unfit

BAR_STEPS = 1000
LIST_WIDTH, LIST_ROWS = 600, 13
FOLDING_HEIGHT = 150


class AlgorithmPanel(QWidget):
    continues_changed = Signal(bool)
    """Whether the algorithm just chosen starts from the routes on show."""
    polish_wanted = Signal(object)
    """Search with these `Settings`."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._is_waiting = self._is_compiling = False
        self._polishing = False
        self.time = time_box(Settings().time)
        self._methods = QStandardItemModel(self)
        self.algorithm = _method_box(self._methods)
        self.summary, self.warning = Label(tone="muted", wrap=True), Label(wrap=True)
        self.seed = WholeBox()
        self.threads = WholeBox(maximum=cores())
        self.threads.setSpecialValueText("All")
        self.forms = {name: ParameterForm(a.parameters) for name, a in ALGORITHMS.items()}
        self.defaults = QPushButton("Restore the defaults")
        hint = "Run several methods on this problem, side by side."
        self.compare = push_button("Compare…", hint=hint)
        hint = "Let auto improve the routes on show."
        self.polish = push_button("Polish with auto", self.polish_plan, hint)
        self.bar = QProgressBar(maximum=BAR_STEPS, textVisible=False)
        self.bar.setFixedHeight(3)
        self.status, self.remark = Label(), Label(wrap=True)
        self.folding = self._parameters()
        self._choices = QWidget()
        self._lay_out()
        self.algorithm.currentTextChanged.connect(self._describe)
        self.defaults.clicked.connect(lambda: self.forms[self.algorithm.currentText()].restore())
        self.algorithm.currentTextChanged.connect(
            lambda: self.continues_changed.emit(self._continues)
        )
        for box in (box for each in self.forms.values() for box in each.lists):
            box.judged.connect(self._warn)
        document.problem_changed.connect(self._offer)
        document.plan_changed.connect(self._rest)
        self._offer()

    def settings(self, algorithm: str | None = None) -> Settings:
        """For the chosen algorithm, unless another is named. Raises InputError for a bad list."""
        commit_numbers(self)
        name = algorithm or self.algorithm.currentText()
        if refusal := self.forms[name].commit():
            raise InputError(f"In the settings of '{name}', {refusal}")
        return Settings(**self.values(algorithm))

    def commit(self) -> bool:
        """Take whatever is still being typed, and say whether it was good."""
        return commit_numbers(self) and not self.forms[self.algorithm.currentText()].commit()

    def values(self, algorithm: str | None = None) -> dict[str, Any]:
        """The fields of `settings`. A number that is being typed is left alone."""
        name = algorithm or self.algorithm.currentText()
        return {
            "algorithm": name,
            "params": self.forms[name].changed(),
            "time": self.time.value(),
            "seed": self.seed.value(),
            "threads": self.threads.value() or None,
        }

    @property
    def _continues(self) -> bool:
        return self.algorithm.currentText() == AUTO.name

    @Slot(bool)
    def set_running(self, running: bool) -> None:
        self._choices.setEnabled(not running)
        self.compare.setEnabled(not running)
        self._polishing &= running
        self._fill_bar(0)
        if running:
            self._await_search()
        self._is_waiting = running
        self._rest()

    @Slot(bool)
    def set_compiling(self, compiling: bool) -> None:
        """Any warning hides the notice that explains the wait, so it is explained here too."""
        self._is_compiling = compiling
        if self._is_waiting:
            self._await_search()

    def _await_search(self) -> None:
        text = (
            "Getting ready: slow only the first time…" if self._is_compiling else "Getting ready…"
        )
        self.status.say(text, "muted")

    @Slot(object)
    def show_progress(self, progress: Progress) -> None:
        self._is_waiting = False
        self._fill_bar(progress.share)
        limit = amount(self.time.value(), 1)
        continues = self._polishing or self._continues
        doing = "Improving the routes" if continues else "Building a new plan"
        self.status.say(f"{doing}: {progress.seconds:.0f} of {limit} s", "muted")

    def _fill_bar(self, share: float) -> None:
        """Left alone, the bar paints the whole window at once, and so the map twice over."""
        self.bar.setUpdatesEnabled(False)
        self.bar.setValue(round(share * BAR_STEPS))
        self.bar.setUpdatesEnabled(True)

    def _lay_out(self) -> None:
        self.time.setFixedWidth(self.fontMetrics().horizontalAdvance("1,000 s") + 36)
        row = QLabel("Search for"), self.time, QLabel("with"), (self.algorithm, 1)
        hbox(*row, on=self._choices, margins=FLUSH)
        progress = self.warning, self.bar, self.status, self.remark, self.polish
        vbox(self._choices, self.folding, *progress, Stretch(), on=self, margins=FLUSH)

    def _parameters(self) -> Scrolling:
        common = form(
            setting_row("Seed", self.seed, "Another seed makes other random choices."),
            setting_row("Threads", self.threads, "How many processor cores the search may use."),
        )
        for button in self.compare, self.defaults, self.polish:
            button.setProperty("compact", True)
        compare, own = hbox(self.compare, Stretch()), self.forms.values()
        parts: list[Item] = [self.summary, compare, *own, common, self.defaults, Stretch()]
        area = Scrolling(hbox(vbox(*parts), Gap(4)))
        area.setFixedHeight(FOLDING_HEIGHT)
        return area

    @Slot()
    def _offer(self) -> None:
        """List the methods anew. If the chosen one no longer fits, auto takes over."""
        chosen, problem = self.algorithm.currentText() or AUTO.name, self._document.problem
        with QSignalBlocker(self.algorithm):
            self._methods.clear()
            for item in method_items(problem):
                self._methods.appendRow(item)
            self.algorithm.setCurrentText(chosen)
        self._describe()
        if why := problem and why_unfit(chosen, problem):
            self.algorithm.setCurrentText(AUTO.name)
            self.warning.say_or_hide(f"'{chosen}' {why}, so 'auto' is chosen instead.", "warning")

    @Slot()
    def _describe(self) -> None:
        chosen = self.algorithm.currentText()
        for name, parameters in self.forms.items():
            parameters.setVisible(name == chosen)
        self.defaults.setVisible(bool(self.forms[chosen].boxes))
        algorithm = ALGORITHMS[chosen]
        self.summary.setText(sentence(algorithm.summary))
        self.algorithm.setToolTip(tooltip(algorithm.title))
        self._warn()
        self._rest()

    @Slot()
    def _warn(self) -> None:
        chosen, problem = self.algorithm.currentText(), self._document.problem
        unfit = ALGORITHMS[chosen].refusal(problem) if problem else None
        self.warning.say_or_hide(unfit or self.forms[chosen].refusal, "danger")

    @Slot()
    def _rest(self) -> None:
        plan, edited, idle = self._document.week, self._document.edited, self._choices.isEnabled()
        self.remark.say_or_hide(plan.remark if plan and idle else "", "text")
        self.polish.setVisible(idle and plan is not None and not self._continues)
        if idle:
            self.status.say(*_standing(plan, edited, self._continues))

    @Slot()
    def polish_plan(self) -> None:
        self._polishing = True
        self.polish_wanted.emit(self.settings(AUTO.name))


def _method_box(methods: QStandardItemModel) -> QComboBox:
    box = QComboBox(maxVisibleItems=LIST_ROWS)
    box.setStyleSheet("QComboBox { combobox-popup: 0; }")  # a list that scrolls, not a tall menu
    box.setAccessibleName("Algorithm")
    box.setModel(methods)
    box.setMinimumWidth(70)
    box.setItemDelegate(MethodDelegate(box))
    box.view().setMinimumWidth(min(LIST_WIDTH, room_for(box).width()))
    box.view().setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAsNeeded)
    return box


def _standing(plan: Plan | None, edited: bool, continues: bool) -> tuple[str, str]:
    """A line on the plan while no search runs, and its tone. Only auto `continues` a plan."""
    if plan is None:
        return "Press Solve (F5) to plan the routes.", "muted"
    if edited:
        then = "update the routes" if continues else "build a new plan"
        return f"Edited: Solve (F5) to {then}.", "warning"
    if not plan.seconds:
        then = "improve these routes" if continues else "build a new plan"
        return f"Solve (F5) to {then}.", "muted"
    took = f" in {amount(plan.seconds, 1)} s" if plan.seconds >= 0.1 else ""
    then = "Solve again to improve" if continues else "Solve builds a new plan"
    return f"Solved{took}. {then}.", "muted"


class SettingsLink(QObject):
    """Only a box that the user changes is read back, so 16 threads outlast a day on 2 cores."""

    refused = Signal(str)
    """Why a project's settings were not taken up."""

    def __init__(self, document: Document, panel: AlgorithmPanel) -> None:
        super().__init__(panel)
        self._document, self._panel, self._showing = document, panel, False
        panel.algorithm.currentTextChanged.connect(partial(self._take, ("algorithm", "params")))
        boxes: list[tuple[str, Box]] = [
            ("time", panel.time),
            ("seed", panel.seed),
            ("threads", panel.threads),
            *(("params", box) for each in panel.forms.values() for box in each.boxes.values()),
        ]
        for name, box in boxes:
            change_of(box).connect(partial(self._take, (name,)))
        document.opened.connect(self._await_problem)
        document.problem_changed.connect(self._follow_document)

    def _take(self, names: tuple[str, ...], *_: object) -> None:
        if not self._showing:
            values = self._panel.values()
            self._document.change_settings({name: values[name] for name in names})

    @Slot()
    def _await_problem(self) -> None:
        """The panel must first list the methods that fit it, which is no choice of the user's."""
        self._showing = True

    @Slot()
    def _follow_document(self) -> None:
        if not self._showing:
            return
        try:
            if saved := self._document.settings:
                known = {key: saved[key] for key in self._panel.values() if key in saved}
                self._show(Settings(**known))
            else:
                self._document.change_settings(self._panel.values())
        except (ValueError, TypeError, AttributeError) as error:
            self.refused.emit(f"The project's search settings are not used. {error}")
        finally:
            self._showing = False

    def _show(self, settings: Settings) -> None:
        panel = self._panel
        panel.algorithm.setCurrentText(settings.algorithm)
        put(panel.time, settings.time)
        put(panel.seed, settings.seed)
        put(panel.threads, settings.threads or 0)
        chosen = ALGORITHMS[settings.algorithm].configured(settings.params)
        for name, box in panel.forms[settings.algorithm].boxes.items():
            put(box, getattr(chosen, name))
