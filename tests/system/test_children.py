import os
import subprocess
import sys
import time

import pytest

from vrpstudio.system import watch
from vrpstudio.system.children import Child, ChildDied, in_child


def test_one_process_serves_many_calls_and_survives_errors_and_printing():
    child = Child()
    process = child.call(os.getpid)
    with pytest.raises(ValueError, match="twelve"):
        child.call(int, "twelve")
    assert child.call(os.write, 1, b"noise") == 5
    assert child.call(os.getpid) == process != os.getpid()
    child.close()
    assert not child.is_running


def test_a_crash_is_an_error_and_the_next_call_starts_afresh():
    child = Child()
    with pytest.raises(ChildDied, match="status 3"):
        child.call(os._exit, 3)
    assert child.call(abs, -2) == 2
    child.close()


def test_reports_reach_the_parent_and_cancel_kills_the_child():
    seen, child = [], Child()
    waiting = watch.Watch(lambda *report: seen.append(report))
    waiting.run(child.call, watch.report, "Working", 0.5)
    assert seen == [("Working", 0.5)]
    waiting.cancel()
    with pytest.raises(watch.Cancelled):
        waiting.run(child.call, time.sleep, 600)
    assert not child.is_running


def test_modules_in_the_working_folder_do_not_reach_the_child(tmp_path, monkeypatch):
    (tmp_path / "pickle.py").write_text("raise SystemExit(9)")
    monkeypatch.chdir(tmp_path)
    assert in_child(abs, -1) == 1


@pytest.mark.skipif(sys.platform == "win32", reason="it passes a pipe by its number")
def test_a_busy_child_ends_when_its_parent_is_killed(tmp_path):
    os.mkfifo(pipe := tmp_path / "held by the child")
    work = f"import time; held = open({str(pipe)!r}, 'w'); time.sleep(20); held.write('alive')"
    code = f"from vrpstudio.system.children import in_child; in_child(exec, {work!r})"
    with subprocess.Popen([sys.executable, "-c", code]) as parent, pipe.open() as held:
        parent.kill()
        assert held.read() == ""
