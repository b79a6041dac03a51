"""From one day to the next: the set-up, New day, Add orders and the usual drivers."""

import asyncio
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal, Slot
from PySide6.QtWidgets import QWidget

from vrpstudio.formats import ReadOptions
from vrpstudio.formats.osm.roads import on_straight_lines, placed
from vrpstudio.formats.setups.files import SETUP_SUFFIX, is_setup, read_setup, write_setup
from vrpstudio.formats.setups.learning import learnt
from vrpstudio.formats.setups.opening import moved, moves_text, usual_routes
from vrpstudio.gui.commands.files import FileFlow
from vrpstudio.gui.dialogs.importing import flow as importing
from vrpstudio.gui.document import Document
from vrpstudio.gui.preferences import Preferences
from vrpstudio.gui.tasks import questions
from vrpstudio.gui.tasks.runner import TaskRunner, waited
from vrpstudio.gui.widgets.banner import Banner
from vrpstudio.gui.widgets.controls import action
from vrpstudio.gui.work import Work
from vrpstudio.model import InputError, evaluate
from vrpstudio.model.days import horizon_of
from vrpstudio.model.edits.orders import merge_orders
from vrpstudio.model.setup import Setup
from vrpstudio.model.words import counted
from vrpstudio.solving import Replan

USUAL = "usual_drivers"
KEEPING, MOVES = "set-up", "moves"
SETUPS = "Set-ups and projects (*.vrpsetup *.vrpstudio)"


