"""The manual's examples run, and it keeps up with the code."""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import pytest

import vrpstudio
from vrpstudio.cli import commands, main

ROOT = Path(__file__).parent.parent
MANUAL = (ROOT / "docs" / "command-line.md").read_text(encoding="utf-8")
README = (ROOT / "README.md").read_text(encoding="utf-8")


@pytest.fixture(autouse=True)
def beside_the_samples(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "instances", tmp_path / "instances")
    monkeypatch.chdir(tmp_path)


def test_the_python_examples_print_what_they_show():
    source = "\n".join(re.findall(r"```pycon\n(.*?)```", MANUAL, re.DOTALL))
    examples = doctest.DocTestParser().get_doctest(source, {}, "command-line.md", None, 0)
    outcome = doctest.DocTestRunner().run(examples)
    assert outcome.attempted > 0
    assert outcome.failed == 0


@pytest.mark.parametrize("page", [README, MANUAL], ids=["README", "manual"])
def test_the_example_commands_succeed(page):
    lines = re.findall(r"^(?:\.venv/bin/)?vrpstudio ((?:solve|inspect|check) .*)", page, re.M)
    assert lines
    for line in lines:
        briefly = ["--iterations", "100"] if line.startswith("solve") else []
        assert main([*shlex.split(line), *briefly]) == 0, line


def test_the_manual_names_every_option_and_public_name():
    every = [commands.get_command(None, name) for name in commands.list_commands(None)]
    options = {flag for command in every for p in command.params for flag in p.opts}
    names = [*(flag for flag in options if flag.startswith("--")), *vrpstudio.__all__]
    assert [name for name in names if f"`{name}" not in MANUAL] == []
