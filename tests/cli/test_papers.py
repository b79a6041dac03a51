"""The manual's command for each paper, on small files of our own under the public files' names."""

import csv
import random
import re
import shlex
from pathlib import Path

import pytest

from tests.conftest import QT_TROUBLE
from vrpstudio.cli import main

ROOT = Path(__file__).parents[2]
BENCHMARKS = ROOT.parent / "shared" / "benchmarks"
MANUAL = (ROOT / "docs" / "studies.md").read_text(encoding="utf-8").partition("## Repeating")[2]
COMMANDS = [
    shlex.split(c) for c in re.findall(r"^vrpstudio (.*)", MANUAL.replace("\\\n", ""), re.M)
]


def points(seed):
    rng = random.Random(seed)
    return [
        (rng.randint(0, 40), rng.randint(0, 40), rng.randint(1, 9) * (at > 0)) for at in range(9)
    ]


def lines(rows):
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


def vrplib(seed):
    places = list(enumerate(points(seed), 1))
    return (
        "TYPE : CVRP\nDIMENSION : 9\nEDGE_WEIGHT_TYPE : EUC_2D\nCAPACITY : 20\nNODE_COORD_SECTION\n"
        + lines((at, x, y) for at, (x, y, _) in places)
        + f"DEMAND_SECTION\n{lines((at, q) for at, (*_, q) in places)}DEPOT_SECTION\n1\n-1\nEOF\n"
    )


def or_library(seed):
    depot, *stops = points(seed)
    return lines([(8, 20, 999999, 0), depot[:2], *stops])


def orienteering(seed):
    start, end, *stops = points(seed)
    return lines([(90, 1), start, (*end[:2], 0), *stops])


def streets(seed):
    edges = [
        f"( {at}, {at % 9 + 1}) coste {x + 1} demanda {q + 1}"
        for at, (x, _, q) in enumerate(points(seed), 1)
    ]
    return (
        "NOMBRE : ring\nVERTICES : 9\nARISTAS_REQ : 9\nARISTAS_NOREQ : 0\nCAPACIDAD : 20\n"
        f"LISTA_ARISTAS_REQ :\n{lines(zip(edges))}DEPOSITO : 1\n"
    )


FILES = {
    "A/A-n32-k5.vrp": vrplib,
    "A/A-n33-k5.vrp": vrplib,
    "B/B-n31-k5.vrp": vrplib,
    "P/P-n16-k8.vrp": vrplib,
    "cmt/vrpnc1.txt": or_library,
    "cmt/vrpnc12.txt": or_library,
    "ban/CMT1.vrp": vrplib,
    "ban/E-n51-k5.vrp": vrplib,
    "op/set_64_1_15.txt": orienteering,
    "op/tsiligirides_problem_1_budget_05.txt": orienteering,
    "carp/gdb1.dat": streets,
    "carp/egl-e1-A.dat": streets,
}


def rows(path):
    with Path(path).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize(
    ("words", "methods"), list(zip(COMMANDS, (11, 3, 1, 8, 2, 13), strict=True))
)
def test_each_papers_command_makes_its_table(words, methods, capsys):
    if QT_TROUBLE and "--plot" in words:
        pytest.skip(QT_TROUBLE)
    for seed, (name, layout) in enumerate(FILES.items()):
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).write_text(layout(seed))
    files = [str(file) for word in words if "*" in word for file in Path().glob(word)]
    rest = [str(ROOT / w) if w.startswith("docs/") else w for w in words[1:] if "*" not in w]
    assert main(["bench", *files, *rest, "--seeds", "2", "--iterations", "3"]) == 0
    runs = rows("bench.csv")
    assert len(runs) == 2 * methods * len(files)
    assert all(run["reference"] and run["gap"] for run in runs)
    for table in (Path(word).read_text(encoding="utf-8") for word in words if word.endswith(".md")):
        assert all(run["method"] in table.replace("\\", "") for run in runs)


@pytest.mark.skipif(not BENCHMARKS.exists(), reason="the public benchmark files are not here")
def test_the_six_methods_without_chance_give_hafedh_and_hasans_very_values():
    methods = "ssr", "msr-nearest", "msr-farthest", "msr-demand", "pii-cn", "wsi-gs"
    printed = {
        (row["instance"], row["method"]): float(row["value"])
        for row in rows(BENCHMARKS / "published.csv")
        if row["method"] in methods
    }
    names = sorted({name for name, _ in printed})[::4]
    files = [str(next(BENCHMARKS.glob(f"augerat-*/{name}.vrp"))) for name in names]
    assert main(["bench", *files, "--rounding", "floor", "--algorithm", ",".join(methods)]) == 0
    ours = {(Path(r["file"]).stem, r["method"]): float(r["value"]) for r in rows("bench.csv")}
    assert len(ours) > 80
    assert ours == {key: printed[key] for key in ours}
