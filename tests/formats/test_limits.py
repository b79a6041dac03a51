import io
import os
import re
from dataclasses import replace
from importlib import import_module
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.formats import oversized
from tests.formats.workbooks import xls
from vrpstudio.formats import ReadOptions, limits, read_plan, read_problem
from vrpstudio.formats.project import Project, write_project
from vrpstudio.formats.text import sizes
from vrpstudio.model import InputError

STATED = {
    "Stops and depots": "formats.limits.MOST_PLACES",
    "Places with a matrix": "formats.limits.MOST_MATRIX_PLACES",
    "Places on roads": "travel.roads.roads.MOST_PLACES",
    "Junctions": "travel.graph.MOST_JUNCTIONS",
    "Rows of the fleet": "model.validation.MOST_VEHICLE_TYPES",
    "Days": "model.horizon.MOST_DAYS",
    "Visits": "model.validation.MOST_VISITS",
    "Windows": "model.fields.MOST_WINDOWS",
    "Rows with one": "model.omissions.MOST_TOGETHER",
    "A coordinate": "model.validation.LARGEST",
    "A table": "formats.limits.MOST_BYTES",
    "Lines": "formats.limits.MOST_LINES",
    "Cells or numbers": "formats.limits.MOST_VALUES",
    "Values": "formats.limits.MOST_JSON_VALUES",
    "Different keys": "formats.limits.MOST_JSON_KEYS",
    "Columns": "formats.limits.MOST_COLUMNS",
    "Characters": "formats.limits.MOST_CELL_LETTERS",
    "Rows, routes or visits": "formats.limits.MOST_PLAN_ROWS",
    "A workbook": "formats.limits.MOST_UNPACKED_BYTES",
    "Cells from A1": "formats.limits.MOST_CELLS",
    "Cells that one sheet": "formats.limits.MOST_CLAIMED_CELLS",
    "Parts of a workbook": "formats.limits.MOST_WORKBOOK_PARTS",
    "A project": "formats.project.archive.MOST_BYTES",
    "One part": "formats.project.archive.MOST_PART_BYTES",
    "Parts of a project": "formats.project.archive.MOST_PARTS",
    "Snapshots": "formats.project.lengths.MOST_SNAPSHOTS",
    "Road closures": "formats.project.lengths.MOST_CLOSURES",
    "Entries": "formats.project.lengths.MOST_ITEMS",
    "Settings": "solving.studies.methods.MOST_METHODS",
    "Seeds": "cli.bench.MOST_SEEDS",
    "An `.osm.pbf`": "maps.extract.MOST_BYTES",
    "Nodes": "maps.cuts.MOST_NODES",
    "The list of maps": "maps.download.index.MOST_INDEX_BYTES",
    "One answer": "travel.roads.server.MOST_ANSWER_BYTES",
}


def test_the_page_states_every_limit_as_it_is():
    page = (Path(__file__).parents[2] / "docs/limits.md").read_text("utf-8")
    rows = re.findall(r"^\| (.+) \| ([\d,]+)( MB)? \|$", page, re.MULTILINE)
    for (what, number, mega), (start, constant) in zip(rows, STATED.items(), strict=True):
        module, _, name = constant.rpartition(".")
        stated = int(number.replace(",", "")) * (1000**2 if mega else 1)
        assert what.startswith(start)
        assert stated == getattr(import_module(f"vrpstudio.{module}"), name), what
    names = {f"formats.limits.{name}" for name in vars(limits) if name.startswith("MOST_")}
    assert names <= set(STATED.values())


@pytest.mark.parametrize("name", oversized.SMALL)
def test_a_small_file_that_claims_a_huge_size_is_refused(name, tmp_path, monkeypatch):
    case = oversized.SMALL[name]
    case.write(tmp_path)
    monkeypatch.chdir(tmp_path)
    options = {"fleet": "fleet"} if "--fleet" in case.command else {}
    options |= {"street_class": ("residential",)} if case.command == oversized.STREETS else {}
    with pytest.raises(InputError, match=case.says):
        if case.command == oversized.PLAN:
            read_plan("input", read_problem("stops.csv"))
        else:
            read_problem("input", ReadOptions(**options))


def test_a_range_of_numbered_days_stops_at_the_longest_plan(read):
    (stop,) = read(oversized.stops_with("days", "2-999", above="# days: 31\n")).stops
    assert stop.days == {*map(str, range(2, 33)), "999"}


def test_the_most_windows_are_read_saved_and_opened_again(read, tmp_path):
    problem = read(oversized.stops_with("window", oversized.spans(100)))
    write_project(Project(problem), path := tmp_path / "day.vrpstudio")
    assert len(read_problem(path).stops[0].windows) == 100


def test_a_project_with_a_list_too_long_to_open_is_not_saved(read, tmp_path):
    problem = replace(read(oversized.STOPS), loads=tuple(map(str, range(1001))))
    with pytest.raises(InputError, match=r"cannot be saved.*limit of 1,000"):
        write_project(Project(problem), tmp_path / "day.vrpstudio")
    assert not (tmp_path / "day.vrpstudio").exists()


def test_an_excel_97_workbook_is_read_after_its_trial(read):
    problem = read(xls({(0, 0): "x", (0, 1): "y", (1, 0): 1.5, (1, 1): 2}))
    assert [(place.x, place.y) for place in problem.places] == [(1.5, 2)]


@pytest.mark.skipif(os.name == "nt", reason="no named pipes")
def test_a_pipe_with_no_writer_is_empty_and_no_project(tmp_path, monkeypatch):
    monkeypatch.setattr("vrpstudio.formats.text.source.PIPE_SECONDS", 0)
    for name, cause in ("a.csv", "is empty"), ("a.vrpstudio", "pipe"):
        os.mkfifo(tmp_path / name)
        with pytest.raises(InputError, match=cause):
            read_plan(tmp_path / name, None)


@given(st.text("ab\r\n", max_size=30))
def test_lines_are_the_same_wherever_a_piece_ends(text):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sizes, "PIECE", 3)
        assert list(sizes.lines_of(text)) == list(io.StringIO(text, newline=""))


def test_blank_rows_and_the_lines_of_a_cell_are_not_counted_as_rows():
    text = 'a,"1\n2\n3"\n,,\n\nb,4\n'
    assert sizes.has_more_rows(text, ",", 1) and not sizes.has_more_rows(text, ",", 2)


@pytest.mark.parametrize(
    ("text", "separator"), [("1," * 6, ","), ("   1" * 6, " "), ("1¦" * 6, "¦")]
)
def test_values_are_counted_across_pieces(text, separator, monkeypatch):
    monkeypatch.setattr(sizes, "PIECE", 3)
    for most in 5, 6:
        monkeypatch.setattr(sizes, "MOST_VALUES", most)
        assert sizes.has_too_many_values(text, separator) == (most == 5)
