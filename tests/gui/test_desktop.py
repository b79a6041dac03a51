import os
import subprocess
import sys

import pytest
from PySide6.QtGui import QImageReader

from tests.test_packaging import script
from vrpstudio.gui.desktop import shortcut
from vrpstudio.system.paths import RESOURCES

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


@pytest.mark.parametrize("kind, largest", [("ico", 256), ("icns", 1024)])
def test_qt_reads_the_icons_for_windows_and_macos(qapp, tmp_path, kind, largest):
    file = tmp_path / f"icon.{kind}"
    file.write_bytes(script("icon")[kind](RESOURCES / "icons" / "app.svg"))
    reader = QImageReader(str(file))
    images = [reader.read() for at in range(reader.imageCount()) if reader.jumpToImage(at)]
    assert (len(images), max(image.width() for image in images)) == (6, largest)
    assert {i.pixelColor(i.width() // 2, i.height() // 2).name() for i in images} == {"#1f66d0"}
