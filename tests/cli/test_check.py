from pathlib import Path


def write_plan(*routes):
    rows = [f"{number},stop,{id}" for number, ids in enumerate(routes, 1) for id in ids]
    Path("plan.csv").write_text("\n".join(["route,kind,id", *rows]))


def test_an_overloaded_route_is_named(run):
    write_plan("B", "AC")
    done = run("check stops.csv plan.csv --capacity 10")
    assert done.status == 1
    assert "Route 2: overloaded: carries 12, but the vehicle takes 10" in done.out
    assert "distance 26, 2 routes, 1 rule broken" in done.out


def test_a_missed_stop_fails_the_check(run):
    write_plan("AB")
    done = run("check stops.csv plan.csv --capacity 10 --json")
    assert (done.status, done.json["feasible"]) == (1, False)
    assert [left["id"] for left in done.json["unserved"]] == ["C"]


def test_the_problem_options_apply(run):
    write_plan("AB", "C")
    assert run("check stops.csv plan.csv --open-routes --json").json["value"] == 12
    assert "too far: drives 12" in run("check stops.csv plan.csv --max-distance 11").out
    assert "no vehicle is left" in run("check stops.csv plan.csv --vehicles 1").out


def test_a_plan_for_another_problem_is_refused(run):
    write_plan("AZ")
    assert "Z" in run("check stops.csv plan.csv").refusal


def test_the_window_is_given_a_plan_after_the_file(run, monkeypatch):
    calls = []
    monkeypatch.setattr("vrpstudio.gui.app.run", lambda *given: calls.append(given) or 0)
    assert run("stops.csv plan.sol --rounding floor").status == 0
    ((file, options, plan),) = calls
    assert (file.name, options.rounding, plan.name) == ("stops.csv", "floor", "plan.sol")
