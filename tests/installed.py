"""Run by .ci/wheel with an installed copy: open a sample in the real window, and solve it."""

import asyncio
import sys
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import vrpstudio
from vrpstudio.formats.samples import SAMPLES
from vrpstudio.gui.app import main_window
from vrpstudio.gui.widgets.theme import ICONS


def is_drawn(icon):
    image = icon.pixmap(24, 24).toImage()
    return any(image.pixelColor(x, y).alpha() for x in range(24) for y in range(24))


async def until(condition):
    while not condition():
        await asyncio.sleep(0.05)


async def plan_a_sample(window):
    QTest.mouseClick(window.start_page.samples[0], Qt.MouseButton.LeftButton)
    await until(lambda: window.document.problem and window.commands.solve.isEnabled())
    QTest.mouseClick(window.commands.solve_button, Qt.MouseButton.LeftButton)
    await until(lambda: window.document.plan and window.document.plan.feasible)


def main():
    assert Path(vrpstudio.__file__).is_relative_to(sys.prefix)
    assert all(sample.path.is_file() for sample in SAMPLES)
    with main_window() as window:
        assert QApplication.platformName() == "xcb"
        assert QTest.qWaitForWindowExposed(window)
        window.begin()
        asyncio.get_event_loop().run_until_complete(asyncio.wait_for(plan_a_sample(window), 150))
        icons = [action.icon() for action in window.findChildren(QAction)]
        icons = [icon for icon in icons if not icon.isNull()]
        assert icons and all(map(is_drawn, [window.windowIcon(), *icons]))
        assert not QImage(ICONS / "chevron-down.svg").isNull()  # as the style sheet loads them
        print(f"The window planned {window.document.title}, and drew {len(icons)} icons.")


if __name__ == "__main__":
    main()
