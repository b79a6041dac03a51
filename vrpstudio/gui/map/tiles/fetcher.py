"""Asks a server for tiles politely: two at a time, bounded in time and size, and cached."""

from collections.abc import Collection, Sequence
from enum import Enum
from functools import partial

from PySide6.QtCore import QDateTime, QIODevice, QObject, Qt, QTimer, QUrl, Signal, Slot
from PySide6.QtNetwork import (
    QNetworkAccessManager,
    QNetworkCacheMetaData,
    QNetworkDiskCache,
    QNetworkReply,
    QNetworkRequest,
)

from vrpstudio import __version__
from vrpstudio.gui.map.tiles.layer import TileCache, decoded
from vrpstudio.gui.map.tiles.source import Tile, TileSource
from vrpstudio.system.paths import cache_root

USER_AGENT = f"VRPStudio/{__version__} (desktop route planner)"
DEADLINE_MS = 15_000
"""For the whole answer: a server that drips bytes never trips a time-out on silence."""
MOST_BYTES = 1 << 20
DISK_BYTES = 200 << 20
DEFAULT_DAYS = 7
"""How long a tile stays fresh if its server does not say, as OpenStreetMap's policy asks."""
Attribute = QNetworkRequest.Attribute
CONNECTIONS = 2
FIRST_REST, BUSY_REST, LONGEST_REST, LONGEST_ASKED = 5.0, 60.0, 300.0, 86_400.0  # seconds
STAND_INS = 3
"""How many zooms coarser a tile may be, to be fetched for one that the server does not have."""


class Reply(Enum):
    """The value of a failure completes "The tile server ..."."""

    TILE = "sent the tile"
    ABSENT = "has no tiles for this view"
    UNREACHABLE = "cannot be reached"
    INSECURE = "cannot be reached over a secure connection"
    SLOW = "is too slow to answer"
    GARBAGE = "sent something that is not a map tile"
    MOVED = "points to another server"
    BROKEN = "answered with an error"
    BUSY = "asks for fewer requests"
    REFUSED = "refuses to send tiles"


BY_STATUS = {
    204: Reply.ABSENT,
    401: Reply.REFUSED,
    403: Reply.REFUSED,
    404: Reply.ABSENT,
    418: Reply.REFUSED,
    429: Reply.BUSY,
}
BY_ERROR = {
    QNetworkReply.NetworkError.SslHandshakeFailedError: Reply.INSECURE,
    QNetworkReply.NetworkError.InsecureRedirectError: Reply.MOVED,
}


class DiskCache(QNetworkDiskCache):
    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.setCacheDirectory(str(cache_root() / "tiles"))
        self.setMaximumCacheSize(DISK_BYTES)

    def prepare(self, about: QNetworkCacheMetaData) -> QIODevice:
        about, expiry = QNetworkCacheMetaData(about), about.expirationDate()
        if not expiry.isValid():
            expiry = QDateTime.currentDateTimeUtc().addDays(DEFAULT_DAYS)
        about.setExpirationDate(expiry.addSecs(-1))  # Qt takes a tile as fresh for a second more
        return super().prepare(about)

    def kept(self, url: QUrl) -> bytes | None:
        """A tile from the disk. One past its date will do, unless its server has forbidden that."""
        about = self.metaData(url)
        rules = b",".join(
            bytes(value.data()).lower()
            for name, value in about.rawHeaders()
            if bytes(name.data()).lower() == b"cache-control"
        )
        stale = about.expirationDate() < QDateTime.currentDateTimeUtc()
        if b"no-cache" in rules or (stale and b"must-revalidate" in rules):
            return None
        if (file := self.data(url)) is None:
            return None
        data = bytes(file.readAll().data())
        file.deleteLater()
        return None if decoded(data) is None else data


class Download(QObject):
    finished = Signal()

    def __init__(self, network: QNetworkAccessManager, url: QUrl) -> None:
        super().__init__(network)
        self.data = b""
        self.outcome: Reply | None = None
        self._cache = network.cache()
        self._reply = network.get(_request(url))
        self._reply.setParent(self)
        self._reply.setReadBufferSize(MOST_BYTES)
        self._reply.readyRead.connect(self._read)
        self._reply.finished.connect(self._judge)
        self._deadline = QTimer(self, singleShot=True, interval=DEADLINE_MS)
        self._deadline.timeout.connect(self._give_up)
        self._deadline.start()

    @property
    def from_disk(self) -> bool:
        return bool(self._reply.attribute(Attribute.SourceIsFromCacheAttribute))

    @property
    def wait_asked(self) -> float:
        """Seconds, from a Retry-After header of either form."""
        text = bytes(self._reply.rawHeader("Retry-After").data()).decode("ascii", "replace")
        if text.isdecimal():
            return float(text)
        date = QDateTime.fromString(text.replace("GMT", "+0000"), Qt.DateFormat.RFC2822Date)
        return max(QDateTime.currentDateTimeUtc().secsTo(date), 0)

    def discard(self) -> None:
        """End it without a word, if it has not ended, and free it."""
        self.blockSignals(True)
        self._reply.abort()
        self.deleteLater()

    @Slot()
    def _read(self) -> None:
        self.data += bytes(self._reply.readAll().data())
        if len(self.data) > MOST_BYTES:
            self._end(Reply.GARBAGE)

    @Slot()
    def _give_up(self) -> None:
        self._end(Reply.SLOW)

    @Slot()
    def _judge(self) -> None:
        status = self._reply.attribute(Attribute.HttpStatusCodeAttribute)
        error = self._reply.error()
        if outcome := BY_STATUS.get(status) or BY_ERROR.get(error):
            self._end(outcome)
        elif error == QNetworkReply.NetworkError.NoError:
            self._end(Reply.GARBAGE if decoded(self.data) is None else Reply.TILE)
        else:
            self._end(Reply.BROKEN if status else Reply.UNREACHABLE)

    def _end(self, outcome: Reply) -> None:
        if self.outcome is None:
            self.outcome = outcome
            self._deadline.stop()
            if outcome is Reply.GARBAGE:  # or a hotel's login page would be kept for a week
                self._cache.remove(self._reply.request().url())
            self.finished.emit()


