"""Asks for the user's own OSRM server, and says what it will be sent."""

from PySide6.QtCore import Slot
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QLineEdit, QVBoxLayout, QWidget

from vrpstudio.gui.tasks.runner import emission
from vrpstudio.gui.widgets.labels import Label, shown
from vrpstudio.model import InputError
from vrpstudio.travel.roads.sources import is_server, tidied

EXAMPLE = "http://localhost:5000"
PURPOSE = "Distances, times and routes will come from the OSRM server at:"
DISCLOSURE = (
    "The position of every stop and depot is sent to this server, now and whenever you add or "
    "move one. Names, addresses and quantities are never sent."
)
WIDTH = 500


class ServerDialog(QDialog):
    """Nothing is contacted while it is open."""

    def __init__(self, parent: QWidget, address: str) -> None:
        super().__init__(parent)
        self.setWindowTitle("Your own OSRM server")
        self.address = QLineEdit(address, placeholderText=EXAMPLE)
        self.address.setAccessibleName("Address of the server")
        self.remark = Label(wrap=True)
        self.remark.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.go = buttons.addButton("&Connect", QDialogButtonBox.ButtonRole.AcceptRole)
        self.go.setProperty("primary", True)
        column = QVBoxLayout(self)
        column.setContentsMargins(20, 18, 20, 16)
        column.setSpacing(8)
        column.addWidget(Label(PURPOSE, wrap=True))
        column.addWidget(self.address)
        column.addWidget(self.remark)
        column.addWidget(Label("What leaves this computer", bold=True))
        column.addWidget(Label(DISCLOSURE, wrap=True))
        column.addStretch()
        column.addSpacing(6)
        column.addWidget(buttons)
        self.go.setDefault(True)  # which holds only once the button is in the dialog
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.address.textChanged.connect(self._check)
        self._check()
        self.setMinimumWidth(WIDTH)
        self.resize(WIDTH, self.heightForWidth(WIDTH))

    @Slot()
    def _check(self) -> None:
        address = self.address.text().strip()
        self.go.setEnabled(False)
        if not is_server(address):
            return self.remark.say(f"Write the address in full, like {EXAMPLE}.", "muted")
        try:
            tidied(address)
        except InputError as error:
            return self.remark.say(str(error), "danger")
        self.go.setEnabled(True)
        return self.remark.say(
            "The server's own data decides whether it is car or bicycle.", "muted"
        )


async def ask_for_server(parent: QWidget, address: str) -> str | None:
    dialog = ServerDialog(parent, address)
    finished = emission(dialog.finished)
    with shown(dialog):
        await finished
        return dialog.address.text().strip() if dialog.result() else None
