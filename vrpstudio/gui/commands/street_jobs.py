"""The two commands: a new street job from a map, and other streets for the open one."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Slot
from PySide6.QtWidgets import QWidget

from vrpstudio.gui.commands.files import FileFlow
from vrpstudio.gui.document import Document
from vrpstudio.gui.tasks.runner import TaskRunner
from vrpstudio.gui.widgets.controls import action
from vrpstudio.model.units import has_map_streets


class StreetJobs(QObject):
    def __init__(
        self, document: Document, tasks: TaskRunner, files: FileFlow, window: QWidget
    ) -> None:
        super().__init__(window)
        self._document, self._tasks, self._files, self._window = document, tasks, files, window
        self._busy = False
        self.new = action(self, "&Street job from the map…", self.start)
        self.change = action(
            self, "C&hange the chosen streets…", partial(self.start, changing=True)
        )
        document.problem_changed.connect(self._enable)
        self._enable()

    def start(self, path: Path | None = None, *, changing: bool = False) -> None:
        """Without `path`, the map is asked for, unless it is that of the job being changed."""
        if not self._busy:
            self._tasks.start(self._run(path, changing), "choosing the streets")

    @Slot()
    def _enable(self) -> None:
        problem = self._document.problem
        from_map = problem is not None and has_map_streets(problem)
        self.new.setEnabled(not self._busy)
        self.change.setEnabled(from_map and not self._busy)

    async def _run(self, path: Path | None, changing: bool) -> None:

        from vrpstudio.gui.dialogs.streets.flow import Picking

        picking = Picking(self._document, self._files.take, self._window)
        self._busy = True
        self._enable()
        try:
            await picking.pick(path, self._document.problem if changing else None)
        finally:
            self._busy = False
            self._enable()
