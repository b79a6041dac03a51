"""Counts that show a file to be too large, at a small part of the cost of parsing it."""

import io
import os
import zlib
from collections.abc import Iterator
from typing import IO
from zipfile import BadZipFile

import numpy as np
from numpy.typing import NDArray

from vrpstudio.formats.limits import MOST_JSON_VALUES, MOST_VALUES

PIECE = 100_000  # letters or bytes that are worked on at once: few enough to stay in the cache
ZIP_FAULTS = BadZipFile, zlib.error, EOFError, ValueError, RuntimeError, OverflowError, OSError
_ZIP_ENTRY = b"PK\x01\x02"


def past(limit: int, noun: str, remedy: str = "split it") -> str:
    return f"it has more than the limit of {limit:,} {noun}: {remedy}"


def count(text: str | bytes, marks: str) -> int:
    """Of all those ASCII marks together, several times faster than `str.count`."""
    held = [ord(m) for m in marks if (m in text if isinstance(text, str) else ord(m) in text)]
    runs = _codes(text) if held else ()
    return sum(int(np.count_nonzero(codes == code)) for codes in runs for code in held)


def count_lines(text: str | bytes) -> int:
    return max(count(text, "\n"), count(text, "\r"))


def _codes(text: str | bytes, overlap: int = 0) -> Iterator[NDArray[np.uint8]]:
    for start in range(0, len(text), PIECE):
        piece = text[start : start + PIECE + overlap]
        data = piece.encode(errors="replace") if isinstance(piece, str) else piece
        yield np.frombuffer(data, np.uint8)


def pieces(text: str) -> Iterator[str]:
    """Runs of whole lines, so that a large file is never split up all at once.

    One that is longer than `PIECE` and a line break is a single line.
    """
    start = 0
    while start < len(text):
        end = 1 + max(text.rfind(mark, start, start + PIECE) for mark in "\r\n")
        end = end or _end_of_line(text, start)
        end += text[end - 1 : end + 1] == "\r\n"
        yield text[start:end]
        start = end


def _end_of_line(text: str, start: int) -> int:
    for at in range(start, len(text), PIECE):
        if ends := [end for mark in "\r\n" if (end := text.find(mark, at, at + PIECE) + 1)]:
            return min(ends)
    return len(text)


def lines_of(text: str) -> Iterator[str]:
    """With their endings, as the `csv` module wants them."""
    for piece in pieces(text):
        yield from io.StringIO(piece, newline="") if len(piece) <= PIECE + 1 else (piece,)


def has_more_rows(text: str, separators: str, most: int) -> bool:
    """Blank rows do not count, nor do the further lines of a quoted cell."""
    if len(text) < most or count_lines(text) < most:
        return False
    rows, in_quotes, blank = 0, False, separators + '" \u00a0\t\r\n'
    for piece in pieces(text):
        for line in piece.replace("\r", "\n").split("\n"):
            rows += not in_quotes and bool(line.lstrip(blank))
            in_quotes ^= '"' in line and line.count('"') % 2 == 1
        if rows > most:
            return True
    return False


def has_too_many_values(text: str, separator: str) -> bool:
    """Where the separator is a space, any run of white space is one."""
    if len(text) <= MOST_VALUES:
        return False
    if not separator.isascii():
        return text.count(separator) > MOST_VALUES
    if separator != " ":
        return count(text, separator) > MOST_VALUES
    inked = (codes > ord(" ") for codes in _codes(text, overlap=1))
    return sum(int(np.count_nonzero(each[1:] > each[:-1])) for each in inked) > MOST_VALUES


def is_too_much_json(data: str | bytes) -> bool:
    """Each value follows a comma or an opening bracket."""
    return len(data) > MOST_JSON_VALUES and count(data, ",[{") > MOST_JSON_VALUES


def has_more_parts(archive: IO[bytes], most: int) -> bool:
    """By the list at a ZIP archive's end, which `zipfile` would take minutes over if huge."""
    archive.seek(max(0, archive.seek(0, os.SEEK_END) - 1000 * most))
    return archive.read().count(_ZIP_ENTRY) > most
