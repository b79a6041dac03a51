"""Asks for the user's own OSRM server, and says what it will be sent."""

from PySide6.QtCore import Slot
from PySide6.QtWidgets import QDialog, QLineEdit, QWidget

from vrpstudio.gui.tasks.runner import result_of
from vrpstudio.gui.widgets.controls import Gap, Stretch, dialog_buttons, vbox
from vrpstudio.gui.widgets.labels import Label
from vrpstudio.gui.widgets.screens import fit_to_screen
from vrpstudio.model import InputError
from vrpstudio.travel.roads.router import is_server, tidied

EXAMPLE = "http://localhost:5000"
PURPOSE = "Distances, times and routes will come from the OSRM server at:"
DISCLOSURE = (
    "The position of every stop and depot is sent to this server, now and whenever you add or "
    "move one. Names, addresses and quantities are never sent."
)
ITS_OWN_PROFILE = "The server's own data decides whether it is car or bicycle."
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
        buttons, self.go = dialog_buttons(self, "&Connect")
        question = Label(PURPOSE, wrap=True), self.address, self.remark
        disclosure = Label("What leaves this computer", bold=True), Label(DISCLOSURE, wrap=True)
        foot = Stretch(), Gap(6), buttons
        vbox(*question, *disclosure, *foot, on=self, margins=(20, 18, 20, 16), spacing=8)
        self.go.setDefault(True)  # which holds only once the button is in the dialog
        self.address.textChanged.connect(self._check)
        self._check()
        self.setMinimumWidth(WIDTH)
        fit_to_screen(self, WIDTH, self.heightForWidth(WIDTH))

    @Slot()
    def _check(self) -> None:
        address = self.address.text().strip()
        usable, tone = is_server(address), "muted"
        remark = ITS_OWN_PROFILE if usable else f"Write the address in full, like {EXAMPLE}."
        if usable:
            try:
                tidied(address)
            except InputError as error:
                usable, remark, tone = False, str(error), "danger"
        self.go.setEnabled(usable)
        self.remark.say(remark, tone)


async def ask_for_server(parent: QWidget, address: str) -> str | None:
    dialog = ServerDialog(parent, address)
    return dialog.address.text().strip() if await result_of(dialog) else None
