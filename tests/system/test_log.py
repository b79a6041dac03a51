import os
import subprocess
import sys
from pathlib import Path

import pytest

from vrpstudio import __version__
from vrpstudio.system import log
from vrpstudio.system.children import in_child

CUSTOMER = "Mill Bakery"


def raised(work):
    with pytest.raises(Exception) as caught:
        work()
    return caught.value


def chained():
    try:
        float(CUSTOMER)
    except ValueError as error:
        raise KeyError(CUSTOMER) from error


@pytest.mark.parametrize(
    ("work", "kind"),
    [
        (chained, "ValueError"),
        (lambda: Path(CUSTOMER).read_text(), "FileNotFoundError"),
        (lambda: in_child(float, CUSTOMER), "in serve"),
        (lambda: CUSTOMER.depot, "AttributeError: str.depot"),
    ],
)
def test_a_log_has_versions_and_places_once_and_no_data(logs, work, kind):
    error = raised(work)
    said = {log.record(error, "testing") for _ in range(3)}
    (path,) = logs.iterdir()
    text = path.read_text()
    assert said == {f"The details are in {path}"} and text.count("while testing") == 1
    assert __version__ in text and kind in text and "in raised" in text and CUSTOMER not in text


def test_only_the_latest_logs_are_kept(logs):
    logs.mkdir()
    for at in range(30):
        (old := logs / f"error-1-1-{at}.log").write_text("old")
        os.utime(old, (at, at))
    for name in "notes.log", "crash-1-1-running.log", "crash-1-1-killed.log":
        (logs / name).touch()
    os.utime(logs / "crash-1-1-killed.log", (0, 0))
    log.record(raised(chained), "testing")
    names = {path.name for path in logs.iterdir()}
    assert len(names) == log.MOST_FILES + 2
    assert names > {"notes.log", "crash-1-1-running.log", "error-1-1-11.log"}


def test_an_unwritable_folder_gives_way_to_a_temporary_file(logs, tmp_path, monkeypatch):
    logs.write_text("in the way")
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "absent"))
    assert log.record(raised(chained), "testing").startswith("No log could be written")
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    said = log.record(raised(chained), "testing")
    (path,) = tmp_path.glob("vrpstudio-*.log")
    assert str(path) in said and "KeyError" in path.read_text()


@pytest.mark.parametrize(("ending", "traces"), [("os.abort()", 1), ("pass", 0)])
def test_only_a_hard_crash_leaves_a_trace(logs, tmp_path, ending, traces):
    script = f"import os, vrpstudio.system.log as log\nwith log.crashes_traced(): {ending}"
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path)
    assert ["line 2 in <module>" in path.read_text() for path in logs.iterdir()] == [True] * traces
