"""A small problem, and a planner to work the instance editor on it."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QApplication, QMenu

from vrpstudio.gui.document import Document
from vrpstudio.gui.tables.editor import InstanceEditor
from vrpstudio.model import Depot, Itinerary, Problem, Stop, Vehicle, evaluate
from vrpstudio.travel import Plane

Key, CTRL, CLICK = Qt.Key, Qt.KeyboardModifier.ControlModifier, Qt.MouseButton.LeftButton
SHOPS = Problem(
    depots=[Depot("W", 0, 0, name="Warehouse")],
    stops=[
        Stop("C10", 3, 4, name="Mill Bakery", demand=9, extra=("<b>ring</b>",)),
        Stop("C2", -6, 8, name="=Quay Café", demand=10),
        Stop("C1", 1.23456789, 2, name="Mill Garage", demand=100),
    ],
    travel=Plane(),
    fleet=[Vehicle(capacity=20)],
    extra_columns=("Note",),
)


def many(count):
    stops = [Stop(str(at), at % 97, at % 89, demand=at % 7) for at in range(count)]
    return replace(SHOPS, stops=stops)


class Planner:
    """Works the editor by clicks and keys."""

    def __init__(self, qtbot):
        self.qtbot, self.document = qtbot, Document()
        self.editor = InstanceEditor(self.document)
        qtbot.addWidget(self.editor)
        self.document.open(SHOPS)
        self.fleet = self.editor.fleet
        with qtbot.waitActive(self.editor):
            self.editor.show()
            self.editor.activateWindow()

    @property
    def page(self):
        return self.editor.tabs.currentWidget()

    @property
    def table(self):
        return self.page.table

    @property
    def cells(self):
        return self.table.cells

    @property
    def fields(self):
        return [column.field for column in self.cells.columns]

    @property
    def cell(self):
        """The id and field of the current cell."""
        index = self.table.currentIndex()
        return self.cells.row_at(index.row()).id, self.fields[index.column()]

    def turn_to(self, title):
        bar = self.editor.tabs.bar
        tabs = filter(bar.isTabVisible, range(bar.count()))
        (at,) = (at for at in tabs if bar.tabText(at).startswith(title))
        self.qtbot.mouseClick(bar, CLICK, pos=bar.tabRect(at).center())

    def add_column(self, text):
        menu = self.page.additions.columns.menu()
        menu.popup(self.editor.pos())
        self.choose(menu, text)

    def choose(self, menu, text):
        action = next(action for action in menu.actions() if action.text() == text)
        self.qtbot.mouseClick(menu, CLICK, pos=menu.actionGeometry(action).center())
        QApplication.processEvents()
        self.editor.activateWindow()  # with no screen, nothing hands the focus back from a menu
        self.qtbot.waitUntil(self.editor.isActiveWindow)

    def centre(self, line, field):
        return self.table.visualRect(self.cells.index(line, self.cells.column_of(field))).center()

    def click(self, line, field, modifier=Qt.KeyboardModifier.NoModifier):
        self.table.scrollTo(self.cells.index(line, self.cells.column_of(field)))
        self.qtbot.mouseClick(self.table.viewport(), CLICK, modifier, self.centre(line, field))

    def press(self, *key):
        self.qtbot.keyClick(QApplication.focusWidget(), *key)
        QApplication.processEvents()

    def type(self, text):
        for character in text:
            self.press(character)

    def enter(self, line, field, text):
        self.click(line, field)
        self.type(text)
        self.press(Key.Key_Return)

    def fill(self, field, text):
        self.editor.reveal("", field)
        self.press(Key.Key_Backspace)
        self.type(text)
        self.press(Key.Key_Return)

    def paste(self, text):
        QGuiApplication.clipboard().setText(text)
        self.press(Key.Key_V, CTRL)

    def sort(self, field):
        header = self.table.header
        spot = self.centre(0, field)
        spot.setY(5)
        self.qtbot.mouseClick(header.viewport(), CLICK, pos=spot)

    def pick(self, text):
        self.table.customContextMenuRequested.emit(self.centre(0, "id"))
        menu = next(menu for menu in self.page.findChildren(QMenu) if menu.isVisible())
        self.choose(menu, text)

    def plan(self, *routes):
        return evaluate(self.document.problem, [Itinerary(tuple(ids)) for ids in routes])

    def shown(self, field, role=Qt.ItemDataRole.DisplayRole):
        column = self.cells.column_of(field)
        return [self.cells.index(at, column).data(role) for at in range(self.cells.rowCount())]
