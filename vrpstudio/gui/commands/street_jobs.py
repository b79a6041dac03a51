"""The two commands: a new street job from a map, and other streets for the open one."""

from pathlib import Path

from PySide6.QtCore import QObject, Slot
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QWidget

from vrpstudio.gui.commands.files import FileFlow
from vrpstudio.gui.dialogs.streets.dialog import PickingDialog
from vrpstudio.gui.dialogs.streets.map import Drawing
from vrpstudio.gui.dialogs.streets.order import Order, changed_job, new_job
from vrpstudio.gui.document import Document
from vrpstudio.gui.tasks.questions import choose_extract
from vrpstudio.gui.tasks.runner import TaskRunner, emission, waited
from vrpstudio.gui.widgets.labels import shown
from vrpstudio.maps import Extract, Profile
from vrpstudio.maps.street_choice import streets_in
from vrpstudio.model import InputError, Problem
from vrpstudio.model.edits.edit import Edit
from vrpstudio.model.units import has_map_streets
from vrpstudio.travel import extract_of


class Picking:
    def __init__(self, document: Document, files: FileFlow, window: QWidget) -> None:
        self._document, self._files, self._window = document, files, window

    async def pick(self, path: Path | None, old: Problem | None) -> None:
        if (extract := extract_of(old) if old else None) is None:
            title = "This job's map has moved: find it" if old else "Choose a map of your area"
            if (path := path or await choose_extract(self._window, title)) is None:
                return
            extract = Extract(path)
        order = Order.of(old) if old else Order()
        drawing = await waited(self._window, _drawing, extract, order.choice.profile)
        order = order.spelt_as_in(drawing.streets)
        dialog = PickingDialog(self._window, drawing, order, changing=old is not None)
        dialog.profile.setEnabled(old is None)
        with shown(dialog):
            while dialog.isVisible():
                await emission(dialog.ordered, dialog.profile_changed, dialog.finished)
                if dialog.isVisible():
                    await self._answer(dialog, old)

    async def _answer(self, dialog: PickingDialog, old: Problem | None) -> None:
        """A refusal is shown in the dialog, where the choice can be mended."""
        streets, profile = dialog.map.drawing.streets, Profile(dialog.profile.currentData())
        dialog.setEnabled(False)
        try:
            if profile != streets.profile:
                dialog.show_drawing(await waited(dialog, _drawing, streets.extract, profile))
            elif old is None:
                problem = await waited(dialog, new_job, streets, dialog.order)
                if dialog.isVisible():
                    dialog.hide()
                    if not await self._files.take(problem):
                        dialog.open()
            else:
                problem, renamed = await waited(dialog, changed_job, streets, dialog.order, old)
                if self._document.problem is not old:
                    raise InputError("the work has changed meanwhile: cancel, and choose again")
                if dialog.isVisible():
                    self._document.make(Edit("change the chosen streets", problem, renamed))
                    dialog.hide()
        except InputError as error:
            dialog.show_drawing(dialog.map.drawing)
            dialog.refuse(str(error))
            dialog.open()
        finally:
            dialog.setEnabled(True)


def _drawing(extract: Extract, profile: Profile) -> Drawing:
    return Drawing(streets_in(extract, profile))


class StreetJobs(QObject):
    def __init__(
        self, document: Document, tasks: TaskRunner, files: FileFlow, window: QWidget
    ) -> None:
        super().__init__(window)
        self._document, self._tasks, self._files, self._window = document, tasks, files, window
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
            self._tasks.start(self._run(path, changing), "choosing the streets")

    @Slot()
    def _enable(self) -> None:
        problem = self._document.problem
        from_map = problem is not None and has_map_streets(problem)
        self.new.setEnabled(not self._busy)
        self.change.setEnabled(from_map and not self._busy)

    async def _run(self, path: Path | None, changing: bool) -> None:

        picking = Picking(self._document, self._files, self._window)
        self._busy = True
        self._enable()
        try:
            await picking.pick(path, self._document.problem if changing else None)
        finally:
            self._busy = False
            self._enable()
