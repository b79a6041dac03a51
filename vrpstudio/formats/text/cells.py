"""One cell at a time: numbers, times and flags as people type them, and text that stays text.

Each parser raises ValueError with a phrase that quotes the cell, such as "'ten' is not a number".
"""

import math
import re

from vrpstudio.model.words import clock

POINT, COMMA = ".", ","
YES = frozenset(
    {"yes", "y", "true", "t", "1", "1.0", "x", "✓", "sí", "si", "sì", "sim", "oui", "ja", "tak"}
    | {"evet", "ya", "是", "はい", "verdadero", "verdadeiro", "vrai", "wahr", "vero", "waar"}
    | {"prawda", "doğru", "benar"}
)
NO = frozenset(
    {"no", "n", "false", "f", "0", "0.0", "", "-", "não", "non", "nein", "nee", "nie", "hayır"}
    | {"tidak", "否", "いいえ", "falso", "faux", "falsch", "onwaar", "fałsz", "yanlış", "salah"}
)
LONGEST_ANGLE = 100  # letters: the pattern would take minutes over a long run of spaces
BLANKS = frozenset({"", "-", "–", "—"})
NO_LIMIT = frozenset({"", "inf", "infinity", "∞", "unlimited", "no limit", "none"})

_SPACERS = " '’\u00a0\u202f\u2009"  # thousands marks that are never decimal marks
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | {0x3000: 0x20, 0x3002: 0x2E}


def _number_pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    # Groups of two before the last are the Indian way: 1,23,456.
    grouped = rf"[1-9]\d{{0,2}}(?:[{thousands}{_SPACERS}]\d{{3}})+|[1-9]\d?(?:,\d\d)+,\d{{3}}"
    if decimal == COMMA:
        grouped = grouped.partition("|")[0]
    fraction, exponent = rf"(?:[{decimal}]\d*)?", r"(?:[eE][-+]?\d+)?"
    plain = rf"(?:\d+{fraction}|[{decimal}]\d+){exponent}"
    return re.compile(rf"[-+−]?(?:{plain}|(?:{grouped}){fraction})")


_NUMBER = {POINT: _number_pattern(POINT, COMMA), COMMA: _number_pattern(COMMA, POINT)}
_PLAIN = {
    POINT: str.maketrans("−", "-", COMMA + _SPACERS),
    COMMA: str.maketrans("−,", "-.", POINT + _SPACERS),
}
_CLOCK = re.compile(
    r"(?P<hours>\d{1,3})"
    r"(?:(?:[:：時时点]|\s?h\s?|\.(?=\d\d\s*(?:[ap]|uhr|uur)))(?P<minutes>[0-5]\d)(?::(?P<seconds>[0-5]\d(?:\.\d+)?))?"
    r"(?:\s?(?:h|hs|hrs|m|min|uhr|uur|分))?|(?P<whole>\s?(?:h|uhr|[時时点])))?"
    r"\s*(?:(?P<half>[ap])\.?\s?m\.?)?",
    re.IGNORECASE,
)
_NAMED_TIMES = {"noon": "12:00", "midday": "12:00", "midnight": "0:00"}
_FORMULA = re.compile(r"'*[\t\r]|['\s]*[-=+@]")
_NEGATIVE = re.compile(r"-\d+(?:\.\d+)?")
_QUOTED_BY_FORMULA = re.compile(r'="([^"]*)"')
_UNIT = re.compile(
    r"(?P<sign>[€$£¥]?)\s*(?P<number>[-+−]?[\d.,][\d.,'’\s]*+)(?P<unit>[^\W\d]+[23]?|[€$£¥])?\.?"
)
_ANGLE = re.compile(
    r"(?P<side>[-NSEW]?)\s*(?P<degrees>\d+(?:[.,]\d+)?)\s*[°º]?\s*"
    r"(?:(?<=[°º ])(?P<minutes>[0-5]?\d(?:[.,]\d+)?)\s*['′’]\s*"
    r"(?:(?P<seconds>[0-5]?\d(?:[.,]\d+)?)\s*(?:[\"″”]|''))?)?\s*(?P<after>[NSEW]?)"
)


class ExactNumber(str):
    """A number that its file stored as one, so that the point in "1.234" is surely decimal."""


def half_width(text: str) -> str:
    """With ASCII for the full-width digits, letters and marks of Chinese and Japanese text."""
    return text if text.isascii() else text.translate(_FULL_WIDTH)


def without_unit(text: str) -> tuple[str, str]:
    """ "12 kg" as "12" and "kg". Any other text has no unit."""
    match = _UNIT.fullmatch(half_width(text))
    unit = match and (match["unit"] or match["sign"])
    return (match["number"].strip(), unit) if match and unit else (text, "")


