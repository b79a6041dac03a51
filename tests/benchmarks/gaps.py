"""Gaps to the best known plans: python tests/benchmarks/gaps.py FOLDER [SUITE…]

`instances.toml` lists the public files, where they come from and their best known values. Put each
under FOLDER at the path given there; --list prints the paths. Each run is `vrpstudio solve`.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import tomllib
from fnmatch import fnmatch
from pathlib import Path
from statistics import fmean
from typing import NamedTuple

SUITES = tomllib.loads(Path(__file__).with_name("instances.toml").read_text(encoding="utf-8"))
PRINTED = 0.011  # published values have two decimals


class Instance(NamedTuple):
    file: str
    best: float
    options: list


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("suites", nargs="*", metavar="suite", help=", ".join(SUITES))
    parser.add_argument("--list", action="store_true", help="only name the files and their sources")
    parser.add_argument("--only", default="*", metavar="PATTERN", help="of the files' paths")
    parser.add_argument("--seeds", type=int, default=1, help="how many, counted from 1")
    parser.add_argument("--times", nargs="+", type=float, metavar="SECONDS")
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--answers", type=Path, help="a folder that keeps the runs, to resume from")
    given = parser.parse_args()
    if unknown := set(given.suites) - set(SUITES):
        parser.error(f"there is no suite {', '.join(sorted(unknown))}")
    suites = [SUITES[name] for name in given.suites or SUITES]
    if given.list:
        for suite in suites:
            print(suite["source"], *(each.file for each in instances_of(suite)), sep="\n  ")
        return
    print("| Problem | Instances | Seconds | Mean gap, % | Worst |\n|---|---|---:|---:|---|")
    with tempfile.TemporaryDirectory() as scratch:
        given.answers = given.answers or Path(scratch)
        for suite in suites:
            instances = [each for each in instances_of(suite) if fnmatch(each.file, given.only)]
            for seconds in (given.times or [suite["seconds"]]) if instances else ():
                print(row(suite, instances, seconds, given), flush=True)


def instances_of(suite):
    for line in suite["instances"].splitlines():
        file, best, *options = line.split()
        yield Instance(file, float(best), options + suite.get("options", "").split())


def row(suite, instances, seconds, given):
    """A plan that leaves a stop unserved has no gap, and is counted apart."""
    gaps, failures = [], 0
    for instance in instances:
        answers = [solved(instance, seconds, 1 + at, given) for at in range(given.seeds)]
        found = [gap(answer, instance.best) for answer in answers if answer["feasible"]]
        gaps += [(fmean(found), Path(instance.file).stem)] if found else []
        failures += len(answers) - len(found)
    mean = f"{fmean(each for each, _ in gaps):.2f}" if gaps else ""
    worst = ["{1}, {0:.2f}".format(*max(gaps))] if gaps else []
    worst += [f"{failures} left stops unserved"] if failures else []
    sets = f"{len(instances)} {suite['sets']}"
    return f"| {suite['problem']} | {sets} | {seconds:g} | {mean} | {'; '.join(worst)} |"


def solved(instance, seconds, seed, given):
    search = ["--time", f"{seconds:g}", "--seed", str(seed), "--threads", str(given.threads)]
    kept = given.answers / f"{instance.file}{''.join(instance.options + search)}.json"
    if not kept.exists():
        command = [sys.executable, "-m", "vrpstudio", "solve", given.folder / instance.file]
        run = subprocess.run([*command, *instance.options, *search, "--json"], capture_output=True)
        if run.returncode > 1:
            sys.exit((run.stderr or run.stdout).decode())
        kept.parent.mkdir(parents=True, exist_ok=True)
        kept.write_bytes(run.stdout)
    return json.loads(kept.read_bytes())


def gap(answer, best):
    worse = (answer["value"] - best) * (-1 if answer["objective"] == "profit" else 1)
    return 100 * worse / best if abs(worse) >= PRINTED else 0.0


if __name__ == "__main__":
    main()
