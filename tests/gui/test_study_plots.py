import random
from xml.etree import ElementTree

import pytest
from PySide6.QtGui import QImage

from vrpstudio.gui.offscreen import plot_study
from vrpstudio.model import InputError, Objective
from vrpstudio.solving.studies.runs import RunResult
from vrpstudio.solving.studies.standings import standings
from vrpstudio.solving.studies.summary import Results


def study_of(instances, labels, name="A-n{}-k5", seeds=3):
    """Each method is quicker and worse than the one before."""
    chance = random.Random(1)

    def run(place, label, seed):
        value, seconds = 1000 + (place + 1) * chance.uniform(5, 20), 10 / 2**place
        curve = tuple((seconds * chance.uniform(0.7, 1) / k, value + 4 * k - 4) for k in (20, 4, 1))
        return RunResult(label, "auto", seed, value, True, 0, 5, seconds, curve=curve)

    def results(at):
        runs = [run(*method, seed) for method in enumerate(labels) for seed in range(seeds)]
        return Results(name.format(at), standings(runs, Objective.COST, 1000), f"set {at // 27}")

    return [results(at) for at in range(instances)]


def texts(study):
    root = ElementTree.fromstring(plot_study(study, ".svg"))
    return " ".join(" ".join(root.itertext()).split())


def test_each_format_is_what_its_ending_says():
    study = study_of(7, ["auto", "tabu"])
    image = QImage.fromData(plot_study(study, ".PNG"))
    assert image.width() > 2000 and image.pixelColor(1, 1).name() == "#ffffff"
    assert plot_study(study, ".pdf").startswith(b"%PDF")
    with pytest.raises(InputError, match=r"\.png, \.svg or \.pdf"):
        plot_study(study, ".jpg")


def test_methods_and_instances_are_named_as_text():
    said = texts(study_of(2, ["<b>R&D\x01", "tabu"]))
    assert all(word in said for word in ("<b>R&D", "tabu", "A-n1-k5", "Time (s)"))


def test_a_crowd_is_named_in_part_and_decades_of_time_get_a_log_scale():
    said = texts(study_of(191, ["a", "b", "c", "d"], seeds=1))
    assert "one in 3 is named" in said and "log scale" in said


def test_what_has_no_gap_is_said_to_have_none():
    failed = RunResult("ssr", "ssr", 0, 5.0, False, 2, 1, 0.0)
    lost = Results("lost", standings([failed], Objective.COST))
    assert "ssr (no gap)" in texts([*study_of(1, ["auto"]), lost, Results("unrun", [])])
    assert "No run has a gap." in texts([lost]) and "No run has a gap." in texts([])


def test_a_run_may_take_no_time_and_cost_nothing():
    for value in 0.0, 5.0:
        run = RunResult("ssr", "ssr", 0, value, True, 0, 1, 0.0, curve=((0.0, value),))
        assert "ssr" in texts([Results("tiny", standings([run], Objective.COST))])
