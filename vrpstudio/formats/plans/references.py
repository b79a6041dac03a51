"""The best known values that a study's gaps are measured from: a table of them, or a plan."""

import re
from collections.abc import Sequence
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from vrpstudio.formats.layouts import is_solution
from vrpstudio.formats.plans.reading import read_plan
from vrpstudio.formats.text.geojson_points import is_json
from vrpstudio.formats.text.numbers import NumberReader
from vrpstudio.formats.text.source import read_source
from vrpstudio.formats.text.table import read_table, row_list
from vrpstudio.model import InputError, Problem, evaluate

NAME_HEADERS = ("file", "instance", "name", "problem")
VALUE_HEADERS = ("reference", "best", "best known", "bks", "optimum", "value", "cost", "profit")
SET_HEADER, OPTIONS_HEADER = "set", "bench options"
_ROUTES_HEADER = re.compile(r"\W*(day\W+day_name\W+)?route\W+vehicle\W")
_COST_ALONE = re.compile(r"\s*Cost:?\s+(\d{1,15}(?:\.\d*)?)\s*")


class Reference(NamedTuple):
    value: float
    set: str
    options: str
    """As they would be typed for this file alone."""
    where: str
    """The file, row and column of those."""


class ReferenceTable:
    """A row for each problem, which names its file, with or without folders and extension."""

    def __init__(self, path: Path) -> None:
        table = self._table = read_table(read_source(path), _recognise)
        headers = [_plain(header) for header in table.headers]
        self._names = [headers.index(header) for header in NAME_HEADERS if header in headers]
        values = [headers.index(header) for header in VALUE_HEADERS if header in headers]
        if not (self._names and values):
            raise table.source.error(
                "a table of reference values needs a column 'instance' and a column 'best': "
                "add or rename them"
            )
        self._values = NumberReader(table, (values[0],)).read(values[0], "the reference")
        self._headers, self.warnings = headers, table.source.warnings

    def row_for(self, file: Path) -> Reference:
        """Raises InputError unless the rows that name the file agree on one."""
        endings = [part.casefold() for part in file.absolute().parts]
        stem = PurePosixPath(endings[-1]).stem  # a quick test, which few rows pass
        for column in self._names:
            found = [
                (row, value)
                for row, value in zip(self._table.rows, self._values, strict=True)
                if value is not None
                and stem in row.cells[column].casefold()
                and _names(row.cells[column], endings)
            ]
            if len({value for _, value in found}) > 1:
                text = f"{file.name} has more than one value: keep one"
                raise self._table.source.error(text, row_list([row for row, _ in found]))
            if found:
                row, value = found[0]
                cells = dict(zip(self._headers, map(str.strip, row.cells), strict=False))
                where = f"{self._table.source.name}, {row_list([row])}, column '{OPTIONS_HEADER}'"
                set, options = (cells.get(header, "") for header in (SET_HEADER, OPTIONS_HEADER))
                return Reference(value, set, options, where)
        raise self._table.source.error(f"no row gives a value for {file.name}: add one")


def plan_value(path: Path, problem: Problem) -> float:
    """Recomputed, so that it is under the same rounding and rules as the plans it judges."""
    if stated := _COST_ALONE.fullmatch(read_source(path).text):
        return float(stated[1])
    plan = evaluate(problem, read_plan(path, problem))
    if not plan.feasible:
        raise InputError(
            f"{path.name} leaves out stops or breaks a rule of this problem, so it is no "
            "reference: choose a plan made for the same rules."
        )
    return plan.value


def reference_in(path: Path, problem: Problem, file: Path) -> float:
    """From a plan or a table, whichever `path` holds. `file` is the problem's."""
    source = read_source(path)
    if is_solution(source) or is_json(source) or _ROUTES_HEADER.match(source.text):
        return plan_value(path, problem)
    return ReferenceTable(path).row_for(file).value


def _recognise(cells: Sequence[str]) -> int:
    return sum(_plain(cell) in NAME_HEADERS + VALUE_HEADERS for cell in cells)


def _plain(header: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", header.casefold()))


def _names(cell: str, path: list[str]) -> bool:
    parts = list(PurePosixPath(cell.casefold().replace("\\", "/")).parts)
    bare = [*path[:-1], PurePosixPath(path[-1]).stem]
    return bool(parts) and parts in (path[-len(parts) :], bare[-len(parts) :])
