"""A project gives back exactly what was saved, today and from any earlier version."""

import re
from dataclasses import dataclass, replace
from pathlib import Path
from zipfile import ZipFile

import numpy as np
import pytest
from hypothesis import given, strategies

from tests.formats.full_projects import FULL, exact, fields_of, over_days, replanned
from tests.random_problems import random_problem
from tests.working_days import any_day
from vrpstudio import travel
from vrpstudio.formats import read_problem
from vrpstudio.formats.project import Project, is_project, read_project, write_project
from vrpstudio.formats.project.codec import TRAVEL_KINDS, slots_of
from vrpstudio.formats.project.roads import SavedRoads
from vrpstudio.formats.samples import SAMPLES
from vrpstudio.model import Itinerary, Objective, Problem, Rule, Stop, evaluate
from vrpstudio.model.omissions import omissions

VERSION_1 = Path(__file__).parent / "projects"
MANUAL = (Path(__file__).parents[2] / "docs" / "projects.md").read_text(encoding="utf-8")


@pytest.fixture
def again(tmp_path):
    def saved_and_read(project):
        write_project(project, tmp_path / "work.vrpstudio")
        return read_project(tmp_path / "work.vrpstudio")

    return saved_and_read


def records_in(value):
    if named := fields_of(value):
        yield value
        value = tuple(named.values())
    for item in value if isinstance(value, tuple) else ():
        yield from records_in(item)


def test_every_field_of_the_model_is_saved_and_documented(again):
    """Fails for a new field until full_projects.py gives it a value and that value comes back."""
    known, tried = set(), {("Project", "unread")}
    tried |= {("Vehicle", name) for name in ("x", "y", "address")}  # a home is saved as a depot
    for project in *FULL.values(), *map(replanned, FULL.values()), *map(over_days, FULL.values()):
        assert exact(again(project)) == exact(project)
        for record in records_in(project):
            for name, value in fields_of(record).items():
                known.add(field := (type(record).__name__, name))
                if not slots_of(type(record))[name].is_default(value):
                    tried.add(field)
    assert known == tried
    documented = {"unread", *re.findall(r"`(\w+)(?:\.json)?`", MANUAL)}
    assert {name for _, name in known} <= documented


def test_every_kind_of_travel_is_saved():
    kinds = {kind for name in travel.__all__ if hasattr(kind := getattr(travel, name), "locate")}
    plain = {type(project.problem.travel) for project in FULL.values()}
    assert kinds == plain | {travel.Roads}  # tests/travel/test_saved_roads.py
    assert set(TRAVEL_KINDS.values()) == plain | {SavedRoads}


@pytest.mark.parametrize("seed", range(40))
def test_random_problems_and_their_plans_come_back_the_same(again, seed):
    problem = random_problem(seed, 7, list(Objective)[seed % 3], streets=seed % 4 == 0)
    ids = tuple(stop.id for stop in problem.stops)
    plan = evaluate(problem, [Itinerary(ids[:3]), Itinerary(ids[4:])])
    plan = replace(plan, seconds=1.5, uneven=evaluate(problem, [Itinerary(ids)]))
    assert exact(again(Project.of(plan)).plan()) == exact(plan)


@given(strategies.integers(0, 10**6))
def test_any_day_comes_back_the_same_however_unfinished(tmp_path_factory, seed):
    plan, path = any_day(seed), tmp_path_factory.getbasetemp() / "day.vrpstudio"
    write_project(Project.of(plan), path)
    assert exact(read_project(path).plan()) == exact(plan)


def test_those_days_have_every_rule_and_some_are_unfinished():
    problems = [any_day(seed).problem for seed in range(60)]
    assert set(Rule).difference(*(problem.rules for problem in problems)) == {
        Rule.BALANCE,
        Rule.TIDY,
        Rule.HISTORY,
        Rule.U_TURNS,
        Rule.DAYS,
        Rule.EVEN_DAYS,
    }
    assert any(list(omissions(problem)) for problem in problems)


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda sample: sample.path.stem)
def test_samples_come_back_the_same(again, sample):
    problem = read_problem(sample.path)
    assert exact(again(Project(problem))) == exact(Project(problem))


