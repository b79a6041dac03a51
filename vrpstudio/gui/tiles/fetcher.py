"""Asks a server for tiles politely: two at a time, and not at all for a while after trouble."""

from collections.abc import Collection, Sequence
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal, Slot
from PySide6.QtNetwork import QNetworkAccessManager

from vrpstudio.gui.tiles.download import DiskCache, Download, Outcome
from vrpstudio.gui.tiles.grid import Tile
from vrpstudio.gui.tiles.images import Album
from vrpstudio.gui.tiles.source import Source

CONNECTIONS = 2
FIRST_REST, BUSY_REST, LONGEST_REST, LONGEST_ASKED = 5.0, 60.0, 300.0, 86_400.0  # seconds
STAND_INS = 3
"""How many zooms coarser a tile may be, to be fetched for one that the server does not have."""
FINAL = (Outcome.REFUSED, Outcome.MOVED)
"""After these the server is left alone until the user sets the address again."""


class Fetcher(QObject):
    """Fills its `album`. While the server is left alone, tiles still come from the disk."""

    arrived = Signal()
    trouble_changed = Signal(str)
    """One message for a spell of trouble, and an empty one when the view is whole again."""

    def __init__(self, source: Source, parent: QObject) -> None:
        super().__init__(parent)
        self.source, self.album = source, Album()
        self._network = QNetworkAccessManager(self)
        self._disk = DiskCache(self._network)
        self._network.setCache(self._disk)
        self._view: list[Tile] = []
        self._downloads: dict[Tile, Download] = {}
        self._absent: set[Tile] = set()
        self._failed: set[Tile] = set()
        self._not_on_disk: set[Tile] = set()
        self._trouble: Outcome | None = None
        self._last_rest = 0.0
        self._rest = QTimer(self, singleShot=True)
        self._rest.timeout.connect(self._advance)

    @property
    def idle(self) -> bool:
        return not self._downloads

    def fetch(self, view: Sequence[Tile]) -> None:
        """These, in this order, and no others."""
        self._view = list(view)
        self._not_on_disk.clear()
        self._advance()

    def keep_only(self, view: Collection[Tile]) -> None:
        """Give up the tiles that have left the view, without asking for those that entered."""
        self._view = [tile for tile in self._view if tile in view]
        for tile in self._downloads.keys() - set(self._needed()):
            self._downloads.pop(tile).discard()

    def _needed(self) -> list[Tile]:
        """For each tile in view, itself or its stand-in."""
        choices = (set(tile.lineage()[: STAND_INS + 1]) - self._absent for tile in self._view)
        return list(dict.fromkeys(max(tiles) for tiles in choices if tiles))

    @Slot()
    def _advance(self) -> None:
        needed = self._needed()
        lacking = [tile for tile in needed if tile not in self.album]
        if self._rest.isActive() or self._trouble in FINAL:
            self._recall(lacking)
            return
        # One bad tile must not keep the others waiting.
        queue = sorted(
            (t for t in lacking if t not in self._downloads), key=self._failed.__contains__
        )
        for tile in queue[: CONNECTIONS - len(self._downloads)]:
            download = Download(self._network, self.source.url(tile))
            download.finished.connect(partial(self._receive, tile))
            self._downloads[tile] = download
        if self._view and not lacking:
            if not needed:
                self._report(Outcome.ABSENT)
            elif not self._last_rest:  # a view filled from the disk says nothing of the server
                self._report(None)

    def _recall(self, tiles: list[Tile]) -> None:
        for tile in set(tiles) - self._not_on_disk:
            if data := self._disk.kept(self.source.url(tile)):
                self.album.add(tile, data)
                self.arrived.emit()
            else:
                self._not_on_disk.add(tile)

    def _receive(self, tile: Tile) -> None:
        download = self._downloads.pop(tile)
        if download.outcome is Outcome.TILE:
            self.album.add(tile, download.data)
            self.album.trim(set(self._needed()))
            self._failed.discard(tile)
            if not download.from_disk:
                self._last_rest = 0.0
            self.arrived.emit()
        elif download.outcome is Outcome.ABSENT:
            self._absent.add(tile)
        else:
            self._failed.add(tile)
            self._back_off(download)
        download.discard()
        self._advance()

    def _back_off(self, download: Download) -> None:
        if not self._rest.isActive():  # requests that fail together count once
            self._last_rest = min(max(2 * self._last_rest, FIRST_REST), LONGEST_REST)
        least = BUSY_REST if download.outcome is Outcome.BUSY else 0.0
        seconds = max(self._last_rest, least, min(download.wait_asked, LONGEST_ASKED))
        self._rest.start(max(round(1000 * seconds), self._rest.remainingTime()))
        if self._trouble in (None, Outcome.ABSENT) or download.outcome in FINAL:
            self._report(download.outcome)

    def _report(self, trouble: Outcome | None) -> None:
        if trouble is not self._trouble:
            self._trouble = trouble
            self.trouble_changed.emit(_message(self.source, trouble) if trouble else "")


def _message(source: Source, trouble: Outcome) -> str:
    if trouble in FINAL:
        remedy = "It will not be asked again until you check its address."
    elif trouble is Outcome.ABSENT:
        remedy = "Look elsewhere on the map, or check its address."
    else:
        remedy = "It will be asked again in a while."
    return f"The tile server {source.host} {trouble.value}. {remedy} Your routes are not affected."
