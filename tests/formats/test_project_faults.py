"""Projects that cannot be opened, and saves that do not finish."""

import struct
import subprocess
import sys
import tracemalloc
from zipfile import ZIP_DEFLATED, ZipFile

import pytest

from tests.formats.full_projects import FULL, exact
from vrpstudio.formats.project import archive, read_project, write_project
from vrpstudio.model import InputError

SAVER = """
import os, sys
from dataclasses import replace
from vrpstudio.formats.project import read_project, write_project
from vrpstudio.model import InputError
path = sys.argv[1]
old = read_project(path)
new = replace(old, problem=replace(old.problem, name=os.urandom(500_000).hex()))
"""
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs a limit on file sizes")


@pytest.fixture
def path(tmp_path):
    write_project(FULL["matrix"], tmp_path / "monday.vrpstudio")
    return tmp_path / "monday.vrpstudio"


def repack(path, name, change):
    with ZipFile(path) as old:
        parts = {entry: old.read(entry) for entry in old.namelist()}
    parts[name] = change(parts.get(name))
    with ZipFile(path, "w", ZIP_DEFLATED) as new:
        for entry, data in parts.items():
            if data is not None:
                new.writestr(entry, data)


def state_size(path, size):
    """Change what the archive's directory says that its last part unpacks to."""
    data = bytearray(path.read_bytes())
    struct.pack_into("<I", data, data.rindex(b"PK\x01\x02") + 24, size)
    path.write_bytes(data)


def refusal(path):
    with pytest.raises(InputError, match=r"monday\.vrpstudio") as raised:
        read_project(path)
    return str(raised.value)


def test_a_newer_file_is_refused_with_the_version_that_wrote_it(path):
    repack(path, "vrpstudio.json", lambda _: b'{"version": 2, "written_by": "3.1.4"}')
    repack(path, "problem.json", lambda _: None)
    assert "newer version of VRP Studio: VRP Studio 3.1.4 wrote it in format 2" in refusal(path)


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        (b'"profit"', b'"flavour"', "newer version of VRP Studio: this one does not know a stop's"),
        (b'"kind": "matrix"', b'"kind": "ferry"', "but not 'ferry'"),
        (b'"service": 7.5', b'"service": "long"', "problem.json/stops/1/service is not a number"),
        (b'"service": 7.5', b'"service": NaN', "service is not a number"),
        (b'"service": 7.5', b'"service": ' + b"9" * 400, "service is not a number"),
        (b'"count": 3', b'"count": true', "count is not a whole number"),
        (b'"id": "007", ', b"", "stops/1 has no id"),
        (b'"id": "007"', b'"id": "D"', "has the id 'D' twice"),
        (b'"x": -1.85', b'"x": "inf"', "infinitely far"),
        (b'"yard", "E", ', b"", "must have 4 rows"),
        (b"matrix-1", b"../matrix-1", "matrix that is missing"),
        (b"{", b"[" * 100_000, "not readable JSON"),
        (b'"break_after": 270.0', b'"break_after": 0', "'van', whose break_after is 0"),
        (b'"setup": 3.0', b'"setup": "inf"', "'007', whose setup inf is not a number"),
    ],
    ids=range(14),
)
def test_a_wrong_value_is_named(path, old, new, said):
    repack(path, "problem.json", lambda data: data.replace(old, new, 1))
    assert said in refusal(path)


@pytest.mark.parametrize("name", ["vrpstudio.json", "problem.json", "matrix-2.f64"])
@pytest.mark.parametrize("content", [None, b"", b"[]", b"\xff\xfe{"])
def test_a_missing_or_unreadable_part_is_damage(path, name, content):
    repack(path, name, lambda _: content)
    assert "is damaged" in refusal(path)


def test_a_file_cut_short_anywhere_is_damaged(path):
    whole = path.read_bytes()
    for length in range(0, len(whole), 13):
        path.write_bytes(whole[:length])
        assert "is damaged" in refusal(path)


def test_no_changed_byte_changes_the_work_in_silence(path):
    whole = path.read_bytes()
    for at in range(len(whole)):
        path.write_bytes(whole[:at] + bytes([whole[at] ^ 0x55]) + whole[at + 1 :])
        try:
            assert exact(read_project(path)) == exact(FULL["matrix"]), at
        except InputError as error:
            assert "monday.vrpstudio" in str(error)


@pytest.mark.parametrize(
    ("size", "said"),
    [(250 * 1000**2, "250 MB, and the limit is 200 MB"), (4 * 1000**3, "the limit is 600 MB")],
)
def test_a_file_past_the_limit_is_refused_by_its_stated_size(path, size, said):
    state_size(path, size)
    assert "too large to open" in refusal(path) and said in refusal(path)


def test_a_part_larger_than_it_says_is_not_unpacked(path):
    repack(path, "padding.json", lambda _: bytes(30 * 1000**2))
    state_size(path, 100)
    tracemalloc.start()
    try:
        assert "is damaged" in refusal(path)
        assert tracemalloc.get_traced_memory()[1] < 3 * 1000**2
    finally:
        tracemalloc.stop()


def test_what_could_not_be_opened_again_is_not_saved(path, monkeypatch):
    before = path.read_bytes()
    monkeypatch.setattr(archive, "MOST_PART_BYTES", 500)
    with pytest.raises(InputError, match="cannot be saved"):
        write_project(FULL["plane"], path)
    assert path.read_bytes() == before


def test_a_file_that_is_not_there_is_named(tmp_path):
    assert "cannot be read" in refusal(tmp_path / "monday.vrpstudio")


def saver(path, script):
    command = [sys.executable, "-c", SAVER + script, str(path)]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)


@pytest.mark.parametrize("step", ["fsync", "replace"])
def test_a_process_killed_during_a_save_leaves_the_old_file_whole(path, step):
    before = path.read_bytes()
    script = f"""
os.{step} = lambda *_: (print("under way", flush=True), input())
write_project(new, path)
"""
    with saver(path, script) as child:
        said = child.stdout.readline()
        child.kill()
    assert said == "under way\n" and path.read_bytes() == before


@posix_only
def test_a_process_that_dies_with_half_the_bytes_written_leaves_the_old_file_whole(path):
    before = path.read_bytes()
    script = """
import resource, signal
signal.signal(signal.SIGXFSZ, lambda *_: os.kill(os.getpid(), signal.SIGKILL))
resource.setrlimit(resource.RLIMIT_FSIZE, (250_000, 250_000))
write_project(new, path)
"""
    with saver(path, script) as child:
        assert child.wait(60) == -9
    assert path.read_bytes() == before
    assert [draft.stat().st_size for draft in path.parent.glob(".*.part")] == [250_000]


@posix_only
def test_running_out_of_room_is_a_message_and_leaves_the_old_file_whole(path):
    before = path.read_bytes()
    script = """
import resource
resource.setrlimit(resource.RLIMIT_FSIZE, (250_000, 250_000))
try:
    write_project(new, path)
except InputError as error:
    print(error)
"""
    with saver(path, script) as child:
        assert "monday.vrpstudio cannot be written" in child.stdout.read()
    assert path.read_bytes() == before and list(path.parent.iterdir()) == [path]
