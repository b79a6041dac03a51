"""A column as data: how to read, show, parse and write one value of a row."""

import math
import re
from collections.abc import Callable, Container
from dataclasses import dataclass, replace
from operator import attrgetter
from typing import Any, NamedTuple

from vrpstudio.formats.cells import COMMA, NO_LIMIT, POINT, number_text, parse_number
from vrpstudio.model import InputError
from vrpstudio.model.words import quantity

Row = Any
"""A frozen dataclass with an `id`: a stop, a depot, a vehicle."""

DIGITS = re.compile(r"[0-9]+")


@dataclass(frozen=True)
class Kind:
    """A kind of value, as text and back."""

    parse: Callable[[str], Any]
    """Raises ValueError with a phrase."""
    exact: Callable[[Any], str]
    """For editing and copying: it parses back to the same value."""
    show: Callable[[Any], str]
    sort_key: Callable[[Any], Any]
    is_text: bool = False
    """Text is aligned left, searched by the filter, and guarded against running as a formula."""


class Mark(NamedTuple):
    """What the plan says about a cell: the route whose colour it bears, and what is wrong."""

    route: int | None = None
    trouble: str = ""


@dataclass(frozen=True)
class Column:
    field: str
    """Its name in files, flaws and breaches."""
    header: str
    kind: Kind
    read: Callable[[Row], Any]
    write: Callable[[Row, Any], Row] | None = None
    """None for a column that comes from the plan."""
    mark: Callable[[Row], Mark] | None = None
    shown: bool = True
    stretches: bool = False
    """Whether it takes the width that the others leave."""
    widest: str = ""
    """Text to leave room for, though no row has it yet."""

    def shown_text(self, row: Row) -> str:
        return self.kind.show(self.read(row))

    def exact_text(self, row: Row) -> str:
        return self.kind.exact(self.read(row))

    def entered(self, row: Row, text: str) -> Row:
        """`row` with `text` typed into this column. Raises InputError with the reason."""
        try:
            value = self.kind.parse(text.strip())
        except ValueError as error:
            raise InputError(f"{self.header}: {str(error).rstrip('.')}.") from error
        return row if self.write is None or value == self.read(row) else self.write(row, value)


def attribute(name: str, header: str, kind: Kind, field: str = "", **more: Any) -> Column:
    """The column of a row's attribute."""

    def write(row: Row, value: Any) -> Row:
        return replace(row, **{name: value})

    return Column(field or name, header, kind, attrgetter(name), write, **more)


def element(
    name: str, at: int, absent: Any, field: str, header: str, kind: Kind, **more: Any
) -> Column:
    """The column of one element of a tuple, whose missing elements stand for `absent`."""

    def read(row: Row) -> Any:
        values = getattr(row, name)
        return values[at] if at < len(values) else absent

    def write(row: Row, value: Any) -> Row:
        values = [*getattr(row, name)]
        values += [absent] * (at + 1 - len(values))
        values[at] = value
        return replace(row, **{name: tuple(values)})

    return Column(field, header, kind, read, write, **more)


def per_load(name: str, at: int, load: str, absent: float, kind: Kind, **more: Any) -> Column:
    """The column of a demand or capacity in the load dimension `at`, which is called `load`."""
    field = f"{name}_{load}" if at else name
    header = f"{name.capitalize()} ({load})" if load else name.capitalize()
    return element(name, at, absent, field, header, kind, **more)


def number(
    show: Callable[[float], str] = quantity, blank: Any = None, words: Container[str] = ()
) -> Kind:
    """A number. Any of `words`, which may include "", stands for the value `blank`."""

    def parse(text: str) -> Any:
        if text.casefold() in words:
            return blank
        if not text:
            raise ValueError("it cannot be blank: enter a number")
        # The table shows decimal points, so "1.234" is plain; "1,234" is not, and is refused.
        return parse_number(text, None if COMMA in text else POINT)

    def is_absent(value: float | None) -> bool:
        return value is None or math.isinf(value)

    return Kind(
        parse,
        exact=lambda value: "" if is_absent(value) else number_text(value),
        show=lambda value: "" if is_absent(value) else show(value),
        sort_key=lambda value: math.inf if value is None else value,
    )


def natural_key(text: str) -> tuple[bool, str]:
    """Sorts C2 before C10, in any case, with blanks last."""
    return not text, DIGITS.sub(lambda digits: digits[0].zfill(20), text.casefold())


TEXT = Kind(str, str, lambda text: " ".join(text.splitlines()), natural_key, is_text=True)
AMOUNT = number(blank=0.0, words=("",))
LIMIT = number(blank=math.inf, words=NO_LIMIT)
