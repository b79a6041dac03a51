"""A file's bytes as text, in whichever encoding or code page it was saved."""

import codecs
import os
import re
import select
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import IO

from vrpstudio.formats.limits import MOST_BYTES, MOST_LINES
from vrpstudio.formats.text.sizes import PIECE, count_lines, past
from vrpstudio.formats.text.vocabulary import terms_of, vocabulary, words_of
from vrpstudio.model import InputError, Place
from vrpstudio.model.fields import Flaw
from vrpstudio.model.notices import Advice, Notice

SAMPLE_BYTES = 100_000
HEAD_LETTERS = 400  # of the cells that are not ASCII: enough to hold the header
WESTERN = "cp1252"
CODE_PAGES = [
    *(f"cp{page}" for page in (*range(1250, 1258), 850, 866, 874, 932, 949)),
    *("mac_roman", "iso8859_2", "koi8_r", "gb18030", "big5", "euc_jp"),
]
# Another code page read as Western shows runs of accents, or symbols and capitals inside words.
_NOT_WESTERN = re.compile(
    r"[^\x00-\x7f]{3}|[a-z][À-Þ]|[ƒˆ˜†‡‰¤¦¨¬¯¸ýþðÝÞÐ]|[‚„‹›ŠŽšžŸ¡-¿×÷][a-z]|[a-z][‚„‹›ŠŽšžŸ¢-©±¹]"
)
_HANJA = re.compile(r"[\u4e00-\u9fff\uf900-\ufaff]")
# UTF-32 comes first, because its little-endian mark begins with UTF-16's.
BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),  # left in, the mark would double the size of plain text
)
SIGNATURES = {
    b"PK\x03\x04": "a workbook or a zip archive",
    b"\xd0\xcf\x11\xe0": "an Excel 97 workbook",
    b"\x1f\x8b": "a compressed archive",
    b"%PDF": "a PDF document",
}
PIPE_SECONDS = 1.0  # for a program to open the other end
_CONTROLS = [chr(code) for code in (*range(9), *range(14, 26))]


def guess_code_page(data: bytes) -> str | None:
    """Western unless that reads as nonsense: a few names are too little for statistics."""
    from charset_normalizer import from_bytes  # slow to import, and seldom needed

    words = _foreign_cells(data)
    pages = _pages_with_most_known_words(words)
    if len(pages) == 1:
        return pages[0]
    western = words.decode(WESTERN, errors="replace").replace("\u00a0", " ")
    fits = "\ufffd" not in western and WESTERN in pages
    if fits and len(_NOT_WESTERN.findall(western)) * 10 <= len(western.split()):
        return WESTERN
    best = from_bytes(words, cp_isolation=pages, threshold=0.5).best()
    if (not best or best.encoding == "cp949") and "gb18030" in pages and _is_chinese(words):
        return "gb18030"
    return best.encoding if best else WESTERN if fits else None


def _pages_with_most_known_words(words: bytes) -> list[str]:
    """A header such as "Ilość" or "纬度" is a word in only its own code page."""
    known, scores = vocabulary().words, {}
    for page in CODE_PAGES:
        try:
            head = re.findall(r"\w+", words.decode(page)[:HEAD_LETTERS])
        except UnicodeDecodeError:
            continue
        terms = terms_of(word for text in head if not text.isascii() for word in words_of(text))
        scores[page] = len({t for t in terms if len(t.encode()) > 4 and t in known})
    return [page for page in scores if scores[page] == max(scores.values())] or CODE_PAGES


def _foreign_cells(data: bytes) -> bytes:
    """The first of the cells that are not ASCII."""
    words, start = b"", 0
    while start < len(data) and len(words) < SAMPLE_BYTES:
        end = data.rfind(b"\n", start, start + PIECE) + 1
        end = end if end and start + PIECE < len(data) else start + PIECE
        if not (piece := data[start:end]).isascii():
            cells = re.split(rb"[,;\t\r\n]", piece)
            words += b" ".join(cell for cell in cells if not cell.isascii()) + b" "
        start = end
    return words[: words.rfind(b" ", 0, SAMPLE_BYTES)]


def _is_chinese(words: bytes) -> bool:
    """Common Chinese characters read as Korean are hangul mixed with hanja, which Korean is not."""
    try:
        chinese = _HANJA.findall(words.decode("gb2312"))
    except UnicodeDecodeError:
        return False
    common = sum(letter.encode("gb2312") < b"\xd8" for letter in chinese)
    hanja = len(_HANJA.findall(words.decode("cp949", errors="replace")))
    return common >= 0.9 * len(chinese) and hanja > 0.1 * len(chinese)


class FileError(InputError):
    """Its message already names the file at fault."""


class HoldsRoutes(FileError):
    """A plan was given where a problem was expected."""

    def __init__(self, name: str) -> None:
        super().__init__(
            f"{name}: it holds routes: open the file of stops that they were made for."
        )


Origin = Callable[[Place, Flaw], FileError | None]
"""A flaw as an error that names its cell, if the place is one of this table's."""


@dataclass(frozen=True)
class Source:
    """A file's text, and what the readers have had to assume about it so far."""

    name: str
    text: str = field(repr=False)
    warnings: list[str] = field(default_factory=list)
    place_rows: dict[str, str] = field(default_factory=dict, repr=False)
    """Where each place was given, by its id: "row 5", or "row 2 of depots.csv"."""
    origins: list[Origin] = field(default_factory=list, repr=False)
    """One for each table that gave places."""
    encoding_warning: str | None = None
    """Of its warnings, the only one that names the file."""

    def error(self, text: str, where: str = "", advice: Advice | None = None) -> FileError:
        place = f"{self.name}, {where}" if where else self.name
        return FileError(f"{place}: {text}", advice or "", ".")

    def too_large(self, limit: int, noun: str, remedy: str = "split it") -> FileError:
        return self.error(past(limit, noun, remedy))

    def check_size(self, size: int, limit: int, noun: str, remedy: str = "split it") -> None:
        if size > limit:
            raise self.too_large(limit, noun, remedy)

    def named(self, error: InputError) -> FileError:
        """The error as this file's, unless it is another's."""
        return error if isinstance(error, FileError) else FileError(f"{self.name}: ", *error.parts)

    def doubt(self, text: str) -> None:
        self.warnings.append(Notice.of(text).doubted())

    def afresh(self) -> "Source":
        """A copy for one more reading, whose warnings will not reach this one."""
        return replace(self, warnings=[*self.warnings], place_rows={}, origins=[])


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
    if not guess:
        return Source(name, text)
    warning = (
        f"{name} is not UTF-8, so its encoding was guessed ({guess}). "
        "If names look wrong, save it as CSV UTF-8."
    )
    return Source(name, text, [warning], encoding_warning=warning)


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
            encoding = (marked or "utf-8").removesuffix("-sig").upper()
            raise InputError(
                f"{name} is damaged or cut short: it is not valid {encoding}. "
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
