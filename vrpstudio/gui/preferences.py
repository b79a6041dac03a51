"""What the window remembers between launches."""

from pathlib import Path

from PySide6.QtCore import QByteArray, QSettings

MOST_RECENT = 6


class Preferences:
    def __init__(self) -> None:
        # An INI file on every system, so that `QSettings.setPath` can move it out of harm's way.
        self._store = QSettings(
            QSettings.Format.IniFormat, QSettings.Scope.UserScope, "vrpstudio", "window"
        )

    @property
    def dark(self) -> bool | None:
        """None follows the system."""
        return {"dark": True, "light": False}.get(str(self._store.value("appearance")))

    @dark.setter
    def dark(self, dark: bool | None) -> None:
        self._store.setValue("appearance", {True: "dark", False: "light", None: "system"}[dark])

    @property
    def geometry(self) -> QByteArray:
        stored = self._store.value("geometry")
        return stored if isinstance(stored, QByteArray) else QByteArray()

    @geometry.setter
    def geometry(self, geometry: QByteArray) -> None:
        self._store.setValue("geometry", geometry)

    @property
    def recent(self) -> list[Path]:
        """Files opened or saved, latest first."""
        stored = self._store.value("recent") or []
        # QSettings reads a list of one back as its item.
        return [Path(str(name)) for name in (stored if isinstance(stored, list) else [stored])]

    def remember(self, path: Path) -> None:
        paths = dict.fromkeys([path.absolute(), *self.recent])
        self._store.setValue("recent", [str(path) for path in paths][:MOST_RECENT])
