"""A move that has been tried but not yet made, and the words for it."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from functools import partial
from html import escape
from typing import NamedTuple

from vrpstudio.gui.document import Document
from vrpstudio.gui.selection import Selection, reload_after
from vrpstudio.gui.widgets.labels import decimals_for, sentence, value_is_distance, value_name
from vrpstudio.gui.widgets.theme import Colours
from vrpstudio.model import Objective, Plan, Problem, Route, Violation, evaluate
from vrpstudio.model.day_views import DayView, day_view, view_of
from vrpstudio.model.days import horizon_of
from vrpstudio.model.edits.day_trials import require_unlocked, trials_of
from vrpstudio.model.edits.routes import Locked, Routes, move_reload, set_reload
from vrpstudio.model.edits.trials import Trial, Trials
from vrpstudio.model.itinerary import day_and_number
from vrpstudio.model.roster import route_name
from vrpstudio.model.units import distance_unit, stop_noun, time_unit
from vrpstudio.model.visits import Visits
from vrpstudio.model.week import with_day
from vrpstudio.model.words import amount, counted

MOST_VIOLATIONS = 3
Line = tuple[str, str]
"""Text, and the name of its colour."""


class Proposal(NamedTuple):
    plan: Plan
    text: str
    """As it reads after "Undo"."""
    trial: Trial | None
    refusal: str = ""
    """Why there is no trial."""
    reload: str | None = None
    """The id of the stop that a reload then follows, which is to be chosen."""

    @property
    def is_idle(self) -> bool:
        return self.trial is not None and self.trial.routes == self.plan.itineraries

    def lines(self) -> list[Line]:
        """What it changes, and then what it breaks."""
        if (trial := self.trial) is None:
            return [(self.refusal, "danger")]
        if self.is_idle:
            return [("As it is now", "muted")]
        names = {route.number: route_name(self.plan.problem, route) for route in trial.changed}
        broken = [f"{names[n]}: {v.text}." if n else of_days(v) for n, v in trial.broken]
        changes = changes_text(self.plan.problem, trial.value, trial.distance)
        return verdict(changes, trial.rank[1:] < (0, 0), broken)

    def make(self, document: Document) -> None:
        """As one undoable step. A search may have moved on since, but the problem must not have."""
        if self.trial is None:
            document.requests.refused.emit(self.refusal)
        elif not self.is_idle and whole(self.plan).problem is document.problem:
            plan, text = with_routes(self.plan, self.trial.routes), on_its_day(self.plan, self.text)
            shown = (view_of(each, document.day) for each in (whole(self.plan), plan))
            chosen = _followed(document.selection.routes, *shown)
            document.rearrange(text, plan)
            document.select(replace(document.selection, routes=chosen))
            if self.reload and reload_after(plan, self.reload):
                document.select_reload(self.reload)
            document.requests.reported.emit(done(text, self.lines()))


def of_days(violation: Violation) -> str:
    """A broken rule of the calendar, which names its own days. A stop's name is left as it is."""
    is_named = violation.stop and violation.text.startswith(violation.stop.label)
    return f"{violation.text}." if is_named else sentence(violation.text)


def verdict(changes: str, is_gain: bool, broken: Sequence[str]) -> list[Line]:
    lines = [(text, "danger") for text in broken[:MOST_VIOLATIONS]]
    if (more := len(broken) - MOST_VIOLATIONS) > 0:
        lines.append((f"And {more:,} more.", "danger"))
    return [(changes, "good" if is_gain else "text"), *(lines or [("Breaks no rule", "muted")])]


def card(title: str, lines: Sequence[Line], colours: Colours) -> str:
    return f"<b>{escape(title)}</b>" + "".join(
        f'<div style="color: {getattr(colours, tone).name()}">{escape(text)}</div>'
        for text, tone in lines
    )


def done(text: str, lines: Sequence[Line]) -> str:
    return " ".join([f"Done: {text}.", *(sentence(line) for line, _ in lines[:2])])


def whole(plan: Plan) -> Plan:
    return plan.week if isinstance(plan, DayView) else plan


def with_routes(plan: Plan, routes: Routes) -> Plan:
    """The whole plan, once these are the routes of the day that `plan` is."""
    if isinstance(plan, DayView):
        routes = with_day(plan.week.itineraries, plan.day, routes)
    return evaluate(whole(plan).problem, routes, whole(plan))


