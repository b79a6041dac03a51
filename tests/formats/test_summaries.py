import json

from vrpstudio.formats import plan_json, problem_json
from vrpstudio.model import Itinerary, evaluate

TABLE = "id,kind,x,y,q\nD,depot,0,0,\nA,,3,4,0.1\nB,,3,0,0.2\n"


def test_a_problem_gives_its_demand_against_its_capacity(read):
    facts = problem_json(read(TABLE, capacity=0.25, vehicles=3))
    expected = {"stops": 2, "depots": 1, "demand": [0.3], "coordinates": "planar", "vehicles": 3}
    expected |= {"demand_to_capacity": [0.4], "demand_mean": [0.15], "demand_std": [0.05]}
    assert {key: facts[key] for key in expected} == expected
    assert (facts["fewest_vehicles"], facts["columns"]["demand"]) == (2, "q")


def test_decimal_loads_that_fit_exactly_need_one_vehicle(read):
    assert problem_json(read(TABLE, capacity=0.3))["fewest_vehicles"] == 1


def test_no_limit_is_null_and_so_valid_json(read):
    facts = json.loads(json.dumps(problem_json(read(TABLE)), allow_nan=False))
    assert (facts["capacity"], facts["vehicles"]) == ([None], None)


def test_a_plan_lists_its_routes_and_what_is_left(read):
    plan = evaluate(read(TABLE, capacity=0.15), [Itinerary(("A",))])
    facts = plan_json(plan)
    assert (facts["objective"], facts["value"], facts["feasible"]) == ("cost", 10, False)
    (route,) = facts["routes"]
    assert (route["depot"], route["load"], route["stops"]) == ("D", [0.1], [{"id": "A"}])
    assert facts["unserved"] == [{"id": "B", "reason": plan.unserved[0].reason}]
