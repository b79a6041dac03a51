"""The user's choice of online tiles: the menu, the offer, and the dialog that says what is sent."""

from contextlib import suppress

from PySide6.QtCore import QEvent, QObject, Signal, Slot
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QDialog, QLineEdit, QWidget

from vrpstudio.gui.map.tiles.layer import TileLayer
from vrpstudio.gui.map.tiles.offer import TileOffer
from vrpstudio.gui.map.tiles.source import OPENSTREETMAP, TileSource
from vrpstudio.gui.map.view import RouteCanvas
from vrpstudio.gui.preferences import Preferences
from vrpstudio.gui.widgets.banner import Banner
from vrpstudio.gui.widgets.controls import Stretch, action, dialog_buttons, form, vbox
from vrpstudio.gui.widgets.labels import Label
from vrpstudio.model import InputError

PURPOSE = (
    "Where no map extract is open, pictures of a map can be fetched from the internet and drawn "
    "under your routes. They do not change distances or times."
)
DISCLOSURE = (
    "{server} will learn which area you are looking at, and your internet address. Zooming in on "
    "a stop shows it roughly where that stop is. Your files, names and routes are never sent."
)
SCOPE = "This choice is kept on this computer, and never in a project."
FAIR_USE = "OpenStreetMap's server runs on donations, and is for light use only."
UNENCRYPTED = "With http://, others on the network can see the same."
WIDTH, LONGEST_CREDIT = 560, 120
TOPIC = "tiles"
NOT_HERE = (
    "Online tiles are on. They appear under stops that have a latitude and longitude, "
    "when no map extract is open."
)


class TileDialog(QDialog):
    """Nothing is contacted while it is open."""

    agreed = Signal(object)
    """The `TileSource` that the user accepted."""

    def __init__(self, parent: QWidget, address: str, credit: str, is_on: bool) -> None:
        super().__init__(parent)
        self.setWindowTitle("Online map tiles")
        self.source: TileSource | None = None
        self.address, self.credit = QLineEdit(address), QLineEdit(credit)
        self.address.setToolTip("{z} stands for a tile's zoom, {x} its column and {y} its row")
        self.credit.setToolTip("Shown on the map whenever tiles are")
        self.credit.setMaxLength(LONGEST_CREDIT)
        self.disclosure, self.remark = Label(wrap=True), Label(wrap=True)
        self.remark.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
        buttons, self.go = dialog_buttons(self, "&Use this server" if is_on else "&Switch on")
        self.go.setDefault(True)
        vbox(
            Label(PURPOSE, wrap=True),
            Label("What leaves this computer", bold=True),
            self.disclosure,
            form(("&Address", self.address), ("C&redit", self.credit)),
            self.remark,
            Stretch(),
            Label(SCOPE, "muted", wrap=True),
            buttons,
            on=self,
            margins=(20, 18, 20, 16),
            spacing=10,
        )
        self.setMinimumWidth(WIDTH)
        for box in self.address, self.credit:
            box.textChanged.connect(self._check)
        self._check()
        self.resize(WIDTH, self.heightForWidth(WIDTH))

    def accept(self) -> None:
        if self.source:
            super().accept()
            self.agreed.emit(self.source)

    @Slot()
    def _check(self) -> None:
        address, credit = self.address.text().strip(), self.credit.text().strip()
        try:
            source = self.source = TileSource(address, credit)
        except InputError as error:
            self.source = None
            self.remark.say(str(error), "danger")
        else:
            remarks = [FAIR_USE] if source.host == OPENSTREETMAP.host else []
            remarks += [UNENCRYPTED] if source.address.lower().startswith("http:") else []
            self.remark.say(" ".join(remarks), "muted")
        server = f"The server {self.source.host}" if self.source else "The server"
        self.disclosure.setText(DISCLOSURE.format(server=server))
        self.go.setEnabled(self.source is not None)


class TileSwitch(QObject):
    def __init__(self, canvas: RouteCanvas, banner: Banner, parent: QObject) -> None:
        super().__init__(parent)
        self._canvas, self._banner, self._preferences = canvas, banner, Preferences()
        self.layer: TileLayer | None = None
        self._is_over = False
        self.toggle = QAction("Online &tiles…", self, checkable=True)
        self.toggle.triggered.connect(self._toggle)
        self.settings = action(self, "Tile ser&ver…", self._ask)
        self.actions = [self.toggle, self.settings]
        self._check = action(self, "Check the address…", self._ask)
        self._off = action(self, "Switch tiles off", self._switch_off)
        self.offer = TileOffer(canvas, OPENSTREETMAP)
        self.offer.accepted.connect(self._switch_on)
        self.offer.dismiss.clicked.connect(self._stop_offering)
        canvas.fetcher.served.connect(self._place_offer)
        canvas.installEventFilter(self)
        self._use(self._agreed_source() if self._preferences.shows_tiles else None)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._place_offer()
        return False

    def shut_down(self) -> None:
        """End every request. The choice is kept."""
        self._is_over = True
        self._use(None)

    def _agreed_source(self) -> TileSource | None:
        """A damaged setting leaves tiles off: it never falls back on another server."""
        with suppress(InputError):
            return TileSource(*self._preferences.tile_server)
        return None

    def _use(self, source: TileSource | None) -> None:
        if old := self.layer:
            self.layer = None
            self._canvas.show_underlay(None)
            old.settling.stop()
            old.fetcher.keep_only(())
            old.fetcher.deleteLater()
        if source:
            from vrpstudio.gui.map.tiles.fetcher import Fetcher

            self.layer = TileLayer(Fetcher(source, self))
            self.layer.fetcher.trouble_changed.connect(self._tell)
            self._canvas.show_underlay(self.layer)
        self._banner.dismiss(TOPIC)
        self.toggle.setChecked(source is not None)
        self.settings.setEnabled(source is not None)
        self._place_offer()

    @Slot()
    def _place_offer(self) -> None:
        """Not to one who has ever chosen a server, nor over a note in the same corner."""
        canvas, preferences = self._canvas, self._preferences
        chart = canvas.picture.chart if canvas.picture else None
        travel = chart.problem.travel if chart and not (chart.note or canvas.fetcher.note) else None
        is_bare = travel and travel.geographic and not travel.extract_path
        is_wanted = is_bare and not self._is_over  # by then the preferences may have gone
        if is_wanted and preferences.offers_tiles and not any(preferences.tile_server):
            self.offer.show_within(canvas.width())
        else:
            self.offer.hide()

    @Slot()
    def _stop_offering(self) -> None:
        self._preferences.offers_tiles = False
        self._place_offer()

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
        address, credit = self._preferences.tile_server
        if not address:
            address, credit = OPENSTREETMAP.address, OPENSTREETMAP.credit
        dialog = TileDialog(self._canvas.window(), address, credit, self.layer is not None)
        dialog.agreed.connect(self._switch_on)
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()

    @Slot(object)
    def _switch_on(self, source: TileSource) -> None:
        self._preferences.tile_server = source.address, source.credit
        self._preferences.shows_tiles = True
        self._use(source)
        if self.layer and not self.layer.placed:
            self._banner.say(TOPIC, NOT_HERE)

    @Slot(str)
    def _tell(self, trouble: str) -> None:
        self._banner.say(TOPIC, trouble, "info", self._check, self._off)
