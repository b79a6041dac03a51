"""A file's content, as text or as a workbook."""

from pathlib import Path

from vrpstudio.formats.text.geojson_points import is_json, points_sheet
from vrpstudio.formats.text.source import Source, decode, read_bytes
from vrpstudio.formats.text.table import Recognise, Sheet, read_sheet
from vrpstudio.formats.text.workbook import Workbook, is_workbook

Content = Source | Workbook


def load(path: Path, most_rows: int | None = None) -> Content:
    """`most_rows` lets a workbook of one sheet be refused before it is read."""
    data = read_bytes(path)
    return Workbook(path.name, data, most_rows) if is_workbook(data) else decode(path.name, data)


def sheet_of_text(source: Source, recognise: Recognise) -> Sheet:
    if source.text[:1000].lstrip().lower().startswith(("<?xml", "<!doctype", "<html", "<table")):
        raise source.error("it is XML or a web page: open it in a spreadsheet, and save it as XLSX")
    return points_sheet(source) if is_json(source) else read_sheet(source, recognise)
