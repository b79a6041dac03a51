"""Moves stops about in the main window, by mouse and keys."""

from PySide6.QtCore import Qt

from tests.working_days import planned
from vrpstudio.gui.dialogs.moves import Chooser
from vrpstudio.gui.selection import Selection

LEFT, Keys = Qt.MouseButton.LeftButton, Qt.KeyboardModifier


class Hand:
    def __init__(self, planner):
        self.planner, self.qtbot, self.document = planner, planner.qtbot, planner.document
        self.canvas, self.at = planner.panels.canvas, planner.panels.canvas.position_of
        self.list, self.timeline = planner.panels.routes, planner.panels.timeline
        planner.window.resize(1366, 1000)  # where the timeline is in sight beside the list

    def open(self, problem, *routes):
        self.document.open(problem)
        self.document.adopt(planned(problem, *routes))
        self.qtbot.wait(1)

    @property
    def routes(self):
        return ["".join(route.calls) for route in self.document.plan.itineraries]

    def choose(self, ids):
        self.document.select(Selection(places=frozenset(ids)))

    def row(self, at):
        return self.list.visualRect(self.list.model().index(at))

    def drag(self, view, *points, keys=Keys.NoModifier, drop=True):
        """Returns the card as it was before the drop."""
        self.qtbot.mousePress(view.viewport(), LEFT, keys, points[0])
        for point in points[1:]:
            self.qtbot.mouseMove(view.viewport(), point)
        card = view.stop_drag.card.text()
        if drop:
            self.qtbot.mouseRelease(view.viewport(), LEFT, keys, points[-1])
        return card

    def pick(self, keys, title):
        self.planner.press(keys)
        chooser = self.planner.dialog(Chooser)
        titles = [choice.title for choice in chooser.choices.rows]
        for _ in range(titles.index(title)):
            self.qtbot.keyClick(chooser.list, Qt.Key.Key_Down)
        self.qtbot.keyClick(chooser.list, Qt.Key.Key_Return)
        return titles
