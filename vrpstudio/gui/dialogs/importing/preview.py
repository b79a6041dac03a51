"""The table as the file has it, with a role over each column and its bad cells marked."""

from collections.abc import Mapping, Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QSize, Qt, Signal
from PySide6.QtGui import QFont, QResizeEvent
from PySide6.QtWidgets import QComboBox, QHeaderView, QTableView

from vrpstudio.formats.survey import Survey
from vrpstudio.formats.text.table import Row
from vrpstudio.gui.dialogs.importing.kinds import DESCRIPTIONS, role_name
from vrpstudio.gui.widgets.controls import set_up_table
from vrpstudio.gui.widgets.labels import sentence, tooltip
from vrpstudio.gui.widgets.painting import ROOT, Index
from vrpstudio.gui.widgets.theme import colours, icon, washed

Role = Qt.ItemDataRole


WIDEST = 220
GAP = 4
ARROW = 42  # of a box's width, with its padding


class PreviewModel(QAbstractTableModel):
    corrected = Signal(int, int, str)
    """A row's number, a column, and the new text."""

    def __init__(self, survey: Survey) -> None:
        super().__init__()
        self.rows: Sequence[Row] = ()
        self.show_survey(survey, survey.table.rows)

    def show_survey(self, survey: Survey, rows: Sequence[Row]) -> None:
        """The same rows keep the selection, and any cell that is being typed in."""
        same = len(rows) == len(self.rows) > 0 and rows == self.rows
        if not same:
            self.beginResetModel()
        self._survey, self.rows = survey, rows
        self._reasons = {(fault.row, fault.column): fault.reason for fault in survey.faults}
        self._bad = {fault.row: fault.reason for fault in survey.faults}
        if same:
            self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, len(rows) - 1)
        else:
            self.endResetModel()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self._survey.table.headers)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return super().flags(index) | Qt.ItemFlag.ItemIsEditable

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        (number, cells), at, options = self.rows[index.row()], index.column(), self._survey.options
        if role in (Role.DisplayRole, Role.EditRole):
            return options.corrections.get((number, at), cells[at])
        reason, gone = self._reasons.get((number, at)), number in options.left_out
        if role == Role.ToolTipRole and number in self._bad:
            return tooltip(sentence(reason or self._bad[number]))
        if role == Role.DecorationRole and reason:
            return icon("error")
        if role == Role.BackgroundRole and number in self._bad:
            return washed(colours().danger, 0.25 if reason else 0.08)
        if role == Role.ForegroundRole:
            is_used = at in self._survey.columns.values() or at in self._survey.in_address
            return None if is_used and not gone else colours().muted
        if role == Role.FontRole and gone:
            font = QFont()
            font.setStrikeOut(True)
            return font
        return None

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        if (text := str(value).strip()) != self.data(index):
            self.corrected.emit(self.rows[index.row()].number, index.column(), text)
        return True

    def headerData(self, section: int, side: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if role != Role.DisplayRole:
            return None
        across = side == Qt.Orientation.Horizontal
        return self._survey.table.headers[section] if across else self.rows[section].number


class RoleHeader(QHeaderView):
    chosen = Signal(int, str)
    """A column, and the field that it is to give."""

    def __init__(self, table: QTableView) -> None:
        super().__init__(Qt.Orientation.Horizontal, table)
        self.boxes: list[QComboBox] = []
        self.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignBottom)
        self.setResizeContentsPrecision(50)
        self.sectionResized.connect(self.place_boxes)

    def show_roles(self, survey: Survey) -> None:
        headers, fields = survey.table.headers, {at: f for f, at in survey.columns.items()}
        roles = DESCRIPTIONS[survey.kind].roles(survey)
        while len(self.boxes) < len(headers):
            self._add_box()
        for at, box in enumerate(self.boxes):
            field = fields.get(at, "")
            key = "demand_" if field.startswith("demand_") else field
            own = {"": "In address"} if at in survey.in_address else {}
            _list_roles(box, roles | (own if key in roles else {key: role_name(key)}))
            box.setCurrentIndex(box.findData(key))
            grey = f"QComboBox:!on {{ color: {colours().muted.name()} }}"  # but not its open list
            box.setStyleSheet("" if key or own else grey)
            box.setAccessibleName(f"Role of {''.join(headers[at : at + 1])}")
            box.setVisible(at < len(headers))
        self.place_boxes()

    def width_for_role(self, at: int) -> int:
        return self.fontMetrics().horizontalAdvance(self.boxes[at].currentText()) + ARROW + GAP

    def sizeHint(self) -> QSize:
        size = super().sizeHint()
        return size + QSize(0, self.boxes[0].sizeHint().height() + GAP if self.boxes else 0)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.place_boxes()

    def place_boxes(self) -> None:
        for at, box in enumerate(self.boxes[: self.count()]):
            left, width = self.sectionViewportPosition(at), self.sectionSize(at)
            box.setGeometry(left + GAP // 2, GAP, width - GAP, box.sizeHint().height())

    def _add_box(self) -> None:
        box, at = QComboBox(self.viewport()), len(self.boxes)
        box.activated.connect(lambda: self.chosen.emit(at, box.currentData()))
        self.boxes.append(box)


def _list_roles(box: QComboBox, roles: Mapping[str, str]) -> None:
    """The same list is left alone, since it may be open."""
    if [(box.itemData(at), box.itemText(at)) for at in range(box.count())] != [*roles.items()]:
        box.clear()
        for field, name in roles.items():
            box.addItem(name, field)
        box.setMaxVisibleItems(len(roles) + 1)
        box.view().setMinimumWidth(box.view().sizeHintForColumn(0) + ARROW)


class Preview(QTableView):
    def __init__(self, survey: Survey) -> None:
        super().__init__()
        self.cells, self.roles = PreviewModel(survey), RoleHeader(self)
        self.cells.setParent(self)
        self.setHorizontalHeader(self.roles)
        self.setModel(self.cells)
        set_up_table(self, "The file's rows", padding=10, grid=True)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)

    def show_survey(self, survey: Survey, rows: Sequence[Row]) -> None:
        self.cells.show_survey(survey, rows)
        self.roles.show_roles(survey)
        for at in range(self.roles.count()):
            text = min(WIDEST, max(self.sizeHintForColumn(at), self.roles.sectionSizeHint(at)))
            self.setColumnWidth(at, max(text + GAP, self.roles.width_for_role(at)))
        self.updateGeometries()
        self.viewport().update()

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        super().scrollContentsBy(dx, dy)
        self.roles.place_boxes()
