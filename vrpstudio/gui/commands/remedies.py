"""The button beside a notice or an error, which does what a flag would on the command line."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject, Slot
from PySide6.QtWidgets import QWidget

from vrpstudio.formats import ReadOptions
from vrpstudio.formats.applying import apply_options
from vrpstudio.formats.project import SUFFIX
from vrpstudio.formats.tables.streets import with_street_clock
from vrpstudio.formats.warning import unwarned
from vrpstudio.gui.commands.files import FileFlow, Opening, Unopened
from vrpstudio.gui.dialogs.importing.flow import headers_in
from vrpstudio.gui.dialogs.server import ask_for_server
from vrpstudio.gui.dialogs.values import ask_for_column, ask_for_speed
from vrpstudio.gui.document import Document
from vrpstudio.gui.panels.findings import capacity_cell
from vrpstudio.gui.tasks.questions import choose_extract
from vrpstudio.gui.tasks.runner import TaskRunner, waited
from vrpstudio.model import InputError, Objective, Problem
from vrpstudio.model.notices import Advice, Notice, Remedy, Topic

Complaint = Notice | InputError
LOOK = "Look at the columns…"
IN_THE_WORK = {
    Remedy.SET_CAPACITY: "Set the capacity",
    Remedy.SET_SPEED: "Set the speed…",
    Remedy.PLAN_FOR_WAITING: "Plan for least waiting",
    Remedy.LOOK_UP_PLACE: "Choose a map…",
    Remedy.LOOK_UP_ON_MAP: "Choose a map…",
}
IN_THE_FILE = {
    Remedy.READ_AS_TIMES: "Choose its role…",
    Remedy.READ_AS_MEANT: "Choose its role…",
    Remedy.CHOOSE_ROLES: LOOK,
    Remedy.CHOOSE_DAY: "Choose the days…",
    Remedy.PLAN_DAYS: "Choose the days…",
    Remedy.READ_AS_DEGREES: LOOK,
    Remedy.NAME_DEGREES: LOOK,
    Remedy.NAME_POSITIONS: LOOK,
    Remedy.SET_CAPACITY_IN_UNIT: "Set the capacity…",
    Remedy.READ_AS_LOAD: "Use it as a load…",
    Remedy.READ_ANYWAY: "Use it anyway…",
    Remedy.READ_UNPAIRED: "Plan only the deliveries…",
    Remedy.LEAVE_UNREAD: "Leave the column unread",
    Remedy.LEAVE_PICKUPS: "Leave them unread…",
    Remedy.NAME_COLUMN: "Choose the column…",
    Remedy.LOOK_UP_ON_MAP: "Choose a map…",
    Remedy.CHOOSE_MAP: "Choose a map…",
    Remedy.FIND_MAP: "Find the map…",
    Remedy.CHOOSE_SERVER: "Connect…",
}


def button_text(complaint: Complaint, document: Document) -> str:
    """Empty where the window has nothing to offer, as for the columns of a saved project."""
    if (advice := complaint.advice) is None:
        return ""
    remedy = advice.remedy
    if isinstance(complaint, Unopened):
        return IN_THE_FILE.get(remedy, "")
    if remedy in IN_THE_WORK or isinstance(complaint, InputError):
        return IN_THE_WORK.get(remedy, "")
    has_file = document.path is not None and document.path.suffix.lower() != SUFFIX
    return IN_THE_FILE.get(remedy, "") if has_file and not complaint.file else ""


class Remedies(QObject):
    def __init__(
        self, document: Document, files: FileFlow, tasks: TaskRunner, window: QWidget
    ) -> None:
        super().__init__(window)
        self._document, self._files, self._tasks, self._window = document, files, tasks, window

    @Slot(object)
    def apply(self, complaint: Complaint) -> None:
        self._tasks.start(self._apply(complaint), "following the advice")

    async def _apply(self, complaint: Complaint) -> None:
        if (advice := complaint.advice) is None:
            return
        if isinstance(complaint, Unopened):
            await self._reopen(complaint.opening, advice)
        elif advice.remedy in IN_THE_WORK:
            await self._amend(advice)
        elif opening := self._files.opening:
            await self._reopen(opening, advice)

    async def _amend(self, advice: Advice) -> None:
        document = self._document
        match advice.remedy:
            case Remedy.SET_CAPACITY:
                if cell := capacity_cell(document.editable, advice.figures.get("load", "")):
                    document.requests.vehicle_cell.emit(cell.id, cell.field)
            case Remedy.SET_SPEED:
                if speed := await ask_for_speed(self._window):
                    document.edit("set the speed", _at_speed(document.editable, speed))
            case Remedy.PLAN_FOR_WAITING:
                problem = replace(document.editable, objective=Objective.WAITING)
                document.edit(
                    "plan for least waiting", unwarned(problem, [Topic.UNUSED_WAITS_FROM])
                )
            case Remedy.LOOK_UP_PLACE | Remedy.LOOK_UP_ON_MAP:
                if path := await choose_extract(self._window):
                    self._files.extract_opened.emit(path)

    async def _reopen(self, opening: Opening, advice: Advice) -> None:
        """A change to its columns is shown in the import dialog, at the column in question."""
        path, options, figures = opening.path, opening.options, advice.figures
        match advice.remedy:
            case Remedy.LOOK_UP_ON_MAP | Remedy.CHOOSE_MAP | Remedy.FIND_MAP:
                self._on_roads(opening, await choose_extract(self._window))
            case Remedy.CHOOSE_SERVER:
                self._on_roads(opening, await ask_for_server(self._window, figures["server"]))
            case Remedy.NAME_COLUMN:
                headers = await waited(self._window, headers_in, path, options)
                if header := await ask_for_column(self._window, figures["field"], headers):
                    self._look(opening, {figures["field"]: header})
            case _:
                choice = (
                    "pair=" if advice.remedy is Remedy.READ_UNPAIRED else figures.get("choice", "")
                )
                field, _, header = choice.partition("=")
                column = figures.get("header") or figures.get("x", "")
                self._look(opening, {field: header} if field else {}, column)

    def _on_roads(self, opening: Opening, roads: Path | str | None) -> None:
        if roads:
            self._files.open(opening.path, replace(opening.options, roads=roads))

    def _look(self, opening: Opening, chosen: Mapping[str, str], column: str = "") -> None:
        options = replace(opening.options, column={**opening.options.column, **chosen})
        self._files.open(opening.path, options, look=True, column=column)


def _at_speed(problem: Problem, speed: float) -> Problem:
    return with_street_clock(apply_options(problem, ReadOptions(speed=speed)))
