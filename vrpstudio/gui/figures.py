"""The plan's headline figures, each with its change from the plan before."""

import math
from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import Slot
from PySide6.QtWidgets import QFrame, QGridLayout, QVBoxLayout, QWidget

from vrpstudio.gui.document import Document
from vrpstudio.gui.labels import Label, decimals_for, distance_text
from vrpstudio.model import Plan
from vrpstudio.model.words import amount


class Reading(NamedTuple):
    text: str
    change: str = ""
    tone: str = "muted"
    """Of the change."""
    alarming: bool = False


def distance(plan: Plan, before: Plan) -> Reading:
    change = plan.distance - before.distance
    size = amount(abs(change), decimals_for(plan.distance))
    share = abs(change) / before.distance if before.distance else 0.0
    percent = f" ({share:.1%})" if share >= 0.001 else ""
    text = distance_text(plan.problem, plan.distance)
    return Reading(text) if size == "0" else _changed(text, -change, change, size + percent)


def routes(plan: Plan, before: Plan) -> Reading:
    change = len(plan.routes) - len(before.routes)
    return _changed(f"{len(plan.routes):,}", -change, change, f"{abs(change):,}")


def served(plan: Plan, before: Plan) -> Reading:
    change = plan.served - before.served
    text = f"{plan.served:,}" + (f" of {len(plan.problem.stops):,}" if plan.unserved else "")
    gain = len(before.unserved) - len(plan.unserved)  # deleting a stop is no loss
    missed = any(plan.problem.is_required(left.stop) for left in plan.unserved)
    return _changed(text, gain, change, f"{abs(change):,}")._replace(alarming=missed)


def capacity_used(plan: Plan, before: Plan) -> Reading:
    share, earlier = _fill(plan), _fill(before)
    if share is None:
        return Reading("No limit" if plan.routes else "–")
    change = 0.0 if earlier is None else round(100 * (share - earlier), 1)
    overloaded = any(rule.field == "capacity" for route in plan.routes for rule in route.broken)
    reading = _changed(f"{amount(100 * share, 1)}%", 0, change, f"{amount(abs(change))} points")
    return reading._replace(alarming=overloaded)


FIGURES: dict[str, Callable[[Plan, Plan], Reading]] = {
    "Distance": distance,
    "Routes": routes,
    "Stops served": served,
    "Capacity used": capacity_used,
}


class Figures(QWidget):
    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document = document
        self.tiles = {caption: Tile(caption) for caption in FIGURES}
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        for at, tile in enumerate(self.tiles.values()):
            grid.addWidget(tile, *divmod(at, 2))
            grid.setColumnStretch(at % 2, 1)
        document.plan_changed.connect(self._refresh)

    @Slot()
    def _refresh(self) -> None:
        plan, before = self._document.plan, self._document.baseline
        for caption, read in FIGURES.items():
            reading = read(plan, before or plan) if plan else Reading("–")
            if plan and before and not reading.change:
                reading = reading._replace(change="no change", tone="muted")
            self.tiles[caption].show_reading(reading)


class Tile(QFrame):
    def __init__(self, caption: str) -> None:
        super().__init__()
        self.setProperty("floating", True)
        self.value = Label(scale=1.45, bold=True)
        self.change = Label(scale=0.92)
        self.change.setToolTip("The change from the last plan")
        column = QVBoxLayout(self)
        column.setContentsMargins(10, 6, 4, 6)
        column.setSpacing(1)
        for label in Label(caption, "muted", scale=0.92), self.value, self.change:
            column.addWidget(label)

    def show_reading(self, reading: Reading) -> None:
        self.value.say(reading.text, "danger" if reading.alarming else "text")
        self.change.say(reading.change, reading.tone)


def _changed(text: str, gain: float, change: float, size: str) -> Reading:
    tone = "good" if gain > 0 else "warning" if gain < 0 else "muted"
    return Reading(text, f"{'+' if change > 0 else '−'}{size}", tone) if change else Reading(text)


def _fill(plan: Plan) -> float | None:
    """The share of the used vehicles' capacity that is taken, in the fullest dimension."""
    shares = []
    for dimension in range(len(plan.problem.loads)):
        room = sum(route.vehicle.limit(dimension) for route in plan.routes)
        if 0 < room < math.inf:
            shares.append(sum(route.load[dimension] for route in plan.routes) / room)
    return max(shares, default=None)
