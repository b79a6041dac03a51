"""What one panel asks of another. None of it changes the work."""

from collections.abc import Iterator
from contextlib import contextmanager

from PySide6.QtCore import QObject, Signal

from vrpstudio.model import InputError


class Requests(QObject):
    vehicle_cell = Signal(str, str)
    """Show this row of the fleet, at this field."""
    companion = Signal(object)
    """Ask for a file of this `Companion`, and load it."""
    moves = Signal(object)
    """Add to this menu the moves and locks that suit the selection."""
    route_view = Signal(object)
    """Fit the map to the route of this number."""
    refused = Signal(str)
    """Say why something was not done."""
    reported = Signal(str)
    """Say in passing what is being done, or was. Blank when there is no more to say."""

    @contextmanager
    def refusing(self) -> Iterator[None]:
        """An InputError ends the block, and is passed on as `refused`."""
        try:
            yield
        except InputError as error:
            self.refused.emit(error.plain)
