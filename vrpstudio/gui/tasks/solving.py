"""From Solve to the plan that is kept, through any edits made on the way."""

import asyncio
from dataclasses import dataclass, field, replace

from PySide6.QtCore import QObject, Signal, Slot

from vrpstudio.gui.document import Document
from vrpstudio.gui.tasks.runner import TaskRunner, emission
from vrpstudio.gui.tasks.worker import Preparation, SolveWorker
from vrpstudio.model import InputError, Itinerary, Plan, Problem, validate
from vrpstudio.model.edits.routes import locked_parts
from vrpstudio.solving import ALGORITHMS, Replan, Settings, has_fixed_assignments
from vrpstudio.solving.catalogue import AUTO

Start = tuple[Itinerary, ...] | None

LEAST_SECONDS = 0.5  # an edit in the last instant still gets time to be planned for


@dataclass
class _Run:
    """One press of Solve. Each edit during it ends one search and begins another."""

    settings: Settings
    afresh: bool
    spent: float = 0.0
    """Seconds used by the searches that have ended."""
    worker: SolveWorker | None = None
    outdated: bool = False
    """Whether the document has changed under the current search."""
    stopped: asyncio.Future[None] = field(default_factory=asyncio.Future)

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
            plan = self._document.plan
            if afresh or settings.algorithm != AUTO.name or not (plan and plan.routes):
                # Nobody relies on this search's own routes, so an edit need not spare them.
                settings = replace(settings, replan=Replan.FREE)
            self._run = _Run(settings, afresh)
            self._task = self.tasks.start(self._solve(self._run), "solving")
            self.running_changed.emit(True)

    def stop(self) -> None:
        """End the search soon, and keep its best plan."""
        if (run := self._run) and not run.stopped.done():
            run.stopped.set_result(None)
            if run.worker:
                run.worker.stop()

    async def finish(self) -> None:
        """Stop, and wait until the best plan is in the document."""
        self.stop()
        if self._task:
            await asyncio.wait([self._task])

    def shut_down(self) -> None:
        self.stop()
        self.closing.emit()
        self.preparation.shut_down()
        if self._run and self._run.worker:
            self._run.worker.wait()

    async def _solve(self, run: _Run) -> None:
        try:
            await self._await_edits(run)
            while not run.stopped.done() and (problem := self._document.problem):
                run.outdated = False
                start = _starting_routes(self._document.plan, run)
                if not await self._prepared(problem, start, run):
                    return
                if run.outdated:
                    continue
                worker = await self._search(problem, start, run)
                if not run.outdated:
                    self._document.adopt(replace(worker.result(), seconds=run.spent))
                    return
        finally:
            self._run = None
            if self._document.is_previewing and self._document.plan:
                self._document.adopt(self._document.plan)  # the best of a search that failed
            self.running_changed.emit(False)

    async def _await_edits(self, run: _Run) -> None:
        """Those that were made before Solve was pressed, and still wait for the roads."""
        backlog = self._document.backlog
        while backlog.edits and not run.stopped.done():
            changed = emission(backlog.changed)
            await asyncio.wait([changed, run.stopped], return_when=asyncio.FIRST_COMPLETED)

    async def _prepared(self, problem: Problem, start: Start, run: _Run) -> bool:
        """Wait for the solver. Stop ends the wait, but not the compiling, which is still of use."""
        await self.tasks.off_thread(validate, problem)
        name, fixed = (
            run.settings.algorithm,
            has_fixed_assignments(start or (), run.settings.replan),
        )
        if fixed and (refusal := ALGORITHMS[name].refusal(problem, fixed)):
            raise InputError(refusal)
        ready = self.preparation.require(problem, name, fixed)
        await asyncio.wait([ready, run.stopped], return_when=asyncio.FIRST_COMPLETED)
        return not run.stopped.done() and ready.exception() is None

    async def _search(self, problem: Problem, start: Start, run: _Run) -> SolveWorker:
        worker = run.worker = SolveWorker(problem, run.remaining, start)
        worker.progressed.connect(self._show_progress)
        try:
            await worker.search()
        finally:
            run.worker = None
        run.spent += worker.seconds
        return worker

    @Slot()
    def _show_progress(self) -> None:
        run = self._run
        if not run or run.outdated or not run.worker:
            return
        if progress := run.worker.take_progress():
            run.afresh = False  # the routes on show are now this run's own
            if progress.plan is not self._document.plan:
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


def _starting_routes(plan: Plan | None, run: _Run) -> Start:
    """A published method is given the locks too, so that it refuses rather than drops them."""
    if plan is None:
        return None
    if run.settings.algorithm == AUTO.name and not run.afresh:
        return plan.itineraries
    return locked_parts(plan.itineraries) or None
