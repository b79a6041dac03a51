"""Runs a comparison, one search at a time, and keeps each run's plan."""

from collections.abc import Sequence

from PySide6.QtCore import QObject, Signal, Slot

from vrpstudio.gui.tasks.solving import SolveFlow
from vrpstudio.gui.tasks.worker import Searches, SolveWorker
from vrpstudio.model import InputError, Plan, Problem, validate
from vrpstudio.solving.studies.methods import Method
from vrpstudio.solving.studies.runs import Recorder, RunResult, failure, schedule


class Study(QObject):
    changed = Signal()
    """It began or ended, or one of its runs did."""
    progressed = Signal()

    def __init__(self, solver: SolveFlow, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.results: list[tuple[RunResult, Plan]] = []
        self.methods: Sequence[Method] = ()
        self.failures: dict[str, str] = {}
        """By label. One that has failed is not run again."""
        self.live: Recorder | None = None
        self.preparing = False
        self.running, self.doing, self.share = False, "", 0.0
        self._solver = solver
        self._searches = Searches()
        self._made, self._total = 0, 1
        solver.closing.connect(lambda: self._searches.shut_down())

    @property
    def labels(self) -> list[str]:
        """A method's place here gives its colour."""
        return [method.label for method in self.methods]

    def plan_of(self, run: RunResult) -> Plan:
        return next(plan for each, plan in self.results if each is run)

    def start(self, problem: Problem, methods: Sequence[Method], seeds: int) -> None:
        """Raises InputError if the problem lacks something."""
        if not self.running:
            validate(problem)
            self.clear()
            self.methods, runs = methods, schedule(methods, seeds)
            self.running, self._total, self._searches = True, len(runs), Searches()
            self._solver.tasks.start(self._compare(problem, runs), "comparing")
            self.changed.emit()

    def clear(self) -> None:
        self.results, self.failures, self.doing, self.share, self._made = [], {}, "", 0.0, 0
        self.changed.emit()

    @Slot()
    def stop(self) -> None:
        """The run in hand has had less time than the others, so it is not counted."""
        self._searches.stop()

    async def _compare(self, problem: Problem, runs: Sequence[Method]) -> None:
        try:
            # All are compiled first, so that the compiler takes no core from a search.
            names = list(dict.fromkeys(method.settings.algorithm for method in runs))
            for at, name in enumerate(names, 1):
                if not self._searches.stopped:
                    await self._prepare(problem, name, f"{at} of {len(names)}")
            self.preparing = False
            for self._made, method in enumerate(runs):
                if not self._searches.stopped and method.label not in self.failures:
                    await self._search(problem, method)
        finally:
            self.running, self.preparing, self.live, self.share = False, False, None, 0.0
            self.doing = "Stopped." if self._searches.stopped else "Done."
            self.changed.emit()

    async def _prepare(self, problem: Problem, name: str, place: str) -> None:
        self.preparing, self.doing = True, f"Preparing {name}, {place}. Slow only the first time…"
        self.progressed.emit()
        ready = self._solver.preparation.require(problem, name)
        await self._searches.wait_for(ready)
        if ready.done() and (error := ready.exception()):
            own = (label for label, settings in self.methods if settings.algorithm == name)
            self.failures |= dict.fromkeys(own, failure(error))

    async def _search(self, problem: Problem, method: Method) -> None:
        label, settings = method
        self.doing = f"Run {self._made + 1} of {self._total}: {label}, seed {settings.seed}"
        recorder = self.live = Recorder(method)
        self.changed.emit()
        worker = SolveWorker(problem, settings, None)
        await self._searches.search(worker, self._follow)
        if self._searches.stopped:
            return
        try:
            plan = worker.result()
        except Exception as error:
            self.failures[label] = error.plain if isinstance(error, InputError) else failure(error)
        else:
            self.results.append((recorder.result(plan), plan))

    @Slot()
    def _follow(self) -> None:
        worker = self._searches.worker
        if worker and self.live and (progress := worker.take_progress()):
            self.live.follow(progress)
            self.share = (self._made + progress.share) / self._total
            self.progressed.emit()
