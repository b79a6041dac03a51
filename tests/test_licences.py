"""The licences that go into the bundle."""

import json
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


def test_qt_gets_the_lgpl():
    papers = script("licences")["of_package"](Distribution.from_name("PySide6-Essentials"))
    assert "LESSER GENERAL PUBLIC" in papers["LGPL-3.0.txt"].read_text("utf-8")


def test_a_package_with_no_licence_or_a_file_of_no_package_fails_the_build(tmp_path):
    licences = script("licences")
    (record := tmp_path / "bare-1.dist-info").mkdir()
    (record / "METADATA").write_text("Name: bare\nVersion: 1\n")
    (record / "RECORD").write_text("bare-1.dist-info/METADATA,,\n")
    with pytest.raises(licences["Unlicensed"], match="bare comes with no licence"):
        licences["of_package"](Distribution.at(record))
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
