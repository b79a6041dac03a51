import os
import subprocess
import sys

import pytest

from vrpstudio.formats import ReadOptions
from vrpstudio.gui import app, libraries
from vrpstudio.gui.preferences import Preferences
from vrpstudio.gui.widgets.theme import DARK, LIGHT, colours

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="other systems need no check")


@linux_only
def test_a_missing_library_is_named_with_the_command_that_installs_it(monkeypatch, capsys):
    monkeypatch.setitem(libraries.EVERY_PLATFORM, "libabsent.so.1", "libabsent1")
    assert app.run(None, ReadOptions()) == 2
    assert "apt install libabsent1" in capsys.readouterr().err


@linux_only
def test_with_no_screen_it_points_to_the_command_line(monkeypatch, capsys):
    for name in "QT_QPA_PLATFORM", "DISPLAY", "WAYLAND_DISPLAY":
        monkeypatch.delenv(name, raising=False)
    assert app.run(None, ReadOptions()) == 2
    assert "vrpstudio solve" in capsys.readouterr().err


@linux_only
def test_a_first_launch_interrupted_while_compiling_ends_quietly(tmp_path, logs):
    script = """
import os, signal, sys
from vrpstudio.formats import ReadOptions
from vrpstudio.gui.app import run
assert "PySide6" not in sys.modules
from vrpstudio.gui.commands.banner import Notices
Notices.compiling = lambda _, busy: busy and os.kill(os.getpid(), signal.SIGINT)
sys.exit(run(None, ReadOptions()))
"""
    private = {"VRPSTUDIO_CACHE": str(tmp_path), "XDG_CONFIG_HOME": str(tmp_path)}
    ended = subprocess.run(
        [sys.executable, "-c", script],
        env=os.environ | private,
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert ended.returncode == 0, ended.stderr
    assert "Traceback" not in ended.stderr and "destroyed" not in ended.stderr.lower()
    assert not list(logs.glob("*"))


def test_the_chosen_appearance_is_applied_and_remembered(planner):
    _, light, dark = planner.window.commands.appearances.actions()
    dark.trigger()
    assert colours(planner.window) is DARK and Preferences().dark is True
    light.trigger()
    assert colours(planner.window) is LIGHT and Preferences().dark is False


def test_the_window_opens_without_what_it_may_never_need(tmp_path):
    script = """
import builtins, sys
from vrpstudio.cli import window
from vrpstudio.gui.app import main_window
plain_import = builtins.__import__
with main_window():
    assert builtins.__import__ is plain_import
    print(*sys.modules)
"""
    private = os.environ | {"XDG_CONFIG_HOME": str(tmp_path), "XDG_DATA_HOME": str(tmp_path)}
    output = subprocess.check_output([sys.executable, "-c", script], env=private, text=True)
    libraries = {"numba", "scipy", "rich", "osmium", "xlsxwriter", "PySide6.QtNetwork"}
    dialogs = ["dialogs.comparing", "dialogs.export", "dialogs.snapshots", "printing"]
    dialogs += ["dialogs.importing.dialog", "dialogs.streets.dialog", "map.tiles.fetcher"]
    writers = {"vrpstudio.formats.exports", "vrpstudio.formats.saving"}
    unwanted = libraries | writers | {f"vrpstudio.gui.{name}" for name in dialogs}
    assert set(output.split()) & {"vrpstudio.gui.window", *unwanted} == {"vrpstudio.gui.window"}
