"""A column as data: how to read, show, parse and write one value of a row."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from operator import attrgetter
from typing import Any, NamedTuple

from vrpstudio.formats.text.cells import is_clock
from vrpstudio.gui.editor.kinds import Kind
from vrpstudio.model import InputError, Problem
from vrpstudio.model.locking import Hold
from vrpstudio.model.units import on_clock

Row = Any
"""A frozen dataclass with an `id`: a stop, a depot, a vehicle."""


class Mark(NamedTuple):
    """What the plan says about a cell: the route whose colour it bears, and what is wrong."""

    route: int | None = None
    trouble: str = ""
    remark: str = ""
    """Worth knowing, though nothing is wrong."""
    hold: Hold | None = None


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
    """Whether the problem has a use for it."""
    rule: str = ""
    """What the planner asks for to see it, with any others of the same rule."""
    blank: str = ""
    """What an empty cell means."""
    hint: str = ""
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
            return row if self.write is None or value == self.read(row) else self.write(row, value)
        except ValueError as error:
            raise InputError(f"{self.header}: {str(error).rstrip('.')}.") from error

    def sets_clock(self, text: str) -> bool:
        return self.kind.is_time and is_clock(text)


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
    header = f"{name.capitalize()} ({load})" if load else name.capitalize()
    return element(name, at, absent, load_field(name, at, load), header, kind, **more)


def load_field(name: str, at: int, load: str) -> str:
    return f"{name}_{load}" if at else name


def rule_of(title: str, rows: Sequence[Row], *parts: tuple[Column, Any]) -> Iterator[Column]:
    """A rule's columns, each with the value that leaves it unused. They are shown if it is used."""
    used = any(set(map(column.read, rows)) - {unused} for column, unused in parts)
    return (replace(column, rule=title, shown=used) for column, _ in parts)


def with_unit(problem: Problem, header: str, unit: str) -> str:
    """Off the clock, time is in the file's own units."""
    return f"{header} ({unit})" if on_clock(problem) else header
