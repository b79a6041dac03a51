"""What the window shows until a file is open: a way in, the samples and recent files."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import QGridLayout, QPushButton, QWidget

from vrpstudio.formats.samples import SAMPLES
from vrpstudio.gui.widgets.controls import Gap, Stretch, hbox, vbox
from vrpstudio.gui.widgets.labels import Label, tooltip
from vrpstudio.gui.widgets.screens import Scrolling
from vrpstudio.gui.widgets.theme import icon

WIDTH = 1080
SAMPLE_COLUMNS = 2


class StartPage(Scrolling):
    chosen = Signal(object)
    """The `Path` of a sample or a recent file."""

    def __init__(self, recent: Sequence[Path], setup: Path | None = None) -> None:
        super().__init__()
        self.day_button = QPushButton(icon("day", "on_accent"), " New day…")
        self.day_button.setProperty("primary", True)
        self.day_button.setToolTip(tooltip(f"Open today's orders into {setup}"))
        self.open_button = QPushButton(
            icon("open", None if setup else "on_accent"), " Open a file…"
        )
        self.open_button.setProperty("primary", setup is None)
        self.paste_button = QPushButton("New from clipboard")
        self.template_button = QPushButton("Save a blank template…")
        self._nothing = Label("Files that you open will be listed here.", "muted")
        self.samples = [self._card(s.title, s.description, s.path, wrap=True) for s in SAMPLES]
        self.recent = [self._card(path.name, str(path.parent), path) for path in recent]

        buttons = self.day_button, self.open_button, self.paste_button, self.template_button
        for button in buttons:
            button.setMinimumHeight(36)
        drop = Label("You can also drop a file on this window.", "muted")
        samples = _list("Try a sample", self.samples, SAMPLE_COLUMNS)
        files = _list("Recent files", [*self.recent, self._nothing])
        page = QWidget()
        page.setMaximumWidth(WIDTH)
        needs = (
            "Start from a spreadsheet or CSV with a row for each stop: where it is (an address "
            "or coordinates) and how much it needs. Saved projects, tables of streets and "
            "benchmark files open too. Nothing leaves this computer unless you choose a server."
        )
        vbox(
            Stretch(2),
            Label("Plan your routes", scale=2.2, bold=True),
            Label(needs, "muted", scale=1.1, wrap=True),
            Gap(12),
            hbox(*buttons, (drop, 1), spacing=12),
            Gap(28),
            hbox((samples, 5), (files, 2), spacing=28),
            Stretch(3),
            on=page,
        )
        self.fill(hbox(Gap(12), page, Gap(12)))
        self.day_button.setHidden(setup is None)
        self._nothing.setHidden(bool(recent))

    def clear_recent(self) -> None:
        while self.recent:
            self.recent.pop().deleteLater()
        self._nothing.show()

    def _card(self, title: str, detail: str, path: Path, wrap: bool = False) -> "Card":
        card = Card(title, detail, wrap)
        card.clicked.connect(lambda: self.chosen.emit(path))
        return card


class Card(QPushButton):
    """A button with a title over a line of detail, or with `wrap` over two."""

    def __init__(self, title: str, detail: str, wrap: bool = False) -> None:
        super().__init__()
        self.setAccessibleName(title)
        self.setToolTip(tooltip(detail))
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        words = Label(detail, "muted", wrap=wrap)
        words.setAlignment(Qt.AlignmentFlag.AlignTop)
        words.setFixedHeight((2 if wrap else 1) * words.fontMetrics().lineSpacing() + 2)
        heading = Label(title, bold=True)
        self._lines = vbox(heading, words, on=self, margins=(14, 9, 14, 9), spacing=2)

    def sizeHint(self) -> QSize:
        return self._lines.sizeHint()


def _list(heading: str, entries: Sequence[QWidget], columns: int = 1) -> QGridLayout:
    grid = QGridLayout()
    grid.setSpacing(8)
    grid.addWidget(Label(heading, scale=1.1, bold=True), 0, 0, 1, columns)
    for at, widget in enumerate(entries, columns):
        grid.addWidget(widget, *divmod(at, columns))
        grid.setColumnStretch(at % columns, 1)
    grid.setRowStretch(grid.rowCount(), 1)
    return grid
