"""The licence of everything in the bundle, found by asking where each of its files came from."""

import csv
import json
import platform
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable
from importlib.metadata import Distribution, distributions
from pathlib import Path
from typing import Any

NOTICES = Path(__file__).parent / "notices"
QT = "Qt.txt", "LGPL-3.0.txt", "GPL-3.0.txt"
# What each wheel lacks, and the version in which that was looked for. Before changing a version
# here, see what the new wheels link, on each system, and bring the notices up to date.
SUPPLIED = {
    "llvmlite": ("0.50.0", ["llvmlite.txt"]),
    "osmium": ("4.3.2", ["osmium.txt"]),
    "pyside6-essentials": ("6.12.1", [*QT, "Qt-third-party.txt", "ICU.txt"]),
    "python-calamine": ("0.12.0", ["python-calamine.txt"]),
    "scipy": ("1.18.1", ["scipy.txt"]),
    "shiboken6": ("6.12.1", [*QT, "shiboken6.txt"]),
}
# Those whose code of other projects is in Qt-third-party.txt.
QT_MODULES = {
    *("Concurrent", "Core", "DBus", "Gui", "Network", "OpenGL", "OpenGLWidgets", "PrintSupport"),
    *("Svg", "SvgWidgets", "Test", "WaylandClient", "Widgets", "WlShellIntegration", "XcbQpa"),
    "Xml",
}
QT_LIBRARY = re.compile(r"(?:lib)?Qt6?(\w+)(?:\.dll|\.so\.6)?")  # on macOS it has no ending
MSVC_RUNTIME = re.compile(r"(concrt|msvcp|vcomp|vcruntime)140.*\.dll", re.IGNORECASE)
IS_LICENCE = re.compile(r"(licen[cs]e|copying|notice|authors)(?!.*\.pyc?$)", re.IGNORECASE)

Papers = dict[str, Path]
"""Files, by the names that they are given in the bundle."""
Record = dict[str, Any]
"""What conda knows of a package that it has installed."""


class Unlicensed(Exception):
    """Something would be shipped without its licence."""


def gather(sources: Iterable[Path]) -> dict[str, Papers]:
    """For each project that one of `sources` belongs to, by name and version. Raises Unlicensed."""
    owners = {file: package for package in distributions() for file in _files_of(package)}
    from_conda = _conda_owners()
    packages: dict[str, Distribution] = {}
    found = {f"Python-{platform.python_version()}": _of_python()}
    for source in {source.resolve() for source in sources}:
        if package := owners.get(source.as_posix()):
            packages[package.name] = package
            _check_qt_module(source)
            if MSVC_RUNTIME.fullmatch(source.name):
                found["Microsoft-Visual-C++-Runtime"] = {"LICENSE.txt": NOTICES / "MSVC.txt"}
        elif record := from_conda.get(source):
            if record["name"] != "python":
                found[f"{record['name']}-{record['version']}"] = _of_conda_package(record)
        elif not _is_pythons(source):
            found.update(_of_system_library(source))
    for name, package in packages.items():
        found[f"{name}-{package.version}"] = of_package(package)
    return found


def write(found: dict[str, Papers], folder: Path) -> None:
    shutil.rmtree(folder, ignore_errors=True)
    for project, papers in found.items():
        for name, source in papers.items():
            (target := folder / project / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, target)
    projects = "".join(f"    {project}\n" for project in sorted(found, key=str.lower))
    heading = "This bundle holds the software below. The licence of each is in its folder here."
    (folder / "README.txt").write_text(f"{heading}\n\n{projects}", "utf-8")


def of_package(package: Distribution) -> Papers:
    """With the lists of what is linked into it, if it has any."""
    files = {file: Path(str(file.locate())) for file in package.files or ()}
    papers = {
        "/".join(part for part in file.parts[1:] if part != "licenses"): path
        for file, path in files.items()
        if file.parts[0].endswith(".dist-info")
        and ("licenses" in file.parts or IS_LICENCE.match(file.name))
    }
    supplied = _supplied_for(package)
    papers |= supplied
    if not papers:
        raise Unlicensed(
            f"{package.name} comes with no licence: put its text in packaging/notices, "
            "and name it in SUPPLIED in packaging/licences.py."
        )
    sboms = (path for file, path in files.items() if "sboms" in file.parts)
    lists = {path.name: path for path in sboms if ".spdx" not in path.suffixes}
    if missing := _crates_in(lists.values()) - _projects_in(supplied.values()):
        raise Unlicensed(
            f"{package.name} links crates that have no notice: {', '.join(sorted(missing))}. Add "
            "them to its file in packaging/notices, which SUPPLIED in packaging/licences.py names."
        )
    return papers | lists


