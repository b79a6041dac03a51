import pytest

from tests.model.builders import DEPOT, at, problem_of
from vrpstudio.model import Depot, Objective, Rule, Vehicle


@pytest.mark.parametrize(
    ("stop", "fields", "rules"),
    [
        ({"demand": 5, "service": 3}, {}, set()),
        ({}, {"capacity": 5}, {Rule.CAPACITY}),
        ({}, {"capacity": (5, 5), "loads": ("", "volume")}, {Rule.CAPACITY, Rule.SEVERAL_LOADS}),
        ({}, {"count": 2}, {Rule.FLEET_SIZE}),
        ({}, {"depots": (DEPOT, Depot("E", 1, 1))}, {Rule.SEVERAL_DEPOTS}),
        ({}, {"fleet": (Vehicle("van"), Vehicle("lorry"))}, {Rule.MIXED_FLEET}),
        ({}, {"open_route": True}, {Rule.OTHER_END}),
        ({}, {"fixed_cost": 5}, {Rule.VEHICLE_COSTS}),
        ({"window_end": 9}, {}, {Rule.WINDOWS}),
        ({}, {"shift_end": 9}, {Rule.WINDOWS}),
        ({}, {"max_distance": 9}, {Rule.MAX_DISTANCE}),
        ({}, {"max_duration": 9}, {Rule.MAX_DURATION}),
        ({}, {"max_stops": 9}, {Rule.MAX_STOPS}),
        ({"skills": frozenset({"cold"})}, {}, {Rule.SKILLS}),
        ({"optional": True}, {}, {Rule.OPTIONAL}),
        ({}, {"objective": Objective.WAITING}, {Rule.WAITING}),
        ({}, {"objective": Objective.PROFIT}, {Rule.PROFIT}),
    ],
)
def test_a_problem_has_just_the_rules_it_sets(stop, fields, rules):
    assert problem_of(at("A", 1, **stop), **fields).rules == rules
