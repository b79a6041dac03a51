"""`vrpstudio algorithms`: what there is to solve with."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
from rich.console import RenderableType

from vrpstudio.cli import Status
from vrpstudio.cli.options import json_flag
from vrpstudio.cli.terminal import plain, show, show_json, table
from vrpstudio.formats.samples import sample_for
from vrpstudio.model import Rule
from vrpstudio.model.words import amount, counted

if TYPE_CHECKING:
    from vrpstudio.solving import Algorithm


JOBS = {
    None: "For deliveries",
    "waiting": "For least waiting",
    "profit": "For most profit",
    "streets": "For streets",
}


@click.command()
@click.argument("names", nargs=-1)
@json_flag
def algorithms(names: Sequence[str], as_json: bool) -> Status:
    """List the algorithms, their rules and their parameters.

    With NAMES, say what each of their parameters means, and name a sample to try.
    """
    from vrpstudio.solving.catalogue import ALGORITHMS, algorithm_named

    entries = [_entry(algorithm_named(name)) for name in names or ALGORITHMS]
    if as_json:
        show_json({"algorithms": entries})
    elif names:
        blocks = (block for entry in entries for block in _in_full(entry))
        show(*blocks, plain("Choose one with --algorithm NAME, and set it with --param KEY=VALUE."))
    else:
        show(*_overview(entries), plain("'vrpstudio algorithms NAME' explains one's parameters."))
    return Status.DONE


def trial(name: str) -> str:
    """The command that runs an algorithm on a sample that it can solve."""
    from vrpstudio.solving.catalogue import ALGORITHMS

    path = sample_for(ALGORITHMS[name].job).path
    with suppress(ValueError, OSError):
        path = path.relative_to(Path.cwd())
    file = str(path) if re.fullmatch(r"[\w./\\:-]+", str(path)) else f'"{path}"'
    return f"vrpstudio solve {file} --algorithm {name}"


def _entry(algorithm: "Algorithm") -> dict[str, Any]:
    from vrpstudio.solving.algorithm import choices_of

    return {
        "name": algorithm.name,
        "title": algorithm.title,
        "summary": algorithm.summary,
        "job": algorithm.job and algorithm.job.name.lower(),
        "sample": str(sample_for(algorithm.job).path),
        "most_stops": algorithm.most_stops,
        "most_vehicles": algorithm.most_vehicles,
        "rules": [rule.name.lower() for rule in Rule if rule in algorithm.rules],
        "parameters": [
            {
                "name": parameter.name,
                "default": parameter.default,
                "range": parameter.metadata.get("range"),
                "help": parameter.metadata["help"],
                **({"choices": words} if (words := choices_of(type(parameter.default))) else {}),
            }
            for parameter in fields(algorithm.parameters)
        ],
    }


def _overview(entries: Sequence[dict[str, Any]]) -> Iterator[RenderableType]:
    """Methods of one scope are listed together, so that it is stated once."""
    groups: dict[tuple[str, str], list[dict[str, Any]]] = {}
    for entry in entries:
        groups.setdefault(_scope(entry), []).append(entry)
    width = max(len(entry["name"]) for entry in entries)
    for (job, rules), members in groups.items():
        rows = []
        for entry in members:
            rows.append((entry["name"].ljust(width), entry["summary"]))
            if defaults := [f"{each['name']}={_row(each)[1]}" for each in entry["parameters"]]:
                rows.append(("", f"Parameters: {', '.join(defaults)}"))
        listing = table(["", ""], rows)
        listing.columns[0].style, listing.columns[0].width = "bold", width
        yield from (plain(job, "bold underline"), table([""], [[rules]]), "", listing, "")


def _scope(entry: dict[str, Any]) -> tuple[str, str]:
    """The job and its limits on size, then the rules honoured."""
    if len(entry["rules"]) == len(Rule):
        return "For every job", "Plans with every rule."
    visited = "street" if entry["job"] == "streets" else "stop"
    sizes = (entry["most_vehicles"], "vehicle"), (entry["most_stops"], visited)
    most = " and ".join(counted(count, noun) for count, noun in sizes if count)
    rules = ", ".join(Rule[name.upper()] for name in entry["rules"] if name != entry["job"])
    return JOBS[entry["job"]] + (most and f", up to {most}"), f"Plans with {rules or 'no limits'}."


def _in_full(entry: dict[str, Any]) -> Iterator[RenderableType]:
    yield plain(f"{entry['name']}: {entry['title']}", "bold")
    yield table([""], [[entry["summary"]], [". ".join(_scope(entry))]])
    if entry["parameters"]:
        rows = map(_row, entry["parameters"])
        yield from ("", table(("Parameter", "Default", "Range", "Meaning"), rows))
    yield from ("", plain(f"Try it on a sample: {trial(entry['name'])}"), "")


def _row(parameter: dict[str, Any]) -> tuple[str, ...]:
    default = parameter["default"]
    if isinstance(default, bool):
        return parameter["name"], "yes" if default else "no", "yes or no", parameter["help"]
    if "choices" in parameter:
        return parameter["name"], default, ", ".join(parameter["choices"]), parameter["help"]
    span = " to ".join(amount(end, 6) for end in parameter["range"])
    if isinstance(default, str):
        return parameter["name"], default, f"a list, each {span}", parameter["help"]
    return parameter["name"], amount(default, 6).replace(",", ""), span, parameter["help"]
