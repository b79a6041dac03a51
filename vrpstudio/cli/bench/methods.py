"""The methods of a study, as `--algorithm`, `--param` and `--wilcoxon` give them."""

from collections.abc import Mapping, Sequence
from dataclasses import fields
from itertools import combinations
from typing import Any, NamedTuple

from vrpstudio.model import InputError
from vrpstudio.solving import ALGORITHMS, Settings
from vrpstudio.solving.catalogue import AUTO, algorithm_named
from vrpstudio.solving.studies.methods import Method, labelled, variants

EVERY = "all"


class Entry(NamedTuple):
    """One of `--algorithm`: [LABEL=]NAME[:KEY=VALUE…]."""

    label: str
    algorithm: str
    params: dict[str, str]


class Chosen(NamedTuple):
    methods: list[Method]
    named: set[str]
    """The algorithms that did not only come with "all"."""


def chosen_methods(texts: Sequence[str], search: Mapping[str, Any]) -> Chosen:
    """Raises InputError for any bad setting."""
    given = [_entry(part) for text in texts for part in text.split(",")] or [_entry(AUTO.name)]
    entries = [
        entry._replace(algorithm=name)
        for entry in given
        for name in (ALGORITHMS if entry.algorithm == EVERY else [entry.algorithm])
    ]
    shared = _shared_out(search.get("param", {}), [entry.algorithm for entry in entries])
    common = {name: value for name, value in search.items() if name != "param"}
    settings = [
        (label, variant)
        for label, name, own in entries
        for variant in variants(Settings(name, **common), shared[name] | own)
    ]
    return Chosen(labelled(settings), {entry.algorithm for entry in given})


def tested_pairs(texts: Sequence[str], methods: Sequence[Method]) -> list[tuple[str, str]]:
    """Every pair within each list. Two methods alone are tested unasked."""
    labels = [method.label for method in methods]
    lists = [[part.strip() for part in text.split(",")] for text in texts]
    lists = [labels if each == [EVERY] else each for each in lists]
    for each in lists:
        if len(set(each)) < 2 or not set(each) <= set(labels):
            raise InputError(
                f"--wilcoxon takes two or more of the study's methods, not '{','.join(each)}'. "
                f"Choose from: {', '.join(labels)}."
            )
    lists = lists or [labels] * (len(labels) == 2)
    pairs = (pair for each in lists for pair in combinations(dict.fromkeys(each), 2))
    return list(dict.fromkeys(pairs))


def _entry(text: str) -> Entry:
    head, *settings = (part.strip() for part in text.split(":"))
    label, _, name = (part.strip() for part in head.rpartition("="))
    params: dict[str, str] = {}
    for setting in settings:
        key, equals, value = (part.strip() for part in setting.partition("="))
        if not (key and equals) or key in params:
            raise InputError(
                f"'{setting}' in --algorithm {text} is not a further KEY=VALUE: "
                "write it as in mi-its:tournament=5:rounds=20."
            )
        params[key] = value
    if name == EVERY and (label or params):
        raise InputError(f"'{EVERY}' takes no name and no settings of its own: use --param.")
    return Entry(label, name, params)


def _shared_out(params: Mapping[str, str], names: Sequence[str]) -> dict[str, dict[str, str]]:
    """A parameter goes to each method that has it or, written "tabu.tenure", to that one."""
    known = {name: [f.name for f in fields(algorithm_named(name).parameters)] for name in names}
    shared: dict[str, dict[str, str]] = {name: {} for name in names}
    # The particular comes last, and so overrules the general.
    for text, value in sorted(params.items(), key=lambda pair: "." in pair[0]):
        owner, _, key = text.rpartition(".")
        takers = [name for name in known if key in known[name] and owner in ("", name)]
        if not takers:
            raise InputError(
                f"None of the chosen algorithms has a parameter '{text}': "
                "'vrpstudio algorithms' lists them."
            )
        for name in takers:
            shared[name][key] = value
    return shared
