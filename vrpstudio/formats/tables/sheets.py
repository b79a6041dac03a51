"""Which sheet of a workbook holds the stops, and which hold their companions."""

from collections.abc import Sequence

from vrpstudio.formats.headers.claims import Fit, claim_of, fields_under, header_terms
from vrpstudio.formats.text.table import HEAD_ROWS, Recognise, Sheet
from vrpstudio.formats.text.vocabulary import vocabulary
from vrpstudio.formats.text.workbook import Workbook

# "Distance matrix" and "Time matrix" share a word, and so do "Vehicle depots" and "Depots".
KINDS = ("durations", "distances", "depots", "fleet")


def filled_sheets(book: Workbook) -> list[str]:
    """Hidden sheets count only when nothing else is there."""
    for names in (book.visible, book.names):
        if filled := [name for name in names if book.sheet(name).rows]:
            return filled
    raise book.source.error("every sheet is empty: choose a workbook that has rows in it")


def kind_of(book: Workbook, name: str) -> str:
    """ "stops", "join", one of `KINDS`, or nothing."""
    known, sheet, terms = vocabulary(), book.sheet(name), set(header_terms(name))
    header = _header(sheet, lambda cells: len(_fields(cells)) + len(fields_under(cells, "fleet")))
    fields, fleet = _fields(header), fields_under(header, "fleet")
    placed = fields >= {"lat", "lon"} or fields >= {"x", "y"}
    named = [kind for kind in KINDS if terms & known.tables["sheets"][kind].keys()]
    named += ["depots"] * bool(terms & known.depot)
    for kind in named:
        if kind == "depots" and "demand" not in fields and fields & {"id", "name", "x", "lat"}:
            return kind
        if kind == "fleet" and fleet and not placed:
            return kind
        if kind in ("distances", "durations") and not placed and _is_matrix(sheet):
            return kind
    if placed:
        return "stops"
    if "capacity" in fleet and any(known.vehicle & set(header_terms(cell)) for cell in header):
        return "fleet"
    return "join" if "demand" in fields and fields & {"id", "name"} else ""


def best_sheet(book: Workbook, kind: str, recognise: Recognise) -> str:
    """The first sheet of that kind, or else the one with the best header."""
    names = filled_sheets(book)
    if len(names) == 1:
        return names[0]
    kinds = {name: kind_of(book, name) for name in names}
    if kind in kinds.values():
        return next(name for name in names if kinds[name] == kind)
    others = [name for name in names if kinds[name] not in KINDS] or names
    return max(others, key=lambda name: recognise(_header(book.sheet(name), recognise)))


def _header(sheet: Sheet, merit: Recognise) -> Sequence[str]:
    return max((row.cells for row in sheet.rows[:HEAD_ROWS]), key=merit, default=())


def _fields(cells: Sequence[str]) -> set[str]:
    claims = filter(None, map(claim_of, cells))
    return {c.field for c in claims if c.fit != Fit.LOOSE or c.field in ("lat", "lon", "demand")}


def _is_matrix(sheet: Sheet) -> bool:
    """A list of legs, or about as wide as it is long."""
    width = len(sheet.rows[0].cells)
    listed = any({"from", "to"} <= fields_under(r.cells, "legs").keys() for r in sheet.rows[:3])
    return listed or -1 <= len(sheet.rows) - width <= 2
