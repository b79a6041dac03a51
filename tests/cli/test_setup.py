"""`--setup` and `--usual-drivers`."""

from pathlib import Path

import pytest

from vrpstudio.formats.setups import files


def test_tomorrow_s_file_needs_only_its_orders(run):
    run("solve stops.csv --capacity 10 --iterations 200 --out monday.vrpstudio")
    Path("tuesday.csv").write_text("id,demand\nC,2\nA,9\n")
    plan = run("solve tuesday.csv --setup monday.vrpstudio --iterations 200 --json").json
    assert (plan["value"], len(plan["routes"])) == (16, 2)


def test_usual_drivers_keep_their_customers_where_that_costs_little(run):
    run("solve stops.csv --capacity 10 --iterations 200 --out monday.vrpstudio")
    Path("tuesday.csv").write_text("id,demand\nA,1\nB,1\nC,1\n")
    solve = "solve tuesday.csv --setup monday.vrpstudio --iterations 500 --json"
    assert len(run(solve).json["routes"]) == 1
    assert len(run(f"{solve} --usual-drivers").json["routes"]) == 2
    assert "needs a set-up" in run("solve stops.csv --usual-drivers").refusal


@pytest.mark.parametrize("more", ["", "--usual-drivers"])
def test_the_set_up_is_read_once(run, monkeypatch, more):
    run("solve stops.csv --capacity 10 --iterations 5 --out monday.vrpstudio")
    paths, read = [], files.read_project
    monkeypatch.setattr(files, "read_project", lambda path: paths.append(path) or read(path))
    assert run(f"solve stops.csv --setup monday.vrpstudio --iterations 5 {more}").status == 0
    assert len(paths) == 1


def test_the_project_that_serves_as_set_up_is_not_replaced(run):
    run("solve stops.csv --capacity 10 --iterations 5 --out monday.vrpstudio")
    saved = Path("monday.vrpstudio").read_bytes()
    assert run("solve stops.csv --setup monday.vrpstudio --out monday.vrpstudio").refusal
    assert Path("monday.vrpstudio").read_bytes() == saved
