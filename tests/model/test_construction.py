"""First routes, made without the solver, keep every rule."""

import pytest

import vrpstudio
from tests.random_days import random_day
from vrpstudio.solving.driver import first_plans
from vrpstudio.system.paths import INSTANCES


@pytest.mark.parametrize(
    ("objective", "streets"),
    [("cost", False), ("time", False), ("waiting", False), ("profit", False), ("cost", True)],
)
def test_no_rule_is_broken(objective, streets):
    served = 0
    for seed in range(25):
        *_, plan = first_plans(random_day(seed, 10, objective, streets))
        assert not [broken for route in plan.routes for broken in route.broken], seed
        served += plan.served
    assert served > 50


@pytest.mark.parametrize(
    ("sample", "best"),
    [("birmingham-60", 110.75), ("greengrocer-40", 97.5), ("gritting-55", 38.79)],
)
def test_a_sample_gets_a_plan_worth_looking_at(sample, best):
    *_, plan = first_plans(vrpstudio.read(INSTANCES / f"{sample}.csv"))
    assert plan.feasible and plan.value < 1.6 * best
