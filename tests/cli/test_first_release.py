"""Files that the first release wrote. They are never written again."""

import csv
import json
import shutil
from pathlib import Path

import pytest

import vrpstudio
from vrpstudio.formats.project import read_project
from vrpstudio.solving import ALGORITHMS, Settings

SAVED = Path(__file__).with_name("first_release")
PROJECT = Path(__file__).parents[1] / "formats/projects/version-1-locked.vrpstudio"
OPTIONS = "--capacity 10 --vehicles 2 --max-distance 30 --objective profit"


@pytest.fixture(autouse=True)
def copies(stops):
    shutil.copytree(SAVED, ".", dirs_exist_ok=True)
    shutil.copy(PROJECT, "day.vrpstudio")


def rows_in(path):
    with Path(path).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


@pytest.mark.parametrize(
    "files", [f"stops.csv routes.csv {OPTIONS}", "day.vrpstudio day.vrpstudio"]
)
def test_its_plans_get_the_same_json(run, files):
    then, now = json.loads(Path("plan.json").read_text("utf-8")), run(f"check {files} --json")
    for key in "seconds", "remark", "warnings":  # of the search, and of the reading
        del then[key]
    assert now.status == 0
    assert {key: now.json[key] for key in then} == then


def test_its_routes_csv_is_written_as_it_was():
    vrpstudio.write(read_project(PROJECT).plan(), "again.csv")
    assert rows_in("again.csv") == rows_in("routes.csv")


def test_the_settings_of_a_published_method_are_still_taken():
    settings = Settings(**read_project(PROJECT).settings)
    assert ALGORITHMS[settings.algorithm].configured(settings.params).weights == 7


def test_a_study_carries_on_in_its_csv_and_keeps_its_columns_and_runs(run):
    assert run("bench stops.csv --capacity 10 --iterations 5").status == 0
    then, now = rows_in(SAVED / "bench.csv"), rows_in("bench.csv")
    assert len(now) == 3 and [row[: len(then[0])] for row in now[:2]] == then
