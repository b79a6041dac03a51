import re
from dataclasses import fields

from vrpstudio.solving import ALGORITHMS
from vrpstudio.system.paths import INSTANCES


def test_every_algorithm_and_parameter_is_listed(run):
    listing = run("algorithms").out
    first_words = {line.split(" ")[0] for line in listing.splitlines()}
    for name, algorithm in ALGORITHMS.items():
        assert name in first_words
        assert all(f"{parameter.name}=" in listing for parameter in fields(algorithm.parameters))


def test_a_named_algorithm_has_its_parameters_explained(run):
    assert "2 to 50" in run("algorithms auto").out
    assert "There is no algorithm 'best'" in run("algorithms best").refusal


def test_the_listed_defaults_are_accepted_as_parameters(run):
    for entry in run("algorithms --json").json["algorithms"]:
        params = " ".join(f"--param {p['name']}={p['default']}" for p in entry["parameters"])
        done = run(f"solve stops.csv --iterations 5 --json --algorithm {entry['name']} {params}")
        if job := ALGORITHMS[entry["name"]].job:  # parameters are checked before the job is
            assert f"only plans with {job}" in done.refusal
        else:
            assert (done.status, done.err) == (0, "")


def test_a_method_points_to_a_sample_that_it_can_solve(run, monkeypatch):
    refusal = run("solve stops.csv --algorithm two-path").refusal
    assert "vending-36.csv" in refusal
    monkeypatch.chdir(INSTANCES.parent)
    (command,) = re.findall(r"sample: vrpstudio (.*\S)", run("algorithms two-path").out)
    assert run(command).status == 0
