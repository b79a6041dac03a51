"""Long use, and folders that are damaged or cannot be written."""

import asyncio
import random
import shutil

import pytest

from tests.benchmarks.endurance import SLACK, counts, one_round
from tests.gui.planner import PATIENCE
from vrpstudio.formats.samples import SAMPLES
from vrpstudio.gui.preferences import Preferences
from vrpstudio.gui.tasks import autosave
from vrpstudio.gui.window import MainWindow


def test_rounds_of_open_solve_and_stop_leave_nothing_behind(planner):
    window = planner.window

    def play(*samples):
        for sample in samples:
            task = asyncio.ensure_future(one_round(window, sample.path))
            planner.until(task.done)
            task.result()

    def held():
        found = counts(window)
        return {name: found[name] for name in found.keys() - SLACK.keys()}

    plain, by_road = SAMPLES[0], SAMPLES[-1]
    play(plain)
    before = held()
    play(by_road, plain)

    def is_as_before():
        assert not {name: count for name, count in held().items() if count > before[name]}

    planner.qtbot.waitUntil(is_as_before, timeout=PATIENCE)


@pytest.mark.parametrize(
    "damage",
    [
        random.Random(1).randbytes(2_000),
        b"[General]\ngeometry=@ByteArray(x)\nappearance=@Variant(\\0)\n"
        b"recent=/a\\0b/c, @Invalid(), /" + b"n" * 300 + b"/c\n"
        b"[layout]\nacross=7\n[maps]\nfolder=/" + b"n" * 300 + b"\n",
    ],
    ids=["noise", "wrong values"],
)
def test_damaged_settings_are_passed_over(planner, damage):
    file = Preferences().recovery_folder.with_name("window.ini")
    file.parent.mkdir(exist_ok=True)
    file.write_bytes(damage)
    window = MainWindow()
    window.shut_down()
    window.deleteLater()
    assert Preferences().map_folder.is_dir()
    planner.open(path := planner.customers(stops=3))
    assert Preferences().recent[0] == path


def test_with_nowhere_to_keep_settings_or_copies_it_says_so_and_works(planner, monkeypatch):
    monkeypatch.setattr(autosave, "AFTER_AN_EDIT", 20)
    folder = Preferences().recovery_folder.parent
    shutil.rmtree(folder, ignore_errors=True)
    folder.write_text("in the way")
    planner.window.begin(planner.customers(stops=3))
    planner.rest()
    planner.solve()
    planner.until(lambda: "Autosave is not working" in planner.window.banner.text)
    assert "will be forgotten" in planner.window.banner.text and planner.document.plan.feasible
