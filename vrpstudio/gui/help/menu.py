"""The menu, and the box that gives the version and the licences."""

import platform

from PySide6.QtCore import Qt, Slot, qVersion
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QMessageBox, QWidget

from vrpstudio import __version__
from vrpstudio.gui.help.manual import Manual
from vrpstudio.gui.widgets.theme import icon
from vrpstudio.system.paths import DOCS


class HelpMenu(QMenu):
    def __init__(self, window: QWidget) -> None:
        super().__init__("&Help", window)
        self._window = window
        self._manual: Manual | None = None
        manual, about = self.addAction("&Manual"), self.addAction("&About VRP Studio")
        manual.setShortcut(QKeySequence("F1"))
        about.setMenuRole(QAction.MenuRole.AboutRole)
        manual.triggered.connect(self._show_manual)
        about.triggered.connect(self._show_about)

    @Slot()
    def _show_manual(self) -> None:
        self._manual = self._manual or Manual(self._window)
        self._manual.show()
        self._manual.activateWindow()

    @Slot()
    def _show_about(self) -> None:
        box = QMessageBox(self._window)
        box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        box.setTextFormat(Qt.TextFormat.PlainText)
        box.setWindowTitle("About VRP Studio")
        box.setIconPixmap(icon("app").pixmap(48))
        box.setText(f"VRP Studio {__version__}")
        box.setInformativeText(
            "An offline route planner, under the MIT licence.\n\n"
            f"It runs on Python {platform.python_version()}, and on Qt {qVersion()} under the "
            "GNU LGPL 3. The desktop bundle has every library's licence in its 'licences' folder. "
            "Real maps are © OpenStreetMap contributors, under the Open Database Licence.\n\n"
            f"The manual is in {DOCS}"
        )
        box.open()
