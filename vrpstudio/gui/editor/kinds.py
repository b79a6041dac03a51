"""Kinds of value, each as text and back. A parser raises ValueError with a phrase."""

import math
import re
from collections.abc import Callable, Container
from dataclasses import dataclass, replace
from typing import Any

from vrpstudio.formats.text.cells import (
    NO_LIMIT,
    is_clock,
    number_text,
    parse_flag,
    parse_number,
    parse_time,
    quoted,
)
from vrpstudio.formats.text.times import parse_duration
from vrpstudio.gui.widgets.number_box import decimal_mark
from vrpstudio.model import Problem
from vrpstudio.model.units import on_clock
from vrpstudio.model.words import amount, clock, quantity

DIGITS = re.compile(r"[0-9]+")
HOUR = re.compile(r"([01]?[0-9]|2[0-4]) ?h?", re.IGNORECASE)


@dataclass(frozen=True)
class Kind:
    parse: Callable[[str], Any]
    exact: Callable[[Any], str]
    """For editing and copying: it parses back to the same value."""
    show: Callable[[Any], str]
    sort_key: Callable[[Any], Any]
    is_text: bool = False
    """Text is aligned left, searched by the filter, and guarded against running as a formula."""
    is_flag: bool = False
    """A flag is drawn as a box to tick."""
    is_time: bool = False
    """A time of day. One typed as 8:30 puts the whole problem on the clock."""


def number(
    show: Callable[[float], str] = quantity,
    blank: Any = None,
    words: Container[str] = (),
    parse: Callable[[str], float] | None = None,
) -> Kind:
    """A number. Any of `words`, which may include "", stands for the value `blank`."""

    def parse_or_blank(text: str) -> Any:
        if text.casefold() in words:
            return blank
        if not text:
            raise ValueError("it cannot be blank: enter a number")
        return (parse or _plain_number)(text)

    def is_absent(value: float | None) -> bool:
        return value is None or not math.isfinite(value)

    return Kind(
        parse_or_blank,
        exact=lambda value: "" if is_absent(value) else number_text(value),
        show=lambda value: "" if is_absent(value) else show(value),
        sort_key=lambda value: math.inf if value is None else value,
    )


def time_of_day(problem: Problem, blank: float) -> Kind:
    """A bound on when something happens. `blank`, which is 0 or infinity, is no bound."""
    clocked = on_clock(problem)
    parse = _clock_time if clocked else _number_or_time
    kind = number(clock if clocked else amount, blank, NO_LIMIT if blank else ("",), parse)
    exact = _exact_clock if clocked else number_text
    return replace(
        kind,
        exact=lambda time: "" if time == blank else exact(time),
        show=lambda time: "" if time == blank else kind.show(time),
        is_time=True,
    )


def natural_key(text: str) -> tuple[bool, str]:
    """Sorts C2 before C10, in any case, with blanks last."""
    return not text, DIGITS.sub(lambda digits: digits[0].zfill(20), text.casefold())


def _plain_number(text: str) -> float:
    return parse_number(text, decimal_mark(text))


def _whole_number(text: str) -> float:
    """A fraction is passed on, for the model to refuse in its own words."""
    value = _plain_number(text)
    return int(value) if value.is_integer() else value


def _number_or_time(text: str) -> float:
    return parse_time(text) if is_clock(text) else _plain_number(text)


def _clock_time(text: str) -> float:
    """ "8" is eight o'clock. "830" and "8.30" could each be two times, and are refused."""
    if hour := HOUR.fullmatch(text):
        return 60.0 * int(hour[1])
    if not is_clock(text):
        raise ValueError(f"{quoted(text)} is not a time such as 8:30, 14 or 2:15 pm")
    return parse_time(text)


def _exact_clock(minutes: float) -> str:
    whole, seconds = divmod(round(minutes * 60, 6), 60)
    return clock(whole) + (f":{seconds:09.6f}".rstrip("0").rstrip(".") if seconds else "")


def _duration(text: str) -> float:
    return parse_duration(text, decimal_mark(text))


def _skills(text: str) -> frozenset[str]:
    return frozenset(filter(None, map(str.strip, re.split("[,;|]", text))))


def _listed(skills: frozenset[str]) -> str:
    return ", ".join(sorted(skills))


def _yes_or_no(flag: bool) -> str:
    return "yes" if flag else "no"


AS_NEEDED, UNLIMITED = "as many as needed", "unlimited"
TEXT = Kind(str, str, lambda text: " ".join(text.splitlines()), natural_key, is_text=True)
SKILLS = Kind(_skills, _listed, _listed, lambda skills: natural_key(_listed(skills)), is_text=True)
FLAG = Kind(parse_flag, _yes_or_no, _yes_or_no, bool, is_flag=True)
NUMBER = number()
AMOUNT = number(blank=0.0, words=("",))
LIMIT = number(blank=math.inf, words=NO_LIMIT)
COUNT = number(words={*NO_LIMIT, AS_NEEDED, "as needed"} - {"none"}, parse=_whole_number)
SPAN_OF_TIME = number(amount, 0.0, ("",), _duration)
TIME_LIMIT = number(amount, math.inf, NO_LIMIT, _duration)
