"""A study's table as CSV, Markdown or LaTeX. Its cells arrive as they are shown: "1,234.50 s"."""

import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from vrpstudio.formats.atomic import write_whole
from vrpstudio.formats.text.cells import as_text
from vrpstudio.formats.text.table import csv_bytes
from vrpstudio.model import InputError
from vrpstudio.model.words import listed

ENDINGS = (".csv", ".md", ".tex")
BLANKS = ("", "–")
Table = Sequence[Sequence[str]]
"""The headers, then the rows."""

_DIGITS = r"(?:[1-9]\d{0,2}(?:,\d{3})+|[1-9]\d*|0)"
_FIGURE = re.compile(
    rf"(?P<number>[-+−]?{_DIGITS}(?:\.\d+)?(?:e[-+]?\d+)?)"
    rf"(?: ?(?P<unit>%|s)| of (?P<total>{_DIGITS}))?(?P<star>\*)?"
)
_PLAIN = str.maketrans("−", "-", ",")
_MARKDOWN = re.compile(r"[\\`*_\[\]<>|&~$]")
_MARKDOWN_BLOCK = re.compile(r"^(\d+(?=[.)](?: |$))|(?=[-+#=]))")
_LATEX = str.maketrans(
    {mark: f"\\{mark}" for mark in "&%$#_{}"}
    | {mark: f"{{{mark}}}" for mark in "[]*"}  # which the \\ that ends the row above would take
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "–": "--", "−": "$-$"}
)


def write_table(
    path: Path, headers: Sequence[str], rows: Iterable[Sequence[str]], notes: Sequence[str] = ()
) -> None:
    """In the format that the name's ending asks for. A CSV has no notes. Raises InputError."""
    ending, table = path.suffix.lower(), [headers, *rows]
    if ending not in ENDINGS:
        raise InputError(
            f"A table cannot be written as {path.name}: end its name in {listed(ENDINGS, 'or')}."
        )
    if ending == ".csv":
        data = csv_bytes(for_spreadsheet(table))
    else:
        lines = (_markdown if ending == ".md" else _latex)(table, list(filter(None, notes)))
        data = "".join(f"{line}\n" for line in lines).encode(errors="replace")
    write_whole(path, data)


def for_spreadsheet(table: Table) -> list[tuple[str, ...]]:
    """With bare numbers. A unit moves to the header, and "of 5" or a star to a further column."""
    columns = list[Sequence[str]]()
    for (header, *cells), numeric in zip(zip(*table, strict=True), _numeric(table), strict=True):
        if numeric:
            columns += _bare_columns(as_text(header), cells)
        else:
            columns.append([as_text("" if text in BLANKS else text) for text in (header, *cells)])
    return list(zip(*columns, strict=True))


def _numeric(table: Table) -> list[bool]:
    """Which columns hold only figures, in one unit. The first holds names, however they look."""

    def is_numeric(cells: Sequence[str]) -> bool:
        figures = [_FIGURE.fullmatch(cell) for cell in cells if cell not in BLANKS]
        return all(figures) and len({figure["unit"] for figure in figures if figure}) <= 1

    return [at > 0 and is_numeric(column[1:]) for at, column in enumerate(zip(*table, strict=True))]


def _bare_columns(header: str, cells: Sequence[str]) -> Iterator[list[str]]:
    figures = [_FIGURE.fullmatch(cell) for cell in cells]

    def parts(name: str) -> list[str]:
        return [(f[name] or "").translate(_PLAIN).removeprefix("+") if f else "" for f in figures]

    numbers, unit = parts("number"), max(parts("unit"), default="")
    yield [f"{header} ({unit})" if unit else header, *numbers]
    if any(totals := parts("total")):
        yield [f"{header} (out of)", *(t or n for t, n in zip(totals, numbers, strict=True))]
    if any(stars := parts("star")):
        marks = (n and ("yes" if star else "no") for star, n in zip(stars, numbers, strict=True))
        yield [f"{header} (cut short)", *marks]


def _markdown(table: Table, notes: Sequence[str]) -> Iterator[str]:
    def escaped(text: str) -> str:
        return _MARKDOWN.sub(r"\\\g<0>", _one_line(text))

    numeric = _numeric(table)
    headers, *rows = _aligned([list(map(escaped, row)) for row in table], numeric)
    rule = ["-" * (len(h) - 1) + (":" if n else "-") for h, n in zip(headers, numeric, strict=True)]
    yield from (f"| {' | '.join(row)} |" for row in (headers, rule, *rows))
    for note in notes:
        yield from ("", _MARKDOWN_BLOCK.sub(r"\1\\", escaped(note)))


def _latex(table: Table, notes: Sequence[str]) -> Iterator[str]:
    def escaped(text: str, numeric: bool = False) -> str:
        text = re.sub(r"^-", "−", text) if numeric else text
        pieces = re.split(r"(?<=-)(?=-)", _one_line(text))  # two hyphens would join into a dash
        return "{}".join(piece.translate(_LATEX) for piece in pieces)

    numeric = _numeric(table)
    cells = _aligned([list(map(escaped, row, numeric)) for row in table], numeric)
    headers, *rows = (" & ".join(row) + r" \\" for row in cells)
    yield rf"\begin{{tabular}}{{{''.join('r' if each else 'l' for each in numeric)}}}"
    yield from (r"\hline", headers, r"\hline", *rows, r"\hline", r"\end{tabular}")
    for note in notes:
        yield from ("", escaped(note))


def _aligned(table: Table, numeric: Sequence[bool]) -> list[list[str]]:
    """Padded, so that the source reads as a table too."""
    widths = [max(3, *map(len, column)) for column in zip(*table, strict=True)]
    return [
        [
            cell.rjust(width) if right else cell.ljust(width)
            for cell, width, right in zip(row, widths, numeric, strict=True)
        ]
        for row in table
    ]


def _one_line(text: str) -> str:
    return re.sub(r"[\s\x00-\x1f\x7f]+", " ", text).strip()
