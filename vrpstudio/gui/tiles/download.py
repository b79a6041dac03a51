"""One request for a tile, bounded in time and size, and the cache on disk behind it."""

from enum import Enum

from PySide6.QtCore import QDateTime, QIODevice, QObject, Qt, QTimer, QUrl, Signal, Slot
from PySide6.QtNetwork import (
    QNetworkAccessManager,
    QNetworkCacheMetaData,
    QNetworkDiskCache,
    QNetworkReply,
    QNetworkRequest,
)

from vrpstudio import __version__
from vrpstudio.gui.tiles.images import decoded
from vrpstudio.system.paths import cache_root

USER_AGENT = f"VRPStudio/{__version__} (desktop route planner)"
DEADLINE_MS = 15_000
"""For the whole answer: a server that drips bytes never trips a time-out on silence."""
MOST_BYTES = 1 << 20
DISK_BYTES = 200 << 20
DEFAULT_DAYS = 7
"""How long a tile stays fresh if its server does not say, as OpenStreetMap's policy asks."""

Attribute = QNetworkRequest.Attribute


class Outcome(Enum):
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
    204: Outcome.ABSENT,
    401: Outcome.REFUSED,
    403: Outcome.REFUSED,
    404: Outcome.ABSENT,
    418: Outcome.REFUSED,
    429: Outcome.BUSY,
}
BY_ERROR = {
    QNetworkReply.NetworkError.SslHandshakeFailedError: Outcome.INSECURE,
    QNetworkReply.NetworkError.InsecureRedirectError: Outcome.MOVED,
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
        self.outcome: Outcome | None = None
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
            self._end(Outcome.GARBAGE)

    @Slot()
    def _give_up(self) -> None:
        self._end(Outcome.SLOW)

    @Slot()
    def _judge(self) -> None:
        status, error = (
            self._reply.attribute(Attribute.HttpStatusCodeAttribute),
            self._reply.error(),
        )
        if outcome := BY_STATUS.get(status) or BY_ERROR.get(error):
            self._end(outcome)
        elif error == QNetworkReply.NetworkError.NoError:
            self._end(Outcome.GARBAGE if decoded(self.data) is None else Outcome.TILE)
        else:
            self._end(Outcome.BROKEN if status else Outcome.UNREACHABLE)

    def _end(self, outcome: Outcome) -> None:
        if self.outcome is None:
            self.outcome = outcome
            self._deadline.stop()
            if outcome is Outcome.GARBAGE:  # or a hotel's login page would be kept for a week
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
