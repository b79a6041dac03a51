"""Every table that opens can be saved as a project, and opens again equal."""

import csv
import io
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import vrpstudio
from tests.formats.full_projects import exact
from vrpstudio.formats import ReadOptions, read_problem
from vrpstudio.formats.project import Project, read_project, write_project
from vrpstudio.formats.samples import SAMPLES
from vrpstudio.model import Depot, InputError, Itinerary, Problem, Stop, evaluate
from vrpstudio.travel import Plane

FIELD_FILES = Path(__file__).parents[3] / "shared" / "field-files"
TEXT = st.text(st.characters(exclude_categories=["Cs"], exclude_characters="\0"), max_size=8)
NUMBER = st.one_of(st.integers(0, 500), st.floats(0, 1e4).map(lambda x: round(x, 2))).map(str)
COLUMNS = {
    **dict.fromkeys(["name", "Notes", "address", "skills"], TEXT),
    **dict.fromkeys(["demand", "Weight (kg)", "Pallets", "Invoice", "Price", "profit"], NUMBER),
    "service": st.sampled_from(["", "5", "0:10", "1h"]),
    "window_start": st.sampled_from(["", "08:00", "9am"]),
    "window_end": st.sampled_from(["", "17:00", "noon"]),
    "optional": st.sampled_from(["", "yes", "no"]),
    "capacity": st.sampled_from(["900", "1000"]),
}


@st.composite
def tables(draw):
    axes = draw(st.sampled_from([("x", "y"), ("lat", "lon")]))
    headers = draw(st.lists(st.sampled_from(list(COLUMNS)), unique=True))
    rows = [["id", *axes, *headers]]
    for at in range(draw(st.integers(2, 7))):
        point = [draw(st.floats(-60, 60).map(lambda x: round(x, 4))) for _ in axes]
        rows.append([f"C{at}", *point, *(draw(COLUMNS[header]) for header in headers)])
    text = io.StringIO()
    csv.writer(text, delimiter=draw(st.sampled_from(",;\t"))).writerows(rows)
    return draw(st.sampled_from(["", "Orders for Monday\n"])) + text.getvalue()


def assert_reopens(problem, folder):
    write_project(Project(problem), folder / "day.vrpstudio")
    assert exact(read_project(folder / "day.vrpstudio").problem) == exact(problem)


def test_generated_tables(tmp_path):
    opened = []

    @given(tables())
    def reopens(text):
        (tmp_path / "s.csv").write_bytes(text.encode())
        try:
            problem = read_problem(tmp_path / "s.csv", ReadOptions(depot=("C0",)))
        except InputError:
            return
        opened.append(problem)
        assert_reopens(problem, tmp_path)

    reopens()
    assert len(opened) > 30
    assert any("not used" in text for problem in opened for text in problem.warnings)


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda sample: sample.path.name)
def test_samples(sample, tmp_path):
    assert_reopens(read_problem(sample.path), tmp_path)


@pytest.mark.skipif(not FIELD_FILES.is_dir(), reason="needs the public order lists")
def test_public_order_lists(tmp_path):
    opened = 0
    for path in sorted(path for path in FIELD_FILES.rglob("*") if path.is_file()):
        try:
            problem = read_problem(path)
        except InputError:
            continue
        assert_reopens(problem, tmp_path)
        opened += 1
    assert opened > 10


@pytest.mark.parametrize("mark", ["\x01", "\x07", "\x0b", "\x1a", "\x1b", "\x7f", "\x85", "\u2028"])
def test_a_control_character_in_a_name_survives_the_routes_csv(mark, tmp_path):
    stops = [Stop("A", 1, 0, name=f"Mill{mark}Bakery"), Stop(f"B{mark}2", 2, 0)]
    problem = Problem(depots=[Depot("D", 0, 0)], stops=stops, travel=Plane())
    plan = evaluate(problem, [Itinerary(tuple(stop.id for stop in stops))])
    vrpstudio.write(plan, tmp_path / "routes.csv")
    again = vrpstudio.solve(problem, start=tmp_path / "routes.csv", replan="keep", iterations=1)
    assert [len(route.stops) for route in again.routes] == [2] and not again.problem.warnings