def on_its_day(plan: Plan, text: str) -> str:
    if isinstance(plan, DayView):
        return f"{text} on {horizon_of(plan.week.problem).name(plan.day)}"
    return text


def acted_on(document: Document) -> tuple[Plan | None, Selection]:
    """The plan of the one day that a move would change, and the selection in its numbers.

    While all days are on show, there is none unless all that is chosen is on one of them.
    """
    week, chosen = document.week, document.selection
    if week is None or document.day or not week.problem.horizon:
        return document.plan, chosen
    routes = document.chosen_routes
    if len({route.day for route in routes}) != 1:
        return None, Selection()
    numbers = frozenset(day_and_number(number)[1] for number in chosen.routes)
    return day_view(week, routes[0].day), replace(chosen, routes=numbers)


def _followed(numbers: frozenset[int], before: Plan, after: Plan) -> frozenset[int]:
    """A route that goes to another vehicle stays chosen, under that one's number."""

    def work(route: Route) -> tuple[int, frozenset[str]]:
        return route.day, frozenset(route.itinerary.stops)

    now = {work(route): route.number for route in after.routes}
    chosen = (route for route in before.routes if route.number in numbers)
    return frozenset(now.get(work(route), route.number) for route in chosen)


def propose(plan: Plan, text: str, attempt: Callable[[], Trial]) -> Proposal:
    try:
        if isinstance(plan, DayView):  # or a route's lock would be blamed
            require_unlocked(plan.week.problem, plan.day)
        return Proposal(plan, text, attempt())
    except Locked as lock:
        return Proposal(plan, text, None, lock.text(plan.problem))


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


def visit_of(problem: Problem, ids: Collection[str]) -> set[str]:
    """These stops, and the other rows of their visits."""
    rows = problem.once(Visits).of_row
    return {problem.stops[row].id for id in ids for row in rows.get(problem.index[id], ())} | {*ids}


def position(problem: Problem, routes: Routes, id: str) -> str:
    """ "Route 3, after Mill": where a stop is once the move is made."""
    route = next(route for route in routes if id in route.stops)
    at, own = route.stops.index(id), visit_of(problem, [id])
    while at and route.stops[at - 1] in own:
        at -= 1
    where = f"after {named(problem, [route.stops[at - 1]])}" if at else "first"
    if at and route.stops[at - 1] in dict(route.reloads):
        where = f"first on trip {1 + sum(stop in route.stops[:at] for stop, _ in route.reloads)}"
    return f"{route_name(problem, route)}, {where}"


def changes_text(problem: Problem, value: float, length: float) -> str:
    distance = f"Distance {_signed(length)}{distance_unit(problem)}"
    if value_is_distance(problem):
        return distance
    unit = time_unit(problem) if problem.objective in (Objective.WAITING, Objective.TIME) else ""
    return f"{value_name(problem)} {_signed(value)}{unit} · {distance}"


def _signed(change: float) -> str:
    size = amount(abs(change), min(decimals_for(abs(change)), 2))
    return "±0" if size == "0" else f"{'+' if change > 0 else '−'}{size}"


def reload_moved(trials: Trials, after: str, to_after: str) -> Proposal:
    """Along its own route. A last tip stays where it is, as long as there is something to tip."""
    text = f"reload after {named(trials.problem, [to_after])}"
    move = partial(move_reload, trials.routes, after, to_after)
    return propose(trials.plan, text, lambda: trials.of(move()))._replace(reload=to_after)


def remove_reload(document: Document, after: str) -> None:
    plan, _ = acted_on(document)
    if plan is None and reload_after(document.week, after):
        document.requests.refused.emit("That reload is made on several days: choose a day first.")
    if plan is None or not reload_after(plan, after):
        return
    trials, text = trials_of(plan), f"remove the reload after {named(plan.problem, [after])}"
    proposal = propose(plan, text, lambda: trials.of(set_reload(trials.routes, after, None)))
    if proposal.is_idle:
        name = route_name(plan.problem, plan.route_of[after])
        refusal = f"{name} must tip what it collected before it ends."
        proposal = proposal._replace(trial=None, refusal=refusal)
    proposal.make(document)
