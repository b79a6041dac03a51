"""The instance editor: the tabs and the fleet."""

from itertools import pairwise

from PySide6.QtCore import QSize, Slot
from PySide6.QtWidgets import QWidget

from vrpstudio.gui.document import Document
from vrpstudio.gui.tables.fleet import FleetBox
from vrpstudio.gui.tables.page import TabPage
from vrpstudio.gui.tables.tabs import TABS, VEHICLES
from vrpstudio.gui.widgets.controls import vbox
from vrpstudio.gui.widgets.panel import Tabs


class InstanceEditor(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.pages = [TabPage(document, tab) for tab in TABS]
        self.fleet = FleetBox(document)
        self.tabs = Tabs("Tables")
        for page in self.pages:
            self.tabs.add(page, page.tab.title)
            page.table.changed.connect(self._label_tabs)
        vbox(self.tabs.bar, (self.tabs, 1), self.fleet, on=self, margins=(4, 0, 2, 4), spacing=3)
        self.fleet.rebuilt.connect(self._order_focus)
        document.opened.connect(self._show_first_tab)
        document.requests.vehicle_cell.connect(self.reveal_vehicle)
        document.selection_changed.connect(self._follow_selection)
        self._label_tabs()

    def sizeHint(self) -> QSize:
        return QSize(560, 600)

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
        for first, second in pairwise([self.pages[-1].table, *self.fleet.entries.values()]):
            self.setTabOrder(first, second)

    @Slot()
    def _show_first_tab(self) -> None:
        self._label_tabs()
        self.tabs.setCurrentIndex(next(filter(self.tabs.bar.isTabVisible, range(len(self.pages)))))

    @Slot()
    def _label_tabs(self) -> None:
        problem = self.document.problem
        for at, page in enumerate(self.pages):
            shown, rows = page.table.cells.rowCount(), len(page.table.cells.rows)
            count = f"{rows:,}" if shown == rows else f"{shown:,} of {rows:,}"
            self.tabs.set_title(page, f"{page.tab.title} ({count})")
            self.tabs.offer(page, page.tab.shown(problem) if problem else at == 0)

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
