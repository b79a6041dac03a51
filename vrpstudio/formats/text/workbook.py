"""A file's content: a workbook's sheets as cells, or else its text."""

import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from pathlib import Path
from typing import Any

from vrpstudio.formats.limits import MOST_CELLS
from vrpstudio.formats.text.cells import ExactNumber, quoted
from vrpstudio.formats.text.extents import SMALLER, check_legacy, checked_parts, kml_within
from vrpstudio.formats.text.geojson_points import is_json, sheet_of_json
from vrpstudio.formats.text.markup import Range, doubts_in_archive, doubts_in_legacy, ods_merges
from vrpstudio.formats.text.placemarks import has_placemarks, placemarks_sheet
from vrpstudio.formats.text.source import Source, decode, read_bytes
from vrpstudio.formats.text.table import Recognise, Row, Sheet, check_lengths, read_sheet, row_list
from vrpstudio.formats.text.vocabulary import phrase

ZIP, LEGACY = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
EXCEL_EPOCH = datetime(1899, 12, 31)
EPOCH_1904 = datetime(1904, 1, 1)  # of workbooks in the date system of early Macs
LAST_DAY_OF_TIMES = datetime(1900, 2, 28)  # earlier "dates" are times of 24:00 and more


class Workbook:
    def __init__(self, name: str, data: bytes, most_rows: int | None = None) -> None:
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

        self.source = Source(name, "")
        merges = self._examine(data, most_rows)
        with self._refusing_damage():
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [s for s in self._book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
        self.names = [sheet.name for sheet in sheets]
        self.visible = [s.name for s in sheets if s.visible == SheetVisibleEnum.Visible]
        self._merges = dict(zip(self._book.sheet_names, merges, strict=False))
        self._sheets: dict[str, Sheet] = {}

    def _examine(self, data: bytes, most_rows: int | None) -> list[list[Range]]:
        """Refuse or doubt it before it is read. Gives the merges that the reader will not."""
        if data.startswith(ZIP):
            parts = checked_parts(self.source, data, most_rows)
            doubts, merges = (
                doubts_in_archive(parts),
                ods_merges(parts.get("content.xml", b"")),
            )
        else:
            check_legacy(self.source, data)
            doubts, merges = doubts_in_legacy(data), []
        for text in doubts:
            self.source.doubt(text)
        return merges

    def find(self, name: str) -> str | None:
        """The sheet that a user means, however they spell its case and accents."""
        alike = (known for known in self.names if phrase(known) == phrase(name) != "")
        return name if name in self.names else next(alike, None)

    def sheet(self, name: str) -> Sheet:
        if (found := self.find(name)) is None:
            names = ", ".join(map(quoted, self.names))
            raise self.source.error(f"there is no sheet {quoted(name)}: choose from {names}")
        if found not in self._sheets:
            self._sheets[found] = self._read(found)
        return replace(self._sheets[found], source=self._sheets[found].source.afresh())

    def _read(self, name: str) -> Sheet:
        from python_calamine import MergedCellsNotSupported

        source = Source(self.source.name + f", sheet {quoted(name)}" * (len(self.names) > 1), "")
        with self._refusing_damage():
            try:
                sheet = self._book.get_sheet_by_name(name, load_merged_cells=True)
                merged = sheet.merged_cell_ranges
            except MergedCellsNotSupported:  # in ODS
                sheet = self._book.get_sheet_by_name(name, load_merged_cells=False)
                merged = self._merges.get(name, [])
        self.source.check_size(sheet.height * sheet.width, MOST_CELLS, "cells", SMALLER)
        with self._refusing_damage():
            values, (top, left) = sheet.to_python(), sheet.start or (0, 0)
        heights = (min(abs(last - first) + 1, sheet.height) for (first, _), (last, _) in merged)
        self.source.check_size(sum(heights), MOST_CELLS, "merged cells", "unmerge them")
        _spread(source, values, merged, top, left)
        rows = (Row(number, list(map(_text, row))) for number, row in enumerate(values, top + 1))
        filled = [row for row in rows if any(row.cells)]
        check_lengths(self.source, filled)
        return Sheet(source, filled, "\t")

    @contextmanager
    def _refusing_damage(self) -> Iterator[None]:
        from python_calamine import PasswordError

        try:
            yield
        except (KeyboardInterrupt, SystemExit):
            raise
        except BaseException as error:  # a panic in the Rust reader is no Exception
            if isinstance(error, PasswordError):
                text = "the workbook has a password: save a copy without one"
            else:
                text = "it is damaged, or is no workbook: save it again as XLSX or CSV"
            raise self.source.error(text) from None


def _spread(
    source: Source, values: list[list[Any]], merged: Sequence[Range], top: int, left: int
) -> None:
    """A label or a time that is merged down several rows belongs to each of them.

    A number may be their sum, so it stays in the first.
    """
    numbers = set()
    for (first, column), (last, _) in merged:
        if 0 <= first - top < len(values) and 0 <= (at := column - left) < len(values[0]):
            head, *rest = values[first - top : max(first, last) - top + 1]
            if type(head[at]) in (int, float):
                numbers |= {first + 1} if rest else set()
            else:
                for row in rest:
                    row[at] = head[at]
    if numbers:
        rows = row_list([Row(number, []) for number in sorted(numbers)])
        source.doubt(f"A number merged down several rows was read for the first only: {rows}.")


def _text(value: Any) -> str:
    if isinstance(value, str):
        return value.replace("\u00a0", " ").strip()
    if isinstance(value, float):
        if value.is_integer():
            return str(int(value))
        text = f"{value:.15g}"  # as many digits as a spreadsheet shows
        return ExactNumber(text) if text[-4:-3] == "." else text
    if isinstance(value, time):
        return _clock(datetime.combine(EXCEL_EPOCH, value) - EXCEL_EPOCH)
    if isinstance(value, timedelta):
        return _clock(value)
    if isinstance(value, date):
        moment = value if isinstance(value, datetime) else datetime.combine(value, time())
        if moment <= LAST_DAY_OF_TIMES:
            return _clock(moment - EXCEL_EPOCH)
        if timedelta() <= moment - EPOCH_1904 <= LAST_DAY_OF_TIMES - EXCEL_EPOCH:
            return _clock(moment - EPOCH_1904)
        midnight = datetime.combine(moment, time())
        return str(moment.date()) + f" {_clock(moment - midnight)}" * (moment != midnight)
    return str(value)


def _clock(elapsed: timedelta) -> str:
    minutes, seconds = divmod(abs(round(elapsed.total_seconds())), 60)
    sign = "-" * (elapsed < timedelta())
    return f"{sign}{minutes // 60:02}:{minutes % 60:02}" + f":{seconds:02}" * bool(seconds)


Content = Source | Workbook


def load(path: Path, most_rows: int | None = None) -> Content:
    """`most_rows` lets a workbook of one sheet be refused before it is read."""
    data = read_bytes(path)
    archive = Source(path.name, "")
    if data.startswith(ZIP) and (kml := kml_within(archive, data)) is not None:
        source = decode(path.name, kml)
        return replace(source, warnings=source.warnings + archive.warnings)
    if data.startswith((ZIP, LEGACY)):
        return Workbook(path.name, data, most_rows)
    return decode(path.name, data)


def sheet_of_text(source: Source, recognise: Recognise) -> Sheet:
    if has_placemarks(source):
        return placemarks_sheet(source)
    if source.text[:1000].lstrip().lower().startswith(("<?xml", "<!doctype", "<html", "<table")):
        raise source.error("it is XML or a web page: open it in a spreadsheet, and save it as XLSX")
    return sheet_of_json(source, recognise) if is_json(source) else read_sheet(source, recognise)
