"""A move to another day that has been tried but not yet made, and the words for it."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from vrpstudio.gui.document import Document
from vrpstudio.gui.proposals import Line, changes_text, done, named, of_days, position, verdict
from vrpstudio.model import Plan, evaluate
from vrpstudio.model.day_views import day_view
from vrpstudio.model.days import horizon_of
from vrpstudio.model.edits.days import DayTrial, move_to_day
from vrpstudio.model.edits.routes import Locked
from vrpstudio.model.edits.trials import Trial, Trials
from vrpstudio.model.roster import route_name
from vrpstudio.model.violations import OF_DAYS
from vrpstudio.model.words import capitalised


class DayMove(NamedTuple):
    """It is shown and made as a `Proposal` is."""

    week: Plan
    text: str
    where: str
    """ "Tuesday: Anna, after Mill"."""
    trial: DayTrial | None
    refusal: str = ""
    note: str = ""
    """Which days it changes besides."""

    def lines(self) -> list[Line]:
        if (trial := self.trial) is None:
            return [(self.refusal, "danger")]
        problem, horizon = self.week.problem, horizon_of(self.week.problem)
        broken = dict.fromkeys(
            of_days(each)
            if each.constraint in OF_DAYS
            else f"{route_name(problem, route)} on {horizon.name(route.day)}: {each.text}."
            for route, each in trial.broken
        )
        changes = changes_text(problem, trial.value, trial.plan.distance - self.week.distance)
        lines = verdict(changes, trial.plan.loss_from(self.week) < 0, list(broken))
        if self.note and not broken:  # a list of moves has room for two lines
            return [lines[0], (f"{lines[1][0]}. {self.note}", "muted")]
        return lines + [(self.note, "muted")] * bool(self.note)

    def make(self, document: Document) -> None:
        if self.trial is None:
            document.requests.refused.emit(self.refusal)
        elif (problem := self.week.problem) is document.problem:
            hasty = self.trial.plan
            document.rearrange(self.text, evaluate(problem, hasty.itineraries, hasty))
            document.requests.reported.emit(done(self.text, self._replace(note="").lines()))


def to_day(
    week: Plan,
    ids: Sequence[str],
    origin: int | None,
    day: int,
    place: Callable[[Trials], Trial] | None = None,
) -> DayMove:
    """Takes what `move_to_day` does."""
    problem, horizon = week.problem, horizon_of(week.problem)
    what, name = named(problem, ids), horizon.name(day)
    try:
        trial = move_to_day(week, ids, origin, day, place)
    except Locked as lock:
        return DayMove(week, f"move {what} to {name}", capitalised(name), None, lock.text(problem))
    before, after = (
        {(id, route.day) for id in ids for route in plan.routes_of.get(id, ())}
        for plan in (week, trial.plan)
    )
    left, gained = ({day for _, day in visits} for visits in (before - after, after - before))
    if not gained:  # the evaluation passes over them
        refusal = f"{capitalised(what)} is excluded: choose Edit > Bring back first."
        return DayMove(week, "", capitalised(name), None, refusal)
    text = f"add {what} to {horizon.names(gained)}"
    notes = [f"Also on {horizon.names(gained - {day})}"] if gained - {day} else []
    if left:
        text = f"move {what} from {horizon.names(left)} to {horizon.names(gained)}"
        notes.insert(0, f"Instead of {horizon.names(left)}")
    first = next(id for id in ids if (id, day) in after)
    where = position(problem, day_view(trial.plan, day).itineraries, first)
    return DayMove(week, text, f"{capitalised(name)}: {where}", trial, note=". ".join(notes))
