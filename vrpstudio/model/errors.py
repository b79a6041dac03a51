"""The one exception that is the user's to mend."""

from enum import StrEnum
from typing import TypeVar

Choice = TypeVar("Choice", bound=StrEnum)


class InputError(ValueError):
    """Bad input or usage. The message says what is wrong, where, and what to do."""


def one_of(choices: type[Choice], given: str) -> Choice:
    """The choice with this name, in either case. Raises InputError."""
    try:
        return choices(str(given).lower())
    except ValueError:
        name = choices.__name__.lower()
        raise InputError(f"{name} '{given}' is not one of {', '.join(choices)}.") from None
