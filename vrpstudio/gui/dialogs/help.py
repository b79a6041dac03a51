"""The Help menu: the manual in a window of its own, the version and the licences."""

import platform
import re
from collections.abc import Iterator
from pathlib import Path

from PySide6.QtCore import Qt, QUrl, Slot, qVersion
from PySide6.QtGui import (
    QAction,
    QImage,
    QTextBlock,
    QTextCursor,
    QTextDocument,
    QTextFormat,
    QTextTable,
)
from PySide6.QtWidgets import QDialog, QListWidget, QMenu, QMessageBox, QTextBrowser, QWidget

from vrpstudio import __version__
from vrpstudio.gui.widgets.controls import action, hbox
from vrpstudio.gui.widgets.screens import fit_to_screen, room_for
from vrpstudio.gui.widgets.theme import colours, icon
from vrpstudio.system.paths import DOCS

SIZE, CONTENTS_WIDTH, PICTURE_WIDTH = (1120, 800), 240, 780
BESIDE_A_PICTURE = 100  # pixels, of margins and a scroll bar
FIRST = "guide.md"


def anchor_of(heading: str) -> str:
    """What follows the # in a link to it."""
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


class Manual(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self._pages = sorted(DOCS.glob("*.md"), key=lambda page: (page.name != FIRST, _title(page)))
        self.contents, self.text = QListWidget(), QTextBrowser(openLinks=False)
        self.contents.setAccessibleName("Pages")
        self.contents.addItems([_title(page) for page in self._pages])
        self.contents.setFixedWidth(min(CONTENTS_WIDTH, room_for(self).width() // 3))
        self.contents.setSpacing(3)
        self.text.setAccessibleName("Page")
        hbox(self.contents, (self.text, 1), on=self)
        self.setWindowTitle("VRP Studio manual")
        fit_to_screen(self, *SIZE)
        self.contents.currentRowChanged.connect(self._show_page)
        self.text.anchorClicked.connect(self._follow)
        self.contents.setCurrentRow(0)

    @Slot(int)
    def _show_page(self, row: int) -> None:
        document = self.text.document()
        source = self._pages[row].read_text(encoding="utf-8")
        # Qt spoils the first cell of a table that comes straight after a block of code.
        document.setMarkdown(source.replace("```\n\n|", "```\n\n&nbsp;\n\n|"))
        for path in re.findall(r"!\[.*?\]\((.*?)\)", source):
            document.addResource(QTextDocument.ResourceType.ImageResource, path, self._image(path))
        self._typeset(document)
        self.text.moveCursor(QTextCursor.MoveOperation.Start)

    @Slot(QUrl)
    def _follow(self, link: QUrl) -> None:
        """Only to the manual's own pages: nothing is fetched."""
        if (page := DOCS / link.path()) in self._pages:
            self.contents.setCurrentRow(self._pages.index(page))
        for block in _blocks(self.text.document()):
            if block.blockFormat().headingLevel() and anchor_of(block.text()) == link.fragment():
                self.text.moveCursor(QTextCursor.MoveOperation.End)  # to come on it from below
                self.text.setTextCursor(QTextCursor(block))

    def _image(self, path: str) -> QImage:
        image, ratio = QImage(str(DOCS / path)), self.devicePixelRatioF()
        smoothly = Qt.TransformationMode.SmoothTransformation
        width = min(PICTURE_WIDTH, self.width() - self.contents.width() - BESIDE_A_PICTURE)
        image = image.scaledToWidth(round(width * ratio), smoothly)
        image.setDevicePixelRatio(ratio)
        return image

    def _typeset(self, document: QTextDocument) -> None:
        """Qt sets Markdown with no room round a heading or in a cell."""
        document.setDocumentMargin(18)
        for block in _blocks(document):
            style = block.blockFormat()
            if style.headingLevel():
                style.setTopMargin(18)
                style.setBottomMargin(6)
            style.clearProperty(QTextFormat.Property.BlockNonBreakableLines)
            QTextCursor(block).setBlockFormat(style)
        for table in document.rootFrame().childFrames():
            if isinstance(table, QTextTable):
                grid = table.format()
                grid.setCellPadding(5)
                grid.setBorderCollapse(True)
                grid.setBorder(1)
                grid.setBorderStyle(grid.BorderStyle.BorderStyle_Solid)
                grid.setBorderBrush(colours(self).border)
                grid.setTopMargin(6)
                grid.setBottomMargin(10)
                table.setFormat(grid)


def _blocks(document: QTextDocument) -> Iterator[QTextBlock]:
    return map(document.findBlockByNumber, range(document.blockCount()))


def _title(page: Path) -> str:
    return page.read_text(encoding="utf-8").partition("\n")[0].lstrip("# ")


class HelpMenu(QMenu):
    def __init__(self, window: QWidget) -> None:
        super().__init__("&Help", window)
        self._window = window
        self._manual: Manual | None = None
        about = action(self, "&About VRP Studio", self._show_about)
        about.setMenuRole(QAction.MenuRole.AboutRole)
        self.addActions([action(self, "&Manual", self._show_manual, "F1"), about])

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