def test_unfinished_work_is_kept_too(again):
    stops = Stop("A", np.float64(1.5), name="bad \udce9 byte", demand=(np.int64(2),)), Stop("B")
    problem = Problem(depots=(), stops=stops, fleet=(), travel=travel.Plane())
    assert again(Project(problem)).problem == problem
    assert again(Project(problem)).plan() is None
    assert again(Project(problem, ())).plan().routes == ()


def test_stops_that_are_not_just_the_required_streets_are_kept(again):
    problem = FULL["network"].problem
    problem = replace(problem, stops=problem.stops[::-1])
    assert again(Project(problem)).problem == problem


def test_a_project_is_known_by_its_content_whatever_its_name(tmp_path):
    write_project(FULL["plane"], tmp_path / "renamed.csv")
    with ZipFile(tmp_path / "book.xlsx", "w") as book:
        book.writestr("[Content_Types].xml", "")
    assert is_project(tmp_path / "renamed.csv")
    assert not any(map(is_project, [tmp_path / "book.xlsx", SAMPLES[0].path, tmp_path]))


def test_an_optional_part_is_one_more_field_and_older_versions_name_it(
    again, monkeypatch, tmp_path
):
    @dataclass(frozen=True)
    class Later(Project):
        drafts: tuple[tuple[str, Problem], ...] = ()

    problem = FULL["matrix"].problem
    later = Later(problem, drafts=(("first", replace(problem, name="Sunday")),))
    with monkeypatch.context() as patch:
        patch.setattr("vrpstudio.formats.project.Project", Later)
        assert exact(again(later)) == exact(later)
    with ZipFile(tmp_path / "work.vrpstudio") as archive:
        assert sum(name.endswith(".f64") for name in archive.namelist()) == 2
    assert read_project(tmp_path / "work.vrpstudio").unread == ("drafts.json",)


@pytest.mark.parametrize("kind", ["plane", "globe", "tsplib-globe", "matrix", "network", "locked"])
def test_version_1_files_open_for_all_time(kind):
    """Never write these files again. The text beside each is what it held when it was saved."""
    project = read_project(VERSION_1 / f"version-1-{kind}.vrpstudio")
    held = (VERSION_1 / f"version-1-{kind}.txt").read_text(encoding="utf-8").splitlines()
    assert set(held) - set(facts(project)) == set()
    assert project.plan().served == (3 if kind == "locked" else 2)


@pytest.mark.parametrize("path", sorted(VERSION_1.glob("*.vrpstudio")), ids=lambda path: path.stem)
def test_a_version_1_file_saved_again_gains_no_field(path, tmp_path):
    """A reader refuses a field that it does not know, so only a rule in use may add one."""

    def fields_in(path):
        with ZipFile(path) as archive:
            parts = (archive.read(name) for name in archive.namelist() if name.endswith(".json"))
            return set(re.findall(rb'"version": \d+|"\w+":', b"".join(parts)))

    write_project(read_project(path), tmp_path / path.name)
    assert fields_in(tmp_path / path.name) == fields_in(path)


def facts(value, where="project"):
    """A line for each value, defaults too, so that fields added later change no line."""
    value = value.tolist() if isinstance(value, np.ndarray) else value
    if named := fields_of(value):
        yield f"{where} is a {type(value).__name__}"
        for name, item in named.items():
            yield from facts(item, f"{where}.{name}")
    elif isinstance(value, tuple) and any(map(fields_of, value)):
        for at, item in enumerate(value):
            yield from facts(item, f"{where}[{at}]")
    else:
        yield f"{where} = {sorted(value) if isinstance(value, frozenset) else value!r}"