def _request(url: QUrl) -> QNetworkRequest:
    request = QNetworkRequest(url)
    request.setRawHeader(b"User-Agent", USER_AGENT.encode())
    request.setRawHeader(b"Accept-Language", b"*")  # in place of the user's own
    request.setRawHeader(b"Accept-Encoding", b"identity")  # so that nothing is inflated unseen
    for cookies in Attribute.CookieLoadControlAttribute, Attribute.CookieSaveControlAttribute:
        request.setAttribute(cookies, QNetworkRequest.LoadControl.Manual.value)
    # The user agreed to tell one server what they look at.
    redirects = QNetworkRequest.RedirectPolicy.SameOriginRedirectPolicy
    request.setAttribute(Attribute.RedirectPolicyAttribute, redirects.value)
    request.setMaximumRedirectsAllowed(3)
    return request


FINAL = (Reply.REFUSED, Reply.MOVED)
"""After these the server is left alone until the user sets the address again."""


class Fetcher(QObject):
    """Fills its `cache`. While the server is left alone, tiles still come from the disk."""

    arrived = Signal()
    trouble_changed = Signal(str)
    """One message for a spell of trouble, and an empty one when the view is whole again."""

    def __init__(self, source: TileSource, parent: QObject) -> None:
        super().__init__(parent)
        self.source, self.cache = source, TileCache()
        self._network = QNetworkAccessManager(self)
        self._disk = DiskCache(self._network)
        self._network.setCache(self._disk)
        self._view: list[Tile] = []
        self._downloads: dict[Tile, Download] = {}
        self._absent: set[Tile] = set()
        self._failed: set[Tile] = set()
        self._not_on_disk: set[Tile] = set()
        self._trouble: Reply | None = None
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
        lacking = [tile for tile in needed if tile not in self.cache]
        if self._rest.isActive() or self._trouble in FINAL:
            self._recall(lacking)
            return
        # One bad tile must not keep the others waiting.
        queue = [tile for tile in lacking if tile not in self._downloads]
        queue.sort(key=self._failed.__contains__)
        for tile in queue[: CONNECTIONS - len(self._downloads)]:
            download = Download(self._network, self.source.url(tile))
            download.finished.connect(partial(self._receive, tile))
            self._downloads[tile] = download
        if self._view and not lacking:
            if not needed:
                self._report(Reply.ABSENT)
            elif not self._last_rest:  # a view filled from the disk says nothing of the server
                self._report(None)

    def _recall(self, tiles: list[Tile]) -> None:
        for tile in set(tiles) - self._not_on_disk:
            if data := self._disk.kept(self.source.url(tile)):
                self.cache.add(tile, data)
                self.arrived.emit()
            else:
                self._not_on_disk.add(tile)

    def _receive(self, tile: Tile) -> None:
        download = self._downloads.pop(tile)
        if download.outcome is Reply.TILE:
            self.cache.add(tile, download.data)
            self.cache.trim(set(self._needed()))
            self._failed.discard(tile)
            if not download.from_disk:
                self._last_rest = 0.0
            self.arrived.emit()
        elif download.outcome is Reply.ABSENT:
            self._absent.add(tile)
        else:
            self._failed.add(tile)
            self._back_off(download)
        download.discard()
        self._advance()

    def _back_off(self, download: Download) -> None:
        if not self._rest.isActive():  # requests that fail together count once
            self._last_rest = min(max(2 * self._last_rest, FIRST_REST), LONGEST_REST)
        least = BUSY_REST if download.outcome is Reply.BUSY else 0.0
        seconds = max(self._last_rest, least, min(download.wait_asked, LONGEST_ASKED))
        self._rest.start(max(round(1000 * seconds), self._rest.remainingTime()))
        if self._trouble in (None, Reply.ABSENT) or download.outcome in FINAL:
            self._report(download.outcome)

    def _report(self, trouble: Reply | None) -> None:
        if trouble is not self._trouble:
            self._trouble = trouble
            self.trouble_changed.emit(_message(self.source, trouble) if trouble else "")


def _message(source: TileSource, trouble: Reply) -> str:
    if trouble in FINAL:
        remedy = "It will not be asked again until you check its address."
    elif trouble is Reply.ABSENT:
        remedy = "Look elsewhere on the map, or check its address."
    else:
        remedy = "It will be asked again in a while."
    return f"The tile server {source.host} {trouble.value}. {remedy} Your routes are not affected."
