"""Files are written whole or not at all."""

import os
import secrets
import shutil
from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from vrpstudio.model import InputError
from vrpstudio.system import windows


def write_whole(path: Path, data: bytes) -> None:
    """Fill a file beside `path`, then put it in its place in one step."""
    write_together({path: data})


def write_together(files: Mapping[Path, bytes]) -> None:
    """No file is put in its place until all are filled, so a full disk changes none of them."""
    with ExitStack() as stack:
        drafts = []
        for path, data in files.items():
            draft, target = stack.enter_context(_draft_beside(path))
            with draft.open("wb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            drafts.append((draft, target))
        for draft, target in drafts:
            windows.replace(draft, target)


def check_writable(path: Path) -> None:
    """Raise the InputError that `write_whole` would, as far as can be told without writing."""
    with _draft_beside(path):
        pass


def is_among(path: Path, files: Iterable[Path]) -> bool:
    """Whether it is one of them, under whatever name."""
    for file in files:
        with suppress(OSError):  # one that is not there cannot be the other
            if path.samefile(file):
                return True
    return False


@contextmanager
def _draft_beside(path: Path) -> Iterator[tuple[Path, Path]]:
    """A new empty file, gone afterwards, and the file it is for, with links followed."""
    if windows.is_reserved(path.name):  # first, since even asking about a device's name can fail
        raise Unwritable(path, "Windows does not allow a file of that name")
    target = Path(os.path.realpath(path))
    draft = target.parent / f".vrpstudio-{secrets.token_hex(6)}.part"
    try:
        if not target.parent.is_dir():
            raise Unwritable(path, f"the folder {path.parent} does not exist")
        if target.exists() and not target.is_file():
            raise Unwritable(path, f"it is {'a folder' if target.is_dir() else 'not a plain file'}")
        if target.exists() and not os.access(target, os.W_OK):
            raise Unwritable(path, "it is read-only")
        windows.check_not_held(target)
        draft.touch(exist_ok=False)
        yield draft, target
    except OSError as error:
        hint = ", or it is open in another program" if isinstance(error, PermissionError) else ""
        raise Unwritable(path, f"{(error.strerror or str(error)).lower()}{hint}") from None
    finally:
        with suppress(OSError):
            draft.unlink()


class Unwritable(InputError):
    def __init__(self, path: Path, reason: str) -> None:
        self.fault, self.path, self.reason = f"{path} cannot be written: {reason}", path, reason
        super().__init__(f"{self.fault}. Choose another name or folder.")

    def __reduce__(self) -> tuple[object, ...]:
        return Unwritable, (self.path, self.reason)
