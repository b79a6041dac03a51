"""The panels around an open problem."""

from collections.abc import Callable

from PySide6.QtCore import Slot
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QSizePolicy, QWidget

from vrpstudio.gui.document import Document
from vrpstudio.gui.layout import Layout
from vrpstudio.gui.map.view import RouteCanvas
from vrpstudio.gui.panels.convergence import ConvergencePlot
from vrpstudio.gui.panels.day_strip import DayStrip
from vrpstudio.gui.panels.problem_list import ProblemList
from vrpstudio.gui.panels.route_list import RouteList
from vrpstudio.gui.panels.search import SearchPanel
from vrpstudio.gui.panels.timeline import Timeline
from vrpstudio.gui.tables.editor import InstanceEditor
from vrpstudio.gui.widgets.controls import FLUSH, vbox
from vrpstudio.gui.widgets.labels import Label, value_name
from vrpstudio.gui.widgets.panel import Panel, Tabs
from vrpstudio.gui.widgets.theme import icon
from vrpstudio.solving import Progress


class Workspace(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.search = SearchPanel(document)
        self.job, self.algorithm = self.search.job, self.search.algorithm
        self.figures = self.search.figures
        self.routes = RouteList(document)
        self.timeline = Timeline(document)
        self.problems = ProblemList(document)
        self.convergence = ConvergencePlot()
        self.editor = InstanceEditor(document)
        self.canvas = RouteCanvas(document)
        self.strip = DayStrip(document)
        self.day, self._times = Tabs("Views of the day"), Tabs("Timeline")
        title = Label("Timeline")
        title.setContentsMargins(9, 0, 0, 0)
        self._timeline_panel = Panel("Timeline", title, self._times)
        self._plotted = self._is_fresh = self._turned_to_problems = False
        self._value_name = ""
        self.arrangement = self._lay_out()
        self.arrangement.timeline_apart.toggled.connect(self._place_timeline)
        self.job.wanted.connect(lambda: self.bring_out(self.job))
        self.problems.cell_chosen.connect(self._reveal)
        self.problems.counted.connect(self._label_problems)
        document.requests.vehicle_cell.connect(lambda: self.bring_out(self.editor))
        document.opened.connect(self._open)
        document.problem_changed.connect(self._follow_problem)
        document.plan_changed.connect(self._turn_to_what_matters)

    def bring_out(self, view: QWidget) -> None:
        """Unfold its panel, and turn to its tab."""
        if self.day.indexOf(view) >= 0:
            self.day.setCurrentWidget(view)
        self.arrangement.bring_out(view)

    def commit(self) -> bool:
        """Take whatever is still being typed, and say whether it was good."""
        numbers = self.job.commit() and self.algorithm.commit()
        return self.editor.commit() and numbers

    def after_typing(self, command: Callable[[], None]) -> None:
        """A value still being typed counts. If it is refused, the command does not run."""
        if self.commit():
            command()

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

    def _lay_out(self) -> Layout:
        self.day.add(self.routes, "Routes")
        self.day.add(self.timeline, "Timeline")
        self.day.add(self.problems, "Problems")
        self.day.add(self.convergence, "Progress")
        search = Panel("Search", self.search.heading, self.search)
        search.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        day = Panel("Routes", self.day.bar, self.day)
        tables = Panel("Tables", self.editor.tabs.bar, self.editor)
        arrangement = Layout(self.canvas, [search, day, self._timeline_panel, tables])
        self._timeline_panel.set_available(False)
        vbox(self.strip, (arrangement, 1), on=self, margins=FLUSH, spacing=0)
        return arrangement

    @Slot()
    def _open(self) -> None:
        self.convergence.clear()
        self._is_fresh = True

    @Slot()
    def _follow_problem(self) -> None:
        if (problem := self._document.problem) is None:
            return
        self._place_timeline()
        if value_name(problem) != self._value_name:  # one curve cannot show two kinds of value
            self._value_name, self._plotted = value_name(problem), False
            self.convergence.clear()

    @Slot()
    def _place_timeline(self) -> None:
        problem, panel = self._document.problem, self._timeline_panel
        has_clock = bool(problem and problem.has_clock)
        is_apart = has_clock and self.arrangement.timeline_apart.isChecked()
        source, target = (self.day, self._times) if is_apart else (self._times, self.day)
        if source.indexOf(self.timeline) >= 0:
            source.remove(self.timeline)
            target.add(self.timeline, "Timeline", at=1)
        target.offer(self.timeline, has_clock)
        panel.set_available(is_apart)

    @Slot()
    def _turn_to_what_matters(self) -> None:
        """A file with problems opens on those, and the first routes then take their place."""
        if self._is_fresh:
            self._is_fresh = False
            self._turned_to_problems = self.problems.count > 0 and not self._document.plan
            self.day.setCurrentWidget(self.problems if self._turned_to_problems else self.routes)
        elif self._turned_to_problems and self._document.plan:
            self._turned_to_problems = False
            if self.day.currentWidget() is self.problems:
                self.day.setCurrentWidget(self.routes)

    @Slot()
    def _label_problems(self) -> None:
        count, level = self.problems.count, self.problems.level
        self.day.set_title(self.problems, f"Problems ({count:,})" if count else "Problems")
        self.day.bar.setTabIcon(self.day.indexOf(self.problems), icon(level) if level else QIcon())

    @Slot(str, str)
    def _reveal(self, id: str, field: str) -> None:
        self.canvas.show_place(id)
        self.bring_out(self.editor)
        self.editor.reveal(id, field)
