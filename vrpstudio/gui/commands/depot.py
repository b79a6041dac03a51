"""Asks where a missing depot is, and remembers the answer for tables with the same headers."""

from contextlib import suppress
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QObject, Slot

from vrpstudio.formats.depots import settle_depots
from vrpstudio.formats.text.cells import number_text
from vrpstudio.formats.warning import unwarned
from vrpstudio.gui.commands.banner import DEPOT, load_action
from vrpstudio.gui.commands.files import FileFlow, Opening
from vrpstudio.gui.dialogs.importing.choices import depot_forms, remember_depot
from vrpstudio.gui.dialogs.importing.flow import headers_in
from vrpstudio.gui.dialogs.values import ask_for_text
from vrpstudio.gui.document import Document
from vrpstudio.gui.map.controls import Question, Spot
from vrpstudio.gui.map.editing import with_depot
from vrpstudio.gui.map.targets import target_at
from vrpstudio.gui.map.view import RouteCanvas
from vrpstudio.gui.tasks.companions import DEPOTS
from vrpstudio.gui.tasks.runner import TaskRunner
from vrpstudio.gui.widgets.banner import Banner
from vrpstudio.gui.widgets.controls import action
from vrpstudio.model import Depot, InputError, Problem
from vrpstudio.model.edits.edit import Edit
from vrpstudio.model.edits.places import make_depot
from vrpstudio.model.notices import Topic
from vrpstudio.model.words import capitalised

CLICK = "Click the map where the depot is."
WHERE = "Where is the depot?"


class DepotQuestion(QObject):
    """The import dialog leaves it to the map, which therefore waits for the click at once."""

    def __init__(
        self,
        document: Document,
        canvas: RouteCanvas,
        banner: Banner,
        files: FileFlow,
        tasks: TaskRunner,
    ) -> None:
        super().__init__(canvas)
        self._document, self._canvas, self._banner = document, canvas, banner
        self._files, self._tasks = files, tasks
        self._question = Question(
            "Click where the depot is, or press Esc", self._put, dropped=self._say
        )
        self._click = action(self, "Click the map", self._ask_for_click)
        self._type = action(self, "Type it…", lambda: tasks.start(self._ask(), "adding the depot"))
        self._use_selected = action(self, "Make it the depot", self._make_selected)
        self._load = load_action(self, "Load depots…", DEPOTS, document)
        self._may_ask_for_click = False
        document.opened.connect(self._start)
        document.problem_changed.connect(self._follow)
        document.selection_changed.connect(self._follow_selection)

    @property
    def _lacking(self) -> Problem | None:
        problem = self._document.problem
        return problem if problem and not problem.depots else None

    @Slot()
    def _start(self) -> None:
        self._may_ask_for_click = self._lacking is not None

    @Slot()
    def _follow(self) -> None:
        problem = self._lacking
        drawn = bool(problem and problem.stops and (problem.has_streets or problem.is_located))
        self._click.setEnabled(drawn)
        if drawn and self._may_ask_for_click:
            self._ask_for_click()
        elif not problem and self._canvas.question is self._question:
            self._canvas.ask(None)
        self._say()

    @Slot()
    def _follow_selection(self) -> None:
        self._use_selected.setEnabled(len(self._document.selection.places) == 1)

    def _say(self) -> None:
        others = self._type, self._use_selected, self._load
        if not self._lacking:
            self._banner.dismiss(DEPOT)
        elif self._canvas.question is self._question:
            self._banner.say(DEPOT, CLICK, "warning", *others)
        else:
            self._banner.say(DEPOT, WHERE, "warning", self._click, *others)

    def _ask_for_click(self) -> None:
        self._may_ask_for_click = False
        self._canvas.ask(self._question)
        self._say()

    def _put(self, spots: list[Spot]) -> None:
        """A click on a stop means that its row is the depot."""
        if picture := self._canvas.picture:
            chart, frame = picture.chart, self._canvas.frame
            pixel = frame.to_pixels(chart.projection.project(np.array(spots))[0])
            place = None if chart.streets else target_at(picture, frame, pixel).place_in(picture)
            with self._document.requests.refusing():
                if place:
                    self._settle(make_depot(self._document.editable, place.id))
                else:
                    self._settle(with_depot(self._document.editable, chart, spots[0]))
        self._say()

    def _make_selected(self) -> None:
        with self._document.requests.refusing():
            self._settle(make_depot(self._document.editable, *self._document.selection.places))

    async def _ask(self) -> None:
        question = f"Give {depot_forms(self._document.editable)}."
        if text := await ask_for_text(self._canvas.window(), WHERE, question):
            try:
                problem = settle_depots(self._document.editable, [text])
            except InputError as error:
                raise InputError(capitalised(error.plain)) from None
            self._settle(Edit("add the depot", problem))

    def _settle(self, edit: Edit) -> None:
        problem, rows = unwarned(edit.problem, [Topic.NO_DEPOT]), self._document.editable.index
        self._document.make(replace(edit, problem=problem))
        depot, opening = next(iter(problem.depots), None), self._files.opening
        if depot and opening and (text := _as_typed(problem, depot, depot.id in rows)):
            self._tasks.start(self._remember(opening, text), "remembering the depot")

    async def _remember(self, opening: Opening, text: str) -> None:
        with suppress(InputError):  # a project, or a file that has gone
            if headers := await self._tasks.off_thread(headers_in, opening.path, opening.options):
                remember_depot(headers, text)


def _as_typed(problem: Problem, depot: Depot, is_row: bool) -> str:
    """What would name it tomorrow, when a row with no id of its own may have another number."""
    if depot.site:
        return depot.site if problem.has_streets else ""
    if is_row and "id" in dict(problem.columns):
        return depot.id
    if is_row and depot.name:
        return depot.name
    if depot.x is None or depot.y is None:
        return depot.address
    order = (depot.y, depot.x) if problem.travel.geographic else (depot.x, depot.y)
    return ",".join(map(number_text, order))
