"""The few questions that need a dialog. Each is awaited, so the event loop never nests."""

from collections.abc import Mapping
from enum import Enum
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QFileDialog, QMessageBox, QWidget

from vrpstudio.gui.flows import emission


class Keep(Enum):
    """What to do about unsaved work. Each value is its button's text."""

    STOPS = "&Save stops…"
    ROUTES = "&Export routes…"
    NOTHING = "&Discard"


async def ask_file_to_open(parent: QWidget, title: str, folder: Path) -> Path | None:
    # A file's format is told from its content, so no extension is hidden.
    dialog = QFileDialog(parent, title, str(folder))
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    return Path(dialog.selectedFiles()[0]) if await _answer(dialog) else None


async def ask_file_to_write(
    parent: QWidget, title: str, suggestion: Path, formats: Mapping[str, str]
) -> Path | None:
    """`formats` describes each extension. The dialog asks before replacing a file."""
    suffixes = {
        f"{description} (*.{extension.lstrip('.')})": extension.lstrip(".")
        for extension, description in formats.items()
    }
    dialog = QFileDialog(parent, title, str(suggestion.parent))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setNameFilters(list(suffixes))
    dialog.setDefaultSuffix(suggestion.suffix)
    dialog.filterSelected.connect(lambda chosen: dialog.setDefaultSuffix(suffixes[chosen]))
    dialog.selectFile(suggestion.name)
    return Path(dialog.selectedFiles()[0]) if await _answer(dialog) else None


async def ask_what_to_keep(parent: QWidget, name: str, stops: bool, routes: bool) -> Keep | None:
    """`stops` and `routes` say what would be lost. None means "go back to it"."""
    losses = {
        Keep.STOPS: "Your edits are not saved." if stops else "",
        Keep.ROUTES: "The routes are not exported." if routes else "",
    }
    box = QMessageBox(parent)
    box.setWindowTitle("Unsaved work")
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(f"Keep your work on {name}?\n\n" + " ".join(filter(None, losses.values())))
    roles = QMessageBox.ButtonRole
    keeps = {box.addButton(k.value, roles.AcceptRole): k for k, loss in losses.items() if loss}
    box.setDefaultButton(next(iter(keeps)))
    keeps[box.addButton(Keep.NOTHING.value, roles.DestructiveRole)] = Keep.NOTHING
    box.addButton(QMessageBox.StandardButton.Cancel)
    await _answer(box)
    return next((keep for button, keep in keeps.items() if button is box.clickedButton()), None)


async def _answer(dialog: QDialog) -> int:
    """The dialog's result. It can still be read from until the caller next waits."""
    finished = emission(dialog.finished)
    dialog.open()
    try:
        await finished
        return dialog.result()
    finally:
        dialog.hide()
        dialog.deleteLater()
