"""How to search: for how long, with which algorithm, and how far it has got."""

from PySide6.QtCore import Qt, Slot
from PySide6.QtWidgets import (
    QAbstractSpinBox,
    QComboBox,
    QFormLayout,
    QProgressBar,
    QScrollArea,
    QSpinBox,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from vrpstudio.gui.document import Document
from vrpstudio.gui.labels import Label, form_label, sentence
from vrpstudio.gui.parameter_form import LARGEST_WHOLE, NumberBox, ParameterForm, add_row
from vrpstudio.gui.theme import icon
from vrpstudio.model import Plan
from vrpstudio.model.words import amount
from vrpstudio.solving import ALGORITHMS, Progress, Settings
from vrpstudio.solving.settings import cores

BAR_STEPS = 1000
SECONDS_A_DAY = 86_400


class AlgorithmPanel(QWidget):
    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document = document
        self.time = NumberBox(decimals=1, minimum=0.1, maximum=SECONDS_A_DAY, suffix=" s")
        self.time.setValue(Settings().time)
        self.algorithm = QComboBox()
        self.algorithm.addItems(list(ALGORITHMS))
        self.algorithm.setCurrentText(Settings().algorithm)
        self.summary = Label(wrap=True)
        self.seed = QSpinBox(maximum=LARGEST_WHOLE)
        self.threads = QSpinBox(maximum=cores())
        self.threads.setSpecialValueText("All")
        self.forms = {name: ParameterForm(a.parameters) for name, a in ALGORITHMS.items()}
        self.fold = QToolButton()
        self.fold.setText("Parameters")
        self.fold.setCheckable(True)
        self.fold.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.bar = QProgressBar(maximum=BAR_STEPS, textVisible=False)
        self.bar.setFixedHeight(6)
        self.status = Label()
        self._folded = self._parameters()
        self._choices = QWidget()
        self._lay_out()
        self.fold.toggled.connect(self._unfold)
        self.algorithm.currentTextChanged.connect(self._describe)
        document.problem_changed.connect(self._describe)
        document.plan_changed.connect(self._rest)
        self._unfold(False)
        self._describe()

    def settings(self) -> Settings:
        for box in self.findChildren(QAbstractSpinBox):
            box.interpretText()
        name = self.algorithm.currentText()
        return Settings(
            algorithm=name,
            params=self.forms[name].changed(),
            time=self.time.value(),
            seed=self.seed.value(),
            threads=self.threads.value() or None,
        )

    @Slot(bool)
    def set_running(self, running: bool) -> None:
        self._choices.setEnabled(not running)
        self.bar.reset()
        if running:
            self.status.say("Getting ready…", "muted")
        self._rest()

    @Slot(object)
    def show_progress(self, progress: Progress) -> None:
        self.bar.setValue(round(progress.share * BAR_STEPS))
        limit = amount(self.time.value(), 1)
        self.status.say(f"Improving the routes: {progress.seconds:.0f} of {limit} s", "muted")

    def _lay_out(self) -> None:
        form = QFormLayout(self._choices)
        form.setContentsMargins(0, 0, 0, 0)
        form.addRow(form_label("Search for"), self.time)
        form.addRow(form_label("Algorithm"), self.algorithm)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        for widget in self._choices, self.summary, self.fold, self._folded, self.bar, self.status:
            column.addWidget(widget)

    def _parameters(self) -> QScrollArea:
        sheet = QWidget()
        column, common = QVBoxLayout(sheet), QFormLayout()
        column.setContentsMargins(0, 0, 4, 0)
        for form in self.forms.values():
            column.addWidget(form)
        add_row(common, "Seed", self.seed, "Another seed makes other random choices.")
        add_row(common, "Threads", self.threads, "How many processor cores the search may use.")
        column.addLayout(common)
        column.addStretch()
        area = QScrollArea(widgetResizable=True)
        area.setFrameShape(QScrollArea.Shape.NoFrame)
        area.setMaximumHeight(190)
        area.setWidget(sheet)
        return area

    @Slot(bool)
    def _unfold(self, unfolded: bool) -> None:
        self._folded.setVisible(unfolded)
        self.fold.setIcon(icon("chevron-up" if unfolded else "chevron-down"))

    @Slot()
    def _describe(self) -> None:
        chosen, problem = self.algorithm.currentText(), self._document.problem
        for name, form in self.forms.items():
            form.setVisible(name == chosen)
        if refusal := problem and ALGORITHMS[chosen].refusal(problem):
            self.summary.say(refusal, "danger")
        else:
            self.summary.say(sentence(ALGORITHMS[chosen].summary), "muted")

    @Slot()
    def _rest(self) -> None:
        if self._choices.isEnabled():
            self.status.say(*_standing(self._document.plan, self._document.edited))


def _standing(plan: Plan | None, edited: bool) -> tuple[str, str]:
    """A line on the plan while no search runs, and its tone."""
    if plan is None:
        return "Press Solve (F5) to plan the routes.", "muted"
    if edited:
        return "Edited: Solve (F5) to update the routes.", "warning"
    took = f" in {amount(plan.seconds, 1)} s" if plan.seconds >= 0.1 else ""
    return f"Solved{took}. Solve again to improve.", "muted"
