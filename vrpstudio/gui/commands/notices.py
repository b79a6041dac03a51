"""What the banner says, and when."""

from functools import partial

from PySide6.QtCore import QObject, Slot
from PySide6.QtGui import QAction

from vrpstudio.gui.document import Document
from vrpstudio.gui.tasks.companions import COLUMNS, DEPOTS, DISTANCES, Companion
from vrpstudio.gui.widgets.controls import action
from vrpstudio.gui.widgets.labels import sentence
from vrpstudio.gui.widgets.messages import Banner
from vrpstudio.model.edits.places import add_depot, make_depot
from vrpstudio.model.notices import Notice, Topic
from vrpstudio.model.words import counted

COMPILING = (
    "Preparing the solver for this computer, which is done only once. "
    "Carry on working: if you press Solve, it starts as soon as it can."
)


class Notices(QObject):
    def __init__(self, document: Document, banner: Banner) -> None:
        super().__init__(banner)
        self._document, self._banner = document, banner
        self._use_selected = action(self, "Make it the depot", self._make_depot)
        self._add = action(self, "Add a depot instead", self._add_depot)
        self._load_depots = self._loader("Load depots…", DEPOTS)
        self._load_travel = (
            self._loader("Load coordinates…", COLUMNS),
            self._loader("Load distances…", DISTANCES),
        )
        self._warned: tuple[str, ...] = ()
        document.opened.connect(self._forget_warnings)
        document.problem_changed.connect(self._show_warnings)
        document.problem_changed.connect(self._ask_for_travel)
        document.problem_changed.connect(self._ask_for_depot)
        document.problem_changed.connect(self.clear_error)
        document.selection_changed.connect(self._follow_selection)
        document.noticed.connect(self._show_notice)
        document.written.connect(self.clear_error)

    @Slot(str)
    def error(self, message: str) -> None:
        self._banner.say("error", message, "error")

    @Slot(str)
    def cancelled(self, message: str) -> None:
        self._banner.say("error", message)

    @Slot()
    def clear_error(self) -> None:
        self._banner.dismiss("error")

    @Slot(bool)
    def compiling(self, busy: bool) -> None:
        self._banner.say("compiling", COMPILING if busy else "")

    def _loader(self, text: str, companion: Companion) -> QAction:
        return action(self, text, partial(self._document.requests.companion.emit, companion))

    @Slot()
    def _forget_warnings(self) -> None:
        self._warned = ()
        self._banner.dismiss("warnings")
        self._banner.dismiss("edit")

    @Slot(str)
    def _show_notice(self, text: str) -> None:
        self._banner.say("edit", text, "warning")

    @Slot()
    def _show_warnings(self) -> None:
        """Each is shown once: when the file is opened, or a companion loaded."""
        warnings = self._document.problem.warnings if self._document.problem else ()
        known = (*self._warned, Notice(Topic.NO_OSRM))  # the Travel row names the engine
        if fresh := [warning for warning in warnings if warning not in known]:
            first, *others = fresh
            more = f" See Problems for {counted(len(others), 'more warning')}." if others else ""
            self._banner.say("warnings", sentence(first) + more, "warning")
        elif warnings != self._warned:
            self._banner.dismiss("warnings")
        self._warned = warnings

    @Slot()
    def _ask_for_travel(self) -> None:
        problem = self._document.problem
        if problem and not problem.has_streets and not (problem.is_located or problem.awaiting):
            question = "Where are the stops? Type their positions, or load them from another file."
            self._banner.say("travel", question, "warning", *self._load_travel)
        else:
            self._banner.dismiss("travel")

    @Slot()
    def _ask_for_depot(self) -> None:
        if (problem := self._document.problem) and not problem.depots:
            question = (
                "Where is the depot? Choose a street that starts there, or add it by its junction."
                if problem.has_streets
                else "Which row is the depot? Choose it in the table or on the map."
            )
            answers = self._use_selected, self._add, self._load_depots
            self._banner.say("depot", question, "warning", *answers)
        else:
            self._banner.dismiss("depot")

    @Slot()
    def _follow_selection(self) -> None:
        self._use_selected.setEnabled(len(self._document.selection.places) == 1)

    def _make_depot(self) -> None:
        with self._document.requests.refusing():
            self._document.apply(make_depot, *self._document.selection.places)

    def _add_depot(self) -> None:
        with self._document.requests.refusing():
            self._document.select_places(self._document.apply(add_depot).added)
