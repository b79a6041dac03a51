"""Shows the routes of a file over the open problem, judged afresh."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal, Slot
from PySide6.QtWidgets import QWidget

from vrpstudio.formats.plan_files import refuse_stray
from vrpstudio.gui.document import Document
from vrpstudio.gui.panels.rounding import change_rounding
from vrpstudio.gui.preferences import Preferences
from vrpstudio.gui.tasks.runner import TaskRunner, waited
from vrpstudio.gui.tasks.solving import SolveFlow
from vrpstudio.gui.widgets.banner import Banner
from vrpstudio.gui.widgets.controls import action
from vrpstudio.model import InputError, Plan, Problem, evaluate, validate
from vrpstudio.model.words import counted

if TYPE_CHECKING:
    from vrpstudio.formats.plans.given import Given
    from vrpstudio.formats.plans.stated_costs import Discrepancy

COST, ASSUMED = "stated cost", "given plan"


class GivenPlans(QObject):
    flawed = Signal()
    """The routes just opened break a rule, or leave out a required stop."""

    def __init__(
        self,
        document: Document,
        tasks: TaskRunner,
        solver: SolveFlow,
        banner: Banner,
        window: QWidget,
    ) -> None:
        super().__init__(window)
        self._document, self._tasks, self._solver = document, tasks, solver
        self._banner, self._window = banner, window
        self._shown: Plan | None = None
        document.plan_changed.connect(self._withdraw_notices)

    @Slot(object)
    def open(self, path: Path) -> None:
        self._tasks.start(self._open(path), "opening the routes")

    async def _open(self, path: Path) -> None:
        document = self._document
        await document.backlog.cleared()
        problem = document.editable
        given, plan = await waited(self._window, _judged, path, problem, document.path)
        if document.latest is problem:
            await self._solver.finish()
        if document.latest is not problem:
            raise InputError(f"The work changed while {path.name} was being read: open it again.")
        document.adopt(plan, f"open {path.name}")
        Preferences().remember(path)
        self._shown = plan
        self._banner.dismiss("error")
        document.requests.reported.emit(_summary(path, plan))
        self._banner.say(ASSUMED, " ".join(given.warnings), "warning")
        if given.discrepancy:
            self._tell_of(given.discrepancy)
        if not plan.feasible:
            self.flawed.emit()

    def _tell_of(self, cost: "Discrepancy") -> None:
        if cost.rounding is None:
            self._banner.say(COST, cost.text, "info" if cost.is_explained else "warning")
            return
        change = partial(self._document.apply, change_rounding, cost.rounding)
        use = action(self, "Use that rounding", change)
        self._banner.say(COST, cost.text, "warning", use, is_offer=True)
        use.setParent(self._banner.notices[COST])  # and so it goes with its notice

    @Slot()
    def _withdraw_notices(self) -> None:
        """They are of the routes as they were opened."""
        if self._shown and self._document.week is not self._shown:
            self._shown = None
            self._banner.dismiss(COST)
            self._banner.dismiss(ASSUMED)


def _judged(path: Path, problem: Problem, opened: Path | None) -> tuple["Given", Plan]:
    from vrpstudio.formats.plans.given import read_given

    try:
        validate(problem)
    except InputError as error:
        raise InputError(f"The routes of {path.name} cannot be shown yet. ", *error.parts) from None
    given = read_given(path, problem)
    if not given.routes:
        raise InputError(f"{path.name} has no route with a stop on it: choose another plan.")
    plan = evaluate(problem, given.routes)
    refuse_stray(path, given, plan, opened)
    return given, plan


def _summary(path: Path, plan: Plan) -> str:
    opened = f"Opened {counted(len(plan.routes), 'route')} from {path.name}"
    return f"{opened}: no rule is broken." if plan.feasible else f"{opened}: see Problems."
