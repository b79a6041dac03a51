"""What can be told of the bundle without building it."""

import re
import runpy
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement

ROOT = Path(__file__).parent.parent
SYSTEMS = [
    {"sys_platform": "linux", "platform_machine": "x86_64"},
    {"sys_platform": "win32", "platform_machine": "AMD64"},
    {"sys_platform": "darwin", "platform_machine": "arm64"},
]


def script(name):
    return runpy.run_path(str(ROOT / "packaging" / f"{name}.py"))


@pytest.mark.parametrize("system", SYSTEMS, ids=lambda system: system["sys_platform"])
def test_the_pins_meet_every_dependency(system):
    system = {**system, "python_version": "3.12", "platform_version": "Darwin Kernel Version 24.1"}

    def applying(lines):
        wanted = (Requirement(line) for line in lines if line and not line.startswith("#"))
        return {
            r.name.lower(): r.specifier for r in wanted if not r.marker or r.marker.evaluate(system)
        }

    pins = applying((ROOT / "packaging/requirements.txt").read_text("utf-8").splitlines())
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    for name, allowed in applying(project["dependencies"]).items():
        assert str(pins[name]).removeprefix("==") in allowed, name


def test_nothing_that_the_bundle_leaves_out_is_imported():
    left_out = set(script("contents")["UNUSED_MODULES"]) - {"distributed"}  # which is optional
    imported = set()
    for source in (*ROOT.glob("vrpstudio/**/*.py"), *ROOT.glob("solvers/**/*.py")):
        imported.update(re.findall(r"^ *(?:from|import) ([\w.]+)", source.read_text("utf-8"), re.M))
    assert "scipy.spatial" in imported
    assert [
        name for name in imported if any(f"{name}.".startswith(f"{m}.") for m in left_out)
    ] == []
