"""Runs a comparison, one search at a time, and keeps each run's plan and curve."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from PySide6.QtCore import QObject, Signal, Slot

from vrpstudio.gui.tasks.solving import SolveFlow
from vrpstudio.gui.tasks.worker import Searches, SolveWorker
from vrpstudio.model import InputError, Plan, Problem, validate
from vrpstudio.solving import Settings
from vrpstudio.solving.studies import RunResult
from vrpstudio.solving.studies.runs import failure


@dataclass
class Curve:
    """The values of a run's plans that serve every stop, each with the time it was found."""

    algorithm: str
    seconds: list[float] = field(default_factory=list)
    values: list[float] = field(default_factory=list)

    def add(self, seconds: float, plan: Plan) -> None:
        if plan.feasible and self.values[-1:] != [plan.value]:
            self.seconds.append(seconds)
            self.values.append(plan.value)


@dataclass(frozen=True)
class Result:
    plan: Plan
    curve: Curve


class Study(QObject):
    changed = Signal()
    """It began or ended, or one of its runs did."""
    progressed = Signal()

    def __init__(self, solver: SolveFlow, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.results: dict[RunResult, Result] = {}
        self.failures: dict[str, str] = {}
        """By method. One that has failed is not run again."""
        self.live: Curve | None = None
        self.running, self.doing, self.share = False, "", 0.0
        self._solver = solver
        self._searches = Searches()
        self._made, self._total = 0, 1
        solver.closing.connect(lambda: self._searches.shut_down())

    def start(self, problem: Problem, runs: Sequence[Settings]) -> None:
        """Raises InputError if the problem lacks something."""
        if not self.running:
            validate(problem)
            self.clear()
            self.running, self._total, self._searches = True, len(runs), Searches()
            self._solver.tasks.start(self._compare(problem, runs), "comparing")
            self.changed.emit()

    def clear(self) -> None:
        self.results, self.failures, self.doing, self.share, self._made = {}, {}, "", 0.0, 0
        self.changed.emit()

    @Slot()
    def stop(self) -> None:
        """The run in hand has had less time than the others, so it is not counted."""
        self._searches.stop()

    async def _compare(self, problem: Problem, runs: Sequence[Settings]) -> None:
        try:
            # All are compiled first, so that the compiler takes no core from a search.
            for name in dict.fromkeys(settings.algorithm for settings in runs):
                if not self._searches.stopped:
                    await self._prepare(problem, name)
            for self._made, settings in enumerate(runs):
                if not self._searches.stopped and settings.algorithm not in self.failures:
                    await self._search(problem, settings)
        finally:
            self.running, self.live, self.share = False, None, 0.0
            self.doing = "Stopped." if self._searches.stopped else "Done."
            self.changed.emit()

    async def _prepare(self, problem: Problem, name: str) -> None:
        self.doing = f"Preparing {name}, which is slow only the first time…"
        self.progressed.emit()
        ready = self._solver.preparation.require(problem, name)
        await self._searches.wait_for(ready)
        if ready.done() and (error := ready.exception()):
            self.failures[name] = failure(error)

    async def _search(self, problem: Problem, settings: Settings) -> None:
        name = settings.algorithm
        self.doing = f"Run {self._made + 1} of {self._total}: {name}, seed {settings.seed}"
        curve = self.live = Curve(name)
        self.changed.emit()
        worker = SolveWorker(problem, settings, None)
        await self._searches.search(worker, self._follow)
        if self._searches.stopped:
            return
        try:
            plan = worker.result()
        except Exception as error:
            self.failures[name] = error.plain if isinstance(error, InputError) else failure(error)
        else:
            curve.add(plan.seconds, plan)
            self.results[RunResult.of(plan, settings)] = Result(plan, curve)

    @Slot()
    def _follow(self) -> None:
        worker = self._searches.worker
        if worker and self.live and (progress := worker.take_progress()):
            self.live.add(progress.seconds, progress.plan)
            self.share = (self._made + progress.share) / self._total
            self.progressed.emit()
