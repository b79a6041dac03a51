"""Labels, whose text is always plain, and the wording that panels and dialogs share."""

import html
import re

from PySide6.QtCore import Qt
from PySide6.QtGui import QFont, QPainter, QPaintEvent
from PySide6.QtWidgets import QLabel

from vrpstudio.formats.reports.entries import shown_id
from vrpstudio.gui.widgets.theme import colours
from vrpstudio.model import Activity, Depot, Objective, Place, Problem, Route, Rule, Vehicle
from vrpstudio.model.fields import PRIORITIES
from vrpstudio.model.plan import ActivityKind
from vrpstudio.model.roster import route_name
from vrpstudio.model.units import distance_unit, hours_text, in_km, on_clock
from vrpstudio.model.words import amount, capitalised


class Label(QLabel):
    """`tone` names one of the theme's colours. A line too long for its room ends in dots."""

    def __init__(
        self,
        text: str = "",
        tone: str = "text",
        *,
        scale: float = 1.0,
        bold: bool = False,
        wrap: bool = False,
    ) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(wrap)
        self.setMinimumWidth(1)
        font = self.font()
        font.setPointSizeF(font.pointSizeF() * scale)
        font.setWeight(QFont.Weight.DemiBold if bold else QFont.Weight.Normal)
        self.setFont(font)
        self.say(text, tone)

    def say(self, text: str, tone: str) -> None:
        self.tone = tone
        self.setText(text)
        self.update()

    def say_or_hide(self, text: str, tone: str) -> None:
        self.say(text, tone)
        self.setVisible(bool(text))

    def paintEvent(self, event: QPaintEvent) -> None:
        area, text, flags = self.contentsRect(), self.text(), self.alignment().value
        if self.wordWrap():
            flags |= Qt.TextFlag.TextWordWrap.value
        elif self.sizeHint().width() > self.width():
            text = self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, area.width())
        with QPainter(self) as painter:
            painter.setPen(getattr(colours(self), self.tone))
            painter.drawText(area, flags, text)


def tooltip(*lines: str) -> str:
    """Qt reads markup in a tooltip, so plain lines are escaped."""
    return "<qt>" + "<br>".join(html.escape(line) for line in lines) + "</qt>"


def menu_text(text: str) -> str:
    """In a menu, "&" would mark a key, and a tab would begin the shortcut."""
    return re.sub(r"\s", " ", text).replace("&", "&&")


def sentence(phrase: str) -> str:
    """With a capital and a full stop, unless it is a question."""
    text = capitalised(phrase).rstrip(".")
    return text if text.endswith("?") else f"{text}."


def distance_text(problem: Problem, distance: float) -> str:
    """With the unit, where it is known."""
    decimals = min(decimals_for(distance), 2 if in_km(problem) else 4)
    return amount(distance, decimals) + distance_unit(problem)


def brief_hours(problem: Problem, time: float) -> str:
    """ "7 h 05", or "45 min"."""
    text = hours_text(problem, round(time, 0 if on_clock(problem) else 1))
    return text.removesuffix(" min") if " h " in text else text


def priority_text(problem: Problem, rank: int) -> str:
    """Its word, unless the problem has ranks that have none."""
    return problem.once(_priority_words).get(rank, str(rank))


def _priority_words(problem: Problem) -> dict[int, str]:
    words = {rank: word for word, rank in PRIORITIES.items()}
    return words if all(stop.priority in words for stop in problem.stops) else {}


def decimals_for(distance: float) -> int:
    """As many as are worth reading."""
    return 0 if distance >= 10_000 else 1 if distance >= 10 else 2 if distance >= 1 else 4


def has_costs(problem: Problem) -> bool:
    """Whether the cost of a plan is anything but its distance."""
    return problem.has_costs or (
        Rule.OPTIONAL in problem.rules
        and any(s.optional and s.profit and not s.excluded for s in problem.stops)
    )


def value_is_distance(problem: Problem) -> bool:
    return problem.objective == Objective.COST and not has_costs(problem)


def value_name(problem: Problem) -> str:
    """The name of `Plan.value`."""
    if problem.objective == Objective.COST:
        return "Cost" if has_costs(problem) else "Distance"
    names = {Objective.PROFIT: "Profit", Objective.TIME: "Working time"}
    return names.get(problem.objective, "Total wait")


def vehicle_name(problem: Problem, vehicle: Vehicle) -> str:
    """Empty if the fleet has no other kind."""
    if len(problem.fleet) <= 1:
        return ""
    return f"Vehicle {vehicle.id}" if vehicle.id.isdigit() else vehicle.id


def route_cell(problem: Problem, route: Route) -> str:
    """Its name, under a heading that already says "Route"."""
    name = route_name(problem, route)
    return str(route.number) if name == f"Route {route.number}" else name


def depots_text(problem: Problem, route: Route) -> str:
    """A route's depots, as far as they tell it from others: "North to Yard"."""
    ends = dict.fromkeys(depot for depot in (route.depot, route.end) if depot)
    if len(problem.bases) <= 1 and not any(depot.home_of for depot in ends):
        return ""
    names = " to ".join("home" if depot.home_of else depot.name or depot.id for depot in ends)
    return " ".join((f"Depot {names}" if names[:1].isdigit() else names).split())


def depot_noun(depot: Depot) -> str:
    return "place to reload" if depot.reload else "home" if depot.home_of else "depot"


def halt_text(route: Route, activity: Activity) -> str:
    """ "Break", "Reload at Yard", or "Tip at Quarry" where goods were collected."""
    if activity.kind is ActivityKind.BREAK:
        return "Break"
    place, tips = activity.place, any(any(s.pickup) and not s.pair for s in route.stops)
    verb = "Tip" if tips and place is not route.depot and not any(activity.load) else "Reload"
    return " ".join(f"{verb} at {place.name or shown_id(place)}".split())


def followed(route: Route, at: int) -> Place:
    """The place that comes before the activity at this index."""
    passed = (
        each for each in route.activities[at - 1 :: -1] if each.kind is not ActivityKind.BREAK
    )
    return next(passed).place
