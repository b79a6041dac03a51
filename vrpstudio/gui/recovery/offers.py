"""What the banner says about autosave: work to recover, and work that is not being copied."""

from pathlib import Path

from PySide6.QtCore import QObject, Signal, Slot
from PySide6.QtGui import QAction

from vrpstudio.gui.recovery.shelter import Shelter, claim_orphans
from vrpstudio.gui.widgets.banner import Banner

MOST_OFFERS = 3  # any others wait for the next launch


class RecoveryOffers(QObject):
    accepted = Signal(object)
    """The `Shelter` whose work the user wants back."""

    def __init__(self, banner: Banner, root: Path) -> None:
        super().__init__(banner)
        self._banner, self._root = banner, root
        self._offered: set[Shelter] = set()

    def look(self) -> None:
        for orphan in claim_orphans(self._root, MOST_OFFERS):
            self._offer(orphan)

    @Slot(object)
    def withdraw(self, orphan: Shelter) -> None:
        self._offered.discard(orphan)
        self._banner.dismiss(str(orphan.file))

    def shut_down(self) -> None:
        """An offer that was not answered is made again at the next launch."""
        for orphan in self._offered:
            orphan.release()

    @Slot(str)
    def show_trouble(self, trouble: str) -> None:
        if trouble:
            warning = f"Autosave is not working, so save your work yourself. {trouble}."
            self._banner.say("autosave", warning, "warning")
        else:
            self._banner.dismiss("autosave")

    def _offer(self, orphan: Shelter) -> None:
        recover, discard = QAction("Recover", self), QAction("Discard it", self)
        recover.triggered.connect(lambda: self.accepted.emit(orphan))
        discard.triggered.connect(lambda: self._discard(orphan))
        name, when = orphan.origin.name if orphan.origin else "pasted rows", orphan.kept_at
        offer = (
            f"VRP Studio closed before your work on {name} was saved. "
            f"It was kept as it stood at {when:%H:%M} on {when.day} {when:%B}."
        )
        self._offered.add(orphan)
        self._banner.say(str(orphan.file), offer, "info", recover, discard)

    def _discard(self, orphan: Shelter) -> None:
        self.withdraw(orphan)
        orphan.clear()
