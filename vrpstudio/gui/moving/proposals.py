"""A move that has been tried but not yet made, in a planner's words."""

from collections.abc import Callable, Collection, Sequence
from html import escape
from typing import NamedTuple

from vrpstudio.gui.document import Document
from vrpstudio.gui.widgets.job_words import value_name
from vrpstudio.gui.widgets.labels import decimals_for, sentence
from vrpstudio.gui.widgets.theme import Colours
from vrpstudio.model import Objective, Plan, Problem, evaluate
from vrpstudio.model.moves import Locked
from vrpstudio.model.trials import Trial
from vrpstudio.model.units import distance_unit, stop_noun, time_unit
from vrpstudio.model.words import amount, counted

MOST_BREACHES = 3

Line = tuple[str, str]
"""Text, and the name of its colour."""


class Proposal(NamedTuple):
    plan: Plan
    text: str
    """As it reads after "Undo"."""
    trial: Trial | None
    refusal: str = ""
    """Why there is no trial."""

    @property
    def is_idle(self) -> bool:
        return self.trial is not None and self.trial.routes == self.plan.itineraries

    def lines(self) -> list[Line]:
        """What it changes, and then what it breaks."""
        if (trial := self.trial) is None:
            return [(self.refusal, "danger")]
        if self.is_idle:
            return [("As it is now", "muted")]
        broken = [(sentence(f"Route {n}: {breach.text}"), "danger") for n, breach in trial.broken]
        if (more := len(broken) - MOST_BREACHES) > 0:
            broken[MOST_BREACHES:] = [(f"And {more:,} more.", "danger")]
        tone = "good" if trial.rank[1:] < (0, 0) else "text"
        return [(_changes(self.plan, trial), tone), *(broken or [("Breaks no rule", "muted")])]

    def card(self, title: str, colours: Colours) -> str:
        return f"<b>{escape(title)}</b>" + "".join(
            f'<div style="color: {getattr(colours, tone).name()}">{escape(text)}</div>'
            for text, tone in self.lines()
        )

    def make(self, document: Document) -> None:
        """As one undoable step. A search may have moved on since, but the problem must not have."""
        if self.trial is None:
            document.requests.refused.emit(self.refusal)
        elif not self.is_idle and self.plan.problem is document.problem:
            plan = evaluate(self.plan.problem, self.trial.routes, self.plan)
            document.rearrange(self.text, plan)
            outcome = " ".join(sentence(text) for text, _ in self.lines()[:2])
            document.requests.reported.emit(f"Done: {self.text}. {outcome}")


def propose(plan: Plan, text: str, attempt: Callable[[], Trial]) -> Proposal:
    try:
        return Proposal(plan, text, attempt())
    except Locked as lock:
        return Proposal(plan, text, None, str(lock))


def in_driving_order(plan: Plan, ids: Collection[str]) -> list[str]:
    """Those of `ids` that are stops. The unserved come last."""
    stops = (*plan.route_of, *(left.stop.id for left in plan.unserved))
    return [id for id in stops if id in ids]


def named(problem: Problem, ids: Sequence[str]) -> str:
    """One stop's label, or "5 stops"."""
    if len(ids) != 1:
        return counted(len(ids), stop_noun(problem))
    place = problem.place(ids[0])
    label = place.label if place.label != place.id else f"{stop_noun(problem)} {place.id}"
    return " ".join(label.split())[:60]


def position(problem: Problem, trial: Trial, id: str) -> str:
    """ "Route 3, after Mill": where a stop is once the move is made."""
    route = next(route for route in trial.routes if id in route.stops)
    at = route.stops.index(id)
    where = f"after {named(problem, [route.stops[at - 1]])}" if at else "first"
    return f"Route {route.number}, {where}"


def _changes(plan: Plan, trial: Trial) -> str:
    problem, name = plan.problem, value_name(plan.problem)
    distance = f"Distance {_signed(trial.distance)}{distance_unit(problem)}"
    if name == "Distance":
        return distance
    unit = time_unit(problem) if problem.objective == Objective.WAITING else ""
    return f"{name} {_signed(trial.value)}{unit} · {distance}"


def _signed(change: float) -> str:
    size = amount(abs(change), min(decimals_for(abs(change)), 2))
    return "±0" if size == "0" else f"{'+' if change > 0 else '−'}{size}"
