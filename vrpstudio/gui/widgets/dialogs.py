"""What the dialogs share."""

from collections.abc import Iterator
from contextlib import contextmanager

from PySide6.QtWidgets import QDialog, QPushButton

from vrpstudio.gui.widgets.labels import tooltip
from vrpstudio.gui.widgets.theme import icon


@contextmanager
def shown(dialog: QDialog) -> Iterator[None]:
    """Open for as long as the block lasts. It can be read from until the caller next waits."""
    dialog.open()
    try:
        yield
    finally:
        dialog.hide()
        dialog.deleteLater()


def push_button(text: str, hint: str = "", picture: str = "") -> QPushButton:
    """It leaves Enter to the box that is being typed in."""
    button = QPushButton(text, autoDefault=False)
    button.setToolTip(hint and tooltip(hint))
    if picture:
        button.setIcon(icon(picture))
    return button
