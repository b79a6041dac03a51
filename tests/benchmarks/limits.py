"""Files on both sides of each limit: python -m tests.benchmarks.limits [--inside] [WORD ...]

Each is given to a new process under a cap of 3 GB of address space, which needs Linux. One that is
past a limit must be refused within 2 s. It exits with 1 if any case fails. WORDs choose cases.
"""

import argparse
import os
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tests.formats import oversized

CAP, SECONDS = 3 * 1000**3, 2


def capped():
    resource.setrlimit(resource.RLIMIT_AS, (CAP, CAP))
    resource.setrlimit(resource.RLIMIT_CPU, (120, 120))


def run(arguments, folder):
    """Its status, what it said, wall and CPU seconds, and peak megabytes."""
    command, began = [sys.executable, "-m", "vrpstudio", *arguments], time.perf_counter()
    child = subprocess.Popen(
        command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, preexec_fn=capped
    )
    said = " ".join(child.stderr.read().decode().split())
    _, status, used = os.wait4(child.pid, 0)
    wall, cpu = time.perf_counter() - began, used.ru_utime + used.ru_stime
    return os.waitstatus_to_exitcode(status), said, wall, cpu, used.ru_maxrss / 1000


def made(case, folder):
    """In a process of its own, since a child's peak memory starts from its parent's."""
    if not (maker := os.fork()):
        case.write(folder)
        os._exit(0)
    os.waitpid(maker, 0)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("words", nargs="*")
    parser.add_argument("--inside", action="store_true", help="the largest files that are read")
    parser.add_argument("--cpu", action="store_true", help="judge by CPU time, on a busy machine")
    given, missed = parser.parse_args(), False
    cases = oversized.INSIDE if given.inside else oversized.SMALL | oversized.LARGE
    for name, case in cases.items():
        if given.words and not any(word in name for word in given.words):
            continue
        with tempfile.TemporaryDirectory() as folder:
            made(case, Path(folder))
            status, said, wall, cpu, peak = run(case.command.split(), folder)
        refused = status > 0 and case.says in said and (cpu if given.cpu else wall) <= SECONDS
        good = status == 0 if given.inside else refused
        missed |= not good
        verdict = "" if good else f"FAILED with {status}: {said[-150:]}"
        print(f"{name:42}{wall:6.2f} s {cpu:6.2f} s of CPU {peak:5.0f} MB  {verdict}", flush=True)
    return missed


if __name__ == "__main__":
    raise SystemExit(main())
