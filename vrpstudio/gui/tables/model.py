"""A tab as a Qt model, which sorts and filters itself: a proxy would call back for every row."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from html import escape
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QObject, Qt

from vrpstudio.gui.document import Document
from vrpstudio.gui.tables.columns import Column, Row
from vrpstudio.gui.tables.standings import Standings
from vrpstudio.gui.tables.tabs import Tab
from vrpstudio.gui.widgets.labels import tooltip
from vrpstudio.gui.widgets.painting import LEFT, RIGHT, ROOT, Index

Role = Qt.ItemDataRole
READ_ONLY = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
EDITABLE = READ_ONLY | Qt.ItemFlag.ItemIsEditable


class TabModel(QAbstractTableModel):
    """A row is one of the tab's; a line is where the table shows it."""

    def __init__(self, document: Document, tab: Tab, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.document, self.tab = document, tab
        self.standings = Standings(document)
        self.columns: list[Column] = []
        self.described: list[Column] = []
        """All that the tab has, hidden or not."""
        self._kept: set[str] = set()
        """The fields on show. None leaves by itself, so no column vanishes as it is emptied."""
        self.pinned: int | None = None
        """The column that stays in view."""
        self.rows: Sequence[Row] = ()
        self.phrase = ""
        self.sorted_by: Column | None = None
        self._descending = False
        self._order: Sequence[int] = ()
        self._lines: dict[str, int] | None = None
        self._texts: list[str] | None = None
        self._positioned: tuple[str, float, float] | None = None
        """The id and position of the row whose coordinates were typed last."""

    @property
    def depends_on_plan(self) -> bool:
        """Whether another plan may change which rows are shown, or their order."""
        by_route = self.sorted_by is not None and self.sorted_by.write is None
        return by_route or self._filters_by_plan

    @property
    def _filters_by_plan(self) -> bool:
        return self.tab.of_places and self.standings.is_group(self.phrase)

    @property
    def hidden_rules(self) -> list[str]:
        """What "Add a column" offers."""
        hidden = (c.rule for c in self.described if c.rule and c.field not in self._kept)
        return list(dict.fromkeys(hidden))

    @property
    def unused_rules(self) -> set[str]:
        """Those that are on show, though no row uses them."""
        return {column.rule for column in self.columns if not column.shown}

    def row_at(self, line: int) -> Row:
        return self.rows[self._order[line]]

    def line_of(self, id: str) -> int | None:
        if self._lines is None:
            self._lines = {self.rows[at].id: line for line, at in enumerate(self._order)}
        return self._lines.get(id)

    def lines_of(self, ids: Iterable[str]) -> list[int]:
        return sorted(line for id in ids if (line := self.line_of(id)) is not None)

    def column_of(self, field: str) -> int | None:
        return next((at for at, column in enumerate(self.columns) if column.field == field), None)

    def enter(self, index: Index, text: str) -> None:
        """Type `text` into a cell. Raises InputError with the reason."""
        row, column = self.row_at(index.row()), self.columns[index.column()]
        changed = self._keeping_typed_position(row, column.entered(row, text), column)
        for_undo = f"change {column.header.lower()} of {self.tab.noun} {row.id}"
        self.tab.check(self.document.editable, changed)
        self.document.store(for_undo, {row.id: changed}, (), column.sets_clock(text))

    def _keeping_typed_position(self, row: Row, changed: Row, column: Column) -> Row:
        """Coordinates outlast the address that is typed next in their row."""
        if column.field in ("lat", "lon"):
            self._positioned = changed.id, changed.x, changed.y
        elif column.field == "address":
            positioned, self._positioned = self._positioned, None
            latest = self.document.editable  # the coordinates may still wait for the roads
            place = latest.place(row.id) if row.id in latest.index else row
            if positioned == (place.id, place.x, place.y):
                return replace(changed, x=row.x, y=row.y)
        return changed

    def clear(self) -> None:
        self.beginResetModel()
        self.rows, self.columns, self.sorted_by, self.phrase = (), [], None, ""
        self._order, self._lines, self._texts = (), None, None
        self.described, self._kept, self.pinned = [], set(), None
        self.endResetModel()

    def follow_problem(self) -> None:
        """Show the document's problem. As in a spreadsheet, an edited row stays on its line."""
        problem = self.document.problem
        if problem is None or not self.tab.shown(problem):
            return
        rows = self.tab.rows(problem)
        self.follow_columns()
        if len(rows) == len(self.rows):
            self.rows, self._lines = rows, None
            self.refresh()
        else:
            self._rearrange(rows)

    def follow_columns(self) -> None:
        problem = self.document.problem
        if problem and self.tab.shown(problem):
            columns = self.tab.columns(problem, self.standings)
            self.described = list(map(self.standings.with_omissions, _offered(_distinct(columns))))
            self._kept |= {c.field for c in self.described if c.shown and c.write}
            self._show_columns()

    def show_rule(self, rule: str) -> None:
        self._kept |= {column.field for column in self.described if column.rule == rule}
        self._show_columns()

    def hide_unused_rules(self) -> None:
        self._kept -= {column.field for column in self.described if not column.shown}
        self._show_columns()

    def refresh(self) -> None:
        if self._order:
            last = self.index(len(self._order) - 1, len(self.columns) - 1)
            self.dataChanged.emit(self.index(0, 0), last)

    def rearrange(self) -> None:
        """Apply the order and the filter anew."""
        self._rearrange(self.rows)

    def filter(self, text: str) -> None:
        if (phrase := " ".join(text.casefold().split())) != self.phrase:
            self.phrase = phrase
            self.rearrange()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        """Column -1 is the order of the file."""
        self.sorted_by = self.columns[column] if 0 <= column < len(self.columns) else None
        self._descending = order == Qt.SortOrder.DescendingOrder
        self.rearrange()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self._order)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def flags(self, index: Index) -> Qt.ItemFlag:
        if not index.isValid():
            return Qt.ItemFlag.NoItemFlags
        return EDITABLE if self.columns[index.column()].write else READ_ONLY

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation == Qt.Orientation.Horizontal and 0 <= section < len(self.columns):
            column = self.columns[section]
            if role == Role.DisplayRole:
                return column.header
            if role == Role.TextAlignmentRole:
                return alignment(column)
            if role == Role.ToolTipRole:
                return tooltip(*filter(None, (column.header, column.origin, column.hint)))
        return None

    def data(self, index: Index, role: int = 0) -> Any:
        if role not in (Role.DisplayRole, Role.EditRole, Role.ToolTipRole) or not index.isValid():
            return None
        row, column = self.row_at(index.row()), self.columns[index.column()]
        if role == Role.DisplayRole:
            return column.shown_text(row)
        if role == Role.EditRole:
            return column.exact_text(row)
        mark = column.mark(row)
        note, text = mark.trouble or mark.remark, column.exact_text(row)
        elidable = column.write and not column.kind.is_figure
        tip = f"{text}\n{note}".strip() if elidable else note or text
        return f"<p style='white-space: pre-wrap'>{escape(tip)}</p>" if tip else None

    def _show_columns(self) -> None:
        """Columns come and go one by one: a reset would lose the cell that is being typed in."""
        wanted = {c.field: c for c in self.described if c.shown or c.field in self._kept}
        headings = _headings(self.columns)
        order, shown = list(wanted), [column.field for column in self.columns]
        staying = [field for field in order if field in shown]
        for at in reversed(range(len(shown))):
            if staying and shown[at] == staying[-1]:
                staying.pop()
            else:
                self.beginRemoveColumns(ROOT, at, at)
                del self.columns[at]
                self.endRemoveColumns()
        for at, column in enumerate(wanted.values()):
            if at < len(self.columns) and self.columns[at].field == column.field:
                self.columns[at] = column
            else:
                self.beginInsertColumns(ROOT, at, at)
                self.columns.insert(at, column)
                self.endInsertColumns()
        self.sorted_by = wanted.get(self.sorted_by.field) if self.sorted_by else None
        self.pinned = next((at for at, column in enumerate(self.columns) if column.pinned), None)
        self._texts = None
        if wanted and _headings(self.columns) != headings:  # Qt then lays out the whole table
            self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(wanted) - 1)

    def _rearrange(self, rows: Sequence[Row]) -> None:
        """Lay out `rows`. The current cell and an open editor follow their row."""
        self.layoutAboutToBeChanged.emit()
        held = self.persistentIndexList()
        ids = [self.row_at(index.row()).id for index in held]
        arrivals: set[str] = set()
        if self.phrase and rows is not self.rows:  # the filter spares them, so that they are seen
            arrivals = {row.id for row in rows} - {row.id for row in self.rows}
        self.rows = rows
        order = self._matching(arrivals) if self.phrase else range(len(rows))
        self._order, self._lines = self._sorted(order), None
        moved = [
            ROOT if (line := self.line_of(id)) is None else self.index(line, index.column())
            for id, index in zip(ids, held, strict=True)
        ]
        self.changePersistentIndexList(held, moved)
        self.layoutChanged.emit()

    def _sorted(self, order: Sequence[int]) -> Sequence[int]:
        if self.sorted_by is None:
            return order
        rows, read, key = self.rows, self.sorted_by.read, self.sorted_by.kind.sort_key
        return sorted(order, key=lambda at: key(read(rows[at])), reverse=self._descending)

    def _matching(self, spared: set[str]) -> Sequence[int]:
        """The rows whose text has every word of the phrase, or else the group that it names."""
        named = self.standings.stops_called(self.phrase) if self.tab.of_places else set()
        if self._texts is None:
            typed = (column for column in self.columns if column.kind.is_text and column.write)
            cells = [map(column.exact_text, self.rows) for column in typed]
            self._texts = [" ".join(texts).casefold() for texts in zip(*cells, strict=True)]
        found: Sequence[int] = () if named else range(len(self.rows))
        # "van 3" is not found in a row that has "van" and "3", even while that van is idle.
        for word in [self.phrase] if self._filters_by_plan else self.phrase.split():
            found = [at for at in found if word in self._texts[at]]
        if ids := named | spared:
            found = sorted({*found, *(at for at, row in enumerate(self.rows) if row.id in ids)})
        return found


def _distinct(columns: Iterable[Column]) -> Iterator[Column]:
    """A header that an earlier column has is numbered, so that pasting can tell them apart."""
    seen = Counter[str]()
    for column in columns:
        seen[key := column.header.casefold()] += 1
        yield column if seen[key] == 1 else replace(column, header=f"{column.header} ({seen[key]})")


def _offered(columns: Iterable[Column]) -> Iterator[Column]:
    """The columns of a rule that is not used at all are asked for together, and others by name."""
    columns = list(columns)
    sizes, used = Counter(c.rule for c in columns), {"", *(c.rule for c in columns if c.shown)}
    for column in columns:
        alone = column.write and (sizes[column.rule] == 1 or column.rule in used)
        yield replace(column, rule=column.header) if alone else column


def _headings(columns: Iterable[Column]) -> list[tuple[str, str]]:
    return [(column.header, column.blank) for column in columns]


def alignment(column: Column) -> Qt.AlignmentFlag:
    if column.kind.is_flag:
        return Qt.AlignmentFlag.AlignCenter
    return LEFT if column.kind.is_text else RIGHT
