"""Windows' faults are acted out here, so these run anywhere."""

import sys
from pathlib import Path
from unittest.mock import Mock

import pytest
from rich.console import Console

from vrpstudio.cli import terminal
from vrpstudio.formats.atomic import write_together, write_whole
from vrpstudio.model import InputError
from vrpstudio.system import windows


@pytest.fixture(autouse=True)
def as_on_windows(monkeypatch):
    monkeypatch.setattr(windows, "IS_WINDOWS", True)
    monkeypatch.setattr(windows, "PAUSES", (0, 0, 0))


def deny(monkeypatch, method, when):
    real = getattr(Path, method)

    def denying(path, *arguments):
        if when(path):
            raise PermissionError(13, "Access is denied")
        return real(path, *arguments)

    monkeypatch.setattr(Path, method, denying)


@pytest.mark.parametrize("name", ["con.csv", "AUX", "Lpt1 .a.pdf", "08:30.csv", "a?.csv", "a.csv."])
def test_a_reserved_name_is_refused(tmp_path, name):
    with pytest.raises(InputError, match="Windows does not allow"):
        write_whole(tmp_path / name, b"new")
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("name", ["contracts.csv", "com10.csv", "my con.csv", "tournée.csv"])
def test_a_name_that_only_resembles_one_is_written(tmp_path, name):
    write_whole(tmp_path / name, b"new")
    assert (tmp_path / name).read_bytes() == b"new"


def test_a_file_held_for_a_moment_is_waited_for(tmp_path, monkeypatch):
    held = iter([True, True, False])
    deny(monkeypatch, "replace", lambda path: next(held))
    write_whole(tmp_path / "routes.csv", b"new")
    assert (tmp_path / "routes.csv").read_bytes() == b"new"


def test_a_file_open_in_excel_keeps_its_companions_unchanged_too(tmp_path, monkeypatch):
    stops, fleet = tmp_path / "stops.csv", tmp_path / "fleet.csv"
    write_together({stops: b"old", fleet: b"old"})
    with monkeypatch.context() as patch, pytest.raises(InputError, match="open in another program"):
        deny(patch, "open", lambda path: path == fleet)
        write_together({stops: b"new", fleet: b"new"})
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [b"old", b"old"]


def test_the_classic_console_gets_its_colours_by_calls_and_no_escape_codes(monkeypatch, capfd):
    calls = []

    def classic(file):
        return Console(file=file, legacy_windows=True, force_terminal=True, color_system="windows")

    def render(segments, _):
        calls.extend((segment.text, str(segment.style)) for segment in segments)

    monkeypatch.setattr(terminal, "Console", classic)
    monkeypatch.setattr("rich.console.WINDOWS", True)
    monkeypatch.setattr("rich.console.get_fileno", lambda file: 1)
    monkeypatch.setitem(sys.modules, "rich._win32_console", Mock())
    monkeypatch.setitem(sys.modules, "rich._windows_renderer", Mock(legacy_windows_render=render))
    terminal.show(terminal.plain("Route 1", "bold"), "", terminal.plain("[red]Łódź"))
    assert capfd.readouterr().out == ""
    assert ("Route 1", "bold") in calls
    assert "".join(text for text, _ in calls) == "Route 1\n\n[red]Łódź\n"
