"""The command line's algorithms and parameters, as the settings of each method."""

from collections.abc import Mapping, Sequence
from dataclasses import fields
from typing import Any, NamedTuple

from vrpstudio.model import InputError
from vrpstudio.solving import ALGORITHMS, Settings
from vrpstudio.solving.catalogue import algorithm_named

EVERY = "all"


class Method(NamedTuple):
    settings: Settings
    named: bool
    """If it only came with "all", its not fitting a problem is no news."""


def chosen_methods(texts: Sequence[str], search: Mapping[str, Any]) -> list[Method]:
    """A parameter goes to each method that has it or, written "tabu.tenure", to that one."""
    named = [name.strip() for text in texts for name in text.split(",")] or [Settings().algorithm]
    names = dict.fromkeys(
        each for name in named for each in (ALGORITHMS if name == EVERY else [name])
    )
    known = {name: [f.name for f in fields(algorithm_named(name).parameters)] for name in names}
    params: dict[str, dict[str, str]] = {name: {} for name in names}
    # The particular comes last, and so overrules the general.
    for text, value in sorted(search.get("param", {}).items(), key=lambda pair: "." in pair[0]):
        owner, _, key = text.rpartition(".")
        takers = [name for name in names if key in known[name] and owner in ("", name)]
        if not takers:
            raise InputError(
                f"None of the chosen algorithms has a parameter '{text}': "
                "'vrpstudio algorithms' lists them."
            )
        for name in takers:
            params[name][key] = value
    common = {name: value for name, value in search.items() if name != "param"}
    return [Method(Settings(name, params[name], **common), name in named) for name in names]
