"""How a field of a stop or a vehicle is declared, once, for all that use it."""

import dataclasses
import math
from collections.abc import Collection, Iterable, Iterator
from enum import Enum, auto
from itertools import repeat
from operator import attrgetter, ne
from typing import Any, NamedTuple

LARGEST = 1e12  # of any number: sums and squares of such numbers keep their precision


class FieldType(Enum):
    TEXT = auto()
    FLAG = auto()
    NAMES = auto()
    """A set of them, such as skills."""
    NUMBER = auto()
    WHOLE = auto()
    """None is no limit."""
    LOADS = auto()
    """A number for each of the problem's kinds of load."""
    TIME = auto()
    """Of day."""
    DURATION = auto()


class Unit(Enum):
    """What a header may say that a number is measured in."""

    NONE = auto()
    LENGTH = auto()
    PER_LENGTH = auto()
    TIME = auto()
    PER_HOUR = auto()


class Flaw(NamedTuple):
    """A field that holds an impossible value."""

    field: str
    fault: str
    remedy: str = ""
    suspicion: str = ""
    """The likely cause, as a question."""

    @property
    def text(self) -> str:
        ending = f"; {self.suspicion}?" if self.suspicion else ""
        return ": ".join(filter(None, (self.fault, self.remedy))) + ending


@dataclasses.dataclass(frozen=True, eq=False)
class FieldSpec:
    name: str
    """Of the attribute, the header and the key in a project."""
    default: Any
    type: FieldType
    label: str
    """In the window."""
    group: str = ""
    """What a planner asks for to see its column, with any others of the same group."""
    hint: str = ""
    """On its column's header."""
    blank: str = ""
    """What the window shows in an empty cell."""
    role: str = ""
    """In the import dialog, where that is not its label."""
    guide: str = ""
    """What to fill in. A field that has one is in the blank template."""
    summary: str = ""
    """For `inspect`: the words round a vehicle's value, or "Title: {total}" for the stops'."""
    unit: Unit | None = None
    least: int = 0
    is_limit: bool = False
    """Whether it may be infinite."""
    after: str = ""
    """The field of a time that this one may not be before."""
    ids_of: str = ""
    """"depot" or "vehicle", if it names those."""
    rule: str = ""
    """The `Rule` that any value but the default switches on."""
    was_carried: bool = False
    """Whether a release only carried its column to the export, as must still be done."""
    timed: bool = False
    """Whether any value but the default puts the problem on a clock."""

    @property
    def is_text(self) -> bool:
        return self.type in (FieldType.TEXT, FieldType.NAMES)

    @property
    def absent(self) -> Any:
        """What a blank cell stands for."""
        if self.type is FieldType.LOADS:
            return math.inf if self.is_limit else 0.0
        return self.default

    def is_used(self, rows: Iterable[object]) -> bool:
        return any(map(ne, map(attrgetter(self.name), rows), repeat(self.default)))

    def flaws(self, value: Any, ids: Collection[str] | None = None) -> Iterator[Flaw]:
        """`ids` are those that it may name, if they are known."""
        name = self.name
        if self.ids_of and ids is not None:
            named = {value} if isinstance(value, str) else set(value)
            for id in sorted(named.difference(ids)):
                choices = " or ".join(sorted(ids))
                remedy = f"use {choices}" if ids else "add it as one"
                yield Flaw(name, f"{name} '{id}' is not a {self.ids_of}", remedy)
        elif self.type is FieldType.WHOLE:
            if not (self.least <= value <= LARGEST and value == int(value)):
                yield Flaw(name, f"{name} {value:g} must be a whole number, {self.least} or more")
        elif not self.is_text:
            for number in value if self.type is FieldType.LOADS else (value,):
                if number < 0:
                    yield Flaw(name, f"{name} {number:g} is negative", "use 0 or more")
                elif not (number <= LARGEST or (self.is_limit and number == math.inf)):
                    yield Flaw(name, f"{name} {number:g} is not a number up to {LARGEST:g}")


def declare(default: Any, type: FieldType, label: str, **details: Any) -> Any:
    """A field of a dataclass, with its `FieldSpec`."""
    details = {"type": type, "label": label, "is_limit": default == math.inf} | details
    return dataclasses.field(default=default, metadata=details)


def specs_of(row: type) -> dict[str, FieldSpec]:
    """By name, in the order of their declarations."""
    if row not in _SPECS:
        declared = (field for field in dataclasses.fields(row) if field.metadata)
        _SPECS[row] = {f.name: FieldSpec(f.name, f.default, **f.metadata) for f in declared}
    return _SPECS[row]


_SPECS: dict[type, dict[str, FieldSpec]] = {}
