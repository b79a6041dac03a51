"""The list of addresses that need placing, with the candidates for the chosen one."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import Qt, Signal, Slot
from PySide6.QtWidgets import (
    QHBoxLayout,
    QLineEdit,
    QListWidget,
    QPushButton,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from vrpstudio.gui.widgets.labels import Label, sentence
from vrpstudio.gui.widgets.theme import icon
from vrpstudio.maps.addresses.finder import Candidate, Match
from vrpstudio.model import Depot, Place

ROWS = 4  # in sight, of each list
NOT_LOOKED_UP = Match(doubt="it has not been looked up")


class AddressPanel(QWidget):
    changed = Signal()
    """Another address or candidate is the chosen one."""
    accepted = Signal()
    retyped = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self._places: Sequence[Place] = ()
        self._matches: Mapping[str, Match] = {}
        self.former: dict[str, Candidate] = {}
        """By id: where a place was until its address was changed."""
        self.title, self.doubt = Label(bold=True), Label(tone="muted", wrap=True)
        self.places, self.choices = self._list("Addresses to place"), self._list("Candidates")
        self.address = QLineEdit()
        self.address.setAccessibleName("Address")
        self.address.setToolTip("Correct the address, and press Enter to look it up again")
        self.accept, self.point = QPushButton("Use this one"), QPushButton("Click on the map")
        self.point.setCheckable(True)
        self.close_button = QToolButton()
        self.close_button.setIcon(icon("close"))
        self.close_button.setAccessibleName("Close the list of addresses")
        self._lay_out()
        self.places.currentRowChanged.connect(self._show_place)
        self.choices.currentRowChanged.connect(self.changed)
        self.choices.itemActivated.connect(self.accepted)
        self.accept.clicked.connect(self.accepted)
        self.address.returnPressed.connect(lambda: self.retyped.emit(self.address.text().strip()))

    @property
    def place(self) -> Place | None:
        return (
            self._places[at] if 0 <= (at := self.places.currentRow()) < len(self._places) else None
        )

    @property
    def candidates(self) -> tuple[Candidate, ...]:
        former = self.former.get(self.place.id) if self.place else None
        return (*self.match.candidates, former) if former else self.match.candidates

    def show_places(self, places: Sequence[Place], matches: Mapping[str, Match]) -> None:
        """The chosen one stays so. Once it is placed, the next takes its turn."""
        ids, chosen = [place.id for place in places], self.place
        at = ids.index(chosen.id) if chosen and chosen.id in ids else self.places.currentRow()
        self._places, self._matches = places, matches
        self.title.setText(f"Addresses to place: {len(places):,}")
        self.places.blockSignals(True)
        self.places.clear()
        for place in places:
            address = " ".join(place.address.split())
            self.places.addItem(f"{'Depot ' * isinstance(place, Depot)}{place.label}: {address}")
        self.places.setCurrentRow(min(max(at, 0), len(places) - 1))
        self.places.blockSignals(False)
        self._show_place(keep_typing=self.place == chosen)

    @property
    def match(self) -> Match:
        return self._matches.get(self.place.address, NOT_LOOKED_UP) if self.place else NOT_LOOKED_UP

    @Slot()
    def _show_place(self, *, keep_typing: bool = False) -> None:
        if not keep_typing:
            self.address.setText(self.place.address if self.place else "")
            self.address.setCursorPosition(0)
        self.doubt.setText(sentence(self.match.doubt or "it is on the map"))
        self.choices.clear()
        self.choices.addItems([f"{n}   {c.label}" for n, c in enumerate(self.candidates, 1)])
        self.choices.setCurrentRow(0)
        self.accept.setEnabled(bool(self.candidates))
        self.changed.emit()

    def _list(self, name: str) -> QListWidget:
        rows = QListWidget()
        rows.setAccessibleName(name)
        rows.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        rows.setSpacing(2)
        rows.setFixedHeight(ROWS * (self.fontMetrics().height() + 4) + 6)
        return rows

    def _lay_out(self) -> None:
        head, foot, column = QHBoxLayout(), QHBoxLayout(), QVBoxLayout(self)
        head.addWidget(self.title, 1)
        head.addWidget(self.close_button)
        foot.addWidget(self.accept)
        foot.addWidget(self.point)
        column.setContentsMargins(10, 6, 6, 10)
        column.setSpacing(5)
        column.addLayout(head)
        for widget in (self.places, self.address, self.doubt, self.choices):
            column.addWidget(widget)
        column.addLayout(foot)
