"""Says what online tiles give away, and asks where they should come from."""

from PySide6.QtCore import Signal, Slot
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QLineEdit,
    QVBoxLayout,
    QWidget,
)

from vrpstudio.gui.tiles.source import OPENSTREETMAP, Source
from vrpstudio.gui.widgets.labels import Label
from vrpstudio.model import InputError

PURPOSE = (
    "Where no map extract is open, pictures of a map can be fetched from the internet and drawn "
    "under your routes. They do not change distances or times."
)
DISCLOSURE = (
    "{server} will learn which area you are looking at, and your internet address. Zooming in on "
    "a stop shows it roughly where that stop is. Your files, names and routes are never sent."
)
SCOPE = "This choice is kept on this computer, and never in a project."
FAIR_USE = "OpenStreetMap's server runs on donations, and is for light use only."
UNENCRYPTED = "With http://, others on the network can see the same."
WIDTH, LONGEST_CREDIT = 560, 120


class TileDialog(QDialog):
    """Nothing is contacted while it is open."""

    agreed = Signal(object)
    """The `Source` that the user accepted."""

    def __init__(self, parent: QWidget, address: str, credit: str, is_on: bool) -> None:
        super().__init__(parent)
        self.setWindowTitle("Online map tiles")
        self.source: Source | None = None
        self.address, self.credit = QLineEdit(address), QLineEdit(credit)
        self.address.setToolTip("{z} stands for a tile's zoom, {x} its column and {y} its row")
        self.credit.setToolTip("Shown on the map whenever tiles are")
        self.credit.setMaxLength(LONGEST_CREDIT)
        self.disclosure, self.remark = Label(wrap=True), Label(wrap=True)
        self.remark.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        text = "&Use this server" if is_on else "&Switch on"
        self.go = buttons.addButton(text, QDialogButtonBox.ButtonRole.AcceptRole)
        self.go.setProperty("primary", True)
        self.go.setDefault(True)
        self._arrange(buttons)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        for box in self.address, self.credit:
            box.textChanged.connect(self._check)
        self._check()
        self.resize(WIDTH, self.heightForWidth(WIDTH))

    def accept(self) -> None:
        if self.source:
            super().accept()
            self.agreed.emit(self.source)

    def _arrange(self, buttons: QDialogButtonBox) -> None:
        form = QFormLayout()
        form.addRow("&Address", self.address)
        form.addRow("C&redit", self.credit)
        column = QVBoxLayout(self)
        column.setContentsMargins(20, 18, 20, 16)
        column.setSpacing(10)
        column.addWidget(Label(PURPOSE, wrap=True))
        column.addWidget(Label("What leaves this computer", bold=True))
        column.addWidget(self.disclosure)
        column.addLayout(form)
        column.addWidget(self.remark)
        column.addStretch()
        column.addWidget(Label(SCOPE, "muted", wrap=True))
        column.addWidget(buttons)
        self.setMinimumWidth(WIDTH)

    @Slot()
    def _check(self) -> None:
        try:
            source = self.source = Source(self.address.text().strip(), self.credit.text().strip())
        except InputError as error:
            self.source = None
            self.remark.say(str(error), "danger")
        else:
            remarks = [FAIR_USE] if source.host == OPENSTREETMAP.host else []
            remarks += [UNENCRYPTED] if source.address.lower().startswith("http:") else []
            self.remark.say(" ".join(remarks), "muted")
        server = f"The server {self.source.host}" if self.source else "The server"
        self.disclosure.setText(DISCLOSURE.format(server=server))
        self.go.setEnabled(self.source is not None)
