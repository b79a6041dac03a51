"""Solving again without losing the plan: how much may change, when, and what did."""

from collections.abc import Callable

from PySide6.QtCore import QObject, QTimer, Signal, Slot
from PySide6.QtWidgets import QAbstractButton, QCheckBox, QLabel, QWidget

from vrpstudio.gui.document import Document
from vrpstudio.gui.preferences import Preferences
from vrpstudio.gui.tables.faults import unfinished
from vrpstudio.gui.tasks.solving import SolveFlow
from vrpstudio.gui.widgets.controls import hbox, hinted_choice, tool_button
from vrpstudio.gui.widgets.labels import (
    Label,
    brief_hours,
    decimals_for,
    tooltip,
    value_is_distance,
    value_name,
)
from vrpstudio.model import Objective, Plan, needs_fleet_size
from vrpstudio.model.changes import Changes, transfer_text
from vrpstudio.model.units import distance_unit, on_clock
from vrpstudio.model.words import amount
from vrpstudio.solving import Replan, Settings

WAYS = {
    Replan.FREE: (
        "Change anything",
        "Looks for the best plan. Any stop that is not locked may change route.",
    ),
    Replan.MINIMAL: (
        "Change little",
        "Mends the plan, and moves a stop to another route only where that clearly pays.",
    ),
    Replan.KEEP: (
        "Keep stops on their vehicles",
        "For vans that are loaded: planned stops stay where they are, and new ones are fitted in.",
    ),
}
ONLY_AUTO = "Only 'auto' continues from the routes on show. The chosen method builds a new plan."
PAUSE = 400  # ms
MOST_LISTED = 15
MARGINS = (8, 0, 8, 0)


class ReplanChoice(QWidget):
    """The way belongs to the project; re-planning after each edit is the user's own habit.

    A day that is under way has a way of its own, which is to change little until told otherwise.
    """

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, self._preferences = document, Preferences()
        self._running, self._continues = False, True
        self._on_the_day: Replan | None = None
        self.ways = hinted_choice("What a re-plan may change", WAYS.values())
        self.automatic = QCheckBox("After each edit")
        self.automatic.setAccessibleName("Re-plan after each edit")
        self.automatic.setToolTip(tooltip("Re-plan after each edit, without waiting for Solve."))
        self.automatic.setChecked(self._preferences.replans_after_edits)
        hbox(QLabel("Re-plan"), self.ways, self.automatic, on=self, margins=MARGINS, spacing=8)
        self.ways.activated.connect(self._choose)
        self.automatic.toggled.connect(self._remember)
        document.opened.connect(self._open)
        document.problem_changed.connect(self._follow_problem)
        document.settings_changed.connect(self._refresh)
        self._refresh()

    @property
    def way(self) -> Replan:
        saved = self._document.settings.get("replan")
        return self._on_the_day or next((way for way in Replan if way == saved), Replan.FREE)

    @Slot(bool)
    def set_running(self, running: bool) -> None:
        self._running = running
        self._refresh()

    def set_continues(self, continues: bool) -> None:
        """Say whether the chosen algorithm can start from a plan."""
        self._continues = continues
        self._refresh()

    @Slot(int)
    def _choose(self, at: int) -> None:
        if self._on_the_day:
            self._on_the_day = list(WAYS)[at]
        else:
            self._document.change_settings({"replan": list(WAYS)[at].value})
        self._refresh()

    @Slot()
    def _open(self) -> None:
        self._on_the_day = None

    @Slot()
    def _follow_problem(self) -> None:
        problem = self._document.problem
        is_under_way = problem is not None and problem.history is not None
        self._on_the_day = (self._on_the_day or Replan.MINIMAL) if is_under_way else None
        self._refresh()

    @Slot(bool)
    def _remember(self, checked: bool) -> None:
        self._preferences.replans_after_edits = checked

    @Slot()
    def _refresh(self) -> None:
        self.setEnabled(self._document.problem is not None and self._continues)
        self.ways.setEnabled(not self._running)
        self.ways.setCurrentIndex(list(WAYS).index(self.way))
        self.ways.setToolTip(tooltip(WAYS[self.way][1] if self._continues else ONLY_AUTO))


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
        is_lacking = needs_fleet_size(problem) or problem.once(unfinished)
        if problem.vehicle_types and problem.is_located and not is_lacking:
            self._searching = True
            self._solver.start(self._settings())


class ChangesBar(QWidget):
    ghosts_changed = Signal(object)
    """The `Changes` to draw on the map, or None."""
    has_news = Signal(bool)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.changes: Changes | None = None
        self.line = Label()
        tip = tooltip("Select whatever changed route, came or went.")
        self.choose = tool_button("Select them", self._select, tip)
        self.ghosts = QCheckBox("Old legs")
        self.ghosts.setChecked(True)
        self.ghosts.setToolTip(
            tooltip("Dotted lines are no longer driven. Rings mark what changed route.")
        )
        hbox((self.line, 1), self.choose, self.ghosts, on=self, margins=(14, 0, 8, 0), spacing=10)
        self.ghosts.toggled.connect(self._show_ghosts)
        document.plan_changed.connect(self._refresh)

    @Slot()
    def _refresh(self) -> None:
        document, changes = self._document, None
        settled = not (document.edited or document.is_previewing)
        if settled and document.week and document.baseline:
            changes = Changes(document.baseline, document.week)
            lines = [transfer_text(transfer) for transfer in changes.transfers[:MOST_LISTED]]
            more = len(changes.transfers) - len(lines)
            lines += [f"and {more:,} more"] if more else []
            self.line.setText(f"Since the last plan: {changes.summary}.{_values(changes)}")
            self.line.setToolTip(tooltip(*lines) if lines else "")
            self.choose.setEnabled(bool(lines))
        else:
            self.line.clear()
        if changes or self.changes:
            self.has_news.emit(changes is not None)
        self.changes = changes
        self._show_ghosts()

    @Slot()
    def _show_ghosts(self) -> None:
        """Over several days they are drawn for one day at a time."""
        document, changes = self._document, self.changes
        is_one_day = changes is None or not changes.after.problem.horizon
        if not is_one_day:
            before, after = document.shown_baseline, document.plan
            changes = Changes(before, after) if document.day and before and after else None
        self.ghosts.setVisible(is_one_day or changes is not None)
        self.ghosts_changed.emit(changes if self.ghosts.isChecked() else None)

    @Slot()
    def _select(self) -> None:
        if self.changes:
            ids = frozenset(transfer.stop.id for transfer in self.changes.transfers)
            present = ids.intersection(self.changes.after.problem.index)
            self._document.select_places(present)


def _values(changes: Changes) -> str:
    before, after = changes.before, changes.after
    if (name := value_name(after.problem)) != value_name(before.problem):
        return ""
    old, new = (_value_text(plan, decimals_for(after.value)) for plan in (before, after))
    return f" {name} {old} → {new}." if old != new else f" {name} still {new}."


def _value_text(plan: Plan, decimals: int) -> str:
    """In the units of the figures above it."""
    problem = plan.problem
    if problem.objective in (Objective.TIME, Objective.WAITING) and on_clock(problem):
        return brief_hours(problem, plan.value)
    return amount(plan.value, decimals) + distance_unit(problem) * value_is_distance(problem)
