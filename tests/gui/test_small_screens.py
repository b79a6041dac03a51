"""Every dialog opens wholly on the screen, with its buttons in reach."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from PySide6.QtCore import QPoint, QRect
from PySide6.QtWidgets import QAbstractButton, QAbstractScrollArea, QDialog

from tests.extracts import town
from vrpstudio.gui.dialogs.comparing.variants import VariantsDialog
from vrpstudio.gui.dialogs.server import ask_for_server
from vrpstudio.gui.dialogs.values import ask_for_column, ask_for_speed
from vrpstudio.gui.tasks import questions
from vrpstudio.gui.widgets.screens import room_for
from vrpstudio.gui.widgets.theme import apply_theme
from vrpstudio.solving import Settings
from vrpstudio.system.paths import INSTANCES

TITLE_BAR = 28  # pixels: the offscreen platform draws none
LONG_NAME = "Deliveries for the northern district, as corrected on Monday morning " * 3


def dialogs(planner):
    """Opens each in turn, and gives its name."""
    window, document = planner.window, planner.document

    def ask(question, *arguments):
        window.tasks.start(question(window, *arguments), "asking")

    faulty = planner.folder / f"{LONG_NAME}.csv"
    faulty.write_text(
        (INSTANCES / "wholesaler-120.csv").read_text("utf-8").split("\n", 2)[2]
        + "oops,x,x,x,x,x,x\n",
        "utf-8",
    )
    window.files.open(faulty, look=True)
    yield "import"
    faulty.write_text("id,x,y,Day\nA,1,1,2026-03-02\nB,2,2,2026-03-03\n", "utf-8")
    window.files.open(faulty)
    yield "which days"
    planner.open(planner.customers())
    planner.panels.job.days.ask()
    yield "days to plan"
    planner.solve()
    for name, keys in {
        "export": "Ctrl+E",
        "print": "Ctrl+P",
        "send": "Ctrl+G",
        "snapshots": "Ctrl+T",
        "manual": "F1",
        "open": "Ctrl+O",
        "save": "Ctrl+S",
    }.items():
        planner.press(keys)
        yield name
    planner.panels.algorithm.compare.click()
    yield "compare"
    VariantsDialog([Settings("hma"), Settings("wsi-gs")], {}, window).open()
    yield "several settings"
    document.select_places(["S1"])
    planner.press("Ctrl+M")
    yield "moves"
    window.commands.help_menu.actions()[-1].trigger()
    yield "about"
    window.street_jobs.start(town().write(planner.folder / "town.osm.pbf"))
    yield "streets"
    ask(ask_for_server, "")
    yield "server"
    ask(questions.ask_to_keep, LONG_NAME, ["problem", "routes", "snapshots", "settings"])
    yield "keep"
    ask(questions.ask_to_replace, f"{LONG_NAME} already exists.")
    yield "replace"
    ask(ask_for_speed)
    yield "speed"
    ask(ask_for_column, "length", [LONG_NAME])
    yield "column"


def scrolls(widget):
    parent = widget.parentWidget()
    return parent is not None and (isinstance(parent, QAbstractScrollArea) or scrolls(parent))


def faults(dialog):
    screen = dialog.screen().availableGeometry()
    if not (screen.contains(dialog.geometry()) and screen.contains(dialog.pos())):
        yield f"it is at {dialog.geometry()}"
    if dialog.height() + TITLE_BAR > screen.height():
        yield "its title bar is off the screen"
    for button in dialog.findChildren(QAbstractButton):
        if button.isVisible() and button.text() and not scrolls(button):
            area = QRect(button.mapTo(dialog, QPoint()), button.size())
            whole = button.size().expandedTo(button.minimumSizeHint()) == button.size()
            if not (whole and dialog.rect().contains(area)):
                yield f"{button.text()} is cut"


def test_each_dialog_fits_this_screen(planner, qapp):
    apply_theme(qapp, dark=False)
    found = {}
    for name in dialogs(planner):
        dialog = planner.dialog(QDialog)
        planner.qtbot.wait(20)
        found[name] = list(faults(dialog))
        dialog.reject()
        planner.rest()
    assert {name: each for name, each in found.items() if each} == {}


def test_a_dialog_that_was_kept_shrinks_to_the_screen_that_it_next_opens_on(planner):
    planner.press("F1")
    manual = planner.dialog(QDialog)
    manual.reject()
    manual.resize(manual.screen().size() * 2)
    planner.press("F1")
    assert manual.size() == room_for(manual)
    manual.reject()


@pytest.mark.parametrize(
    ("width", "height", "scale"), [(1366, 768, 1), (1920, 1080, 2), (1366, 768, 2)]
)
def test_each_dialog_fits_a_screen_of(width, height, scale, tmp_path):
    """A process has one screen for life, so each needs its own."""
    screen = {"name": "small", "x": 0, "y": 0, "width": width, "height": height}
    (tmp_path / "screen.json").write_text(json.dumps({"screens": [screen]}))
    platform = {
        "QT_QPA_PLATFORM": "offscreen:configfile=screen.json",
        "QT_SCALE_FACTOR": str(scale),
    }
    command = [
        sys.executable,
        "-m",
        "pytest",
        "-q",
        f"{__file__}::test_each_dialog_fits_this_screen",
    ]
    run = subprocess.run(
        command,
        env=os.environ | platform | {"PYTHONPATH": str(Path(__file__).parents[2])},
        cwd=tmp_path,
        capture_output=True,
        text=True,
    )
    assert run.returncode == 0, run.stdout + run.stderr
