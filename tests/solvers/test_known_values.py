"""`auto` reaches the best value that long searches have found for each sample."""

import pytest

import vrpstudio
from vrpstudio.system.paths import INSTANCES


@pytest.mark.parametrize(
    ("sample", "best", "within"),
    [
        ("bakery-20", 109.65, 1e-4),
        ("birmingham-60", 110.75, 1e-4),
        ("repairs-28", 2718.02, 1e-4),
        ("sales-round-45", 6970, 1e-4),
        ("greengrocer-40", 97.5, 0.015),
        ("gritting-55", 38.79, 0.02),
    ],
)
def test_the_best_known_value_is_reached(sample, best, within):
    problem = vrpstudio.read(INSTANCES / f"{sample}.csv")
    plan = vrpstudio.solve(problem, iterations=240_000, threads=1)
    assert plan.feasible and plan.value == pytest.approx(best, rel=within)
