"""The instance editor: the tabs, the buttons that add to them, and the fleet."""

from functools import partial
from itertools import pairwise

from PySide6.QtCore import QEvent, QSize, Slot
from PySide6.QtWidgets import QInputDialog, QMenu, QTabWidget, QToolButton, QWidget

from vrpstudio.gui.document import Document
from vrpstudio.gui.tables.fleet import FleetBox
from vrpstudio.gui.tables.page import TabPage
from vrpstudio.gui.tables.tabs import TABS, VEHICLES
from vrpstudio.gui.tasks.companions import companions_for
from vrpstudio.gui.widgets.controls import FLUSH, Stretch, hbox, tool_button, vbox
from vrpstudio.model.edits.fleet import add_load


class Additions(QWidget):
    def __init__(self, document: Document, tabs: QTabWidget) -> None:
        super().__init__()
        self._document, self._tabs = document, tabs
        self.columns = _menu_button("Add a column", "add", "A rule, or a further kind of load")
        self.files = _menu_button("Load a file", "open", "Vehicles, depots, distances or columns")
        self.columns.menu().aboutToShow.connect(self._list_columns)
        self.files.menu().aboutToShow.connect(self._list_files)
        hbox(self.columns, self.files, Stretch(), on=self, margins=FLUSH)

    @Slot()
    def _list_columns(self) -> None:
        page, menu = self._tabs.currentWidget(), self.columns.menu()
        assert isinstance(page, TabPage)
        table = page.table
        menu.clear()
        for rule in table.cells.hidden_rules:
            menu.addAction(rule, partial(page.attempt, partial(table.show_rule, rule)))
        if page.tab.has_loads:
            menu.addAction("A further load…", partial(self._ask_for_load, page))
        menu.addSeparator()
        hide = menu.addAction("Hide unused columns", partial(page.attempt, table.hide_unused_rules))
        hide.setEnabled(bool(table.cells.unused_rules))

    @Slot()
    def _list_files(self) -> None:
        menu, problem = self.files.menu(), self._document.problem
        menu.clear()
        for companion in companions_for(problem) if problem else ():
            ask = partial(self._document.requests.companion.emit, companion)
            menu.addAction(f"{companion.title}…", ask)

    def _ask_for_load(self, page: TabPage) -> None:
        dialog = QInputDialog(self)
        dialog.setWindowTitle("A further load")
        dialog.setLabelText("What else limits a vehicle? For example volume, or pallets.")
        dialog.textValueSelected.connect(
            lambda name: page.attempt(partial(self._add_load, page, name))
        )
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()

    def _add_load(self, page: TabPage, name: str) -> None:
        before = {column.field for column in page.table.cells.columns}
        self._document.apply(add_load, name)
        columns = page.table.cells.columns
        page.table.go_to_column(max(at for at, c in enumerate(columns) if c.field not in before))


def _menu_button(text: str, picture: str, tip: str) -> QToolButton:
    button = tool_button(text, tip=tip, picture=picture)
    button.setMenu(QMenu(button))
    button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    return button


class _Tabs(QTabWidget):
    def event(self, event: QEvent) -> bool:
        """Qt repaints the whole table whenever a button or label beside it changes its text."""
        if event.type() == QEvent.Type.LayoutRequest and self._bar_fits():
            self.updateGeometry()
            return True
        return super().event(event)

    def _bar_fits(self) -> bool:
        return self.tabBar().height() == self.tabBar().sizeHint().height()


class InstanceEditor(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.pages = [TabPage(document, tab) for tab in TABS]
        self.fleet = FleetBox(document)
        self.tabs = _Tabs(documentMode=True)
        self.tabs.setAccessibleName("Tables")
        for page in self.pages:
            self.tabs.addTab(page, page.tab.title)
            page.table.changed.connect(self._label_tabs)
        self.additions = Additions(document, self.tabs)
        vbox((self.tabs, 1), self.additions, self.fleet, on=self, margins=(6, 4, 4, 8), spacing=5)
        self.fleet.rebuilt.connect(self._order_focus)
        document.opened.connect(self._show_first_tab)
        document.requests.vehicle_cell.connect(self.reveal_vehicle)
        document.selection_changed.connect(self._follow_selection)
        self._label_tabs()

    def sizeHint(self) -> QSize:
        return QSize(380, 600)

    @property
    def page(self) -> TabPage:
        """The one on show."""
        return self.pages[self.tabs.currentIndex()]

    def reveal(self, id: str, field: str) -> None:
        """Show and focus the cell or box that a flaw, violation or unserved stop points at."""
        if entry := self.fleet.entries.get(field):
            entry.setFocus()
            entry.selectAll()
        elif page := self._page_of(id):
            self.tabs.setCurrentWidget(page)
            page.reveal(id, field)

    @Slot(str, str)
    def reveal_vehicle(self, id: str, field: str) -> None:
        """A vehicle may have the id of a stop, so it is asked for apart."""
        if field in self.fleet.entries:
            self.reveal(id, field)
        else:
            self.tabs.setCurrentIndex(TABS.index(VEHICLES))
            self.page.reveal(id, field)

    def commit(self) -> bool:
        """Finish a cell or box being typed in. If it is refused, show why and return False."""
        for page in self.pages:
            if not page.table.finish_editing():
                self.tabs.setCurrentWidget(page)
                return False
        return self.fleet.commit()

    def _page_of(self, id: str) -> TabPage | None:
        return next((page for page in self.pages if page.tab.of_places and page.holds(id)), None)

    @Slot()
    def _order_focus(self) -> None:
        """Qt would put new boxes last in the whole window."""
        for first, second in pairwise([self.additions.files, *self.fleet.entries.values()]):
            self.setTabOrder(first, second)

    @Slot()
    def _show_first_tab(self) -> None:
        self._label_tabs()
        self.tabs.setCurrentIndex(next(filter(self.tabs.isTabVisible, range(len(self.pages)))))

    @Slot()
    def _label_tabs(self) -> None:
        problem = self.document.problem
        for at, page in enumerate(self.pages):
            shown, rows = page.table.cells.rowCount(), len(page.table.cells.rows)
            count = f"{rows:,}" if shown == rows else f"{shown:,} of {rows:,}"
            if (text := f"{page.tab.title} ({count})") != self.tabs.tabText(at):
                self.tabs.setTabText(at, text)  # which repaints the whole table
            applies = page.tab.shown(problem) if problem else at == 0
            if applies != self.tabs.isTabVisible(at):
                self.tabs.setTabVisible(at, applies)

    @Slot()
    def _follow_selection(self) -> None:
        """Turn to a place that was chosen elsewhere, if the table on show has none of them."""
        places = self.document.selection.places
        table = self.page.table
        if not places or table.editor or (table.tab.of_places and table.chosen()):
            return
        id = min(places)
        if page := self._page_of(id):
            self.tabs.setCurrentWidget(page)
            page.uncover(id)
            page.table.bring_into_view(page.table.chosen_lines())
