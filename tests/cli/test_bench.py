import csv
import shutil
import signal
import socket
import sys
from pathlib import Path

import pytest

from vrpstudio.cli.bench.journal import Journal
from vrpstudio.solving import ALGORITHMS, solve
from vrpstudio.solving.studies import cluster
from vrpstudio.solving.studies import runs as running
from vrpstudio.system.paths import INSTANCES

BENCH = "bench stops.csv --capacity 10 --iterations 5"


def rows(name="bench.csv"):
    with Path(name).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


@pytest.fixture
def solved(monkeypatch):
    """The settings of each run. `solved.before[n]` is called as run n begins."""

    class Runs(list):
        def __call__(self, problem, settings, **others):
            self.append(settings)
            self.before.get(len(self), lambda: None)()
            return solve(problem, settings, **others)

    runs = Runs()
    runs.before = {}
    monkeypatch.setattr(running, "solve", runs)
    return runs


def test_each_algorithm_runs_on_each_file_with_each_seed(run):
    Path("=far.csv").write_text("id,kind,x,y,demand\nD,depot,0,0,0\nA,stop,0,50,1\n")
    done = run(f"{BENCH} =far.csv --algorithm auto,savings --seeds 2 --seed 5")
    assert (done.status, done.err) == (0, "")
    assert [(r["file"], r["algorithm"], r["seed"], r["value"]) for r in rows()] == [
        (file, name, seed, value)
        for file, value in (("stops.csv", "22"), ("'=far.csv", "100"))
        for seed in "56"
        for name in ("auto", "savings")
    ]
    assert "Means over the files" in done.out and "holds the 8 runs" in done.out


def test_a_narrow_terminal_breaks_no_row(run, monkeypatch):
    monkeypatch.setenv("COLUMNS", "40")
    assert run(BENCH).out.splitlines()[2].split()[:4] == ["auto", "1", "22.00", "22.00"]


def test_a_bad_file_and_a_refusal_do_not_stop_the_rest(run):
    done = run(f"{BENCH} missing.csv --algorithm two-path --algorithm auto")
    assert done.status == 2 and [row["algorithm"] for row in rows()] == ["auto"]
    assert "missing.csv does not exist" in done.err and "'two-path' only plans with" in done.err


def test_a_run_that_fails_is_reported_and_tried_again_next_time(run, solved):
    solved.before[1] = lambda: 1 / 0
    done = run(f"{BENCH} --seeds 2")
    assert done.status == 2 and "seed 0 failed: ZeroDivisionError" in done.err
    assert run(f"{BENCH} --seeds 2").status == 0
    assert [settings.seed for settings in solved] == [0, 1, 0]


def test_ctrl_c_keeps_the_finished_runs_and_the_same_command_makes_the_rest(run, solved):
    solved.before[3] = lambda: signal.raise_signal(signal.SIGINT)
    stopped = run(f"{BENCH} --seeds 4")
    assert stopped.status == 130 and "2 runs to go" in stopped.out and len(rows()) == 2
    assert run(f"{BENCH} --seeds 4").status == 0
    assert [settings.seed for settings in solved] == [0, 1, 2, 2, 3]
    assert [row["seed"] for row in rows()] == list("0123")


def test_a_run_is_on_disk_before_the_study_ends(run, solved):
    solved.before[2] = lambda: shutil.copy("bench.csv", "meanwhile.csv")
    run(f"{BENCH} --seeds 2")
    assert len(rows("meanwhile.csv")) == 1


@pytest.mark.parametrize("change", ["--capacity 20", "--iterations 6", "--param removed=3", ""])
def test_a_run_is_not_reused_once_anything_has_changed(run, solved, stops, change):
    run(BENCH)
    if not change:
        stops.write_text(stops.read_text().replace("-5,0", "-6,0"))
    run(f"{BENCH} {change}")
    assert len(solved) == len(rows()) == 2


def test_again_repeats_the_runs_in_place(run, solved):
    run(BENCH)
    run(f"{BENCH} --again")
    assert (len(solved), len(rows())) == (2, 1)


