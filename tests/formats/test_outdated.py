from dataclasses import replace

import pytest

from vrpstudio.formats import ReadOptions, read_problem
from vrpstudio.formats.outdated import without_outdated_warnings
from vrpstudio.formats.project import Project, write_project
from vrpstudio.model import Depot, Vehicle
from vrpstudio.travel import Globe

LOADED = "id,kind,x,y,demand\nD,depot,0,0,\nA,,3,4,5\n"
FAR = "id,kind,lat,lon\nD,depot,52.48,-1.89\nA,,52.49,-1.88\nB,,52.47,-1.91\nC,,-52.46,-1.87\n"
WINDOWS = "id,kind,lat,lon,window_end\nD,depot,50,8,\nA,,50.1,8,{}\n"


def last_stop(**changes):
    return lambda p: {"stops": (*p.stops[:-1], replace(p.stops[-1], **changes))}


def new_depot(_):
    return {"depots": (Depot("Yard", 1, 1),)}


@pytest.mark.parametrize(
    ("table", "words", "edit"),
    [
        (LOADED, "No capacity is given,", lambda _: {"fleet": (Vehicle(capacity=9),)}),
        (LOADED.replace("demand", "demand_kg"), "given for kg", last_stop(demand=())),
        ("id,x,y,demand\nA,0,0,1\nB,1,1,0\n", "It may be B", new_depot),
        ("id,x,y,demand\nA,0,0,0\nB,1,1,1\n", "the first row, A,", new_depot),
        ("id,name,x,y\nA,Depot,0,0\nB,Shop,1,1\n", "Depot (A) was taken", new_depot),
        (LOADED.replace("0,0,", "0,0,2"), "D is a depot", new_depot),
        (FAR, "is far from", last_stop(y=52.46)),
        (FAR, "is far from", lambda p: {"stops": p.stops[:-1]}),
        ("id,kind,lat,lon\nD,depot,80,20\nA,,80.1,20\n", "near a pole", last_stop(y=20)),
        (WINDOWS.format(17), "closes by 00:24", last_stop(window_end=1020)),
        (WINDOWS.format(61200), "first week", last_stop(window_end=1020)),
        (
            "from,to,length,window\na,b,1,8:00-9:00\n",
            "No speed",
            lambda p: {"travel": replace(p.travel, speed=30)},
        ),
    ],
)
def test_a_warning_lasts_as_long_as_it_is_true(read, table, words, edit):
    problem = read(table)
    (warning,) = (text for text in problem.warnings if words in text)
    assert without_outdated_warnings(problem) is problem
    left = without_outdated_warnings(replace(problem, **edit(problem))).warnings
    assert left == tuple(text for text in problem.warnings if text != warning)


def test_warnings_about_a_matrix_go_with_it(read, beside):
    problem = read(WINDOWS.format(""), distances=beside("0,11000\n11000,0\n"))
    assert len(without_outdated_warnings(problem).warnings) == 2
    timed = replace(problem.travel, duration=problem.travel.distance)
    (left,) = without_outdated_warnings(replace(problem, travel=timed)).warnings
    assert "look like metres" in left
    assert without_outdated_warnings(replace(problem, travel=Globe())).warnings == ()


def test_an_option_outdates_a_project_s_warning(read, tmp_path):
    write_project(Project(read(LOADED)), path := tmp_path / "day.vrpstudio")
    assert "No capacity is given" in read_problem(path).warnings[0]
    assert read_problem(path, ReadOptions(capacity=(9,))).warnings == ()
