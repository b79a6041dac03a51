from pathlib import Path

import pytest

from vrpstudio import solving
from vrpstudio.model import InputError

SOLVE = "solve stops.csv --iterations 200"


def routes(answer):
    return sorted(sorted(stop["id"] for stop in route["stops"]) for route in answer["routes"])


@pytest.fixture
def no_search(monkeypatch):
    monkeypatch.setattr(solving, "solve", lambda *_, **__: pytest.fail("a search was spent"))


def test_json_is_all_that_is_printed(run):
    done = run(f"{SOLVE} --capacity 10 --json")
    assert (done.status, done.err) == (0, "")
    assert (done.json["value"], routes(done.json)) == (22, [["A", "B"], ["C"]])


def test_a_person_sees_the_routes_and_a_verdict(run):
    done = run(f"{SOLVE} --capacity 10")
    assert (done.status, done.err) == (0, "")
    assert "9/10" in done.out
    assert "Serves 3 of 3 stops: distance 22, 2 routes, no rule broken." in done.out


def test_what_the_reader_assumed_is_said(run):
    assert "capacity" in run(SOLVE).err.lower()


def test_an_unserved_stop_is_explained_and_the_plan_still_written(run):
    done = run(f"{SOLVE} --capacity 7 --out routes.csv")
    assert done.status == 1
    assert "Hill Dairy (C): needs 8, but the largest vehicle carries 7" in done.out
    assert "unserved" in Path("routes.csv").read_text(encoding="utf-8")


def test_every_file_written_passes_the_check(run):
    run(f"{SOLVE} --capacity 10 --out routes.csv --out routes.sol")
    for name in ("routes.csv", "routes.sol"):
        done = run(f"check stops.csv {name} --capacity 10 --json")
        assert (done.status, done.json["value"]) == (0, 22)


def test_the_search_options_reach_the_solver(run, monkeypatch):
    seen, solve = [], solving.solve

    def spy(problem, settings, **more):
        seen.append(settings)
        return solve(problem, settings, **more)

    monkeypatch.setattr(solving, "solve", spy)
    run(f"{SOLVE} --capacity 10 --time 3 --seed 7 --threads 1 --algorithm auto")
    assert seen == [solving.Settings(time=3, iterations=200, seed=7, threads=1)]


def test_an_earlier_plan_is_continued_though_a_customer_has_gone(run, stops):
    Path("old.csv").write_text("route,kind,id\n4,stop,A\n4,stop,Gone\n4,stop,B\n9,stop,C\n")
    done = run(f"{SOLVE} --capacity 10 --from old.csv --out old.csv --json")
    assert (done.status, done.json["value"]) == (0, 22)
    assert any("Gone" in warning for warning in done.json["warnings"])
    rows = Path("old.csv").read_text(encoding="utf-8").splitlines()[1:]
    assert {row.split(",")[0] for row in rows} == {"4", "9"}


@pytest.mark.parametrize("name", ["stops.csv", "sub/../stops.csv", "link.csv"])
def test_the_input_is_never_overwritten(run, stops, no_search, name):
    Path("sub").mkdir()
    Path("link.csv").hardlink_to(stops)
    before = stops.read_bytes()
    assert "another name" in run(f"{SOLVE} --out {name}").refusal
    assert stops.read_bytes() == before


@pytest.mark.parametrize(
    ("options", "says"),
    [
        ("--out nowhere/routes.csv", "nowhere"),
        ("--out routes.doc", ".csv"),
        ("--from nothing.csv", "nothing.csv"),
        ("--algorithm magic", "magic"),
        ("--param magic=1", "magic"),
        ("--threads 0", "threads"),
    ],
)
def test_a_mistake_is_refused_before_the_search(run, no_search, options, says):
    assert says in run(f"{SOLVE} {options}").refusal.lower()


def test_a_missing_depot_is_refused_with_the_remedy(run, stops):
    stops.write_text("id,x,y,demand\nA,0,3,5\nB,4,0,5\n")
    refusal = run(SOLVE).refusal
    assert "stops.csv" in refusal
    assert "--depot" in refusal


def test_the_plan_is_printed_even_if_it_cannot_be_written(run, monkeypatch):
    def fail(*_, **__):
        raise InputError("The disk is full.")

    monkeypatch.setattr("vrpstudio.cli.destinations.write_export", fail)
    done = run(f"{SOLVE} --capacity 10 --out routes.csv --json")
    assert (done.status, done.json["value"], done.err) == (2, 22, "Error: The disk is full.\n")


def test_a_plan_that_leaves_required_stops_out_does_not_claim_to_break_no_rule(run):
    said = " ".join(run("solve stops.csv --iterations 50 --capacity 10 --vehicles 1").out.split())
    assert "1 required stop unserved" in said and "no rule broken" not in said
