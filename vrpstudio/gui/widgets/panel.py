"""Containers: a panel that folds or has its own window, tabs, and parts that stack when narrow."""

from PySide6.QtCore import QSignalBlocker, QSize, Qt, Signal, Slot
from PySide6.QtGui import QAction, QCloseEvent, QResizeEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QMainWindow,
    QStackedWidget,
    QTabBar,
    QToolButton,
    QWidget,
)

from vrpstudio.gui.widgets.controls import FLUSH, Item, action, hbox, vbox
from vrpstudio.gui.widgets.theme import icon

NARROWEST = 320
OWN_WINDOW = QSize(900, 600)
UNBOUNDED = 2**24 - 1  # Qt's greatest size


class Panel(QWidget):
    """A heading over a body. While the two are in a window of their own, this is hidden."""

    def __init__(self, title: str, heading: QWidget, body: QWidget) -> None:
        super().__init__()
        self.title, self.body = title, body
        self.folded = action(self, f"Fold {title}", picture="fold")
        self.detached = action(self, f"{title} in its own window", picture="window")
        self.detached.setToolTip("In a window of its own, such as for a second screen")
        self.frame, self.heading = _Frame(), QWidget()
        self.frame.setWindowTitle(title)
        buttons = map(_toggle, (self.detached, self.folded))
        hbox((heading, 1), *buttons, on=self.heading, margins=(0, 0, 2, 0), spacing=0)
        self.heading.setFixedHeight(self.fontMetrics().height() + 13)
        vbox(self.heading, (body, 1), on=self.frame, margins=FLUSH, spacing=0)
        self._place = vbox(self.frame, on=self, margins=FLUSH)
        self.setMinimumWidth(NARROWEST)
        self.folded.toggled.connect(self._fold)
        self.detached.toggled.connect(self._detach)
        self.frame.closed.connect(lambda: self.detached.setChecked(False))
        if isinstance(heading, QTabBar):
            heading.tabBarClicked.connect(self.unfold)

    def set_available(self, available: bool) -> None:
        """One that has nothing to show is nowhere."""
        if not available:
            self.detached.setChecked(False)
        for switch in self.folded, self.detached:
            switch.setVisible(available)
        self.setVisible(available and not self.detached.isChecked())

    @Slot()
    def unfold(self) -> None:
        self.folded.setChecked(False)

    @Slot(bool)
    def _fold(self, folded: bool) -> None:
        self.body.setVisible(not folded)
        self.folded.setIcon(icon("unfold" if folded else "fold"))
        self.setMaximumHeight(self.heading.height() if folded else UNBOUNDED)

    @Slot(bool)
    def _detach(self, detached: bool) -> None:
        self.unfold()
        self.folded.setEnabled(not detached)
        self.frame.setWindowFlag(Qt.WindowType.Window, detached)
        if detached:
            self._place.removeWidget(self.frame)
            self.frame.resize(OWN_WINDOW.boundedTo(self.screen().availableSize() * 0.9))
            if isinstance(main := self.window(), QMainWindow):
                self.frame.addActions(main.menuBar().actions())  # so that their keys work here
        else:
            self._place.addWidget(self.frame)
        self.setVisible(not detached)
        self.frame.show()


class _Frame(QWidget):
    closed = Signal()

    def closeEvent(self, event: QCloseEvent) -> None:
        event.ignore()
        self.closed.emit()


def _toggle(switch: QAction) -> QToolButton:
    switch.setCheckable(True)
    switch.setIconVisibleInMenu(False)
    button = QToolButton()
    button.setDefaultAction(switch)
    button.setIconSize(QSize(14, 14))
    button.setProperty("quiet", True)
    return button


def main_window_of(widget: QWidget) -> QWidget:
    """Also from a panel that has a window of its own."""
    parent = widget.parentWidget()
    return main_window_of(parent) if parent else widget


class Tabs(QStackedWidget):
    """Unlike a QTabWidget's, its bar can be a panel's heading."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.bar = QTabBar(expanding=False, elideMode=Qt.TextElideMode.ElideNone)
        self.bar.setAccessibleName(name)
        self.bar.currentChanged.connect(self.setCurrentIndex)
        self.currentChanged.connect(self.bar.setCurrentIndex)

    def add(self, page: QWidget, title: str, at: int = -1) -> None:
        with QSignalBlocker(self.bar), QSignalBlocker(self):
            self.bar.insertTab(self.insertWidget(at, page), title)
            self.bar.setCurrentIndex(self.currentIndex())

    def remove(self, page: QWidget) -> None:
        with QSignalBlocker(self.bar), QSignalBlocker(self):
            if page is self.currentWidget():
                self.setCurrentIndex(0)
            self.bar.removeTab(self.indexOf(page))
            self.removeWidget(page)
            self.bar.setCurrentIndex(self.currentIndex())

    def set_title(self, page: QWidget, title: str) -> None:
        if title != self.bar.tabText(at := self.indexOf(page)):
            self.bar.setTabText(at, title)

    def offer(self, page: QWidget, offered: bool) -> None:
        if offered != self.bar.isTabVisible(at := self.indexOf(page)):
            if not offered and page is self.currentWidget():
                self.setCurrentIndex(0)
            self.bar.setTabVisible(at, offered)


class SideBySide(QWidget):
    """Its parts, one above the other while it has less than `width`."""

    def __init__(self, *parts: Item, width: int) -> None:
        super().__init__()
        self._width = width
        self.box = hbox(*parts, on=self, margins=FLUSH)
        self.setMinimumWidth(1)

    def resizeEvent(self, event: QResizeEvent) -> None:
        is_wide, ways = self.width() >= self._width, QBoxLayout.Direction
        self.box.setDirection(ways.LeftToRight if is_wide else ways.TopToBottom)
        self.box.setSpacing(14 if is_wide else 4)
