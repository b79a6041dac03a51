"""The user's choice of online tiles: its menu entries, its dialog and its banner."""

from contextlib import suppress

from PySide6.QtCore import QObject, Slot
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu

from vrpstudio.gui.canvas import RouteCanvas
from vrpstudio.gui.preferences import Preferences
from vrpstudio.gui.tiles.layer import TileLayer
from vrpstudio.gui.tiles.source import OPENSTREETMAP, Source
from vrpstudio.gui.widgets.banner import Banner
from vrpstudio.model import InputError

TOPIC = "tiles"
NOT_HERE = (
    "Online tiles are on. They appear under stops that have a latitude and longitude, "
    "when no map extract is open."
)


class TileSwitch(QObject):
    def __init__(self, canvas: RouteCanvas, banner: Banner, parent: QObject) -> None:
        super().__init__(parent)
        self._canvas, self._banner, self._preferences = canvas, banner, Preferences()
        self.layer: TileLayer | None = None
        self.toggle = QAction("Online &tiles…", self, checkable=True)
        self.toggle.triggered.connect(self._toggle)
        self.settings = QAction("Tile ser&ver…", self)
        self.settings.triggered.connect(self._ask)
        self._remedies = QAction("Check the address…", self), QAction("Switch tiles off", self)
        self._remedies[0].triggered.connect(self._ask)
        self._remedies[1].triggered.connect(self._switch_off)
        self._use(self._agreed_source() if self._preferences.shows_tiles else None)

    def install(self, menu: QMenu) -> None:
        menu.addSeparator()
        menu.addActions([self.toggle, self.settings])

    def shut_down(self) -> None:
        """End every request. The choice is kept."""
        self._use(None)

    def _agreed_source(self) -> Source | None:
        """A damaged setting leaves tiles off: it never falls back on another server."""
        with suppress(InputError):
            return Source(*self._preferences.tile_server)
        return None

    def _use(self, source: Source | None) -> None:
        if old := self.layer:
            self.layer = None
            self._canvas.show_underlay(None)
            old.settling.stop()
            old.fetcher.keep_only(())
            old.fetcher.deleteLater()
        if source:
            from vrpstudio.gui.tiles.fetcher import Fetcher

            self.layer = TileLayer(Fetcher(source, self))
            self.layer.fetcher.trouble_changed.connect(self._tell)
            self._canvas.show_underlay(self.layer)
        self._banner.dismiss(TOPIC)
        self.toggle.setChecked(source is not None)
        self.settings.setEnabled(source is not None)

    @Slot(bool)
    def _toggle(self, on: bool) -> None:
        if on:
            self.toggle.setChecked(False)  # until the user has agreed
            self._ask()
        else:
            self._switch_off()

    @Slot()
    def _switch_off(self) -> None:
        self._preferences.shows_tiles = False
        self._use(None)

    @Slot()
    def _ask(self) -> None:
        from vrpstudio.gui.tiles.dialog import TileDialog

        address, credit = self._preferences.tile_server
        if not address:
            address, credit = OPENSTREETMAP.address, OPENSTREETMAP.credit
        dialog = TileDialog(self._canvas.window(), address, credit, self.layer is not None)
        dialog.agreed.connect(self._switch_on)
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()

    @Slot(object)
    def _switch_on(self, source: Source) -> None:
        self._preferences.tile_server = source.address, source.credit
        self._preferences.shows_tiles = True
        self._use(source)
        if self.layer and not self.layer.placed:
            self._banner.say(TOPIC, NOT_HERE)

    @Slot(str)
    def _tell(self, trouble: str) -> None:
        if trouble:
            self._banner.say(TOPIC, trouble, "info", *self._remedies)
        else:
            self._banner.dismiss(TOPIC)