def test_gaps_are_to_a_solution_beside_the_file_or_to_a_table(run):
    def gap(more=""):
        (file,) = run(f"{BENCH} --json {more}").json["files"]
        return file["reference"], round(file["methods"][0]["best_gap"], 2)

    assert gap() == (None, 0)
    Path("stops.sol").write_text("Route #1: 1\nRoute #2: 2\nRoute #3: 3\n")
    assert gap() == (26, -15.38)
    Path("known.csv").write_text("instance,best\nstops,20\n")
    assert gap("--reference known.csv") == (20, 10) and rows()[0]["gap"] == "10"


def test_a_solution_that_breaks_the_rules_is_no_reference(run):
    Path("stops.sol").write_text("Route #1: 1 2 3\n")
    done = run(BENCH)
    assert "so it is no reference" in done.err and "gaps to the best run" in done.out


def test_unserved_stops_give_status_1_and_no_figures(run):
    done = run(f"{BENCH} --vehicles 1")
    assert done.status == 1 and "1 run left 1 stop unserved" in done.out
    assert (rows()[0]["feasible"], rows()[0]["gap"]) == ("no", "")


def test_only_auto_keeps_an_earlier_plans_stops_on_their_vehicles(run):
    Path("apart.sol").write_text("Route #1: 1\nRoute #2: 2\nRoute #3: 3\n")
    done = run(f"{BENCH} --algorithm auto,savings --from apart.sol --replan keep")
    assert [(row["algorithm"], row["value"]) for row in rows()] == [("auto", "26")]
    assert "'savings' cannot keep locks" in done.err


def test_a_parameter_goes_to_the_methods_that_have_it(run, solved):
    run(f"{BENCH} --algorithm savings,auto --param auto.removed=4 --param removed=3")
    assert [settings.params for settings in solved] == [{}, {"removed": "4"}]


@pytest.mark.parametrize(
    ("more", "complaint"),
    [
        ("--algorithm best", "There is no algorithm 'best'"),
        ("--param tabu.removed=3", "None of the chosen algorithms has"),
        ("--algorithm mi-its --param tournament=3,0", "tournament must be from 1 to 100"),
        ("--algorithm savings,hma:refinement=none", "refinement must be one of"),
        ("--algorithm mi-its:k=3", "has no parameter 'k'"),
        ("--algorithm mi-its:5", "is not a further KEY=VALUE"),
        ("--algorithm A=ssr,A=savings", "Two methods are called 'A'"),
        ("--algorithm ssr,savings --wilcoxon ssr,tabu", "Choose from: ssr, savings"),
        ("--table means.txt", "end it in .csv, .md or .tex"),
        ("--table bench.csv", "written twice"),
        ("--file-table stops.csv", "one of the files being read"),
        ("--plot gaps.gif", "end it in .png, .svg or .pdf"),
        ("--seeds 0", "--seeds"),
        ("--out stops.csv", "one of the files being read"),
        ("--out notes.csv", "would be lost"),
        ("--out runs.txt", "end it in .csv or .json"),
        ("--out nowhere/runs.csv", "does not exist"),
        ("--reference notes.csv", "needs a column"),
        ("--scheduler=", "address is empty"),
    ],
)
def test_bad_usage_is_refused_before_any_run(run, solved, more, complaint):
    Path("notes.csv").write_text("a,b\n1,2\n")
    assert complaint in run(f"{BENCH} {more}").refusal
    assert not solved and Path("notes.csv").read_text() == "a,b\n1,2\n"


