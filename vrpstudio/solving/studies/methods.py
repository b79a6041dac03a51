"""What a study compares: algorithms, each at one setting or at several."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, fields, replace
from itertools import product
from typing import NamedTuple

from vrpsolvers.contract import Numbers
from vrpstudio.model import InputError
from vrpstudio.solving.catalogue import algorithm_named
from vrpstudio.solving.settings import Settings

MOST_METHODS = 200
_GROUPED = re.compile(r"\d{1,3},0\d+")


class Method(NamedTuple):
    label: str
    """Its name in the tables, such as "mi-its:tournament=5"."""
    settings: Settings


def variants(settings: Settings, texts: Mapping[str, str]) -> list[Settings]:
    """One for each combination of the values, which `texts` list with commas between them.

    The commas of a parameter that is itself a list are its own. Raises InputError.
    """
    parameters = algorithm_named(settings.algorithm).parameters
    lists = {each.name for each in fields(parameters) if isinstance(each.default, Numbers)}
    for name, text in texts.items():
        if name not in lists and (found := _GROUPED.search(text)):
            raise InputError(
                f"'{found[0]}' would be two values of {name}: "
                "write a thousand as 1000, and a decimal with a point."
            )
    values = {
        name: [text] if name in lists else [part.strip() for part in text.split(",")]
        for name, text in texts.items()
    }
    _check_count(math.prod(map(len, values.values())))
    return [
        replace(settings, params={**settings.params, **dict(zip(values, chosen, strict=True))})
        for chosen in product(*values.values())
    ]


def labelled(entries: Sequence[tuple[str, Settings]]) -> list[Method]:
    """Each setting once. Where it has no name, its label says how it differs from the others."""
    _check_count(len(entries))
    distinct: dict[tuple[object, ...], tuple[str, Settings]] = {}
    for name, settings in entries:
        key = settings.algorithm, *_values(settings).values()
        if key not in distinct or (name and not distinct[key][0]):
            distinct[key] = name, settings
    methods = list[Method]()
    for name, settings in distinct.values():
        kin = [s for n, s in distinct.values() if (n, s.algorithm) == (name, settings.algorithm)]
        label = ":".join([name or settings.algorithm, *_differences(settings, kin)])
        if any(label == other.label for other in methods):
            raise InputError(f"Two methods are called '{label}': give each a name of its own.")
        methods.append(Method(label, settings))
    return methods


def _differences(settings: Settings, kin: Sequence[Settings]) -> list[str]:
    """Where several parameters vary, those that are at their defaults go unsaid."""
    own, usual = _values(settings), _values(Settings(settings.algorithm))
    others = [_values(each) for each in kin]
    varied = [name for name in own if any(other[name] != own[name] for other in others)]
    said = [name for name in varied if len(varied) == 1 or own[name] != usual[name]]
    return [f"{name}={written(own[name])}" for name in said]


def assignments(values: Iterable[tuple[str, object]]) -> str:
    return " ".join(f"{name}={written(value)}" for name, value in values)


def written(value: object) -> str:
    """A parameter's value, as it could be typed."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:.12g}" if isinstance(value, float) else str(value)


def _values(settings: Settings) -> dict[str, object]:
    return asdict(algorithm_named(settings.algorithm).configured(settings.params))


def _check_count(count: int) -> None:
    if count > MOST_METHODS:
        raise InputError(
            f"That makes {count:,} settings to compare, and the limit is {MOST_METHODS}: "
            "list fewer values."
        )
