"""The two commands: a new street job from a map, and other streets for the open one."""

from pathlib import Path

from PySide6.QtCore import QObject, Slot
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QWidget

from vrpstudio.gui.document import Document
from vrpstudio.gui.flows.files import FileFlow
from vrpstudio.gui.flows.runner import Flows
from vrpstudio.model.units import has_map_streets


class StreetJobs(QObject):
    def __init__(self, document: Document, flows: Flows, files: FileFlow, window: QWidget) -> None:
        super().__init__(window)
        self._document, self._flows, self._files, self._window = document, flows, files, window
        self._busy = False
        self.new = QAction("&Street job from the map…", self)
        self.change = QAction("C&hange the chosen streets…", self)
        self.new.triggered.connect(lambda: self.start())
        self.change.triggered.connect(lambda: self.start(changing=True))
        document.problem_changed.connect(self._enable)
        self._enable()

    def install(self, menu: QMenu) -> None:
        menu.addSeparator()
        menu.addActions([self.new, self.change])

    def start(self, path: Path | None = None, *, changing: bool = False) -> None:
        """Without `path`, the map is asked for, unless it is that of the job being changed."""
        if not self._busy:
            self._flows.start(self._run(path, changing), "choosing the streets")

    @Slot()
    def _enable(self) -> None:
        problem = self._document.problem
        from_map = problem is not None and has_map_streets(problem)
        self.new.setEnabled(not self._busy)
        self.change.setEnabled(from_map and not self._busy)

    async def _run(self, path: Path | None, changing: bool) -> None:
        from vrpstudio.gui.street_picking.picking import Picking

        picking = Picking(self._document, self._files, self._window)
        self._busy = True
        self._enable()
        try:
            await picking.pick(path, self._document.problem if changing else None)
        finally:
            self._busy = False
            self._enable()
