"""The one exception that is the user's to mend."""

from enum import StrEnum
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from vrpstudio.model.notices import Advice

Choice = TypeVar("Choice", bound=StrEnum)


class InputError(ValueError):
    """Bad input or usage. The message says what is wrong, where, and what to do."""

    def __init__(self, *parts: "str | Advice") -> None:
        """To say more about an error, pass on its `parts`: its text has lost the advice."""
        super().__init__("".join(map(str, parts)))
        self.parts = parts

    @property
    def advice(self) -> "Advice | None":
        return next((part for part in self.parts if not isinstance(part, str)), None)

    @property
    def plain(self) -> str:
        """The message for the window, which names no flag."""
        return "".join(part if isinstance(part, str) else part.plain for part in self.parts)


def one_of(choices: type[Choice], given: str) -> Choice:
    """The choice with this name, in either case. Raises InputError."""
    try:
        return choices(str(given).lower())
    except ValueError:
        name = choices.__name__.lower()
        raise InputError(f"{name} '{given}' is not one of {', '.join(choices)}.") from None
