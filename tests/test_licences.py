"""The licences that go into the bundle."""

import json
import re
import runpy
import sys
import sysconfig
from importlib.metadata import Distribution, version
from pathlib import Path

import click
import pytest

PACKAGING = Path(__file__).parent.parent / "packaging"


def script(name):
    return runpy.run_path(str(PACKAGING / f"{name}.py"))


def put(file, text=""):
    file.parent.mkdir(parents=True, exist_ok=True)
    file.write_text(text, "utf-8")
    return file


def test_a_bundled_file_brings_its_own_licence_and_pythons(tmp_path):
    licences = script("licences")
    licences["write"](licences["gather"]([Path(click.__file__)]), tmp_path)
    assert "Pallets" in (tmp_path / f"click-{version('click')}/LICENSE.txt").read_text("utf-8")
    assert "Python-3." in (tmp_path / "README.txt").read_text("utf-8")


def installed(folder, name, version, files):
    """A package with these files, of which those with no folder go in its dist-info."""
    info = f"{name}-{version}.dist-info"
    files = {"METADATA": f"Name: {name}\nVersion: {version}\n", **files}
    files = {file if "/" in file else f"{info}/{file}": text for file, text in files.items()}
    for file, text in files.items():
        put(folder / file, text)
    put(folder / info / "RECORD", "".join(f"{file},,\n" for file in files))
    return Distribution.at(folder / info)


def pinned(name):
    pins = (PACKAGING / "requirements.txt").read_text("utf-8")
    return re.search(rf"^{name.lower().replace('_', '-')}==(\S+)", pins, re.M)[1]


@pytest.mark.parametrize(
    ("name", "phrases"),
    [
        ("PySide6_Essentials", ["LESSER GENERAL PUBLIC", "Philip Hazel", "Glenn Randers-Pehrson"]),
        ("shiboken6", ["LESSER GENERAL PUBLIC", "Python Software Foundation"]),
        ("osmium", ["Jochen Topf", "Mapbox", "Julian R Seward", "Yann Collet", "Wenzel Jakob"]),
        ("python-calamine", ["Johann Tuffe", "The Rust Project Developers", "Apache License"]),
        ("llvmlite", ["Henry Spencer", "University of Illinois"]),
        ("scipy", ["The Geometry Center", "Stephen L. Moshier"]),
    ],
)
def test_a_pinned_wheel_gets_the_notices_of_what_it_links(tmp_path, name, phrases):
    papers = script("licences")["of_package"](installed(tmp_path, name, pinned(name), {}))
    text = "".join(paper.read_text("utf-8") for paper in papers.values())
    assert [phrase for phrase in phrases if phrase not in text] == []


def test_pythons_notices_are_for_the_python_of_the_bundle():
    papers = script("licences")["_of_python"]()
    wanted = "projects in Python {}.{},".format(*script("build")["PYTHON"])
    assert wanted in papers["third-party.txt"].read_text("utf-8")


def test_a_version_that_the_notices_were_not_written_for_fails_the_build(tmp_path):
    licences = script("licences")
    with pytest.raises(licences["Unlicensed"], match=f"written for {pinned('osmium')}, not 99"):
        licences["of_package"](installed(tmp_path, "osmium", "99", {"LICENSE": ""}))


@pytest.mark.parametrize("name", ["python-calamine", "click"])
def test_a_crate_with_no_notice_fails_the_build(tmp_path, name):
    licences = script("licences")
    scopes = {"fnv": "required", "unheard": "required", "tool": "excluded"}
    crates = [
        {"name": crate, "version": "1.0.7", "purl": f"pkg:cargo/{crate}", "scope": scope}
        for crate, scope in scopes.items()
    ]
    files = {"LICENSE": "", "sboms/crates.json": json.dumps({"components": crates})}
    missing = "unheard 1.0.7" if name == "python-calamine" else "fnv 1.0.7, unheard 1.0.7"
    with pytest.raises(licences["Unlicensed"], match=f"no notice: {missing}. Add"):
        licences["of_package"](installed(tmp_path, name, pinned(name), files))


@pytest.mark.parametrize("library", ["libQt6{}.so.6", "Qt6{}.dll", "Qt{}"])
def test_a_module_of_qt_that_the_notices_do_not_cover_fails_the_build(
    tmp_path, monkeypatch, library
):
    licences = script("licences")
    core, qml = (f"lib/{library.format(module)}" for module in ("Core", "Qml"))
    installed(tmp_path, "qt", "1", {"LICENSE": "", core: "", qml: ""})
    monkeypatch.syspath_prepend(tmp_path)
    assert "qt-1" in licences["gather"]([tmp_path / core])
    with pytest.raises(licences["Unlicensed"], match=r"do not cover \w+Qml"):
        licences["gather"]([tmp_path / qml])


def test_a_wheels_copy_of_the_msvc_runtime_brings_microsofts_terms(tmp_path, monkeypatch):
    installed(tmp_path, "fast", "1", {"LICENSE": "", "fast.libs/msvcp140-a4c2.dll": ""})
    monkeypatch.syspath_prepend(tmp_path)
    found = script("licences")["gather"]([tmp_path / "fast.libs/msvcp140-a4c2.dll"])
    terms = found["Microsoft-Visual-C++-Runtime"]["LICENSE.txt"]
    assert "MICROSOFT SOFTWARE LICENSE TERMS" in terms.read_text("utf-8")


def test_a_package_with_no_licence_or_a_file_of_no_package_fails_the_build(tmp_path):
    licences = script("licences")
    with pytest.raises(licences["Unlicensed"], match="bare comes with no licence"):
        licences["of_package"](installed(tmp_path, "bare", "1", {}))
    with pytest.raises(licences["Unlicensed"], match="libstray"):
        licences["gather"]([tmp_path / "libstray.so"])


@pytest.fixture
def conda(tmp_path, monkeypatch):
    """The prefix of a Python laid out as conda's is on Windows."""
    prefix = tmp_path / "python"
    put(prefix / "LICENSE_PYTHON.txt", "Python's terms")
    owned = {"python": "DLLs/_ssl.pyd", "openssl": "Library/bin/libssl.dll", "tk": "tk.dll"}
    for name, file in owned.items():
        put(tmp_path / name / "info/licenses/LICENSE", f"{name}'s terms")
        record = {"name": name, "version": "3", "extracted_package_dir": str(tmp_path / name)}
        put(prefix / f"conda-meta/{name}.json", json.dumps(record | {"files": [file]}))
    monkeypatch.setattr(sys, "base_prefix", str(prefix))
    monkeypatch.setattr(sysconfig, "get_path", lambda _: str(prefix / "Lib"))
    return prefix


def test_a_library_of_condas_brings_the_licence_of_its_own_package(conda):
    found = script("licences")["gather"](
        [conda / "DLLs/_ssl.pyd", conda / "Library/bin/libssl.dll"]
    )
    python, openssl = found.values()
    assert python["LICENSE.txt"].read_text("utf-8") == "Python's terms"
    assert openssl["LICENSE"].read_text("utf-8") == "openssl's terms"


def test_a_library_of_condas_with_no_licence_or_no_package_fails_the_build(conda, monkeypatch):
    licences = script("licences")
    (conda.parent / "tk/info/licenses/LICENSE").unlink()
    with pytest.raises(licences["Unlicensed"], match="tk has no licence"):
        licences["gather"]([conda / "tk.dll"])
    monkeypatch.setattr(sys, "platform", "win32")
    assert not licences["_is_pythons"](conda / "Library/bin/stray.dll")
