"""Where tiles come from, and whom to credit for them."""

import re
from dataclasses import dataclass

from PySide6.QtCore import QUrl

from vrpstudio.gui.tiles.grid import Tile
from vrpstudio.maps import CREDIT
from vrpstudio.model import InputError

FIELDS = ("{z}", "{x}", "{y}")
EXAMPLE = "https://tiles.example.org/{z}/{x}/{y}.png"


@dataclass(frozen=True)
class Source:
    """It checks itself, and raises InputError with the remedy."""

    address: str
    credit: str

    def __post_init__(self) -> None:
        if not self.address.lower().startswith(("http://", "https://")):
            raise InputError(f"Begin the address with https:// or http://, as in {EXAMPLE}")
        if missing := [field for field in FIELDS if field not in self.address]:
            raise InputError(f"The address lacks {' and '.join(missing)}. An example: {EXAMPLE}")
        for field in re.findall(r"\{[^{}]*\}", self.address):
            if field not in FIELDS:
                hint = "one of the server's letters, such as a" if field == "{s}" else "its value"
                raise InputError(f"Replace {field} in the address with {hint}, or remove it.")
        first, other = self.url(Tile(0, 0, 0)), self.url(Tile(1, 1, 1))
        if not (first.isValid() and first.host()) or first.authority() != other.authority():
            raise InputError(f"That is not a web address. An example: {EXAMPLE}")
        if not self.credit.strip():
            raise InputError("Enter the credit that the makers of this map ask for.")

    @property
    def host(self) -> str:
        """Messages name this alone, since the rest of an address may hold a key."""
        return self.url(Tile(0, 0, 0)).host()

    def url(self, tile: Tile) -> QUrl:
        address = self.address
        for field, number in zip(FIELDS, tile, strict=True):
            address = address.replace(field, str(number))
        return QUrl(address, QUrl.ParsingMode.StrictMode)


OPENSTREETMAP = Source("https://tile.openstreetmap.org/{z}/{x}/{y}.png", CREDIT)
