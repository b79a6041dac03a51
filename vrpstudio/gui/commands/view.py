"""The View menu: going to a panel, showing and hiding routes, and arranging the panels."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject, Slot
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QWidget

from vrpstudio.gui import showing
from vrpstudio.gui.document import Document
from vrpstudio.gui.widgets.controls import action, add_groups
from vrpstudio.gui.workspace import Workspace


class ViewCommands(QObject):
    def __init__(self, document: Document, workspace: Workspace, menu: QMenu) -> None:
        super().__init__(workspace)
        self._document, self._workspace = document, workspace
        self.fit = action(self, "Show &everything", workspace.canvas.fit, "Ctrl+0", "fit")
        self.zoom = self._showing("&Zoom to this route", showing.zoom_to_chosen, "Ctrl+9")
        self.hide = self._showing("&Hide this route", showing.hide_chosen, "Ctrl+Shift+H")
        self.isolate = self._showing(
            "Show &only this route", showing.show_only_chosen, "Ctrl+Shift+I"
        )
        self.show_all = self._showing("Show &all routes", showing.show_all, "Ctrl+Shift+A")
        self.reset = action(self, "&Reset the layout", workspace.arrangement.reset)
        views: dict[str, QWidget] = {
            "&Map": workspace.canvas,
            "&Search": workspace.job.aim,
            "&Routes": workspace.routes,
            "T&imeline": workspace.timeline,
            "&Problems": workspace.problems,
            "Pro&gress": workspace.convergence,
            "&Tables": workspace.editor,
        }
        self._ways = {
            view: action(self, text, partial(self._go_to, view), f"Ctrl+{number}")
            for number, (text, view) in enumerate(views.items(), 1)
        }
        self._fill(menu)
        for change in document.plan_changed, document.selection_changed, document.hidden_changed:
            change.connect(self._enable)
        self._enable()

    def _fill(self, menu: QMenu) -> None:
        arrangement = self._workspace.arrangement
        add_groups(menu, [self.fit, self.zoom], [self.hide, self.isolate, self.show_all], [])
        menu.addMenu("&Go to").addActions(list(self._ways.values()))
        self._panels = menu.addMenu("&Panels")
        folds, windows = zip(*((p.folded, p.detached) for p in arrangement.panels), strict=True)
        add_groups(self._panels, [arrangement.map_only, arrangement.timeline_apart], folds, windows)
        menu.addAction(self.reset)

    def _showing(self, text: str, command: Callable[[Document], None], keys: str) -> QAction:
        return action(self, text, partial(command, self._document), keys)

    def _go_to(self, view: QWidget) -> None:
        self._workspace.bring_out(view)
        view.activateWindow()
        editor, problems = self._workspace.editor, self._workspace.problems
        inner: dict[QWidget, QWidget] = {editor: editor.page.table, problems: problems.view}
        inner.get(view, view).setFocus()

    @Slot()
    def _enable(self) -> None:
        problem, chosen = self._document.problem, showing.chosen_routes(self._document)
        for command in self.fit, self.reset, self._panels.menuAction(), *self._ways.values():
            command.setEnabled(problem is not None)
        self._ways[self._workspace.timeline].setEnabled(bool(problem and problem.has_clock))
        self.zoom.setEnabled(len(chosen) == 1)
        self.hide.setEnabled(bool(chosen - self._document.hidden))
        self.isolate.setEnabled(bool(chosen))
        self.show_all.setEnabled(bool(self._document.hidden))
