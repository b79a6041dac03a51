"""Autosave, and what is left when a real process is killed."""

import os
import subprocess
import sys
import threading
import time

import pytest

from vrpstudio.formats.project import read_project
from vrpstudio.gui.preferences import Preferences
from vrpstudio.gui.tasks import autosave
from vrpstudio.gui.tasks import autosave as recovery

OTHER_WINDOW = """
import asyncio, sys
from dataclasses import replace
from pathlib import Path
from PySide6.QtCore import QSettings
from vrpstudio.gui.app import main_window

async def edit_for_ever(window):
    window.solver.preparation.start = lambda *_: None
    await window.files.open(Path(sys.argv[2]))
    for edit in range(1, 600):
        problem = window.document.problem
        stops = replace(problem.stops[0], name=str(edit)), *problem.stops[1:]
        window.document.edit("rename", replace(problem, stops=stops))
        print(edit, flush=True)
        await asyncio.sleep(0.1)

QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, sys.argv[1])
with main_window() as window:
    asyncio.get_event_loop().run_until_complete(edit_for_ever(window))
"""


def copies():
    return sorted(Preferences().recovery_folder.glob("*/work.vrpstudio"))


@pytest.fixture
def other_window(planner):
    """Another copy of the program, in which someone makes ten edits a second."""
    settings = Preferences().recovery_folder.parents[1]
    command = [sys.executable, "-c", OTHER_WINDOW, settings, planner.customers("theirs.csv")]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as child:
        try:
            planner.until(copies)
            yield child
        finally:
            child.kill()


@pytest.fixture
def crashed(other_window):
    other_window.kill()
    other_window.wait()


@pytest.fixture
def edited(planner, monkeypatch):
    monkeypatch.setattr(autosave, "AFTER_AN_EDIT", 20)
    monkeypatch.setattr(autosave, "AFTER_A_FAILURE", 20)
    planner.open(planner.customers())
    planner.type_in_cell("S1", "demand", 1)
    planner.until(copies)
    return planner


def test_a_kill_loses_at_most_the_last_few_seconds(planner, other_window, tmp_path):
    while int(other_window.stdout.readline()) < 55:
        pass
    other_window.kill()
    other_window.wait()
    last, (orphan,) = int(["55", *other_window.stdout][-1]), copies()
    planner.window.begin()
    assert "your work on theirs.csv" in planner.window.banner.text
    planner.rest()
    planner.click_button("Recover")
    planner.rest()
    assert last - 30 <= int(planner.document.problem.stops[0].name) <= last
    assert planner.window.isWindowModified() and "theirs" not in planner.window.banner.text
    planner.until(lambda: not orphan.exists())
    assert [read_project(copy).problem for copy in copies()] == [planner.document.problem]
    planner.save(tmp_path / "back")
    planner.until(lambda: not copies())


def test_two_running_windows_leave_each_others_work_alone(planner, other_window):
    (theirs,) = copies()
    yesterday = time.time() - 86_400
    os.utime(f"{theirs.parent}.lock", (yesterday, yesterday))
    planner.window.begin(planner.customers())
    planner.rest()
    assert "your work on" not in planner.window.banner.text
    planner.type_in_cell("S1", "demand", 1)
    planner.until(lambda: len(copies()) == 2)
    planner.window.close()
    planner.answer("Discard")
    planner.rest()
    assert copies() == [theirs] and other_window.poll() is None


def test_an_offer_is_made_in_one_window_and_returns_if_unanswered(planner, crashed):
    root = Preferences().recovery_folder
    planner.window.begin()
    assert recovery.claim_orphans(root, 9) == []
    planner.rest()
    assert planner.window.close()
    assert [orphan.origin.name for orphan in recovery.claim_orphans(root, 9)] == ["theirs.csv"]


def test_a_damaged_copy_is_a_message_and_can_be_discarded(planner, crashed):
    copies()[0].write_bytes(b"PK")
    planner.window.begin()
    planner.rest()
    planner.click_button("Recover")
    planner.rest()
    assert "is damaged" in planner.window.banner.text
    planner.click_button("2 notices")
    planner.click_button("Discard it")
    assert list(Preferences().recovery_folder.iterdir()) == []


def test_undoing_every_edit_leaves_nothing_to_recover(edited):
    edited.press("Ctrl+Z")
    edited.until(lambda: not copies())


def test_work_discarded_for_another_file_is_not_kept(edited):
    edited.press("Ctrl+O")
    edited.name_file(edited.customers("other.csv", 5))
    edited.answer("Discard")
    edited.until(lambda: not copies())


def test_a_window_ended_without_being_asked_keeps_its_last_edit(edited, monkeypatch):
    monkeypatch.setattr(autosave, "AFTER_AN_EDIT", 60_000)
    edited.type_in_cell("S1", "demand", 2)
    edited.window.shut_down()
    assert read_project(copies()[0]).problem.place("S1").demand == (2,)


def test_a_slow_disk_does_not_hold_up_editing(edited, monkeypatch):
    began, freed, write = threading.Event(), threading.Event(), recovery.write_project

    def slow(project, path):
        began.set()
        assert freed.wait(20)
        write(project, path)

    monkeypatch.setattr(recovery, "write_project", slow)
    edited.type_in_cell("S1", "demand", 2)
    edited.until(began.is_set)
    edited.type_in_cell("S1", "demand", 3)
    assert read_project(copies()[0]).problem.place("S1").demand == (1,)
    freed.set()
    edited.until(lambda: read_project(copies()[0]).problem.place("S1").demand == (3,))


def test_a_full_disk_is_told_and_autosave_resumes_by_itself(edited, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full)
        edited.type_in_cell("S1", "demand", 2)
        edited.until(lambda: "no space left" in edited.window.banner.text)
        assert read_project(copies()[0]).problem.place("S1").demand == (1,)
    edited.until(lambda: "Autosave" not in edited.window.banner.text)
    assert read_project(copies()[0]).problem.place("S1").demand == (2,)
