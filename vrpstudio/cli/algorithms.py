"""`vrpstudio algorithms`: what there is to solve with."""

from collections.abc import Iterator
from dataclasses import fields
from typing import TYPE_CHECKING, Any

import click
from rich.console import RenderableType

from vrpstudio.cli.options import json_flag
from vrpstudio.cli.status import Status
from vrpstudio.cli.terminal import plain, show, show_json, table
from vrpstudio.model import Rule

if TYPE_CHECKING:
    from vrpstudio.solving import Algorithm


@click.command()
@json_flag
def algorithms(as_json: bool) -> Status:
    """List the algorithms, their rules and their parameters."""
    from vrpstudio.solving import ALGORITHMS

    entries = [_entry(algorithm) for algorithm in ALGORITHMS.values()]
    if as_json:
        show_json({"algorithms": entries})
    else:
        blocks = (block for entry in entries for block in _blocks(entry))
        show(*blocks, plain("Choose one with --algorithm NAME, and set it with --param KEY=VALUE."))
    return Status.DONE


def _entry(algorithm: "Algorithm") -> dict[str, Any]:
    return {
        "name": algorithm.name,
        "summary": algorithm.summary,
        "rules": [rule.name.lower() for rule in Rule if rule in algorithm.rules],
        "parameters": [
            {
                "name": parameter.name,
                "default": parameter.default,
                "range": parameter.metadata.get("range"),
                "help": parameter.metadata["help"],
            }
            for parameter in fields(algorithm.parameters)
        ],
    }


def _blocks(entry: dict[str, Any]) -> Iterator[RenderableType]:
    rules = ", ".join(Rule[name.upper()] for name in entry["rules"])
    yield plain(entry["name"], "bold")
    yield table([""], [[entry["summary"]], [f"Plans with {rules or 'no limits'}."]])
    if entry["parameters"]:
        rows = map(_row, entry["parameters"])
        yield from ("", table(("Parameter", "Default", "Range", "Meaning"), rows))
    yield ""


def _row(parameter: dict[str, Any]) -> tuple[str, ...]:
    default = parameter["default"]
    if isinstance(default, bool):
        return parameter["name"], "yes" if default else "no", "yes or no", parameter["help"]
    least, most = parameter["range"]
    return parameter["name"], f"{default:g}", f"{least:g} to {most:g}", parameter["help"]
