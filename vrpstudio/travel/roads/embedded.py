"""OSRM as a library, from the package osrm-bindings, and the preparing of an extract for it."""

import os
import re
import shutil
import subprocess
import sys
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from vrpstudio.maps import Extract, Profile
from vrpstudio.model import InputError
from vrpstudio.model.travel import Floats
from vrpstudio.system import watch
from vrpstudio.system.children import running
from vrpstudio.travel.roads.router import Osrm

STAGES = ("osrm-extract", "osrm-contract")
BASE = "roads"
# A stock profile prepares the roads again for each class that a request may exclude, such as tolls.
PROFILE = """
local stock = dofile("profiles/{name}.lua")
local setup = stock.setup
function stock.setup()
  local settings = setup()
  settings.excludable = nil
  return settings
end
return stock
"""


class Embedded(Osrm):
    def __init__(self, folder: Path) -> None:
        import osrm

        os.chdir(folder)  # the library cannot open every path that Python can
        self._library = osrm
        self._engine = osrm.OSRM(
            storage_config=f"{BASE}.osrm", algorithm="CH", use_shared_memory=False
        )

    def ask_table(self, origins: Floats, destinations: Floats) -> Any:
        points = [*_pairs(origins), *_pairs(destinations)]
        question = self._library.TableParameters(
            coordinates=points,
            sources=list(range(len(origins))),
            destinations=list(range(len(origins), len(points))),
            annotations=["duration", "distance"],
            generate_hints=False,
        )
        return self._engine.Table(question)

    def ask_nearest(self, point: Floats) -> Any:
        return self._engine.Nearest(self._library.NearestParameters(_pairs(point[None])))

    def ask_route(self, points: Floats) -> Any:
        question = self._library.RouteParameters(
            coordinates=_pairs(points),
            overview="full",
            geometries="geojson",
            annotations=["distance"],
            continue_straight=False,
            generate_hints=False,
        )
        return self._engine.Route(question)


def is_installed() -> bool:
    return program(STAGES[0]) is not None and _shipped("share", "profiles") is not None


def program(name: str) -> Path | None:
    """One of OSRM's own, such as `osrm-routed`."""
    return _shipped("bin", f"{name}.exe" if sys.platform == "win32" else name)


def folder_name(profile: Profile) -> str:
    """OSRM reads only the files that its own version has written."""
    from importlib.metadata import version

    return f"osrm-{version('osrm-bindings')}-{profile}"


def prepared(extract: Extract, profile: Profile) -> Path:
    """The folder of the files that OSRM routes with."""
    return extract.cache.folder(folder_name(profile), lambda at: _prepare(at, extract, profile))


def _prepare(folder: Path, extract: Extract, profile: Profile) -> None:
    # The programs write beside their input, and refuse a path with a space in it.
    copy, profiles = folder / f"{BASE}.osm.pbf", _shipped("share", "profiles")
    assert profiles
    try:
        shutil.copyfile(extract.path, copy)
        _copy_contents(profiles, folder / "profiles")
        (folder / "profiles/ours.lua").write_text(PROFILE.format(name=profile), "utf-8")
    except OSError as error:
        raise InputError(
            f"{extract.name} could not be prepared in {folder.parents[1]} ({error.strerror}): "
            "make room there, or set VRPSTUDIO_CACHE to another folder."
        ) from None
    arguments = [copy.name, "-p", "profiles/ours.lua"], [f"{BASE}.osrm"]
    for step, (stage, own) in enumerate(zip(STAGES, arguments, strict=True), 1):
        doing = f"Preparing {extract.name} for routing, step {step} of {len(STAGES)}"
        if complaint := _run([str(program(stage)), *own], folder, doing):
            raise InputError(
                f"OSRM could not prepare {extract.name} ({complaint}): check that there is room "
                "on the disk, or use an extract of a smaller area."
            )
    copy.unlink()


def _copy_contents(source: Path, target: Path) -> None:
    """`copytree` would copy a read-only install's modes too, and the copy could not be deleted."""
    for file in source.rglob("*.lua"):
        (copy := target / file.relative_to(source)).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(file, copy)


def _run(command: list[str], folder: Path, doing: str) -> str | None:
    """Why it failed, if it did."""
    log = folder / "log.txt"
    options = {"cwd": folder, "env": _environment(), "stdin": subprocess.DEVNULL}
    with log.open("wb") as out, running(command, stdout=out, stderr=out, **options) as process:
        while (status := process.poll()) is None:
            watch.report(doing, _share_done(log) if STAGES[-1] in command[0] else None)
            with suppress(subprocess.TimeoutExpired):
                process.wait(watch.POLL_SECONDS)
    errors = re.findall(r"\[error\] *([^\x1b\r\n]+)", log.read_text("utf-8", "replace"))
    return None if status == 0 else errors[-1] if errors else f"it ended with status {status}"


def _share_done(log: Path) -> float | None:
    """The last stage is the long one, and counts its way up just once."""
    percents = re.findall(rb" (\d+)% ", log.read_bytes())
    return int(percents[-1]) / 100 if percents else None


def _environment() -> dict[str, str]:
    """On Windows, the programs' libraries are in a folder of their own."""
    libraries = _shipped("osrm_bindings.libs")
    folders = [str(libraries)] * bool(libraries) + [os.environ.get("PATH", "")]
    return {**os.environ, "PATH": os.pathsep.join(folders)}


def _shipped(*parts: str) -> Path | None:
    """Inside the package or, as version 0.3 has it, beside it."""
    if not ((spec := find_spec("osrm")) and spec.origin):
        return None
    places = (folder.joinpath(*parts) for folder in Path(spec.origin).parents[:2])
    return next((place for place in places if place.exists()), None)


def _pairs(points: Floats) -> list[tuple[float, float]]:
    return [(lon, lat) for lon, lat in points.tolist()]
