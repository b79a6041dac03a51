"""The main window, which only wires the panels, the commands and the tasks together."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QMimeData, QSize, Slot
from PySide6.QtGui import QAction, QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QStackedWidget, QWidget

from vrpstudio.formats import ReadOptions
from vrpstudio.gui.collector import collect_soon
from vrpstudio.gui.commands.addresses import AddressPlacing
from vrpstudio.gui.commands.banner import Faults, Notices, RecoveryOffers
from vrpstudio.gui.commands.closing import Closing
from vrpstudio.gui.commands.days import Days
from vrpstudio.gui.commands.depot import DepotQuestion
from vrpstudio.gui.commands.download import MapDownload
from vrpstudio.gui.commands.files import FileFlow
from vrpstudio.gui.commands.given_plans import GivenPlans
from vrpstudio.gui.commands.menus import Commands
from vrpstudio.gui.commands.remedies import Remedies
from vrpstudio.gui.commands.sending import Sending
from vrpstudio.gui.commands.together import TogetherOffer
from vrpstudio.gui.commands.travel import StreetJobs, TravelChoice
from vrpstudio.gui.commands.under_way import UnderWay
from vrpstudio.gui.commands.view import ViewCommands
from vrpstudio.gui.commands.week import WeekCommands
from vrpstudio.gui.commands.what_if import WhatIf
from vrpstudio.gui.document import Document
from vrpstudio.gui.map.tile_switch import TileSwitch
from vrpstudio.gui.panels.algorithm import SettingsLink
from vrpstudio.gui.panels.start_page import StartPage
from vrpstudio.gui.preferences import Preferences
from vrpstudio.gui.tables.faults import unfinished
from vrpstudio.gui.tasks.autosave import Autosave, AutosaveFolder
from vrpstudio.gui.tasks.measuring import Measurer
from vrpstudio.gui.tasks.runner import TaskRunner, Waiter
from vrpstudio.gui.tasks.solving import SolveFlow
from vrpstudio.gui.widgets.banner import Banner
from vrpstudio.gui.widgets.controls import FLUSH, add_groups, vbox
from vrpstudio.gui.widgets.screens import room_for
from vrpstudio.gui.widgets.toolbar import ToolbarFitter
from vrpstudio.gui.workspace import Workspace
from vrpstudio.solving import ALGORITHMS, has_fixed_assignments
from vrpstudio.system import children

TITLE = "VRP Studio"
FIRST_SIZE = QSize(1600, 1000)


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self._preferences = Preferences()
        self._may_close = False
        self.document = Document(self)
        self.tasks = TaskRunner(self)
        self.solver = SolveFlow(self.document, self.tasks, self)
        self.files = FileFlow(self.document, self.tasks, self.solver, self)
        self.commands = Commands(self.document, self)
        self.banner = Banner()
        self.waiter = Waiter(self.tasks, self.banner, self)
        self.notices = Notices(self.document, self.banner)
        self.start_page = StartPage(self._preferences.recent, self._preferences.setup)
        self.workspace = Workspace(self.document)
        self.autosave = Autosave(self.document, self._preferences.recovery_folder, self)
        self.faults = Faults(self.autosave, self.banner)
        self.offers = RecoveryOffers(self.banner, self._preferences.recovery_folder)
        self._settings = SettingsLink(self.document, self.workspace.algorithm)
        self.what_if = WhatIf(self.document, self.solver, self.workspace, self)
        self.what_if.install(self.commands, self.banner)
        self.view = ViewCommands(self.document, self.workspace, self.commands.view_menu)
        self.depot = DepotQuestion(
            self.document, self.workspace.canvas, self.banner, self.files, self.tasks
        )
        self.street_jobs = StreetJobs(self.document, self.tasks, self.files, self)
        self.download = MapDownload(self.document, self.tasks, self.banner, self)
        self.addresses = AddressPlacing(
            self.document, self.workspace, self.banner, self.tasks, self.download.button
        )
        self.closing = Closing(self.document, self.workspace.canvas, self.tasks)
        self.together = TogetherOffer(self.document, self.banner)
        self.given_plans = GivenPlans(self.document, self.tasks, self.solver, self.banner, self)
        self.tiles = TileSwitch(self.workspace.canvas, self.banner, self)
        self.days = Days(self.document, self.files, self.tasks, self.banner, self)
        self.travel = TravelChoice(self.document, self.tasks, self.banner, self)
        self.sending = Sending(
            self.document, self.tasks, self.solver, self.commands.moves.menu, self
        )
        self.week = WeekCommands(
            self.document, self.tasks, self.solver, self.files, self.banner, self
        )
        self.under_way = UnderWay(
            self.document, self.tasks, self.solver, self.files, self.banner, self
        )
        self.under_way.install(self.commands, self.week)
        self.week.install(self.workspace.strip, self.under_way.menu)
        self._pages = QStackedWidget()
        self._lay_out()
        self._wire_commands()
        self._wire_reports()
        self._wire_keeping()
        self._wire_roads()
        self._wire_days()

    def begin(
        self, path: Path | None = None, options: ReadOptions | None = None, plan: Path | None = None
    ) -> None:
        """Open `path`, or else spend the wait for a file on getting the solver ready."""
        self.offers.look()
        self.banner.say("preferences", self._preferences.trouble, "warning")
        if path:
            self.files.open(path, options, plan=plan)
        else:
            self._prepare_solver()

    def shut_down(self) -> None:
        """End every thread and child process. Unsaved work is left to be recovered."""
        self.autosave.shut_down(keep=True)
        self.offers.shut_down()
        self.solver.shut_down()
        self.waiter.shut_down()
        self.tiles.shut_down()
        self.workspace.canvas.fetcher.shut_down()
        self.tasks.shut_down()
        children.end_all()

    def closeEvent(self, event: QCloseEvent) -> None:
        self.workspace.commit()
        if self.document.unsaved and not self._may_close:
            event.ignore()
            self.tasks.start(self._ask_and_close(), "closing")
        else:
            self._preferences.remember_layout("geometry", self.saveGeometry())
            self.workspace.arrangement.remember()
            self.autosave.shut_down(keep=False)
            self.shut_down()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(_dropped_file(event.mimeData()) is not None)

    def dropEvent(self, event: QDropEvent) -> None:
        if path := _dropped_file(event.mimeData()):
            event.accept()
            self._open(path)

    def _lay_out(self) -> None:
        self._pages.addWidget(self.start_page)
        self._pages.addWidget(self.workspace)
        centre = QWidget()
        vbox((self._pages, 1), self.banner, on=centre, margins=FLUSH, spacing=0)
        self.setCentralWidget(centre)
        self.setWindowTitle(TITLE)
        self.setAcceptDrops(True)
        for panel in self.workspace.findChildren(QWidget):
            panel.setAcceptDrops(False)  # or the map would swallow a file dropped on it
        if not self.restoreGeometry(self._preferences.layout("geometry")):
            self.resize(room_for(self).boundedTo(FIRST_SIZE))

    def _wire_commands(self) -> None:
        commands, workspace = self.commands, self.workspace
        commands.open.triggered.connect(lambda: self._open(None))
        commands.look.triggered.connect(lambda: self._open(None, look=True))
        commands.paste.triggered.connect(self._paste)
        commands.template.triggered.connect(self.files.save_template)
        self._after_typing(commands.save, self.files.saver.save)
        self._after_typing(commands.save_as, partial(self.files.saver.save, rename=True))
        self._after_typing(commands.export, self.files.export)
        self._after_typing(self.sending.action, self.sending.send)
        self._after_typing(commands.print, self.files.print)
        self._after_typing(commands.solve, partial(self._solve, afresh=False))
        self._after_typing(commands.afresh, partial(self._solve, afresh=True))
        commands.quit.triggered.connect(self.close)
        commands.stop.triggered.connect(self.solver.stop)
        add_groups(commands.view_menu, commands.appearances.actions())
        commands.recent_chosen.connect(self._open)
        commands.recent_cleared.connect(self.start_page.clear_recent)
        self.files.plan_opened.connect(self.given_plans.open)
        self.given_plans.flawed.connect(partial(workspace.bring_out, workspace.problems))
        self.start_page.chosen.connect(self._open)
        self.start_page.open_button.clicked.connect(commands.open.trigger)
        self.start_page.paste_button.clicked.connect(commands.paste.trigger)
        self.start_page.template_button.clicked.connect(commands.template.trigger)
        workspace.algorithm.algorithm.currentTextChanged.connect(self._prepare_solver)

    def _wire_reports(self) -> None:
        self.tasks.failed.connect(self.notices.error)
        remedies = Remedies(self.document, self.files, self.tasks, self)
        self.notices.remedy_chosen.connect(remedies.apply)
        self.tasks.broke.connect(self.faults.report)
        self.tasks.cancelled.connect(self.notices.cancelled)
        self.document.requests.refused.connect(self.notices.error)
        self.document.requests.reported.connect(self.banner.report)
        self.solver.preparation.compiling_changed.connect(self.notices.compiling)
        self.solver.preparation.compiling_changed.connect(self.workspace.algorithm.set_compiling)
        self.solver.running_changed.connect(self.commands.set_running)
        self.solver.running_changed.connect(self.workspace.set_running)
        self.solver.progressed.connect(self.workspace.show_progress)
        self.solver.outdated.connect(self.workspace.forget_progress)
        self.what_if.choice.ways.activated.connect(self._prepare_solver)
        self.document.opened.connect(self._show_workspace)
        self.document.problem_changed.connect(self._prepare_solver)
        self.document.plan_changed.connect(self.banner.report)

    def _wire_roads(self) -> None:
        Measurer(self.document.backlog, self.tasks, self)
        self.document.backlog.dropped.connect(self.notices.unmeasured)
        menu, jobs = self.commands.map_menu, self.street_jobs
        self.travel.menu.insertAction(self.travel.server, self.download.action)
        menu.addActions(self.travel.menu.actions())
        add_groups(
            menu,
            self.closing.actions,
            [jobs.new, jobs.change, self.addresses.find],
            self.tiles.actions,
        )
        self.workspace.job.travel.button.setMenu(self.travel.menu)
        self.files.extract_opened.connect(self.travel.use_extract)
        self.download.arrived.connect(self.travel.use_extract)

    def _wire_days(self) -> None:
        commands, days = self.commands, self.days
        commands.file_menu.insertActions(commands.open, [days.new, days.add])
        commands.file_menu.insertAction(commands.save, days.save)
        commands.toolbar.insertAction(commands.open, days.new)
        brief = self.what_if.compare, commands.save, commands.open, commands.export, days.new
        ToolbarFitter(commands.toolbar, brief)
        add_groups(commands.plan_menu, [days.usual])
        days.ready.connect(commands.solve.trigger)
        self.start_page.day_button.clicked.connect(days.new.trigger)

    def _wire_keeping(self) -> None:
        document = self.document
        for change in document.plan_changed, document.settings_changed, document.written:
            change.connect(self._retitle)
        document.snapshots_changed.connect(self._retitle)
        document.opened.connect(lambda: collect_soon(self))
        self.offers.accepted.connect(self._recover)
        self.files.recovered.connect(self.offers.withdraw)
        self.files.recovered.connect(self.autosave.take_over)
        self.autosave.trouble_changed.connect(self.offers.show_trouble)
        for topic, warned in ("parts", self.files.warned), ("settings", self._settings.refused):
            self.files.leaving.connect(partial(self.banner.dismiss, topic))
            warned.connect(lambda text, topic=topic: self.banner.say(topic, text, "warning"))

    def _after_typing(self, action: QAction, command: Callable[[], None]) -> None:
        action.triggered.connect(lambda: self.workspace.after_typing(command))

    def _open(self, path: Path | None, look: bool = False) -> None:
        self.workspace.commit()
        self.files.open(path, look=look)

    @Slot()
    def _paste(self) -> None:
        self.workspace.commit()
        self.files.paste()

    @Slot(object)
    def _recover(self, orphan: AutosaveFolder) -> None:
        self.workspace.commit()
        self.files.recover(orphan)

    def _solve(self, afresh: bool) -> None:
        self.notices.clear_error()
        problem = None if self.document.backlog.edits else self.document.problem
        if problem and (lacking := problem.once(unfinished)):
            cell, text = next(iter(lacking.items()))
            self.notices.error(text)
            self.workspace.problems.go_to(cell)
        elif self.workspace.job.ask_for_vehicles():
            self.notices.error("Least waiting needs the number of vehicles: enter it in Settings.")
        else:
            self.days.begin_as_usual()
            self.solver.start(self.what_if.settings(), afresh)

    async def _ask_and_close(self) -> None:
        if await self.files.saver.may_leave():
            await self.days.kept()
            self._may_close = True
            self.close()

    @Slot()
    def _show_workspace(self) -> None:
        self._pages.setCurrentWidget(self.workspace)
        self.workspace.canvas.setFocus()

    @Slot()
    def _prepare_solver(self) -> None:
        problem, plan, way = self.document.problem, self.document.week, self.what_if.choice.way
        algorithm = self.workspace.algorithm.algorithm.currentText()
        fixed = plan is not None and has_fixed_assignments(plan.itineraries, way)
        fixed = fixed and ALGORITHMS[algorithm].keeps_assignments
        ready = problem if problem and problem.depots else None
        self.solver.preparation.start(ready, algorithm, fixed)

    @Slot()
    def _retitle(self) -> None:
        if self.document.problem:
            name = self.document.title.replace("[*]", "[*][*]")  # Qt's mark for unsaved work
            self.setWindowTitle(f"{name}[*] – {TITLE}")
            self.setWindowModified(bool(self.document.unsaved))


def _dropped_file(data: QMimeData) -> Path | None:
    urls = data.urls()
    return Path(urls[0].toLocalFile()) if len(urls) == 1 and urls[0].isLocalFile() else None
