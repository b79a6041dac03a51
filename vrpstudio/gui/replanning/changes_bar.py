"""One line on how the plan on show differs from the one before."""

from PySide6.QtCore import Signal, Slot
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QToolButton, QWidget

from vrpstudio.gui.document import Document, Selection
from vrpstudio.gui.widgets.job_words import value_name
from vrpstudio.gui.widgets.labels import Label, decimals_for, tooltip
from vrpstudio.model.changes import Changes, transfer_text
from vrpstudio.model.words import amount

MOST_LISTED = 15


class ChangesBar(QWidget):
    ghosts_changed = Signal(object)
    """The `Changes` to draw on the map, or None."""

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document = document
        self.changes: Changes | None = None
        self.line = Label()
        self.choose = QToolButton()
        self.choose.setText("Select them")
        self.choose.setToolTip(tooltip("Select whatever changed route, came or went."))
        self.ghosts = QCheckBox("Old legs")
        self.ghosts.setChecked(True)
        self.ghosts.setToolTip(
            tooltip("Dotted lines are no longer driven. Rings mark what changed route.")
        )
        row = QHBoxLayout(self)
        row.setContentsMargins(8, 0, 8, 0)
        row.setSpacing(10)
        for widget in self.line, self.choose, self.ghosts:
            row.addWidget(widget)
        policy = self.sizePolicy()
        policy.setRetainSizeWhenHidden(True)  # or the map would jump as this comes and goes
        self.setSizePolicy(policy)
        self.hide()
        self.choose.clicked.connect(self._select)
        self.ghosts.toggled.connect(self._show_ghosts)
        document.plan_changed.connect(self._refresh)

    @Slot()
    def _refresh(self) -> None:
        document, changes = self._document, None
        settled = not (document.edited or document.is_previewing)
        if settled and document.plan and document.baseline:
            changes = Changes(document.baseline, document.plan)
            lines = [transfer_text(transfer) for transfer in changes.transfers[:MOST_LISTED]]
            more = len(changes.transfers) - len(lines)
            lines += [f"and {more:,} more"] if more else []
            self.line.setText(f"Since the last plan: {changes.summary}.{_values(changes)}")
            self.line.setToolTip(tooltip(*lines) if lines else "")
            self.choose.setEnabled(bool(lines))
        else:
            self.line.clear()
        self.changes = changes
        self.setVisible(changes is not None)
        self._show_ghosts()

    @Slot()
    def _show_ghosts(self) -> None:
        self.ghosts_changed.emit(self.changes if self.ghosts.isChecked() else None)

    @Slot()
    def _select(self) -> None:
        if self.changes:
            ids = frozenset(transfer.stop.id for transfer in self.changes.transfers)
            present = ids.intersection(self.changes.after.problem.index)
            self._document.select(Selection(places=present))


def _values(changes: Changes) -> str:
    before, after = changes.before, changes.after
    if (name := value_name(after.problem)) != value_name(before.problem):
        return ""
    old, new = (amount(plan.value, decimals_for(after.value)) for plan in (before, after))
    return f" {name} {old} → {new}." if old != new else f" {name} still {new}."
