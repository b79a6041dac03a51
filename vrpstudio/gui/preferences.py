"""What the window remembers between launches."""

from pathlib import Path

from PySide6.QtCore import QByteArray, QSettings

from vrpstudio.system.paths import INSTANCES

MOST_RECENT = 6


def settings_file(name: str) -> QSettings:
    """An INI file on every system, so that `QSettings.setPath` can move it out of harm's way."""
    return QSettings(QSettings.Format.IniFormat, QSettings.Scope.UserScope, "vrpstudio", name)


class Preferences:
    def __init__(self) -> None:
        self._store = settings_file("window")

    @property
    def trouble(self) -> str:
        """Why nothing will be remembered, if so."""
        if self._store.isWritable():
            return ""
        file = self._store.fileName()
        return f"Settings and recent files will be forgotten, since {file} cannot be written."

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

    def layout(self, part: str) -> QByteArray:
        """How a splitter was left."""
        stored = self._store.value(f"layout/{part}")
        return stored if isinstance(stored, QByteArray) else QByteArray()

    def remember_layout(self, part: str, state: QByteArray) -> None:
        self._store.setValue(f"layout/{part}", state)

    @property
    def replans_after_edits(self) -> bool:
        return str(self._store.value("replan")) == "after edits"

    @replans_after_edits.setter
    def replans_after_edits(self, wanted: bool) -> None:
        self._store.setValue("replan", "after edits" if wanted else "on request")

    @property
    def shows_tiles(self) -> bool:
        return str(self._store.value("tiles/shown")) == "yes"

    @shows_tiles.setter
    def shows_tiles(self, wanted: bool) -> None:
        self._store.setValue("tiles/shown", "yes" if wanted else "no")

    @property
    def tile_server(self) -> tuple[str, str]:
        """The address and credit that the user agreed to. They are empty until then."""
        address, credit = (self._store.value(f"tiles/{part}") for part in ("address", "credit"))
        return str(address or ""), str(credit or "")

    @tile_server.setter
    def tile_server(self, server: tuple[str, str]) -> None:
        for part, text in zip(("address", "credit"), server, strict=True):
            self._store.setValue(f"tiles/{part}", text)

    @property
    def recent(self) -> list[Path]:
        """Files opened or saved, latest first."""
        stored = self._store.value("recent") or []
        # QSettings reads a list of one back as its item.
        return [Path(str(name)) for name in (stored if isinstance(stored, list) else [stored])]

    def remember(self, path: Path) -> None:
        """The samples have a list of their own."""
        if not _is_sample(path):
            self._store.sync()  # another window may have added to the list
            paths = dict.fromkeys([path.absolute(), *self.recent])
            self._store.setValue("recent", [str(path) for path in paths][:MOST_RECENT])
            self._store.sync()

    def forget_recent(self) -> None:
        self._store.remove("recent")

    @property
    def working_folder(self) -> Path:
        """Where the user last worked, which is never among the samples."""
        return next((path.parent for path in self.recent if _is_folder(path.parent)), Path.home())

    @property
    def map_folder(self) -> Path:
        """Where an extract was last chosen."""
        stored = self._store.value("maps/folder")
        return (
            Path(str(stored)) if stored and _is_folder(Path(str(stored))) else self.working_folder
        )

    @map_folder.setter
    def map_folder(self, folder: Path) -> None:
        self._store.setValue("maps/folder", str(folder))

    @property
    def road_server(self) -> str:
        """The OSRM server last chosen. It is only ever offered, never contacted unasked."""
        return str(self._store.value("maps/server") or "")

    @road_server.setter
    def road_server(self, address: str) -> None:
        self._store.setValue("maps/server", address)

    def suggestion(self, source: Path | None, ending: str) -> Path:
        """A name for a file made from `source`: beside it, unless that is no place to write."""
        beside = source and _is_folder(source.parent) and not _is_sample(source)
        folder = source.absolute().parent if source and beside else self.working_folder
        return folder / f"{source.stem if source else 'plan'}{ending}"

    @property
    def recovery_folder(self) -> Path:
        return Path(self._store.fileName()).parent / "recovery"


def _is_folder(path: Path) -> bool:
    try:
        return path.is_dir()
    except OSError:  # such as one that the user may no longer enter
        return False


def _is_sample(path: Path) -> bool:
    return path.resolve().is_relative_to(INSTANCES)
