"""What only a real process shows: its imports, signals, pipes and terminal."""

import json
import os
import select
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from vrpstudio.cli import COMMANDS, commands
from vrpstudio.system.paths import INSTANCES

COMMAND = [sys.executable, "-m", "vrpstudio"]
QT = {"PySide6", "pyqtgraph", "qasync"}
WRITERS = {"vrpstudio.formats.saving", "vrpstudio.formats.reports.routes_csv", "xlsxwriter"}
MAPS = {"osmium", "vrpstudio.maps.addresses.finder", "vrpstudio.maps.street_choice"}
IMPORTS = """
import sys
from vrpstudio.cli import main
status = main()
print(*sys.modules, file=sys.stderr)
sys.exit(status)
"""
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX pipes and terminals")


def launch(line, **how):
    how = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | how
    return subprocess.run([*COMMAND, *line.split()], timeout=300, **how)


@pytest.mark.parametrize(
    ("line", "unwanted"),
    [
        ("--help", {"numpy", "rich", "vrpstudio.formats", *QT}),
        ("solve --help", {"numba", "scipy", *QT}),
        ("inspect stops.csv", {"numba", "scipy", *WRITERS, *MAPS, *QT}),
        ("algorithms", {"numba", *QT}),
        ("solve stops.csv --iterations 5", QT),
    ],
)
def test_a_command_imports_only_what_it_needs(line, unwanted):
    done = subprocess.run([sys.executable, "-c", IMPORTS, *line.split()], capture_output=True)
    imported = set(done.stderr.decode().split())
    assert (done.returncode, "click" in imported) == (0, True)
    assert not imported & unwanted


@pytest.mark.parametrize("name", COMMANDS)
def test_the_help_sums_a_command_up_in_its_own_words(name):
    command = commands.get_command(None, name)
    assert (command.name, command.get_short_help_str(200)) == (name, COMMANDS[name][1])


def test_a_terminal_without_accents_gets_them_spelt_out():
    done = launch("inspect stops.csv --capacity 4", env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert (done.returncode, done.stderr) == (0, b"")
    assert rb"Quay Caf\xe9" in done.stdout


@posix_only
def test_a_closed_pipe_is_no_error():
    reading, writing = os.pipe()
    os.close(reading)
    done = launch("solve stops.csv --capacity 10 --iterations 5", stdout=writing)
    os.close(writing)
    assert (done.returncode, done.stderr) == (0, b"")


@posix_only
@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_output_to_a_full_disk_gets_one_message():
    with Path("/dev/full").open("wb") as full:
        done = launch("inspect stops.csv", stdout=full)
    assert (done.returncode, done.stderr.count(b"\n")) == (2, 1)
    assert b"could not be written" in done.stderr


@posix_only
def test_a_terminal_sees_progress_and_ctrl_c_keeps_the_best_plan():
    largest = max(INSTANCES.glob("*.csv"), key=lambda path: path.stat().st_size)
    screen, terminal = os.openpty()
    with subprocess.Popen(
        [*COMMAND, "solve", largest, "--time", "3600", "--out", "routes.csv", "--json"],
        stdout=subprocess.PIPE,
        stderr=terminal,
        env=os.environ | {"TERM": "xterm"},
    ) as process:
        try:
            shown = b""
            while b"routes" not in shown:
                assert select.select([screen], [], [], 300)[0], shown
                shown += os.read(screen, 4096)
                assert process.poll() is None, shown
            process.send_signal(signal.SIGINT)
            answer = json.loads(process.communicate(timeout=60)[0])
        finally:
            process.kill()
            os.close(screen)
            os.close(terminal)
    assert (process.returncode, answer["feasible"], b"Solving" in shown) == (0, True, True)
    assert Path("routes.csv").stat().st_size > 0
