"""An algorithm's entry in the catalogue: what it can solve, and how to start it."""

import math
from collections.abc import Callable, Generator, Mapping, Set
from dataclasses import dataclass, fields
from enum import StrEnum
from importlib import import_module
from typing import Any

from vrpsolvers.contract import Numbers, Parameters, Run, Step
from vrpsolvers.instance import Instance
from vrpstudio.model import Depot, InputError, Problem, Rule, Stop, Vehicle
from vrpstudio.model.fields import specs_of
from vrpstudio.model.words import abridged, counted

Search = Callable[[Instance, Any, Run], Generator[Step, None, None]]
MOST_CELLS = 3
_FLAGS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
_WANTED = {
    bool: "true or false",
    int: "a whole number",
    float: "a number",
    Numbers: "a list of numbers",
}


@dataclass(frozen=True)
class Algorithm:
    name: str
    title: str
    """Its name, spelt out."""
    summary: str
    rules: frozenset[Rule]
    """The rules it honours."""
    parameters: type[Parameters]
    entry: str
    """Its generator, as "module:function". It is imported late, since that imports numba."""
    job: Rule | None = None
    """PROFIT, WAITING or STREETS, if that is the only job it does."""
    most_stops: int | None = None
    most_vehicles: int | None = None
    keeps_assignments: bool = False
    """Whether it honours locks, and ways of re-planning that keep stops on their vehicles."""
    paper_seconds: float | None = None
    """How long its paper runs it, if that is its only stopping rule."""

    def refusal(self, problem: Problem, fixed: bool = False) -> str | None:
        """Why it cannot solve the problem, if it cannot."""
        rules = problem.rules
        if Rule.MAX_DURATION in self.rules and problem.once(_only_shifts_the_clock):
            rules -= {Rule.WINDOWS}
        counts = [vehicle_type.vehicle.count for vehicle_type in problem.vehicle_types]
        vehicles = sum(math.inf if count is None else count for count in counts)
        cells = list[str]()
        if self.job and self.job not in rules:
            why = f"only plans with {self.job}"
        elif beyond := rules - self.rules - {self.job}:
            why = f"cannot plan with {' or '.join(rule for rule in Rule if rule in beyond)}"
            cells = _cells_that_set(problem, beyond)
        elif self.most_vehicles and vehicles > self.most_vehicles:
            why = f"plans for at most {counted(self.most_vehicles, 'vehicle')}"
        elif self.most_stops and len(problem.stops) > self.most_stops:
            why = f"plans at most {counted(self.most_stops, 'stop')}"
        elif fixed and not self.keeps_assignments:
            why = "cannot keep locks, or stops on their vehicles"
        else:
            return None
        see = f" See {abridged(cells, MOST_CELLS)}." if cells else ""
        return f"'{self.name}' {why}: choose 'auto' instead.{see}"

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


def _only_shifts_the_clock(problem: Problem) -> bool:
    """Whether its windows, if any, say no more than when the vehicles may set out.

    No route is then late or kept waiting, and durations and waits count from its departure.
    """
    return all(
        min(each.latest, each.start.window_end) == math.inf
        and (each.end is None or each.end.window_start <= each.earliest)
        for each in problem.vehicle_types
    ) and not any(stop.window_start or stop.window_end < math.inf for stop in problem.stops)


def _cells_that_set(problem: Problem, rules: Set[Rule]) -> list[str]:
    """The first for each."""
    cells = dict[str, str]()
    for kind, rows in (Stop, problem.stops), (Depot, problem.depots), (Vehicle, problem.fleet):
        for spec in specs_of(kind).values():
            if spec.rule in rules and (row := next((r for r in rows if spec.is_used([r])), None)):
                cells.setdefault(spec.rule, f"{spec.name} of {type(row).__name__.lower()} {row.id}")
    return list(cells.values())


def choices_of(kind: type) -> list[str]:
    """The words that a parameter of this type may be. Empty for other types."""
    return [str(each) for each in kind] if issubclass(kind, StrEnum) else []


def _converted(name: str, value: object, kind: type) -> object:
    try:
        return _FLAGS[str(value).lower()] if kind is bool else kind(str(value))
    except (KeyError, ValueError):
        wanted = _WANTED.get(kind) or f"one of {', '.join(choices_of(kind))}"
        raise InputError(f"The parameter {name} must be {wanted}, not '{value}'.") from None
