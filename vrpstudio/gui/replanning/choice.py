"""How much of the plan on show a solve may change, in a planner's words."""

from PySide6.QtCore import Qt, Slot
from PySide6.QtWidgets import QCheckBox, QComboBox, QHBoxLayout, QLabel, QWidget

from vrpstudio.gui.document import Document
from vrpstudio.gui.preferences import Preferences
from vrpstudio.gui.widgets.labels import tooltip
from vrpstudio.solving import Replan

WAYS = {
    Replan.FREE: (
        "Change anything",
        "Looks for the best plan. Any stop that is not locked may change route.",
    ),
    Replan.MINIMAL: (
        "Change little",
        "Mends the plan, and moves a stop to another route only where that clearly pays.",
    ),
    Replan.KEEP: (
        "Keep stops on their vehicles",
        "For vans that are loaded: planned stops stay where they are, and new ones are fitted in.",
    ),
}
ONLY_AUTO = "Only 'auto' continues from the routes on show. The chosen method builds a new plan."


class ReplanChoice(QWidget):
    """The way belongs to the project; re-planning after each edit is the user's own habit."""

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document, self._preferences = document, Preferences()
        self._running, self._continues = False, True
        self.ways = QComboBox()
        self.ways.setAccessibleName("What a re-plan may change")
        for at, (words, hint) in enumerate(WAYS.values()):
            self.ways.addItem(words)
            self.ways.setItemData(at, tooltip(hint), Qt.ItemDataRole.ToolTipRole)
        self.automatic = QCheckBox("After each edit")
        self.automatic.setAccessibleName("Re-plan after each edit")
        self.automatic.setToolTip(tooltip("Re-plan after each edit, without waiting for Solve."))
        self.automatic.setChecked(self._preferences.replans_after_edits)
        row = QHBoxLayout(self)
        row.setContentsMargins(8, 0, 8, 0)
        row.setSpacing(8)
        for widget in QLabel("Re-plan"), self.ways, self.automatic:
            row.addWidget(widget)
        self.ways.activated.connect(self._choose)
        self.automatic.toggled.connect(self._remember)
        document.opened.connect(self._refresh)
        self._refresh()

    @property
    def way(self) -> Replan:
        saved = self._document.settings.get("replan")
        return next((way for way in Replan if way == saved), Replan.FREE)

    @Slot(bool)
    def set_running(self, running: bool) -> None:
        self._running = running
        self._refresh()

    def set_continues(self, continues: bool) -> None:
        """Say whether the chosen algorithm can start from a plan."""
        self._continues = continues
        self._refresh()

    @Slot(int)
    def _choose(self, at: int) -> None:
        self._document.change_settings({"replan": list(WAYS)[at].value})
        self._refresh()

    @Slot(bool)
    def _remember(self, checked: bool) -> None:
        self._preferences.replans_after_edits = checked

    @Slot()
    def _refresh(self) -> None:
        self.setEnabled(self._document.problem is not None and self._continues)
        self.ways.setEnabled(not self._running)
        self.ways.setCurrentIndex(list(WAYS).index(self.way))
        self.ways.setToolTip(tooltip(WAYS[self.way][1] if self._continues else ONLY_AUTO))
