"""The cache of kernels survives damage, company and a folder that cannot be written."""

import os
import shutil
import subprocess
import sys
from dataclasses import replace

import pytest

import vrpstudio
from vrpsolvers import cache
from vrpstudio.formats.samples import SAMPLES
from vrpstudio.solving import ALGORITHMS, compiling

MEASURE = """
import numpy as np
from vrpsolvers import cache, legs
from vrpsolvers.instance import Table
table = np.array([[0, 5], [7, 0]], np.int32)
length = legs.legs_between(Table(table, table.T.copy(), False), [1], [0])[0]
print(length, sum(legs._measure.stats.cache_hits.values()))
"""


def python(code, folder):
    environment = os.environ | {"VRPSTUDIO_CACHE": str(folder)}
    return subprocess.Popen([sys.executable, "-c", code], env=environment, stdout=subprocess.PIPE)


def printed(process):
    output = process.communicate()[0]
    assert process.returncode == 0
    return output.decode().split()


def flipped(data):
    middle = len(data) // 2
    return data[:middle] + bytes([data[middle] ^ 1]) + data[middle + 1 :]


def test_two_copies_fill_one_cache_and_a_damaged_kernel_is_compiled_again(tmp_path):
    both = [python(MEASURE, tmp_path) for _ in range(2)]
    assert [printed(each)[0] for each in both] == ["7", "7"]
    assert printed(python(MEASURE, tmp_path)) == ["7", "1"]
    for file in tmp_path.glob("*/*"):
        file.write_bytes(flipped(file.read_bytes()))
    assert printed(python(MEASURE, tmp_path)) == ["7", "0"]
    assert printed(python(MEASURE, tmp_path)) == ["7", "1"]


def test_with_no_cache_a_parent_and_its_child_share_a_folder_that_is_then_removed(tmp_path):
    (tmp_path / "file").touch()
    child = f"import subprocess, sys; subprocess.run([sys.executable, '-c', {MEASURE!r}])"
    code = f"from vrpsolvers import cache; print(cache.folder(), flush=True)\n{child}\n{MEASURE}"
    folder, *figures = printed(python(code, tmp_path / "file" / "cache"))
    assert figures == ["7", "0", "7", "1"]
    assert not os.path.lexists(folder)


@pytest.fixture
def copy(tmp_path, monkeypatch):
    """A copy of the cache, with nothing loaded from it."""
    compiling.load()
    folder = shutil.copytree(cache.folder(), tmp_path / cache.folder().name)
    monkeypatch.setenv("VRPSTUDIO_CACHE", str(tmp_path))
    monkeypatch.setattr(cache, "folder", lambda: folder)
    monkeypatch.setattr(compiling, "_loaded", set())
    return folder


def test_a_child_fills_the_cache(copy):
    (copy / "auto.ready").unlink()
    assert not compiling.is_compiled("auto")
    compiling.compile_in_child("auto")
    assert compiling.is_compiled("auto")


def test_a_child_starts_early_only_if_nothing_is_compiled_and_then_does_the_work(copy):
    compiling.anticipate()
    assert not compiling._early
    for file in copy.glob("*.ready"):
        file.unlink()
    compiling.anticipate()
    ((child, _),) = compiling._early
    compiling.compile_in_child("auto")
    assert compiling.is_compiled("auto") and not compiling._early and not child.is_running


@pytest.mark.parametrize("damage", [flipped, lambda data: data[:100], lambda _: b""])
def test_a_variant_with_a_damaged_kernel_is_not_taken_for_compiled(copy, damage):
    assert compiling.is_compiled("auto")
    file = copy / cache.read("auto.ready").decode().split()[0]
    file.write_bytes(damage(file.read_bytes()))
    assert not compiling.is_compiled("auto")


def test_pruning_removes_only_old_kernel_folders(tmp_path, monkeypatch):
    monkeypatch.setattr(cache, "folder", lambda: tmp_path / "kernels-now")
    for name in "kernels-now", "kernels-recent", "kernels-old", "tiles":
        (tmp_path / name).mkdir()
    for name in "kernels-old", "tiles":
        os.utime(tmp_path / name, (0, 0))
    cache.prune()
    assert {path.name for path in tmp_path.iterdir()} == {"kernels-now", "kernels-recent", "tiles"}


@pytest.mark.parametrize(
    ("features", "harm", "hits"),
    [([], bytes, "1"), (["of-a-later-processor"], bytes, "0"), ([], flipped, "0")],
)
def test_a_bundles_kernel_serves_any_processor_with_its_features(
    bundled, tmp_path, features, harm, hits
):
    (folder,) = shutil.copytree(bundled, tmp_path / "bundle").iterdir()
    for file in folder.iterdir():
        file.write_bytes(harm(file.read_bytes()))
    cache.write_entry(folder / cache.FEATURES, cache.FEATURES.encode(), " ".join(features).encode())
    code = (
        f"import pathlib, vrpsolvers.cache as c; c.BUNDLED = pathlib.Path({str(folder.parent)!r})"
    )
    assert printed(python(code + MEASURE, tmp_path / "cache")) == ["7", hits]


@pytest.fixture(scope="module")
def bundled(tmp_path_factory):
    folder = tmp_path_factory.mktemp("bundling")
    code = f"import os, pathlib; os.environ['NUMBA_CPU_NAME'] = 'generic'{MEASURE}"
    printed(python(f"{code}cache.bundle(pathlib.Path({str(folder / 'out')!r}), [])", folder))
    return folder / "out"


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda sample: sample.path.stem)
def test_a_bundle_has_every_variant_that_a_sample_needs(sample):
    read = vrpstudio.read(sample.path)
    needed = {
        compiling.variant_of(problem, name, fixed)
        for problem in (read, replace(read, tidy=not read.has_streets))
        for name, algorithm in ALGORITHMS.items()
        for fixed in (False, True)
        if not algorithm.refusal(problem, fixed)
    }
    assert needed and needed <= set(compiling.every_variant())
