"""The rows of the route list: each route with its figures, and its stops."""

from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

from PySide6.QtCore import Qt

from vrpstudio.gui.document import Document
from vrpstudio.gui.panels.route_figures import RouteLine, route_line, wording_of
from vrpstudio.gui.selection import Selection
from vrpstudio.gui.widgets.labels import (
    followed,
    halt_text,
    sentence,
    tooltip,
)
from vrpstudio.gui.widgets.painting import (
    Index,
    Rows,
)
from vrpstudio.model import Activity, Problem, Route, Stop
from vrpstudio.model.edits.routes import Lock, lock_note, locks_on
from vrpstudio.model.plan import ActivityKind
from vrpstudio.model.units import stop_noun, time_span


class StopRow(NamedTuple):
    """The row of one stop, reload or break, under its route's."""

    route: Route
    at: int
    """Among the route's activities."""
    number: int = 0
    """Among its stops, from 1, if it is one."""
    lock: Lock | None = None

    @property
    def activity(self) -> Activity:
        return self.route.activities[self.at]

    @property
    def stop(self) -> Stop | None:
        return self.route.stops[self.number - 1] if self.number else None

    @property
    def reload(self) -> str | None:
        """If it is one, the id of the stop that it follows."""
        is_reload = self.activity.kind is ActivityKind.RELOAD
        return followed(self.route, self.at).id if is_reload else None

    @property
    def selection(self) -> Selection:
        """Empty for a break, which is worked out and cannot be moved."""
        return Selection(frozenset({self.stop.id})) if self.stop else Selection(reload=self.reload)

    def is_in(self, chosen: Selection) -> bool:
        if self.stop:
            return self.stop.id in chosen.places
        return chosen.reload is not None and self.reload == chosen.reload

    @property
    def name(self) -> str:
        stop = self.stop
        return " ".join(stop.label.split()) if stop else halt_text(self.route, self.activity)

    @property
    def troubles(self) -> list[str]:
        stop, at = self.stop, (self.activity.place,) if self.reload else None
        broken = self.route.broken
        own = (rule for rule in broken if (rule.stop is stop if stop else rule.leg == at))
        return [sentence(rule.text) for rule in own]


def rows_under(route: Route) -> Iterator[StopRow]:
    locks, numbers = locks_on(route), count(1)
    for at, activity in enumerate(route.activities):
        if activity.kind is ActivityKind.SERVICE:
            yield StopRow(route, at, next(numbers), locks.get(activity.place.id))
        elif activity.kind in (ActivityKind.RELOAD, ActivityKind.BREAK):
            yield StopRow(route, at)


class RouteRows(Rows[Route | StopRow]):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.unfolded: set[int] = set()
        """The numbers of the routes whose stops are listed."""
        self._lines: dict[int, tuple[Route, RouteLine]] = {}
        self._wording: object = None

    def rebuild(self) -> None:
        plan = self._document.plan
        rows: list[Route | StopRow] = []
        for route in plan.routes if plan else ():
            rows.append(route)
            if route.number in self.unfolded:
                rows += rows_under(route)
        self.refill(rows)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> str | None:
        if role not in (Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.ToolTipRole):
            return None
        row = self.rows[index.row()]
        if isinstance(row, StopRow):
            name = f"{row.number}. {row.name}" if row.number else row.name
            lines = [name, *self.delays(row), *filter(None, [row.lock]), *row.troubles]
        else:
            lines = self._sentences(row)
        return tooltip(*lines) if role == Qt.ItemDataRole.ToolTipRole else ". ".join(lines)

    def delays(self, row: StopRow) -> Iterator[str]:
        activity, stop = row.activity, row.stop
        stay = 0.0 if stop else activity.departure - activity.start
        late = activity.lateness if activity.late_cost else 0.0
        for verb, time in ("Takes", stay), ("Waits", activity.wait), ("Late by", late):
            if time > 1e-7:
                yield f"{verb} {time_span(self.problem, time)}"

    @property
    def problem(self) -> Problem:
        return self._document.editable

    @property
    def hidden(self) -> frozenset[int]:
        return self._document.hidden

    def line(self, route: Route) -> RouteLine:
        """Most routes outlast a new plan, so what is said of each is kept."""
        known, line = self._lines.get(route.number, (None, None))
        if line is None or known is not route:
            line = route_line(self.problem, route)
            self._lines[route.number] = route, line
        return line

    def follow_problem(self) -> bool:
        """Whether routes that have not changed must be worded anew."""
        wording, self._wording = self._wording, wording_of(self.problem)
        if is_new := wording != self._wording:
            self._lines.clear()
        return is_new

    def _sentences(self, route: Route) -> list[str]:
        line = self.line(route)
        figures = (f"{title} {cell.text}" for title, cell in line.cells.items())
        notes = [lock_note(route, stop_noun(self.problem)), *(rule.text for rule in route.broken)]
        notes += [caution.text(self.problem) for caution in line.cautions]
        notes += ["hidden on the map"] * (route.number in self.hidden)
        told = line.name, line.details, " · ".join(figures)
        return [*filter(None, told), *(sentence(note) for note in notes if note)]
