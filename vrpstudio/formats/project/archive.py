"""The ZIP archive around a project's parts: its version, its limits, and signs of damage."""

import io
import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile, ZipInfo

import vrpstudio
from vrpstudio.formats.atomic import write_whole
from vrpstudio.formats.limits import MOST_JSON_VALUES
from vrpstudio.formats.text.sizes import ZIP_FAULTS, has_more_parts, is_too_much_json, past
from vrpstudio.model import InputError

SUFFIX, SETUP_SUFFIX = ".vrpstudio", ".vrpsetup"
VERSION = 1
MANIFEST = "vrpstudio.json"
"""Always the first part, so that its name is among the file's first bytes."""
MOST_PART_BYTES = 200 * 1000**2  # a matrix of 5,000 places
MOST_BYTES = 600 * 1000**2
MOST_PARTS = 1_000
MOST_MANIFEST_BYTES = 10_000
_NAME_AT = 30  # the length of a ZIP entry's header


class Damage(Exception):
    """What is wrong inside a project, as a phrase."""


class TooNew(Exception):
    """What shows that a later version wrote a project, as a phrase."""


def is_project(path: Path | str) -> bool:
    """By its name or its first bytes, so that a damaged project is not taken for a table."""
    path = Path(path)
    if path.suffix.lower() in (SUFFIX, SETUP_SUFFIX):
        return True
    try:
        if not path.is_file():  # a pipe can be read only once
            return False
        with path.open("rb") as file:
            head = file.read(_NAME_AT + len(MANIFEST))
    except OSError:
        return False
    return head.startswith(b"PK") and head[_NAME_AT:] == MANIFEST.encode()


def pack(parts: Mapping[str, bytes], path: Path) -> None:
    manifest = {"version": VERSION, "written_by": vrpstudio.__version__}
    parts = {MANIFEST: json.dumps(manifest).encode(), **parts}
    if excess := _excess([len(data) for data in parts.values()]) or _excess_json(parts):
        raise InputError(f"{path.name} cannot be saved: {excess}. Split the problem.")
    packed = io.BytesIO()
    with ZipFile(packed, "w") as archive:
        for name, data in parts.items():
            entry = ZipInfo(name)  # undated, so that the same work gives the same bytes
            entry.external_attr = 0o644 << 16
            # Matrices shrink little, and deflating them would hold up an autosave.
            archive.writestr(entry, data, ZIP_DEFLATED if name.endswith(".json") else ZIP_STORED, 1)
    write_whole(path, packed.getvalue())


def unpack(path: Path) -> dict[str, bytes]:
    """Every part but the manifest. Version and sizes are checked before any is unpacked."""
    if path.exists() and not (path.is_file() or path.is_dir()):
        raise Damage("it is a pipe or a device, and not a file")
    with path.open("rb") as file:
        try:
            if has_more_parts(file, 10 * MOST_PARTS):  # fewer are counted exactly, below
                raise InputError(f"{path.name} is too large to open: {past(MOST_PARTS, 'parts')}.")
            with ZipFile(file) as archive:
                _check_version(archive)
                entries = [entry for entry in archive.infolist() if entry.filename != MANIFEST]
                if excess := _excess([entry.file_size for entry in archive.infolist()]):
                    raise InputError(f"{path.name} is too large to open: {excess}.")
                parts = {entry.filename: _contents(archive, entry) for entry in entries}
                if excess := _excess_json(parts):
                    raise InputError(f"{path.name} is too large to open: {excess}.")
                return parts
        except InputError:
            raise
        except ZIP_FAULTS:
            raise Damage("it is cut short, altered, or not a project at all") from None


def parsed(name: str, data: bytes) -> Any:
    try:
        return json.loads(data)
    except (ValueError, RecursionError):
        raise Damage(f"{name} is not readable JSON") from None


def _check_version(archive: ZipFile) -> None:
    if MANIFEST not in archive.namelist():
        raise Damage(f"it has no {MANIFEST}")
    entry = archive.getinfo(MANIFEST)
    if entry.file_size > MOST_MANIFEST_BYTES:
        raise Damage(f"{MANIFEST} is far too long")
    manifest = parsed(MANIFEST, _contents(archive, entry))
    version = manifest.get("version") if isinstance(manifest, dict) else None
    if type(version) is not int or version < 1:
        raise Damage(f"{MANIFEST} gives no version")
    if version > VERSION:
        writer = f"VRP Studio {manifest.get('written_by', '')!s:.20}".strip()
        raise TooNew(f"{writer} wrote it in format {version}, and this one reads up to {VERSION}")


def _contents(archive: ZipFile, entry: ZipInfo) -> bytes:
    if entry.compress_type not in (ZIP_STORED, ZIP_DEFLATED):
        raise Damage("it is packed in a way that projects never are")
    with archive.open(entry) as part:
        return part.read(entry.file_size)  # with no size, it would inflate past the stated one


def _excess_json(parts: Mapping[str, bytes]) -> str | None:
    for name, data in parts.items():
        if name.endswith(".json") and is_too_much_json(data):
            return f"one part has more than the limit of {MOST_JSON_VALUES:,} values"
    return None


def _excess(sizes: list[int]) -> str | None:
    if len(sizes) > MOST_PARTS:
        return f"it has {len(sizes):,} parts, and the limit is {MOST_PARTS:,}"
    for what, size, limit in (
        ("it", sum(sizes), MOST_BYTES),
        ("one part", max(sizes), MOST_PART_BYTES),
    ):
        if size > limit:
            megabytes = -(-size // 1000**2)
            return f"{what} unpacks to {megabytes:,} MB, and the limit is {limit // 1000**2} MB"
    return None
