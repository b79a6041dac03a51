"""The main window, which only wires the panels, the commands and the flows together."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QMimeData, QSize, Slot
from PySide6.QtGui import QAction, QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QStackedWidget, QVBoxLayout, QWidget

from vrpstudio.formats import ReadOptions
from vrpstudio.gui.banner import Banner
from vrpstudio.gui.commands import Commands
from vrpstudio.gui.document import Document
from vrpstudio.gui.file_flow import FileFlow
from vrpstudio.gui.flows import Flows
from vrpstudio.gui.notices import Notices
from vrpstudio.gui.preferences import Preferences
from vrpstudio.gui.solve_flow import SolveFlow
from vrpstudio.gui.start_page import StartPage
from vrpstudio.gui.workspace import Workspace

TITLE = "VRP Studio"
FIRST_SIZE = QSize(1440, 900)


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self._preferences = Preferences()
        self._may_close = False
        self.document = Document(self)
        self.flows = Flows(self)
        self.solver = SolveFlow(self.document, self.flows, self)
        self.files = FileFlow(self.document, self.flows, self.solver, self)
        self.commands = Commands(self.document, self)
        self.banner = Banner()
        self.notices = Notices(self.document, self.banner)
        self.start_page = StartPage(self._preferences.recent)
        self.workspace = Workspace(self.document)
        self._pages = QStackedWidget()
        self._lay_out()
        self._wire_commands()
        self._wire_reports()

    def begin(self, path: Path | None = None, options: ReadOptions | None = None) -> None:
        """Open `path`, or else spend the wait for a file on getting the solver ready."""
        if path:
            self.files.open(path, options)
        else:
            self._prepare_solver()

    def shut_down(self) -> None:
        """End every thread and child process."""
        self.solver.shut_down()
        self.flows.shut_down()

    def closeEvent(self, event: QCloseEvent) -> None:
        self.workspace.commit()
        if self.files.work_at_risk and not self._may_close:
            event.ignore()
            self.flows.start(self._ask_and_close(), "closing")
        else:
            self._preferences.geometry = self.saveGeometry()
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
        column = QVBoxLayout(centre)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(self.banner)
        column.addWidget(self._pages, 1)
        self.setCentralWidget(centre)
        self.statusBar().setSizeGripEnabled(False)
        self.setWindowTitle(TITLE)
        self.setAcceptDrops(True)
        for panel in self.workspace.findChildren(QWidget):
            panel.setAcceptDrops(False)  # or the map would swallow a file dropped on it
        if not self.restoreGeometry(self._preferences.geometry):
            self.resize(self.screen().availableSize().boundedTo(FIRST_SIZE))

    def _wire_commands(self) -> None:
        commands, workspace = self.commands, self.workspace
        commands.open.triggered.connect(lambda: self._open(None))
        self._after_typing(commands.save, self.files.save)
        self._after_typing(commands.save_as, partial(self.files.save, rename=True))
        self._after_typing(commands.export, self.files.export)
        self._after_typing(commands.solve, partial(self._solve, afresh=False))
        self._after_typing(commands.afresh, partial(self._solve, afresh=True))
        commands.quit.triggered.connect(self.close)
        commands.stop.triggered.connect(self.solver.stop)
        commands.fit.triggered.connect(lambda: workspace.canvas.fit())
        commands.recent_chosen.connect(self._open)
        self.start_page.chosen.connect(self._open)
        self.start_page.open_button.clicked.connect(commands.open.trigger)
        workspace.algorithm.algorithm.currentTextChanged.connect(self._prepare_solver)

    def _wire_reports(self) -> None:
        self.flows.failed.connect(self.notices.error)
        self.workspace.canvas.refused.connect(self.notices.error)
        self.files.reported.connect(self.statusBar().showMessage)
        self.solver.preparation.compiling_changed.connect(self.notices.compiling)
        self.solver.running_changed.connect(self.commands.set_running)
        self.solver.running_changed.connect(self.workspace.set_running)
        self.solver.progressed.connect(self.workspace.show_progress)
        self.document.opened.connect(self._show_workspace)
        self.document.problem_changed.connect(self._prepare_solver)
        self.document.problem_changed.connect(self._retitle)
        self.document.written.connect(self._retitle)
        self.document.plan_changed.connect(self.statusBar().clearMessage)

    def _after_typing(self, action: QAction, command: Callable[[], None]) -> None:
        """A value still being typed counts. If it is refused, the command does not run."""

        def run() -> None:
            if self.workspace.commit():
                command()

        action.triggered.connect(run)

    def _open(self, path: Path | None) -> None:
        self.workspace.commit()
        self.files.open(path)

    def _solve(self, afresh: bool) -> None:
        self.notices.clear_error()
        if self.workspace.job.ask_for_vehicles():
            self.notices.error("Least waiting needs the number of vehicles: enter it on the right.")
        else:
            self.solver.start(self.workspace.algorithm.settings(), afresh)

    async def _ask_and_close(self) -> None:
        if await self.files.may_leave():
            self._may_close = True
            self.close()

    @Slot()
    def _show_workspace(self) -> None:
        self._pages.setCurrentWidget(self.workspace)
        self.workspace.canvas.setFocus()

    @Slot()
    def _prepare_solver(self) -> None:
        problem = self.document.problem
        algorithm = self.workspace.algorithm.algorithm.currentText()
        self.solver.preparation.start(problem if problem and problem.depots else None, algorithm)

    @Slot()
    def _retitle(self) -> None:
        name = self.document.path.name if self.document.path else "Untitled"
        self.setWindowTitle(f"{name}[*] – {TITLE}")
        self.setWindowModified(self.document.unsaved)


def _dropped_file(data: QMimeData) -> Path | None:
    urls = data.urls()
    return Path(urls[0].toLocalFile()) if len(urls) == 1 and urls[0].isLocalFile() else None