def test_a_study_of_several_settings_resumes_with_all_its_figures(run, solved):
    line = f"{BENCH} --algorithm Mine=wsi-gs,mi-its --param tournament=1,2 --seeds 2 --json"
    solved.before[4] = lambda: signal.raise_signal(signal.SIGINT)
    assert run(line).status == 130
    resumed = run(f"{line} --table means.csv").json
    assert len(solved) == 7
    assert [row["method"] for row in rows()[:3]] == [
        "Mine",
        "mi-its:tournament=1",
        "mi-its:tournament=2",
    ]
    assert [row["Method"] for row in rows("means.csv")] == [m["label"] for m in resumed["overall"]]
    mine = next(each for each in resumed["files"][0]["methods"] if each["label"] == "Mine")
    assert (mine["cut_short"], mine["iterations"], len(mine["figures"])) == (2, 5, 2)
    kept = Journal([Path("bench.csv")]).results.values()
    assert [result.curve[-1][1] for result in kept] == [result.value for result in kept]


def test_runs_that_were_cut_short_are_starred(run):
    out = run(f"{BENCH} --algorithm mi-its,savings").out
    assert "* mi-its: 1 of 1 run ended before its stopping rule, after 5 iterations of 300." in out
    assert "* savings" not in out


def test_all_says_why_it_skips_a_method(run, solved):
    done = run(f"{BENCH} --algorithm all --trips 2 --json")
    assert set(done.json["files"][0]["skipped"]) == set(ALGORITHMS) - {"auto"}
    assert (
        "two-path, two-path-ls, reactive-grasp on stops.csv: each only plans with most" in done.err
    )


def test_the_first_releases_csv_is_kept_and_added_to(run):
    first = "file,algorithm,seed,value,feasible,unserved,routes,seconds,"
    first += "reference,gap,limit,parameters,remark,key"
    Path("bench.csv").write_text(f"{first}\nold.vrp,tabu,0,784,yes,0,5,1.5,,0,10 s,,,r1\n")
    assert run(BENCH).status == 0
    assert [(row["file"], row["value"]) for row in rows()] == [
        ("old.vrp", "784"),
        ("stops.csv", "22"),
    ]


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ("--capacity 20 --open-routes", None),
        ("--roads http://x", "No such option"),
        ("'", "quotation"),
    ],
)
def test_a_table_may_set_a_files_own_limits_and_no_more(run, solved, options, expected):
    Path("best.csv").write_text(f"instance,best,bench options\nstops,22,{options}\n")
    done = run(f"{BENCH} --reference best.csv")
    if expected:
        assert "best.csv, row 2, column 'bench options'" in done.refusal and expected in done.err
    else:
        assert float(rows()[0]["value"]) == 12


def test_a_damaged_row_is_named(run):
    run(BENCH)
    Path("bench.csv").write_bytes(Path("bench.csv").read_bytes() + b"stops.csv,auto\r\n")
    assert "bench.csv, row 3" in run(BENCH).refusal


def test_without_dask_the_message_says_how_to_get_it(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert "vrpstudio[cluster]" in run(f"{BENCH} --scheduler=").refusal


def test_a_scheduler_that_does_not_answer_is_a_message(run, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.3)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        done = run(f"{BENCH} --scheduler tcp://127.0.0.1:{ours.getsockname()[1]}")
    assert "No Dask scheduler answers" in done.refusal


@pytest.fixture
def local_cluster():
    from distributed import LocalCluster

    with LocalCluster(
        n_workers=1,
        threads_per_worker=2,
        host="127.0.0.1",
        dashboard_address=None,
        worker_dashboard_address=None,
        # Dask serves its health pages even with no dashboard, by default on every address.
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    ) as started:
        yield started


def test_a_cluster_makes_the_same_runs_as_this_machine(run, solved, local_cluster):
    for name in "birmingham-60.csv", "gritting-55.csv":
        shutil.copy(INSTANCES / name, name)
    study = "bench birmingham-60.csv gritting-55.csv --iterations 40 --seeds 3 --threads 1"
    assert run(f"{study} --out here.csv").status == 0
    solved.clear()
    assert run(f"{study} --out there.csv --scheduler {local_cluster.scheduler_address}").status == 0
    here, there = ({r["key"]: r["value"] for r in rows(n)} for n in ("here.csv", "there.csv"))
    assert here == there and len(here) == 6 and not solved
