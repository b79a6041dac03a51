"""The panels around an open problem, and where each sits."""

from collections.abc import Callable

from PySide6.QtCore import Qt, Slot
from PySide6.QtWidgets import QSplitter, QWidget

from vrpstudio.gui.document import Document
from vrpstudio.gui.map.view import RouteCanvas
from vrpstudio.gui.panels.algorithm import AlgorithmPanel
from vrpstudio.gui.panels.convergence import ConvergencePlot
from vrpstudio.gui.panels.figures import Figures
from vrpstudio.gui.panels.job import JobPanel
from vrpstudio.gui.panels.problem_list import ProblemList
from vrpstudio.gui.panels.route_list import RouteList
from vrpstudio.gui.panels.timeline import Timeline
from vrpstudio.gui.preferences import Preferences
from vrpstudio.gui.tables.editor import InstanceEditor
from vrpstudio.gui.widgets.controls import FLUSH, vbox
from vrpstudio.gui.widgets.labels import value_name
from vrpstudio.gui.widgets.number_box import commit_numbers
from vrpstudio.solving import Progress


class Workspace(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.editor = InstanceEditor(document)
        self.canvas = RouteCanvas(document)
        self.timeline = Timeline(document, surround=self)
        self.convergence = ConvergencePlot()
        self.problems = ProblemList(document)
        self.job = JobPanel(document)
        self.algorithm = AlgorithmPanel(document)
        self.figures = Figures(document)
        self.routes = RouteList(document)
        self._plotted = False
        self._value_name = ""
        self._lay_out()
        self.problems.cell_chosen.connect(self._reveal)
        document.opened.connect(self.convergence.clear)
        document.problem_changed.connect(self._follow_problem)

    def commit(self) -> bool:
        """Take whatever is still being typed, and say whether it was good."""
        numbers = self.job.commit() and commit_numbers(self.algorithm)
        return self.editor.commit() and numbers

    def after_typing(self, command: Callable[[], None]) -> None:
        """A value still being typed counts. If it is refused, the command does not run."""
        if self.commit():
            command()

    def remember_layout(self) -> None:
        for part, splitter in self.splitters.items():
            Preferences().remember_layout(f"layout/{part}", splitter.saveState())

    @Slot()
    def reset_layout(self) -> None:
        for part, splitter in self.splitters.items():
            splitter.restoreState(self._first_layout[part])

    @Slot()
    def forget_progress(self) -> None:
        """The curve so far is of a problem or of routes that have since been changed."""
        self.convergence.begin(self._value_name, self.algorithm.time.value())
        self._plotted = False

    @Slot(bool)
    def set_running(self, running: bool) -> None:
        self.algorithm.set_running(running)
        if running:
            self.forget_progress()
        elif not self._plotted:
            self.convergence.clear()

    @Slot(object)
    def show_progress(self, progress: Progress) -> None:
        self.algorithm.show_progress(progress)
        if not self._plotted:
            self.forget_progress()
        self.convergence.add(progress.seconds, progress.plan.value)
        self._plotted = True

    def _lay_out(self) -> None:
        side = QWidget()
        side.setMinimumWidth(270)
        panels = self.job, self.algorithm, self.figures
        vbox(*panels, (self.routes, 1), on=side, margins=(6, 10, 10, 0), spacing=10)
        across, down = Qt.Orientation.Horizontal, Qt.Orientation.Vertical
        below = _split(across, (self.convergence, 320, 1), (self.problems, 320, 1))
        centre = _split(down, (self.canvas, 380, 1), (self.timeline, 196, 0), (below, 120, 0))
        self.timeline.hide()
        left = QWidget()
        self.above_editor = vbox((self.editor, 1), on=left, margins=FLUSH, spacing=0)
        columns = _split(across, (left, 410, 0), (centre, 650, 1), (side, 296, 0))
        vbox(columns, on=self, margins=FLUSH)
        self.splitters = {"columns": columns, "centre": centre, "below": below}
        self._first_layout = {part: each.saveState() for part, each in self.splitters.items()}
        for part, splitter in self.splitters.items():
            splitter.restoreState(Preferences().layout(f"layout/{part}"))

    @Slot()
    def _follow_problem(self) -> None:
        if (problem := self._document.problem) is None:
            return
        self.timeline.setVisible(problem.has_clock)
        if value_name(problem) != self._value_name:  # one curve cannot show two kinds of value
            self._value_name, self._plotted = value_name(problem), False
            self.convergence.clear()

    @Slot(str, str)
    def _reveal(self, id: str, field: str) -> None:
        self.canvas.show_place(id)
        self.editor.reveal(id, field)


def _split(orientation: Qt.Orientation, *parts: tuple[QWidget, int, int]) -> QSplitter:
    """Each part is a widget, its size at first, and its share of any room gained."""
    splitter = QSplitter(orientation, childrenCollapsible=False, handleWidth=5)
    for at, (widget, _, stretch) in enumerate(parts):
        splitter.addWidget(widget)
        splitter.setStretchFactor(at, stretch)
    splitter.setSizes([size for _, size, _ in parts])
    return splitter
