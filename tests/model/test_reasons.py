from tests.model.builders import at, plan_of, problem_of
from vrpstudio.model import Cause, Vehicle, foresee


def test_a_stop_too_big_for_every_vehicle_is_known_before_solving():
    fleet = Vehicle("van", capacity=50), Vehicle("lorry", capacity=100)
    (left,) = foresee(problem_of(at("A", 1, demand=100), at("B", 2, demand=140), fleet=fleet))
    assert (left.stop.id, left.cause, left.field) == ("B", Cause.OVERSIZE, "demand")
    assert left.reason.startswith("needs 140, but the largest vehicle carries 100")


def test_a_full_fleet_says_how_many_more_vehicles_it_takes():
    stops = [at(id, 1, demand=6) for id in "ABC"]
    plan = plan_of(problem_of(*stops, capacity=10, count=1), "A")
    assert [left.cause for left in plan.unserved] == [Cause.FLEET_FULL] * 2
    assert "4 to spare" in plan.unserved[0].reason
    assert "at least 2 vehicles" in plan.unserved[0].reason


def test_the_fleet_is_not_blamed_while_a_vehicle_is_idle_or_has_room():
    stops = at("A", 1, demand=6), at("B", 2, demand=6)
    for fleet in ({"capacity": 10, "count": 2}, {"capacity": 12, "count": 1}):
        (left,) = plan_of(problem_of(*stops, **fleet), "A").unserved
        assert left.cause == Cause.NOT_PLANNED


def test_a_stop_that_fits_exactly_in_decimals_does_not_blame_the_fleet():
    stops = at("A", 1, demand=0.1), at("B", 2, demand=0.2)
    (left,) = plan_of(problem_of(*stops, capacity=0.3, count=1), "A").unserved
    assert left.cause == Cause.NOT_PLANNED
