"""The disk cache: entries with a checksum, written whole or not at all. It imports no numba.

numba's own cache misses an edit to a helper in another file, trusts a damaged file, and shares one
index between processes. Here the kernels' folder is named after everything that the machine code
depends on, and each entry is a file of its own.

A bundle also carries such a folder, compiled for a class of processors. Its entries serve where the
cache has none, if this processor has every feature that they use.
"""

import atexit
import hashlib
import os
import platform
import shutil
import sys
import tempfile
import time
import zlib
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from functools import cache
from pathlib import Path

from platformdirs import user_cache_path

PREFIX = "kernels-"
KEEP_SECONDS = 7 * 24 * 3600  # another installed version may still be using its folder
DRAFT_SECONDS = 24 * 3600  # a draft as old as this was left by a crash
CHECKSUM_BYTES = 36
BUNDLED = Path(__file__).parent
FEATURES = "features"  # the entry that lists those that a bundle's kernels need
FOR = "@"  # in an entry's name, before the processor that it is for
_SPARE = "VRPSTUDIO_SPARE_CACHE"  # how a child process finds its parent's temporary folder


def cache_root() -> Path:
    """`VRPSTUDIO_CACHE`, or the user's cache folder. It may not exist, or be writable."""
    return Path(os.environ.get("VRPSTUDIO_CACHE") or user_cache_path("vrpstudio", False)).absolute()


def writable_folder(root: Path, name: str) -> Path:
    """Made if need be, and marked as in use; failing that, one that lasts for this run."""
    try:
        (path := root / name).mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=path) as probe:
            probe.write(b".")
        os.utime(path)
    except OSError:
        if _SPARE not in os.environ:
            os.environ[_SPARE] = tempfile.mkdtemp(prefix="vrpstudio-cache-")
            atexit.register(shutil.rmtree, os.environ[_SPARE], ignore_errors=True)
        (path := Path(os.environ[_SPARE], name)).mkdir(parents=True, exist_ok=True)
    return path


def read_entry(file: Path, inputs: bytes) -> memoryview | None:
    """None if it is missing or damaged, or was made from other `inputs`."""
    with suppress(OSError):
        data = memoryview(file.read_bytes())
        if data[:CHECKSUM_BYTES] == _checksum(inputs, data[CHECKSUM_BYTES:]):
            return data[CHECKSUM_BYTES:]
    return None


def write_entry(
    file: Path, inputs: bytes, data: bytes, replace: Callable[[Path, Path], object] = Path.replace
) -> None:
    """A failure only means making it again next time. The `inputs` are not themselves kept."""
    with suppress(OSError), draft_in(file.parent) as draft:
        (whole := Path(draft, file.name)).write_bytes(_checksum(inputs, data) + data)
        replace(whole, file)


def draft_in(parent: Path) -> tempfile.TemporaryDirectory[str]:
    """A folder to make something in, before it is moved into its place."""
    parent.mkdir(parents=True, exist_ok=True)
    delete_unused(parent, "draft-*", DRAFT_SECONDS)
    return tempfile.TemporaryDirectory("", "draft-", parent, ignore_cleanup_errors=True)


def delete_unused(parent: Path, pattern: str, seconds: float) -> None:
    for old in parent.glob(pattern):
        with suppress(OSError):
            if time.time() - old.stat().st_mtime > seconds:
                shutil.rmtree(old)


@cache
def folder() -> Path:
    """Of this version's kernels."""
    return writable_folder(cache_root(), f"{PREFIX}{_fingerprint(os.environ)}")


@cache
def bundled_folder() -> Path | None:
    """Of the kernels that came with this version, if there are any that this processor can run."""
    path = BUNDLED / folder().name
    if (needed := read_entry(path / FEATURES, FEATURES.encode())) is None:
        return None
    features = set(bytes(needed).decode().split())
    return path if not features or features <= _features_of_this_processor() else None


def read(name: str) -> bytes | None:
    """A kernel's entry, unless it is missing or damaged."""
    data = read_entry(folder() / name, name.encode())
    if data is None and (bundled := bundled_folder()):
        name = name.partition(FOR)[0]
        if packed := read_entry(bundled / name, name.encode()):
            return zlib.decompress(packed)
    return None if data is None else bytes(data)


def write(name: str, data: bytes) -> None:
    write_entry(folder() / name, name.encode(), data)


def bundle(parent: Path, features: Iterable[str]) -> Path:
    """Copy the kernels, which must all be for one processor, to a folder for a bundle."""
    target = parent / f"{PREFIX}{_fingerprint({})}"
    write_entry(target / FEATURES, FEATURES.encode(), " ".join(features).encode())
    for file in folder().iterdir():
        if (data := read(file.name)) is not None:
            name = file.name.partition(FOR)[0]
            write_entry(target / name, name.encode(), zlib.compress(data))
    return target


def prune() -> None:
    """Delete other versions' kernels that have lain unused for a week."""
    delete_unused(folder().parent, f"{PREFIX}*", KEEP_SECONDS)


def _checksum(inputs: bytes, data: bytes | memoryview) -> bytes:
    return hashlib.sha256(inputs).digest() + zlib.crc32(data).to_bytes(4)


def _features_of_this_processor() -> set[str]:
    from llvmlite.binding import get_host_cpu_features

    try:
        return {name for name, is_there in get_host_cpu_features().items() if is_there}
    except RuntimeError:  # LLVM cannot tell
        return set()


def _fingerprint(environment: Mapping[str, str]) -> str:
    from importlib.metadata import version  # slow to import, and of no use in reading a file

    switches = sorted(item for item in environment.items() if item[0].startswith("NUMBA_"))
    context = version("numba"), version("numpy"), sys.version, platform.machine(), switches
    digest = hashlib.sha256(repr(context).encode())
    for source in sorted(Path(__file__).parent.rglob("*.py")):
        digest.update(source.read_bytes())
    return digest.hexdigest()[:16]
