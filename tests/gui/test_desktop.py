import os
import subprocess
import sys

from vrpstudio.gui.desktop import shortcut

FINDER = """
from PySide6.QtGui import QFileOpenEvent
from vrpstudio.gui.desktop import Application

app = Application()
app.file_requested.connect(lambda path: print(path.name))
for name in "given.csv", "dropped.csv", "given.csv":
    app.sendEvent(app, QFileOpenEvent(name))
"""


def test_files_from_the_finder_are_asked_for_but_not_the_echo_of_an_argument():
    command = [sys.executable, "-c", FINDER, "given.csv"]
    asked = subprocess.check_output(command, env={**os.environ, "QT_QPA_PLATFORM": "offscreen"})
    assert asked.split() == [b"dropped.csv", b"given.csv"]


def test_keys_that_macos_keeps_for_itself_move_to_the_control_key(qapp, monkeypatch):
    monkeypatch.setattr(sys, "platform", "darwin")
    keys = [shortcut(keys).toString() for keys in ("Ctrl+H", "Ctrl+M", "Ctrl+Shift+M")]
    assert keys == ["Meta+H", "Meta+M", "Ctrl+Shift+M"]
