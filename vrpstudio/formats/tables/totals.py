"""Rows of totals and subtotals, told by their labels or by their sums."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from vrpstudio.formats.headers.columns import GEOGRAPHIC, Roles
from vrpstudio.formats.text.cells import BLANKS, readings, without_unit
from vrpstudio.formats.text.numbers import NumberReader
from vrpstudio.formats.text.table import Row, Table
from vrpstudio.formats.text.vocabulary import phrase, vocabulary

HUGE = 1e100  # sums of these cannot overflow
ROUNDING = 2e-3  # a sum of rounded cells may differ from its total by this share


def without_totals(table: Table, roles: Roles) -> Table:
    """A business may be called Total, so a row with a place is kept unless it is the final sum."""
    rows = table.rows
    unplaced = _unplaced(table, roles)
    labelled = {at for at in unplaced if _has_label(rows[at], roles)}
    bare = [
        at for at in unplaced if at not in labelled and BLANKS.issuperset(_names(rows[at], roles))
    ]
    last = len(rows) - 1
    if rows and last not in labelled and _first_words(rows[last]) in vocabulary().total:
        axes = [roles.column[axis] for axis in roles.axes]
        sums = _Sums(table, axes or _amounts(roles), [*labelled, last], roles.axes == GEOGRAPHIC)
        if sums.of_all(last) or not _has_places(roles):
            labelled.add(last)
    found = labelled | _unlabelled(table, roles, bare, labelled)
    return table.passing_over([rows[at] for at in sorted(found)])


def _unplaced(table: Table, roles: Roles) -> list[int]:
    """The rows with no coordinates and no address, though a label or a count may stand there."""
    found: Sequence[int] = range(len(table.rows))
    for axis in roles.axes:
        cells = table.cells(roles.column[axis])
        found = [at for at in found if not cells[at][-1:].isdigit()]
        found = [at for at in found if not any(map(str.isdigit, cells[at]))]
    if "address" in roles.column:
        cells = table.cells(roles.column["address"])
        blank = {cell for cell in {cells[at] for at in found} if _is_no_address(cell)}
        found = [at for at in found if cells[at] in blank]
    return list(found)


def _is_no_address(cell: str) -> bool:
    return cell in BLANKS or cell.isdecimal() or (len(cell) < 25 and _is_label(cell))


def _is_label(cell: str) -> bool:
    return not any(map(str.isdigit, cell)) and phrase(cell) in vocabulary().total


def _first_words(row: Row) -> str:
    return phrase(next(filter(None, row.cells), ""))


def _has_label(row: Row, roles: Roles) -> bool:
    """ "Total", "Subtotal North" or "North total". Without places, it must lack an id or a name."""
    labels = vocabulary().total
    if not _has_places(roles):
        names = _names(row, roles)
        return sum(map(bool, names)) < min(2, len(names)) and _first_words(row) in labels
    texts = [text for cell in row.cells if (text := phrase(cell))]
    if not labels.isdisjoint(texts):
        return True
    words = texts[0].split() if texts else [""]
    unspaced = tuple(label for label in labels if not label.isascii())
    ends_so = words[-1] in labels and len(words[-1]) > len("sum")  # not "Dim Sum"
    return words[0] in labels or ends_so or words[-1].endswith(unspaced)


def _names(row: Row, roles: Roles) -> list[str]:
    """Its id, name and kind, as far as the table has those."""
    return [row.cells[at] for field, at in roles.column.items() if field in ("id", "name", "kind")]


def _has_places(roles: Roles) -> bool:
    return bool(roles.axes) or "address" in roles.column


def _amounts(roles: Roles) -> list[int]:
    return [roles.column[field] for field in (*roles.demands, *roles.pickups)]


def _is_figure(cell: str) -> bool:
    return bool(readings(without_unit(cell)[0]))


def _unlabelled(table: Table, roles: Roles, bare: Sequence[int], labelled: set[int]) -> set[int]:
    """The `bare` rows that add up the rows above, below or all round them.

    A further line of an order is bare too, and may be such a sum by chance. So if any is no sum,
    only a last row that adds up all the others is a total.
    """
    if not bare:
        return set()
    rows, last = table.rows, len(table.rows) - 1
    figures = [at for at, cell in enumerate(rows[bare[-1]].cells) if _is_figure(cell)]
    columns, marks = _amounts(roles) or figures, sorted({*bare, *labelled})
    sums, found, longest = _Sums(table, columns, marks), set(), 0
    bounds = list(pairwise([-1, *marks, len(rows)]))
    for (above, at), (_, below) in pairwise(bounds):
        for run in (range(above + 1, at), range(at + 1, below), range(len(rows))):
            if at not in labelled and sums.of(at, run) and _shares_its_text(table, at, run):
                found.add(at)
                longest = max(longest, sums.count(run))
    if len(found) == len(bare) and longest > 1:
        return found
    whole = bare[-1] == last and _shares_its_text(table, last, range(last))
    return {last} if whole and _Sums(table, columns, [*labelled, last]).of_all(last) else set()


def _shares_its_text(table: Table, at: int, run: range) -> bool:
    """Whether any text in the row is that of its whole group, as a district's name would be."""
    texts = [
        (c, cell) for c, cell in enumerate(table.rows[at].cells) if any(map(str.isalpha, cell))
    ]
    named = [(column, cell) for column, cell in texts if not _is_figure(cell)]
    return all(table.rows[other].cells[column] == cell for column, cell in named for other in run)


class _Sums:
    """Running sums of some columns, leaving out the rows that may themselves be sums."""

    def __init__(
        self, table: Table, columns: Sequence[int], left_out: Sequence[int], small: bool = False
    ) -> None:
        quiet = replace(table, source=table.source.afresh())
        numbers = NumberReader(quiet, tuple(columns), faults=[])
        read = [numbers.read(at, "total", small=small) for at in columns]
        self.values = np.array(read, dtype=float).reshape(len(columns), len(table.rows)).T
        counted = np.ones(len(table.rows), dtype=bool)
        counted[list(left_out)] = False
        parts = (
            np.column_stack([np.nan_to_num(self.values).clip(-HUGE, HUGE), counted])
            * counted[:, None]
        )
        self.running = np.vstack([np.zeros(len(columns) + 1), parts.cumsum(axis=0)])

    def count(self, run: range) -> int:
        return int(self.running[run.stop, -1] - self.running[run.start, -1])

    def of(self, at: int, run: range) -> bool:
        """Whether the row has a figure, and each that it has is the sum of the `run` of rows."""
        sums = self.running[run.stop, :-1] - self.running[run.start, :-1]
        given = [(a, b) for a, b in zip(self.values[at], sums, strict=True) if not math.isnan(a)]
        return any(a for a, _ in given) and all(math.isclose(*p, rel_tol=ROUNDING) for p in given)

    def of_all(self, at: int) -> bool:
        run = range(len(self.values))
        return self.count(run) > 1 and self.of(at, run)
