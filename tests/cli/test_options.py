import math
from dataclasses import fields
from inspect import signature
from pathlib import Path

import pytest

import vrpstudio
from vrpstudio.cli.options import PROBLEM
from vrpstudio.formats import ReadOptions
from vrpstudio.gui import app


@pytest.fixture
def opened(monkeypatch):
    """What the window is asked to open."""
    calls = []
    monkeypatch.setattr(app, "run", lambda *arguments: calls.append(arguments) or 0)
    return calls


def test_the_command_line_and_python_offer_every_option_of_the_reader():
    names = {field.name for field in fields(ReadOptions)} - {
        "corrections",
        "left_out",
        "only_days",
        "placed_later",
    }
    assert {option.name for option in PROBLEM} == names
    assert set(signature(vrpstudio.read).parameters) == {"path", *names}


def test_no_arguments_open_the_start_page(run, opened):
    assert run("").status == 0
    assert opened == [(None, ReadOptions(), None)]


def test_the_window_takes_a_file_and_the_problem_options(run, opened):
    run("--capacity 5,inf stops.csv --depot -33.9,18.4 --depot D --max-duration 7:30 --column x=E")
    options = ReadOptions(
        capacity=(5, math.inf), depot=("-33.9,18.4", "D"), max_duration=450, column={"x": "E"}
    )
    assert opened == [(Path("stops.csv"), options, None)]


@pytest.mark.parametrize(
    ("line", "says"),
    [
        ("slove stops.csv", "Did you mean 'vrpstudio solve'?"),
        ("nowhere.csv", "nowhere.csv"),
        ("solve", "FILE"),
        ("solve nowhere.csv", "nowhere.csv"),
        ("solve stops.csv --capacty 5", "--capacity"),
        ("solve stops.csv --capacity ten", "'ten' is not a number"),
        ("solve stops.csv --capacity nan", "'nan' is not a number"),
        ("solve stops.csv --time -1", "--time"),
        ("inspect stops.csv --vehicles 2.5", "whole number"),
        pytest.param(f"inspect stops.csv --vehicles {10**400}", "whole number", id="huge"),
        ("inspect stops.csv --max-duration 7:99", "not a duration"),
        ("inspect stops.csv --speed 0", "speed"),
        ("inspect stops.csv --objective fun", "waiting"),
        ("inspect stops.csv --column demand", "FIELD=HEADER"),
        ("inspect stops.csv --column x=a --column x=b", "twice"),
        ("inspect .", "folder"),
    ],
)
def test_bad_usage_gets_one_message(run, opened, line, says):
    assert says in run(line).refusal
    assert opened == []
