"""The manual's examples run, its links lead somewhere, and it keeps up with the code."""

import doctest
import re
import shlex
import shutil
from dataclasses import fields
from pathlib import Path

import pytest

import vrpstudio
from tests.conftest import QT_TROUBLE
from vrpstudio.cli import commands, main
from vrpstudio.model import Depot, Objective

ROOT = Path(__file__).parent.parent
README, DOCS = ROOT / "README.md", ROOT / "docs"
PAGES = {page: page.read_text(encoding="utf-8") for page in [README, *sorted(DOCS.glob("*.md"))]}
FENCED = re.compile(r"^```(\w*)\n(.*?)^```", re.DOTALL | re.MULTILINE)


def blocks(page, *languages):
    return "\n".join(code for kind, code in FENCED.findall(PAGES[page]) if kind in languages)


def prose(page):
    return FENCED.sub("", PAGES[page])


def examples(page):
    """The commands that need nothing but the samples."""
    script = blocks(page, "sh", "").replace("\\\n", "")
    lines = re.findall(r"^(?:\.venv/bin/)?vrpstudio (\w+ instances/.*)", script, re.MULTILINE)
    return [shlex.split(line, comments=True) for line in lines]


def links(page):
    """Each file that it points to, with the heading if one is named."""
    for target in re.findall(r"\]\(([^):]+)\)", prose(page)):
        path, _, heading = target.partition("#")
        yield (page.parent / path).resolve() if path else page, heading


def headings(page):
    titles = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}


def each_page(having=lambda page: True):
    return pytest.mark.parametrize("page", list(filter(having, PAGES)), ids=lambda page: page.stem)


@pytest.fixture
def beside_the_samples(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "instances", tmp_path / "instances")
    monkeypatch.chdir(tmp_path)


@each_page(having=lambda page: blocks(page, "pycon"))
def test_the_python_examples_print_what_they_show(page, beside_the_samples):
    session = doctest.DocTestParser().get_doctest(blocks(page, "pycon"), {}, page.name, None, 0)
    outcome = doctest.DocTestRunner().run(session)
    assert outcome.attempted > 0
    assert outcome.failed == 0


@each_page(having=lambda page: examples(page) or page in (README, DOCS / "command-line.md"))
def test_the_example_commands_succeed(page, beside_the_samples):
    assert examples(page)
    for words in examples(page):
        if QT_TROUBLE and any(word.endswith(".pdf") for word in words):
            pytest.skip(QT_TROUBLE)
        briefly = ["--iterations", "100"] if words[0] in ("solve", "bench") else []
        assert main([*words, *briefly]) == 0, words


@each_page()
def test_links_and_pictures_resolve(page):
    for target, heading in links(page):
        assert target.exists()
        assert not heading or heading in headings(target), f"{target.name} has no #{heading}"


def test_the_readmes_table_lists_every_page():
    rows = "\n".join(line for line in PAGES[README].splitlines() if line.startswith("|"))
    assert [page.name for page in DOCS.glob("*.md") if f"(docs/{page.name})" not in rows] == []


def test_every_picture_is_shown_and_comes_from_a_script():
    pictures = set((DOCS / "images").iterdir())
    assert pictures - {target for page in PAGES for target, _ in links(page)} == set()
    script = (ROOT / "tests" / "screenshots.py").read_text(encoding="utf-8")
    made = {"peers", *re.findall(r'shoot\(\w+, "(.+)"\)', script)}  # benchmarks/peers.py plots one
    assert {picture.stem for picture in pictures} == made


def test_the_manual_names_every_option_and_public_name():
    manual = PAGES[DOCS / "command-line.md"]
    every = [commands.get_command(None, name) for name in commands.list_commands(None)]
    options = {flag for command in every for p in command.params for flag in p.opts}
    names = [*(flag for flag in options if flag.startswith("--")), *vrpstudio.__all__]
    assert [name for name in names if f"`{name}" not in manual] == []


def test_the_page_of_rules_names_every_rule_and_objective():
    labels = {field.name for field in fields(Depot) if not field.name.startswith("window")}
    rules = {field.name for field in fields(vrpstudio.Stop) + fields(vrpstudio.Vehicle)} - labels
    assert [n for n in (*rules, *Objective) if f"`{n}`" not in PAGES[DOCS / "rules.md"]] == []
