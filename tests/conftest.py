"""Settings for every test: repeatable examples, and Qt only where it can load."""

import gc
import os
import subprocess
import sys

import pytest
from hypothesis import settings

settings.register_profile("repeatable", derandomize=True, deadline=None, max_examples=60)
settings.load_profile("repeatable")

QT_REMEDY = (
    "On Debian or Ubuntu: sudo apt-get install libegl1 libgl1 libglib2.0-0 libdbus-1-3 "
    "libfontconfig1 libxkbcommon0 fonts-dejavu-core"
)


def why_qt_cannot_load():
    """Tried in a child, since Qt aborts the process when a system library is missing."""
    probe = "from PySide6 import QtTest, QtWidgets; QtWidgets.QApplication([])"
    offscreen = os.environ | {"QT_QPA_PLATFORM": "offscreen"}
    done = subprocess.run([sys.executable, "-c", probe], env=offscreen, capture_output=True)
    if done.returncode == 0:
        return None
    said = done.stderr.decode(errors="replace").strip().splitlines()
    return f"Qt cannot load ({said[-1] if said else 'it aborted'}). {QT_REMEDY}"


QT_TROUBLE = why_qt_cannot_load()

# pytest-qt imports Qt as it starts, so pyproject.toml keeps it from loading by itself.
os.environ["PYTEST_QT_API"] = "pyside6"
os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
pytest_plugins = [] if QT_TROUBLE else ["pytestqt.plugin"]
collect_ignore = ["gui"] if QT_TROUBLE else []


@pytest.fixture(autouse=True, scope="module")
def frozen_heap():
    """Compiling leaves millions of objects, which every full collection would search again."""
    gc.freeze()
    yield
    gc.freeze()


@pytest.fixture(autouse=True, scope="session")
def private_logs(tmp_path_factory):
    os.environ["VRPSTUDIO_LOGS"] = str(tmp_path_factory.mktemp("logs"))


@pytest.fixture(autouse=True, scope="session")
def no_real_map_index():
    os.environ["VRPSTUDIO_MAP_INDEX"] = "http://127.0.0.1:0/index-v1.json"


@pytest.fixture
def logs(tmp_path, monkeypatch):
    """A log folder for this test alone."""
    monkeypatch.setenv("VRPSTUDIO_LOGS", str(tmp_path / "logs"))
    return tmp_path / "logs"


def pytest_configure():
    gc.set_threshold(20_000)
    if QT_TROUBLE and os.environ.get("CI", "").lower() in ("true", "1"):
        raise pytest.UsageError(f"The window's tests must run under CI, but {QT_TROUBLE}")


def pytest_terminal_summary(terminalreporter):
    if QT_TROUBLE:
        terminalreporter.write_line(f"SKIPPED the window's tests: {QT_TROUBLE}", yellow=True)
