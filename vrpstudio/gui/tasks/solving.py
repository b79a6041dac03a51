"""From Solve to the plan that is kept, through any edits made on the way."""

import asyncio
from dataclasses import replace

from PySide6.QtCore import QObject, Signal, Slot

from vrpstudio.gui.document import Document
from vrpstudio.gui.tasks.runner import TaskRunner, emission
from vrpstudio.gui.tasks.worker import Preparation, Searches, SolveWorker
from vrpstudio.model import InputError, Itinerary, Plan, Problem, validate
from vrpstudio.model.edits.routes import locked_parts
from vrpstudio.model.words import amount
from vrpstudio.solving import ALGORITHMS, Replan, Settings, has_fixed_assignments
from vrpstudio.solving.catalogue import AUTO
from vrpstudio.solving.driver import first_plans

Start = tuple[Itinerary, ...] | None

LEAST_SECONDS = 0.5  # an edit in the last instant still gets time to be planned for


class _Run(Searches):
    """One press of Solve. Each edit during it ends one search and begins another."""

    def __init__(self, settings: Settings, afresh: bool, is_first: bool) -> None:
        super().__init__()
        self.settings, self.afresh = settings, afresh
        self.is_first = is_first
        """Whether there were no routes when it began, and no search has shown any."""
        self.spent = 0.0
        """Seconds used by the searches that have ended."""
        self.outdated = False
        """Whether the document has changed under the current search."""

    @property
    def remaining(self) -> Settings:
        time = self.settings.time
        return replace(self.settings, time=max(time - self.spent, min(time, LEAST_SECONDS)))


class SolveFlow(QObject):
    running_changed = Signal(bool)
    progressed = Signal(object)
    """A `Progress`, with seconds and share counted from the press of Solve."""
    outdated = Signal()
    """The work has changed under the search, so the progress reported so far no longer counts."""
    closing = Signal()
    """Whoever else runs a search must end it now."""

    def __init__(
        self, document: Document, tasks: TaskRunner, parent: QObject | None = None
    ) -> None:
        super().__init__(parent)
        self.preparation = Preparation(tasks, self)
        self._document, self.tasks = document, tasks
        self._run: _Run | None = None
        self._task: asyncio.Task[None] | None = None
        document.history.indexChanged.connect(self._outdate)

    @property
    def running(self) -> bool:
        return self._run is not None

    def start(self, settings: Settings, afresh: bool = False) -> None:
        """Improve the routes on show, or with `afresh` keep only what is locked."""
        if self._run is None and self._document.problem is not None:
            is_first = not (self._document.week and self._document.week.routes)
            if afresh or settings.algorithm != AUTO.name or is_first:
                # Nobody relies on this search's own routes, so an edit need not spare them.
                settings = replace(settings, replan=Replan.FREE)
            self._run = _Run(settings, afresh, is_first)
            self._task = self.tasks.start(self._solve(self._run), "solving")
            self.running_changed.emit(True)

    def stop(self) -> None:
        """End the search soon, and keep its best plan."""
        if self._run:
            self._run.stop()

    async def finish(self) -> None:
        """Stop, and wait until the best plan is in the document."""
        self.stop()
        if self._task:
            await asyncio.wait([self._task])

    def shut_down(self) -> None:
        self.stop()
        self.closing.emit()
        self.preparation.shut_down()
        if self._run:
            self._run.shut_down()

    async def _solve(self, run: _Run) -> None:
        backlog = self._document.backlog
        try:
            while backlog.edits and not run.stopped:  # made before Solve, they wait for the roads
                await run.wait_for(emission(backlog.changed))
            while not run.stopped and (problem := self._document.problem):
                run.outdated = False
                start = _starting_routes(self._document.week, run)
                if not await self._prepared(problem, start, run):
                    return
                if run.outdated:
                    continue
                worker = SolveWorker(problem, run.remaining, start, self._document.roster)
                await run.search(worker, self._show_progress)
                before, run.spent = run.spent, run.spent + worker.seconds
                if not run.outdated:
                    plan = worker.result()
                    remark = _remark(plan, before)
                    self._document.adopt(replace(plan, seconds=run.spent, remark=remark))
                    return
        finally:
            self._run = None
            self._document.keep_preview()  # the best of a search that failed
            self.running_changed.emit(False)

    async def _prepared(self, problem: Problem, start: Start, run: _Run) -> bool:
        """Wait for the solver. Stop ends the wait, but not the compiling, which is still of use."""
        await self.tasks.off_thread(validate, problem)
        name = run.settings.algorithm
        fixed = has_fixed_assignments(start or (), run.settings.replan)
        if fixed and (refusal := ALGORITHMS[name].refusal(problem, fixed)):
            raise InputError(refusal)
        ready = self.preparation.require(problem, name, fixed)
        is_blank = run.is_first and not start and name == AUTO.name
        if is_blank and await self.preparation.must_compile(problem, name):
            await self._show_first_routes(problem, run, ready)
        await run.wait_for(ready)
        return not run.stopped and ready.exception() is None

    async def _show_first_routes(
        self, problem: Problem, run: _Run, ready: asyncio.Task[None]
    ) -> None:
        """Until the solver is `ready`. It does better to start without them."""
        plans, run.afresh = first_plans(problem), True
        while plan := await self.tasks.off_thread(next, plans, None):
            if ready.done() or run.stopped or run.outdated:
                return
            if plan.routes:  # or every stop would be shown as unserved
                self._document.preview(plan)

    @Slot()
    def _show_progress(self) -> None:
        run = self._run
        if not run or run.outdated or not run.worker:
            return
        if progress := run.worker.take_progress():
            run.afresh = run.is_first = False  # the routes on show are now this run's own
            if progress.plan is not self._document.week:
                self._document.preview(progress.plan)
            before = min(run.spent / run.settings.time, 1.0)
            share = before + progress.share * (1 - before)
            seconds = run.spent + progress.seconds
            self.progressed.emit(progress._replace(seconds=seconds, share=share))

    @Slot()
    def _outdate(self) -> None:
        if self._run:
            self._run.outdated = True
            if self._run.worker:
                self._run.worker.stop()
                self.outdated.emit()


def _remark(plan: Plan, restarted_at: float) -> str:
    """A published method starts over at each edit, so it has not had all the solve's time."""
    if not (restarted_at and plan.search and plan.search.cut_short):
        return plan.remark
    return f"An edit made it start again after {amount(restarted_at, 1)} s. {plan.remark}"


def _starting_routes(plan: Plan | None, run: _Run) -> Start:
    """A published method is given the locks too, so that it refuses rather than drops them."""
    if plan is None:
        return None
    if run.settings.algorithm == AUTO.name and not run.afresh:
        return plan.itineraries
    return locked_parts(plan.itineraries) or None
