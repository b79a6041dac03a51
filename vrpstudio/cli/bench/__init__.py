"""`vrpstudio bench FILES…`: each algorithm on each file with each seed.

`methods` and `study` read what to run, `running` makes the runs, `journal` keeps them, and
`tables` and `outputs` sum them up.
"""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import click

from vrpstudio.cli import Status
from vrpstudio.cli.options import PATH, PROBLEM, SEARCH, given, json_flag

MOST_SEEDS = 10_000
_SEARCH = [option for option in SEARCH if option.name != "algorithm"]


def _output(flag: str, help: str) -> Callable[..., Any]:
    help = f"{help} May be repeated."
    return click.option(flag, type=PATH, multiple=True, metavar="FILE", help=help)


@click.command(params=[*PROBLEM, *_SEARCH])
@click.argument("files", type=PATH, nargs=-1, required=True)
@click.option(
    "--algorithm",
    "names",
    multiple=True,
    metavar="NAME[,NAME...]",
    help="May be repeated; 'all' is every one that fits. auto unless given. One with settings of "
    "its own is [LABEL=]NAME:KEY=VALUE:..., and --param KEY=A,B tries each value.",
)
@click.option(
    "--seeds",
    type=click.IntRange(1, MOST_SEEDS),
    default=1,
    metavar="N",
    help="How many runs of each, with seeds counted from --seed.",
)
@click.option("--from", "earlier", type=PATH, metavar="PLAN", help="Let auto continue this plan.")
@click.option(
    "--replan", type=click.Choice(["free", "minimal", "keep"]), help="How much of it may change."
)
@click.option("--reference", type=PATH, metavar="TABLE", help="Best known values, for the gaps.")
@_output("--out", "Every run (.csv; bench.csv unless given), or all figures (.json).")
@_output("--table", "The means of each set (.csv, .md or .tex).")
@_output("--file-table", "The figures of each file, likewise.")
@_output("--plot", "Gaps by file and against time (.png, .svg or .pdf).")
@click.option(
    "--wilcoxon",
    multiple=True,
    metavar="LABEL,LABEL[,...]",
    help="Test each pair of these methods, or of 'all'. May be repeated.",
)
@click.option("--again", is_flag=True, help="Repeat the runs that the CSV already holds.")
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
@json_flag
def bench(
    files: Sequence[Path],
    names: Sequence[str],
    seeds: int,
    earlier: Path | None,
    replan: str | None,
    reference: Path | None,
    out: Sequence[Path],
    table: Sequence[Path],
    file_table: Sequence[Path],
    plot: Sequence[Path],
    wilcoxon: Sequence[str],
    again: bool,
    scheduler: str | None,
    as_json: bool,
    **values: Any,
) -> Status:
    """Compare algorithms on FILES, over several seeds.

    Each run is saved as it ends: after Ctrl-C, repeat the command to carry on.
    """
    from vrpstudio.cli.bench import running, tables
    from vrpstudio.cli.bench.journal import Journal
    from vrpstudio.cli.bench.methods import chosen_methods, tested_pairs
    from vrpstudio.cli.bench.outputs import Outputs
    from vrpstudio.cli.bench.study import read_study
    from vrpstudio.cli.solve import replan_mode
    from vrpstudio.formats.inputs import inputs_of

    search = given(_SEARCH, values) | {"replan": replan_mode(replan, earlier)}
    chosen = chosen_methods(names, search)
    pairs = tested_pairs(wilcoxon, chosen.methods)
    outputs = Outputs(out, table, file_table, plot)
    outputs.check([*inputs_of(files, values), *filter(None, [earlier, reference])])
    journal = Journal(outputs.sheets)
    study = read_study(files, values, earlier, reference)
    for file in study:
        file.plan_runs(chosen, seeds, {} if again else journal.results)
    try:
        running.run_study(study, journal, scheduler)
    finally:
        journal.save(study)
    return tables.report(study, pairs, outputs, as_json)
