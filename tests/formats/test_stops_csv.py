from dataclasses import replace

import pytest

from vrpstudio.formats import read_problem, write_problem

RICH = """\
Ref,Customer,Type,lat,lon,Weight,demand_m3,Volume,service,Opens,Closes,profit,optional,skills
D,Yard,Warehouse,52.125,-1.875,,,,,6:00,,,,
=1,"Café, ""Le"" Bar",Shop,52.5,-1.25,1.125,0.1,7,2.5,8:30,9:00:30,4,yes,cold;lift
007,-,Inn,52.25,-1.5,1200,2,8,,,,,,
"""
LIMITS = {"capacity": (1.125, 9), "vehicles": 3, "max_distance": 80, "max_duration": 480}
RULES = {"open_routes": True, "speed": 25, "rounding": "tenths", "objective": "waiting"}


def essence(problem):
    return replace(problem, name="", columns=(), warnings=())


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (RICH, {}),
        (RICH, LIMITS | RULES),
        (RICH, {"column": {"window_start": ""}}),
        ("x,y,demand_kg,capacity_kg\n1,2,3,10\n4,5,6,10\n", {}),
        ("id,kind,demand\nD,depot,\nA,stop,1\n", {"capacity": 5}),
    ],
    ids=["fields", "fleet", "unread column", "no depot", "no coordinates"],
)
def test_a_saved_problem_reads_back_the_same(read, tmp_path, text, options):
    problem = read(text, **options)
    write_problem(problem, path := tmp_path / "saved.csv")
    assert essence(read_problem(path)) == essence(problem)