class Days(QObject):
    """A day in a set-up teaches it, whenever the day is saved, exported or left for the next."""

    ready = Signal()
    """A new day is open, and there is nothing to ask about it."""

    def __init__(
        self,
        document: Document,
        files: FileFlow,
        tasks: TaskRunner,
        banner: Banner,
        window: QWidget,
    ) -> None:
        super().__init__(window)
        self._document, self._files, self._tasks = document, files, tasks
        self._banner, self._window, self._preferences = banner, window, Preferences()
        self._setup: Setup | None = None
        self._file: Path | None = None
        """Those of the open day."""
        self._has_offered = False
        self._keeping: asyncio.Task[None] | None = None
        self._writing = asyncio.Lock()
        self.new = action(self, "New &day…", self.start, "Ctrl+N", "day")
        self.new.setIconText("New day")
        self.new.setToolTip("Open today's orders, keeping the fleet, map and known places (Ctrl+N)")
        self.add = action(self, "Add o&rders…", self._start_adding, "Ctrl+Shift+N")
        self.save = action(self, "Save the set-&up…", self._start_saving)
        self.usual = action(self, "Keep customers with their &usual driver")
        self.usual.setCheckable(True)
        self.usual.triggered.connect(self._change_usual)
        self._use_new = action(self, "Use the new", self._settle_moves)
        self._keep_old = action(self, "Keep the old position", self._put_back)
        files.setup_opened.connect(self.start)
        document.opened.connect(self._forget)
        document.written.connect(self._keep)
        self._forget()

    def start(self, setup: Path | None = None) -> None:
        self._tasks.start(self._new_day(setup), "opening the day")

    async def kept(self) -> None:
        """Wait until what was last saved or exported is in the set-up's file."""
        if self._keeping:
            await asyncio.wait([self._keeping])

    def begin_as_usual(self) -> None:
        """If that is asked for and there is no plan yet, put customers on their last routes."""
        if self.usual.isChecked() and self._document.week is None:
            self._take_usual_routes()

    async def _new_day(self, file: Path | None) -> None:
        await self._document.backlog.cleared()
        if file is None and self._can_teach and (self._setup or not self._preferences.setup):
            setup, file = await self._taught(self._document.work, self._file), self._file
        else:
            file = file or self._preferences.setup or await self._ask_for_setup()
            if file is None:
                return
            setup = await waited(self._window, read_setup, file)
            file = file if is_setup(file) else None  # an earlier project stays as it is
        if (orders := await self._files.ask_for_file(f"Today's orders, for {setup.name}")) is None:
            return
        before = self._files.opening
        await self._files.open(orders, ReadOptions(setup=setup))
        if (opening := self._files.opening) is not before and opening and opening.options.setup:
            self._attach(setup, file)
            self._ask_about_moves()

    def _attach(self, setup: Setup, file: Path | None) -> None:
        self._setup, self._file = setup, file
        self.usual.setEnabled(any(place.driver for place in setup.places))
        if file:
            self._preferences.setup = file

    @Slot()
    def _forget(self) -> None:
        """A file that is read again with other choices stays in its set-up."""
        opening = self._files.opening
        if not (opening and opening.options.setup is self._setup):
            self._setup = self._file = None
        for topic in KEEPING, MOVES:
            self._banner.dismiss(topic)
        for command in self.add, self.save:
            command.setEnabled(self._can_teach)
        self.usual.setChecked(self._document.settings.get(USUAL) is True)
        self.usual.setEnabled(self._setup is not None)

    @property
    def _can_teach(self) -> bool:
        return self._document.problem is not None and not self._document.problem.has_streets

    async def _taught(self, work: Work | None, file: Path | None) -> Setup:
        """The set-up, with all that a day knows."""
        assert work
        earlier = self._setup
        async with self._writing:
            return await self._tasks.off_thread(_teach, work, earlier, file)

    @Slot()
    def _keep(self) -> None:
        if self._file:
            self._keeping = self._tasks.start(
                self._update(self._document.work, self._file), "keeping the set-up"
            )
        elif self._can_teach and not (self._has_offered or self._preferences.setup):
            self._has_offered = self._document.editable.is_from_table
            if self._has_offered:
                QTimer.singleShot(0, self, self._offer)

    def _offer(self) -> None:
        """It takes the place of the report on what was written, and so repeats that."""
        done = self._banner.status.text().removesuffix(".")
        text = f"{done}. A set-up would keep this fleet, map and these places for tomorrow."
        self._banner.say(KEEPING, text.removeprefix(". "), "info", self.save)

    async def _update(self, work: Work | None, file: Path) -> None:
        """They are taken at once, since another day may be open by the time that this runs."""
        await self._taught(work, file)

    def _start_saving(self) -> None:
        self._tasks.start(self._save(), "saving the set-up")

    async def _save(self) -> None:
        suggestion = self._file or self._preferences.working_folder / f"my set-up{SETUP_SUFFIX}"
        kinds = {SETUP_SUFFIX: "VRP Studio set-up"}
        path = await questions.ask_file_to_write(self._window, "Save the set-up", suggestion, kinds)
        await self._document.backlog.cleared()
        if path is None or (work := self._document.work) is None:
            return
        path = path if is_setup(path) else path.with_name(path.name + SETUP_SUFFIX)
        setup = await self._taught(work, path)
        self._attach(replace(setup, name=path.stem), path)
        self._banner.dismiss(KEEPING)
        places = counted(len(setup.places), "known place")
        self._banner.report(f"Saved the set-up, with {places}, to {path}. New day opens into it.")

    async def _ask_for_setup(self) -> Path | None:
        folder, title = self._preferences.working_folder, "Choose a set-up or an earlier project"
        return await questions.ask_file_to_open(self._window, title, folder, SETUPS)

    def _ask_about_moves(self) -> None:
        if moves := self._setup and moved(self._document.editable, self._setup):
            self._banner.say(MOVES, moves_text(moves), "warning", self._use_new, self._keep_old)
        else:
            self._settle_moves()

    def _settle_moves(self) -> None:
        self._banner.dismiss(MOVES)
        if not self._document.editable.unplaced or self._document.editable.matrix:
            self._document.afterwards(self.ready.emit)

    def _put_back(self) -> None:
        problem = self._document.editable
        moves = moved(problem, self._setup) if self._setup else []
        spots = {stop.id: known.position for stop, known in moves if known.position}
        with self._document.requests.refusing():
            self._document.edit("keep the old positions", placed(problem, spots))
            self._settle_moves()

    @Slot(bool)
    def _change_usual(self, wanted: bool) -> None:
        self._document.change_settings({USUAL: wanted, "replan": Replan.FREE.value})
        if wanted:
            self._take_usual_routes()

    def _take_usual_routes(self) -> None:
        problem = self._document.problem
        if problem and problem.is_located and self._setup:
            self._document.change_settings({"replan": Replan.MINIMAL.value})
            if routes := usual_routes(problem, self._setup):
                self._document.rearrange("start from the usual drivers", evaluate(problem, routes))

    def _start_adding(self) -> None:
        self._tasks.start(self._add_orders(), "adding orders")

    async def _add_orders(self) -> None:
        document = self._document
        if (path := await self._files.ask_for_file("Add the orders of a later export")) is None:
            return
        await document.backlog.cleared()
        if (work := document.work) is None:
            return
        setup = await self._taught(work, None)
        if setup.base.roads:  # the day measures only the legs that it lacks
            setup = replace(setup, base=on_straight_lines(setup.base))
        options = ReadOptions(setup=setup, days=work.problem.horizon)
        if later := await importing.open_problem(self._window, path, options):
            if document.latest is not work.problem:
                raise InputError(f"The day changed while {path.name} was being read: add it again.")
            routes = document.week.routes if document.week else ()
            locked = horizon_of(work.problem).locked
            driven = [id for route in routes for id in route.driven]
            driven += (stop.id for route in routes if route.day in locked for stop in route.stops)
            driven += work.problem.history.errands if work.problem.history else ()
            edit = document.apply(merge_orders, later.problem, work.origin.stops, driven)
            if edit.problem is work.problem:
                self._banner.report(edit.notice)


def _teach(work: Work, earlier: Setup | None, file: Path | None) -> Setup:
    """The file is read first, as it may be shared. If it is damaged, it is left alone."""
    if file and file.exists():
        earlier = read_setup(file)
    routes = work.plan.itineraries if work.plan else ()
    setup = learnt(earlier, work.problem, routes, work.origin, work.settings)
    if file:
        write_setup(setup, file)
    return setup