def _supplied_for(package: Distribution) -> Papers:
    version, names = SUPPLIED.get(package.name.lower().replace("_", "-"), (package.version, []))
    if version != package.version:
        raise Unlicensed(
            f"The notices of {package.name} were written for {version}, not {package.version}: "
            f"bring {', '.join(names)} in packaging/notices up to date, and then the version in "
            "SUPPLIED in packaging/licences.py."
        )
    return {name: NOTICES / name for name in names}


def _crates_in(sboms: Iterable[Path]) -> set[str]:
    """By name and version, from CycloneDX files. Those that only the build runs are excluded."""
    return {
        f"{part['name']} {part['version']}"
        for sbom in sboms
        for part in json.loads(sbom.read_bytes()).get("components", ())
        if part.get("purl", "").startswith("pkg:cargo/") and part.get("scope") != "excluded"
    }


def _projects_in(notices: Iterable[Path]) -> set[str]:
    """A notice names each on a line that begins with a star."""
    text = "\n".join(notice.read_text("utf-8") for notice in notices)
    return set(re.findall(r"^\* (.+)", text, re.MULTILINE))


def _check_qt_module(file: Path) -> None:
    if (library := QT_LIBRARY.fullmatch(file.name)) and library[1] not in QT_MODULES:
        raise Unlicensed(
            f"The notices do not cover {file.name}: leave it out in packaging/contents.py, or add "
            "what it links to packaging/notices/Qt-third-party.txt and its name to QT_MODULES in "
            "packaging/licences.py."
        )


def _files_of(package: Distribution) -> list[str]:
    home = Path(str(package.locate_file(""))).resolve().as_posix()
    record = csv.reader((package.read_text("RECORD") or "").splitlines())
    return [f"{home}/{row[0]}" for row in record if row]


def _of_python() -> Papers:
    for folder in sysconfig.get_path("stdlib"), sys.base_prefix:
        for name in "LICENSE.txt", "LICENSE_PYTHON.txt":  # the second is conda's, on Windows
            if (file := Path(folder, name)).exists():
                return {"LICENSE.txt": file, "third-party.txt": NOTICES / "Python.txt"}
    raise Unlicensed(f"The Python in {sys.base_prefix} has no LICENSE.txt: build with another.")


def _is_pythons(file: Path) -> bool:
    """On Linux, or under conda, Python's prefix may hold the libraries of other projects too."""
    shared = sys.platform == "linux" or Path(sys.base_prefix, "conda-meta").exists()
    home = sysconfig.get_path("stdlib") if shared else sys.base_prefix
    inside = file.is_relative_to(Path(home).resolve()) and "site-packages" not in file.parts
    return inside or file.name.startswith("libpython3")


def _conda_owners() -> dict[Path, Record]:
    prefix = Path(sys.base_prefix).resolve()
    records = (json.loads(file.read_bytes()) for file in prefix.glob("conda-meta/*.json"))
    return {prefix / file: record for record in records for file in record["files"]}


def _of_conda_package(record: Record) -> Papers:
    """Conda leaves the licences in its cache, where it unpacked the package."""
    # Under Wine the record has a path of Linux's, which lacks the drive.
    drive = Path(sys.base_prefix).anchor
    folder = Path(drive, record["extracted_package_dir"], "info", "licenses")
    files = (file for file in folder.rglob("*") if file.is_file() and file.suffix != ".DOCX")
    if papers := {file.relative_to(folder).as_posix(): file for file in files}:
        return papers
    raise Unlicensed(
        f"Conda's {record['name']} has no licence in {folder}: if the cache has been cleaned, "
        "make the environment again."
    )


def _of_system_library(file: Path) -> dict[str, Papers]:
    if shutil.which("dpkg-query"):
        # The record may have it under /lib or /usr/lib, one of which is a link to the other.
        question = ["dpkg-query", "--search", f"*/{file.parent.name}/{file.name}"]
        package = subprocess.run(question, capture_output=True, text=True).stdout.partition(":")[0]
        if package and (notice := Path("/usr/share/doc", package, "copyright")).exists():
            cited = re.findall(r"/usr/share/common-licenses/[\w.-]*\w", notice.read_text("utf-8"))
            return {package: {p.name: p for p in (notice, *map(Path, cited)) if p.exists()}}
    raise Unlicensed(
        f"No licence is known for {file}: leave it out in packaging/contents.py, or build with "
        "Python from python.org, or on Debian or Ubuntu."
    )
