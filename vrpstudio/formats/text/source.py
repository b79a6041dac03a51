"""A file as text, whatever its encoding."""

import codecs
import os
import select
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import IO

from vrpstudio.formats.limits import MOST_BYTES, MOST_LINES
from vrpstudio.formats.text.code_pages import guess_code_page
from vrpstudio.formats.text.sizes import PIECE, count_lines, past
from vrpstudio.model import InputError

# UTF-32 comes first, because its little-endian mark begins with UTF-16's.
BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
SIGNATURES = {
    b"PK\x03\x04": "a workbook or a zip archive",
    b"\xd0\xcf\x11\xe0": "an Excel 97 workbook",
    b"\x1f\x8b": "a compressed archive",
    b"%PDF": "a PDF document",
}
PIPE_SECONDS = 1.0  # for a program to open the other end
_CONTROLS = [chr(code) for code in (*range(9), *range(14, 26))]


class FileError(InputError):
    """Its message already names the file at fault."""


class Doubt(str):
    """A warning that deserves a look before any work is built on it."""


@dataclass(frozen=True)
class Source:
    """A file's text, and what the readers have had to assume about it so far."""

    name: str
    text: str = field(repr=False)
    warnings: list[str] = field(default_factory=list)
    place_rows: dict[str, str] = field(default_factory=dict, repr=False)
    """Where each place was given, by its id: "row 5", or "row 2 of depots.csv"."""

    def error(self, text: str, where: str = "") -> FileError:
        return FileError(f"{self.name}, {where}: {text}." if where else f"{self.name}: {text}.")

    def named(self, error: InputError) -> FileError:
        """The error as this file's, unless it is another's."""
        return error if isinstance(error, FileError) else FileError(f"{self.name}: {error}")

    def doubt(self, text: str) -> None:
        self.warnings.append(Doubt(text))

    def afresh(self) -> "Source":
        """A copy for one more reading, whose warnings will not reach this one."""
        return replace(self, warnings=[*self.warnings], place_rows={})


def read_source(path: Path) -> Source:
    return decode(path.name, read_bytes(path))


def decode(name: str, data: bytes) -> Source:
    for signature, kind in SIGNATURES.items():
        if data.startswith(signature):
            raise InputError(f"{name} is {kind}, which cannot be read: save the table as CSV.")
    if len(data) > MOST_LINES and count_lines(data) > MOST_LINES:
        raise InputError(f"{name}: {past(MOST_LINES, 'lines')}.")
    text, guess = _decode(data, name)
    text = text.lstrip("\ufeff").rstrip("\x1a")  # DOS programs end a file with Ctrl-Z
    if _is_binary(text) and not data.startswith(codecs.BOM_UTF8):
        raise _not_text(name)
    if not text or text.isspace():
        raise InputError(f"{name} is empty: choose a file that has rows in it.")
    source = Source(name, text)
    if guess:
        source.warnings.append(
            f"{name} is not UTF-8, so its encoding was guessed ({guess}). "
            "If names look wrong, save it as CSV UTF-8."
        )
    return source


def read_bytes(path: Path) -> bytes:
    too_large = InputError(
        f"{path.name} is larger than the limit of {MOST_BYTES // 1000**2} MB: split it."
    )
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder: choose a file in it.")
        if path.stat().st_size > MOST_BYTES:
            raise too_large
        with _opened(path) as file:
            data = file.read(MOST_BYTES + 1)  # a pipe does not say how long it is
    except FileNotFoundError:
        raise InputError(f"{path} does not exist: check the name and the folder.") from None
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror or error}.") from None
    if len(data) > MOST_BYTES:
        raise too_large
    return data


def _opened(path: Path) -> IO[bytes]:
    """A pipe that no program writes to reads as empty, where `open` would wait for ever."""
    if not path.is_fifo() or os.name == "nt":
        return path.open("rb")
    pipe = os.open(path, os.O_RDONLY | os.O_NONBLOCK)
    select.select([pipe], [], [], PIPE_SECONDS)
    os.set_blocking(pipe, True)
    return os.fdopen(pipe, "rb")


def _decode(data: bytes, name: str) -> tuple[str, str | None]:
    """The text, and the code page if one had to be guessed."""
    marked = next((code for mark, code in BYTE_ORDER_MARKS if data.startswith(mark)), None)
    declared = marked or _unmarked_utf16(data)
    try:
        return data.decode(declared or "utf-8"), None
    except UnicodeDecodeError as error:
        if marked or _is_mostly_utf8(data[max(0, error.start - PIECE) : error.start + PIECE]):
            raise InputError(
                f"{name} is damaged or cut short: it is not valid {(marked or 'utf-8').upper()}. "
                "Save it again as CSV UTF-8."
            ) from None
    if b"\0" in data or not (guess := guess_code_page(data)):
        raise _not_text(name)
    try:
        return data.decode(guess), guess
    except UnicodeDecodeError as error:  # far down, beyond the cells that the guess was made from
        line = data[data.rfind(b"\n", 0, error.start) + 1 : error.start + 1000].partition(b"\n")[0]
    try:
        guess = guess_code_page(line + b"\n" + data) or guess
        return data.decode(guess), guess
    except UnicodeDecodeError:
        raise _not_text(name) from None


def _is_binary(text: str) -> bool:
    """A name may hold a stray control character, but no text has a zero, or is full of them."""
    found = [control for control in _CONTROLS if control in text]  # far faster than a pattern
    return "\0" in found or sum(map(text.count, found)) > len(text) / 50


def _is_mostly_utf8(data: bytes) -> bool:
    """A code page would garble every good letter for the sake of a stray byte."""
    text = data.decode("utf-8", errors="replace")
    bad = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", errors="ignore")) - bad >= 2 * bad


def _unmarked_utf16(data: bytes) -> str | None:
    """Digits and separators in UTF-16 have a zero in every other byte."""
    head = data[:2000]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) < max(len(head) / 8, 4 * min(even, odd), 1):
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _not_text(name: str) -> InputError:
    return InputError(
        f"{name} is not a text file: choose a CSV table, a workbook or a VRPLIB file."
    )
