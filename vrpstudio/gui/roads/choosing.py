"""Asking which map to use."""

from pathlib import Path

from PySide6.QtWidgets import QWidget

from vrpstudio.gui.flows import dialogs
from vrpstudio.gui.preferences import Preferences

FILTER = "OpenStreetMap extracts (*.osm.pbf *.pbf);;All files (*)"


async def choose_extract(parent: QWidget, title: str = "Choose a map of your area") -> Path | None:
    """The dialog starts where the last extract was found."""
    preferences = Preferences()
    path = await dialogs.ask_file_to_open(parent, title, preferences.map_folder, FILTER)
    if path:
        preferences.map_folder = path.parent
    return path


def is_extract(path: Path) -> bool:
    return path.suffix.lower() == ".pbf"
