"""The public benchmark files, where a copy of them lies beside the project."""

import csv
import re
from pathlib import Path

import pytest

from vrpstudio.formats import ReadOptions, read_plan, read_problem
from vrpstudio.model import evaluate, validate

BENCHMARKS = Path(__file__).parents[3] / "shared" / "benchmarks"
SOLVED = (
    "X",
    "augerat-a",
    "augerat-b",
    "augerat-p",
    "belgium",
    "cmt",
    "eilon",
    "real-road",
    "tsplib",
)

pytestmark = pytest.mark.skipif(
    not BENCHMARKS.is_dir(), reason="the public benchmark files are not beside the project"
)


def files(folder, pattern="*"):
    found = sorted((BENCHMARKS / folder).glob(pattern))
    assert found
    return found


def points(problem):
    """In an order of their own, since some twins list them differently."""
    return sorted((stop.x, stop.y, stop.demand, stop.service) for stop in problem.stops)


@pytest.mark.parametrize("folder", SOLVED)
def test_each_published_solution_has_its_stated_cost(folder):
    options = ReadOptions(rounding="exact" if folder == "cmt" else None)
    stated, found = {}, {}
    for path in files(folder, "*.[vt][rs]p"):
        if (solution := path.with_suffix(".sol")).exists():
            problem = read_problem(path, options)
            plan = evaluate(problem, read_plan(solution, problem))
            stated[path.name] = float(re.search(r"Cost:? +(\S+)", solution.read_text())[1])
            found[path.name] = plan.value if plan.feasible else None
    assert stated
    assert found == pytest.approx(stated, abs=0.01)


@pytest.mark.parametrize(
    "folder",
    [
        "x-simultaneous",
        "x-mixed",
        "backhauls",
        "li-lim",
        "sartori",
        "multi-trip",
        "site-dependent",
        "prizes",
    ],
)
def test_each_published_plan_of_a_working_day_has_its_listed_value(folder):
    rows = csv.DictReader((BENCHMARKS / "index.csv").read_text().splitlines())
    listed, found = {}, {}
    for row in (row for row in rows if row["set"] == folder):
        path, (_, _, rounding) = BENCHMARKS / row["file"], row["options"].partition("--rounding ")
        if (solution := path.with_suffix(".sol")).exists():
            problem = read_problem(path, ReadOptions(rounding=rounding or None))
            plan = evaluate(problem, read_plan(solution, problem))
            listed[path.name] = float(row["best"])
            found[path.name] = plan.value if plan.feasible else None
    assert listed
    assert found == pytest.approx(listed, rel=1e-5, abs=0.011)


def test_the_or_library_files_are_the_same_problems_as_their_vrplib_twins():
    for path in files("cmt-orlib"):
        twin = BENCHMARKS / "cmt" / f"CMT{path.stem.removeprefix('vrpnc')}.vrp"
        ours, theirs = read_problem(path), read_problem(twin)
        assert (ours.fleet, points(ours)) == (theirs.fleet, points(theirs)), path.name


@pytest.mark.parametrize("folder", ["tsplib", "ccvrp-cmt", "ccvrp-e", "ccvrp-p"])
def test_each_file_has_the_size_it_states(folder):
    for path in files(folder, "*p"):
        problem = read_problem(path, ReadOptions(vehicles=5))
        validate(problem)
        assert len(problem.places) == int(re.search(r"DIMENSION\W+(\d+)", path.read_text())[1])


@pytest.mark.parametrize(("folder", "shift"), [("streets-english", 0), ("streets-numeric", 1)])
def test_street_files_are_the_same_problems_as_their_spanish_twins(folder, shift):
    def facts(problem, shift):
        streets = [
            (sorted((int(s.start) + shift, int(s.end) + shift)), s.length, s.demand, s.required)
            for s in problem.travel.streets
        ]
        return sorted(streets), int(problem.depots[0].site) + shift, problem.fleet

    for path in files(folder):
        twin = read_problem(BENCHMARKS / path.name[:3] / path.name)
        assert facts(read_problem(path), shift) == facts(twin, 0), path.name


def test_solomons_published_routes_keep_every_window_and_cost_what_they_say():
    for path in files("solomon", "*.txt"):
        problem, solution = (
            read_problem(path, ReadOptions(rounding="tenths")),
            path.with_suffix(".sol"),
        )
        plan = evaluate(problem, read_plan(solution, problem))
        assert plan.feasible, path.name
        assert plan.value == pytest.approx(float(solution.read_text().split()[-1])), path.name
