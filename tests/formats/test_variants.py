"""However a table is saved or typed, it gives the clean file's result or names the cause."""

import csv
import io
import re

import pytest

from tests.formats.workbooks import xlsx
from vrpstudio.formats import ReadOptions, read_problem
from vrpstudio.model import InputError

STOPS = "id,lat,lon\nA,50.1,8.1\nB,50.2,8.2\nC,50.3,8.3\n"
STREETS = "from,to,length\nA,B,1\nB,C,2\n"
# Each table: the file that it accompanies, its option, and its rows.
TABLES = {
    "stops": (None, None, """id,name,kind,lat,lon,Weight (kg),opens,closes
        D,Dépôt Nord,depot,50.1109,8.6821,0,06:00,18:00
        007,Bäckerei Süd,stop,50.1234,-8.7012,1200.5,08:30,12:00
        B2,Café,stop,50.0987,8.6555,2500,13:00,17:30"""),
    "depots": (STOPS, "depots", """id,name,lat,lon,opens,closes
        N,Dépôt Nord,50.1109,8.6821,06:00,18:00
        S,Lager Süd,50.0109,-8.5821,07:30,16:00"""),
    "join": (STOPS, "join", """id,name,weight,closes
        A,Café,1200.5,12:00
        B,Tür,2500,13:30
        C,Inn,30,09:15"""),
    "junctions": (STREETS, "join", """id,x,y
        A,1200.5,10.25
        B,30,-5.5
        C,2500,15"""),
}  # fmt: skip
NUMBER, CLOCK = r"-?[1-9]\d*(?:\.\d+)?", r"\d\d:\d\d"


def text(rows, separator=",", encoding="utf-8", **dialect):
    lines = io.StringIO()
    csv.writer(lines, delimiter=separator, **dialect).writerows(rows)
    return lines.getvalue().encode(encoding)


def respelt(pattern, spell):
    return lambda rows: [[spell(c) if re.fullmatch(pattern, c) else c for c in r] for r in rows]


def twelve_hours(cell):
    hour = int(cell[:2])
    return f"{hour % 12 or 12}{cell[2:]} {'AP'[hour >= 12]}M"


def with_total(rows):
    def total(cells):
        return f"{sum(map(float, cells)):g}" if re.fullmatch(NUMBER, cells[-1]) else ""

    return [*rows, ["Total", *map(total, list(zip(*rows[1:], strict=True))[1:])]]


TYPED = {
    "clean": lambda rows: rows,
    "capitals": lambda rows: [[header.upper() for header in rows[0]], *rows[1:]],
    "padded": respelt(".*", " {}\u00a0".format),
    "title": lambda rows: [["Monday's list"], [], *rows],
    "blank rows": lambda rows: [line for row in rows for line in (row, [""] * len(row))],
    "indented": lambda rows: [["", *row] for row in rows],
    "reversed columns": lambda rows: [row[::-1] for row in rows],
    "underlined": lambda rows: [rows[0], ["---"] * len(rows[0]), *rows[1:]],
    "repeated header": lambda rows: [*rows[:2], rows[0], *rows[2:]],
    "total": with_total,
    "decimal commas": respelt(NUMBER, lambda cell: cell.replace(".", ",")),
    "thousands": respelt(NUMBER, lambda cell: f"{float(cell):,}"),
    "exponents": respelt(NUMBER, lambda cell: f"{float(cell):.6E}"),
    "twelve hours": respelt(CLOCK, twelve_hours),
    "seconds": respelt(CLOCK, "{}:00".format),
    "date-times": respelt(CLOCK, "21/03/2025 {}".format),
    "parts of a day": respelt(CLOCK, lambda c: f"{(int(c[:2]) + int(c[3:]) / 60) / 24:.9f}"),
}
SAVED = {
    "csv": text,
    "windows": lambda rows: text(rows, ";", "cp1252"),
    "unicode text": lambda rows: text(rows, "\t", "utf-16"),
    "quoted": lambda rows: text(rows, "|", "utf-8-sig", quoting=csv.QUOTE_ALL, lineterminator="\r"),
    "xlsx": lambda rows: xlsx(Sheet=rows),
    "xlsx of numbers": lambda rows: xlsx(Sheet=respelt(NUMBER, float)(rows)),
}


def rows_of(kind):
    return [line.strip().split(",") for line in TABLES[kind][2].splitlines()]


def outcome(folder, kind, data):
    main, option, _ = TABLES[kind]
    (path := folder / "table").write_bytes(data)
    if main is None:
        problem = read_problem(path)
    else:
        (folder / "main").write_text(main)
        problem = read_problem(folder / "main", ReadOptions(**{option: path}))
    return problem.stops, problem.depots, getattr(problem.travel, "junctions", None)


@pytest.mark.parametrize("typed", TYPED)
@pytest.mark.parametrize("kind", TABLES)
def test_an_ordinary_variant_gives_the_clean_result(tmp_path, kind, typed):
    clean = outcome(tmp_path, kind, text(rows_of(kind)))
    for saved, save in SAVED.items():
        assert outcome(tmp_path, kind, save(TYPED[typed](rows_of(kind)))) == clean, saved


@pytest.mark.parametrize("cell", ["n/a", "#DIV/0!", "NaN", "(5.5)", "5.5-", "about 5", "5,5,5"])
@pytest.mark.parametrize("kind", TABLES)
def test_a_spoilt_number_is_quoted_with_its_row(tmp_path, kind, cell):
    rows = rows_of(kind)
    rows[2][next(at for at, c in enumerate(rows[2]) if re.fullmatch(NUMBER, c))] = cell
    for save in SAVED.values():
        with pytest.raises(InputError, match=rf"^table, row 3, .*'{re.escape(cell)}'"):
            outcome(tmp_path, kind, save(rows))