def parse_degrees(text: str, decimal: str | None = POINT) -> float:
    """ "-1.5", "1.5° W" or "1°30'00\"W"."""
    match = _ANGLE.fullmatch(half_width(text)) if len(text) <= LONGEST_ANGLE else None
    if readings(text) or not match or (match["side"] and match["after"]):
        return parse_number(text, decimal)
    parts = (match[part] or "0" for part in ("degrees", "minutes", "seconds"))
    value = sum(float(part.replace(COMMA, POINT)) / 60**at for at, part in enumerate(parts))
    return -value if (match["side"] or match["after"]) in ("-", "S", "W") else value


def readings(text: str) -> dict[str, float]:
    """The cell's value under each decimal mark that makes it a number."""
    if isinstance(text, ExactNumber):
        return dict.fromkeys(_NUMBER, float(text))
    text = half_width(text)
    return {
        mark: float(text.translate(_PLAIN[mark]))
        for mark, pattern in _NUMBER.items()
        if pattern.fullmatch(text)
    }


def parse_number(text: str, decimal: str | None = POINT) -> float:
    """ "1234.5", "1,234.5", "1.234,5" or "1 234,5".

    `decimal` is the mark to assume where a cell could be read both ways, as "1.234" can.
    With None such a cell is refused.
    """
    text = text if isinstance(text, ExactNumber) else text.strip()
    values = readings(text)
    if not values:
        raise ValueError(f"{quoted(text)} is not a number" if text else "a number is missing")
    small, large = min(values.values(), key=abs), max(values.values(), key=abs)
    if math.isinf(large):
        raise ValueError(f"{quoted(text)} is too large")
    if small == large:
        return small
    if decimal is None:
        raise ValueError(f"{quoted(text)} could be {small:g} or {large:g}")
    return values[decimal]


def parse_limit(text: str, decimal: str | None = POINT) -> float:
    """A number, or infinity for a blank, "inf" or "unlimited"."""
    return math.inf if text.strip().casefold() in NO_LIMIT else parse_number(text, decimal)


def is_clock(text: str) -> bool:
    """Whether the cell is a time of day, and not a bare number."""
    match = _match_clock(text.strip())
    return bool(match and (match["minutes"] or match["half"] or match["whole"]))


def _match_clock(text: str) -> re.Match[str] | None:
    return _CLOCK.fullmatch(_NAMED_TIMES.get(text.casefold(), half_width(text)))


def parse_time(text: str, decimal: str | None = POINT) -> float:
    """Minutes from midnight for "8:30", "08:30:15" or "8:30 PM". A number stands for itself."""
    if readings(text.strip()):
        return parse_number(text, decimal)
    text = text.strip()
    match = _match_clock(text)
    if not match or (match["half"] and not 1 <= int(match["hours"]) <= 12):
        raise ValueError(f"{quoted(text)} is not a time such as 8:30 or 2:15 PM")
    hours = int(match["hours"])
    if match["half"]:
        hours = hours % 12 + (12 if match["half"].lower() == "p" else 0)
    return hours * 60 + int(match["minutes"] or 0) + float(match["seconds"] or 0) / 60


def parse_flag(text: str) -> bool:
    """Yes or no, true or false, 1 or 0. A blank is no."""
    word = text.strip().casefold()
    if word not in YES and word not in NO:
        raise ValueError(f"{quoted(text)} is not yes or no")
    return word in YES


def number_text(value: float) -> str:
    """The shortest text that reads back as the same number."""
    return repr(float(value) + 0.0).removesuffix(".0")


def time_text(value: float, on_clock: bool) -> str:
    """As "08:30" where that loses nothing, and as a number otherwise."""
    return clock(value) if on_clock and value % 1 == 0 and value < 60_000 else number_text(value)


def as_text(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return f"'{text}" if _FORMULA.match(text) and not _NEGATIVE.fullmatch(text) else text


def from_text(text: str) -> str:
    """Undo `as_text`, and the ="007" with which other programs keep leading zeros."""
    if not text.startswith(("'", "=")):
        return text
    if text.startswith("'") and _FORMULA.match(text, 1):
        return text[1:]
    match = _QUOTED_BY_FORMULA.fullmatch(text)
    return match[1] if match else text


def quoted(text: str) -> str:
    """A cell as a message shows it: on one line, printable, and not too long."""
    shown = "".join(letter if letter.isprintable() else " " for letter in text[:41])
    return f"'{shown[:40]}…'" if len(shown) > 40 else f"'{shown}'"
