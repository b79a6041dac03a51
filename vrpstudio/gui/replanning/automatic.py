"""Presses Solve for the planner, once the edits pause."""

from collections.abc import Callable

from PySide6.QtCore import QObject, QTimer, Slot
from PySide6.QtWidgets import QAbstractButton

from vrpstudio.gui.document import Document, is_located
from vrpstudio.gui.flows.solving import SolveFlow
from vrpstudio.model import needs_fleet_size
from vrpstudio.solving import Settings

PAUSE = 400  # ms


class AutomaticReplan(QObject):
    """Undo and moves by hand start no search, which would only overrule them."""

    def __init__(
        self,
        document: Document,
        solver: SolveFlow,
        switch: QAbstractButton,
        settings: Callable[[], Settings],
    ) -> None:
        super().__init__(solver)
        self._document, self._solver = document, solver
        self._switch, self._settings = switch, settings
        self._searching = False
        self.timer = QTimer(self, singleShot=True, interval=PAUSE)
        self.timer.timeout.connect(self._replan)
        document.history.indexChanged.connect(self._give_way)
        document.opened.connect(self.timer.stop)
        document.edit_made.connect(self._wait_for_a_pause)
        solver.running_changed.connect(self._follow_solver)
        solver.closing.connect(self.timer.stop)

    @Slot()
    def _wait_for_a_pause(self) -> None:
        if self._switch.isChecked() and not self._solver.running:  # a search picks edits up itself
            self.timer.start()

    @Slot()
    def _give_way(self) -> None:
        self.timer.stop()
        if self._searching and self._document.history.canRedo():
            self._solver.stop()

    @Slot(bool)
    def _follow_solver(self, running: bool) -> None:
        self.timer.stop()
        self._searching &= running

    @Slot()
    def _replan(self) -> None:
        """A half-edited problem is left in peace: the list of problems says what it lacks."""
        problem = self._document.problem
        if not (problem and self._document.edited and self._switch.isEnabled()):
            return
        if problem.postings and is_located(problem) and not needs_fleet_size(problem):
            self._searching = True
            self._solver.start(self._settings())
