"""The algorithms, and what each can solve."""

from collections.abc import Callable, Generator, Mapping
from dataclasses import dataclass, fields
from importlib import import_module
from typing import Any

from vrpsolvers.auto.parameters import AutoParameters
from vrpsolvers.contract import Parameters, Run, Step
from vrpsolvers.instance import Instance
from vrpstudio.model import InputError, Problem, Rule, rules_of

Search = Callable[[Instance, Any, Run], Generator[Step, None, None]]
_FLAGS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


@dataclass(frozen=True)
class Algorithm:
    name: str
    summary: str
    rules: frozenset[Rule]
    """The rules it honours."""
    parameters: type[Parameters]
    entry: str
    """Its generator, as "module:function". It is imported late, since that imports numba."""

    def refusal(self, problem: Problem) -> str | None:
        """Why it cannot solve the problem, if it cannot."""
        beyond = rules_of(problem) - self.rules
        if not beyond:
            return None
        rules = " or ".join(rule for rule in Rule if rule in beyond)
        return f"'{self.name}' cannot plan with {rules}: choose 'auto', which can."

    def search(self) -> Search:
        module, function = self.entry.split(":")
        return getattr(import_module(module), function)

    def configured(self, given: Mapping[str, object]) -> Parameters:
        """Its parameters, with `given` (values, or their text) in place of the defaults."""
        kinds = {field.name: type(field.default) for field in fields(self.parameters)}
        for name in given.keys() - kinds.keys():
            known = ", ".join(kinds) or "none"
            raise InputError(f"'{self.name}' has no parameter '{name}'. It has: {known}.")
        values = {name: _converted(name, value, kinds[name]) for name, value in given.items()}
        try:
            return self.parameters(**values)
        except ValueError as error:
            raise InputError(f"The parameter {error}.") from None


def _converted(name: str, value: object, kind: type) -> object:
    try:
        return _FLAGS[str(value).lower()] if kind is bool else kind(str(value))
    except (KeyError, ValueError):
        wanted = {bool: "true or false", int: "a whole number", float: "a number"}[kind]
        raise InputError(f"The parameter {name} must be {wanted}, not '{value}'.") from None


ALGORITHMS = {
    algorithm.name: algorithm
    for algorithm in (
        Algorithm(
            "auto",
            "The best plans in the least time. It keeps taking out nearby stops and putting "
            "them back in better places.",
            frozenset(Rule),
            AutoParameters,
            "vrpsolvers.auto.search:search",
        ),
    )
}


def algorithm_named(name: str) -> Algorithm:
    if name not in ALGORITHMS:
        raise InputError(f"There is no algorithm '{name}'. Choose from: {', '.join(ALGORITHMS)}.")
    return ALGORITHMS[name]
