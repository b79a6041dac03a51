"""What scripts depend on. Names may be added, but none here may go or change its meaning."""

import json
import re
from inspect import signature
from pathlib import Path

import pytest

import vrpstudio
from vrpstudio.cli import commands, main

PLACE = "(id x y) name address window_start window_end extra"
BUILT = {  # those in brackets may be given by position
    "Problem": "depots stops travel fleet objective balance tidy backhauls_last waits_from loads "
    "clock_times name extra_columns warnings horizon even_days one_driver",
    "Horizon": "(days)",
    "Depot": f"{PLACE} reload service",
    "Stop": f"{PLACE} demand service profit optional excluded skills allowed_vehicles "
    "pickup pair further_windows late_cost release priority together setup must "
    "days visits spacing",
    "Street": "(id) start end length one_way required no_turns max_height max_weight closed_to",
    "Vehicle": "(id) count capacity depot end_depot open_route shift_start shift_end max_distance "
    "max_duration max_stops fixed_cost distance_cost time_cost skills overtime_after "
    "overtime_cost trips reload_time max_load break_duration break_start break_end break_after "
    "speed_factor off profile vehicle_height vehicle_weight days x y address",
    "Plane": "(rounding)",
    "Globe": "(rounding speed)",
    "Matrix": "(labels distance duration)",
    "Roads": "(source profile)",
    "Network": "(streets junctions geographic speed) serving_speed u_turn restart user",
}
READ = {
    "Plan": "problem value distance feasible seconds remark routes unserved notices idle_drivers "
    "search",
    "Route": "day number vehicle depot end stops turned distance duration cost profit load "
    "timings broken activities trips waiting overtime late_cost",
    "Activity": "kind place arrival start departure wait setup load distance",
    "ActivityKind": "START SERVICE RELOAD BREAK END",
}
PROBLEM = (
    "objective balance capacity vehicles max_distance max_duration open_routes speed rounding "
    "depot column sheet where depots fleet join distances durations roads profile street "
    "street_class area days even_days one_driver"
)
SEARCH = "algorithm param time iterations seed threads replan"
STYLE = "separator decimal paper anonymous"
CALLED = {
    "read": f"(path) {PROBLEM}",
    "solve": f"(problem) {SEARCH} start on_progress stop days even_days one_driver",
    "check": "(problem plan)",
    "write": f"(plan path) {STYLE}",
}
FLAGS = {
    "open": PROBLEM,
    "solve": f"{PROBLEM} {SEARCH} {STYLE} from out json",
    "inspect": f"{PROBLEM} json",
    "check": f"{PROBLEM} json",
    "algorithms": "json",
    "bench": f"{PROBLEM} {SEARCH} from out json seeds reference again scheduler",
}
STOPS = "id,kind,x,y,demand,window_end,memo\nD,depot,0,0,0,,\nA,stop,3,4,1,50,x\nB,stop,1,1,99,,\n"


def names(text):
    return re.findall(r"\w+", text)


@pytest.fixture
def stops(tmp_path):
    (path := tmp_path / "stops.csv").write_text(STOPS)
    return path


def test_the_public_names():
    assert set(vrpstudio.__all__) == {*BUILT, *READ, *CALLED, "InputError"}
    assert issubclass(vrpstudio.InputError, ValueError)
    assert Path(vrpstudio.__file__).with_name("py.typed").exists()


@pytest.mark.parametrize(("name", "promised"), (BUILT | CALLED).items(), ids=[*BUILT, *CALLED])
def test_the_signatures(name, promised):
    parameters = signature(getattr(vrpstudio, name)).parameters
    positional = [p.name for p in parameters.values() if p.kind == p.POSITIONAL_OR_KEYWORD]
    leading = names(promised.rpartition(")")[0])
    assert positional[: len(leading)] == leading
    assert set(names(promised)) <= set(parameters)


def test_the_members_of_a_plan(stops):
    plan = vrpstudio.solve(vrpstudio.read(stops, capacity=5), iterations=20)
    (route,), (left,) = plan.routes, plan.unserved
    for thing, members in (
        (plan, READ["Plan"]),
        (route, READ["Route"]),
        (route.activities[0], READ["Activity"]),
        (vrpstudio.ActivityKind, READ["ActivityKind"]),
        (left, "stop reason"),
        (route.timings[0], "arrival start departure"),
    ):
        assert set(names(members)) <= set(dir(thing))


def test_the_manual_promises_these_members_and_no_others():
    manual = (Path(__file__).parent.parent / "docs" / "command-line.md").read_text("utf-8")
    rows = dict(re.findall(r"^\| `([A-Z]\w+)` \| ([^|]*) \| [^|]* \|$", manual, re.M))
    assert {name: names(row) for name, row in rows.items()} == {
        name: names(members) for name, members in (BUILT | READ).items()
    }


@pytest.mark.parametrize(("command", "flags"), FLAGS.items(), ids=list(FLAGS))
def test_the_flags(command, flags):
    offered = {flag for p in commands.get_command(None, command).params for flag in p.opts}
    assert {f"--{name.replace('_', '-')}" for name in names(flags)} <= offered


def test_the_json_keys_and_csv_columns(stops, capsys):
    routes = stops.with_name("routes.csv")
    main(["solve", str(stops), "--capacity=5", "--iterations=20", "--json", f"--out={routes}"])
    main(["inspect", str(stops), "--json"])
    plan, problem = map(json.loads, capsys.readouterr().out.splitlines())
    for answer, keys in (
        (plan, "objective value distance feasible seconds routes unserved warnings"),
        (plan["routes"][0], "route vehicle depot end_depot distance duration cost profit"),
        (plan["routes"][0], "budget_used load stops broken"),
        (plan["routes"][0]["stops"][0], "id arrival wait start departure"),
        (plan["unserved"][0], "id reason"),
        (problem, "name stops depots demand coordinates columns objective loads capacity vehicles"),
        (problem, "demand_to_capacity fewest_vehicles demand_mean demand_std unservable warnings"),
    ):
        assert set(names(keys)) <= set(answer)
    assert routes.read_text("utf-8-sig").splitlines()[0] == (
        "route,vehicle,sequence,kind,id,name,x,y,demand,load,leg_distance,distance,"
        "arrival,wait,start,departure,note,window_end,memo"
    )
