"""What to optimise, and only the settings that this job needs. Each change is one edit."""

import math
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt, Signal, Slot
from PySide6.QtWidgets import QCheckBox, QLabel, QPushButton, QSlider, QWidget

from vrpstudio.formats.headers.names import field_label, field_name
from vrpstudio.formats.text.cells import is_clock
from vrpstudio.formats.text.units import km_in_length
from vrpstudio.formats.warning import TURNS_IGNORED, turns_ignored
from vrpstudio.gui.document import Document
from vrpstudio.gui.panels.days import DaysRows
from vrpstudio.gui.panels.rounding import ROUNDINGS, change_rounding
from vrpstudio.gui.panels.trade_offs import trade_offs
from vrpstudio.gui.tables.columns import time_of_day
from vrpstudio.gui.tables.tab_columns import PLAIN_AIMS
from vrpstudio.gui.tasks.questions import why_not_on_roads
from vrpstudio.gui.widgets.controls import (
    FLUSH,
    Stretch,
    form,
    hbox,
    hinted_choice,
    vbox,
)
from vrpstudio.gui.widgets.driving import Driving, DrivingRows, SettingBox
from vrpstudio.gui.widgets.labels import (
    Label,
    has_costs,
    sentence,
    tooltip,
)
from vrpstudio.gui.widgets.messages import CheckedLineEdit
from vrpstudio.gui.widgets.number_box import commit_numbers
from vrpstudio.maps.street_kinds import base_profile
from vrpstudio.model import Objective, Problem, Rule, Vehicle, needs_fleet_size
from vrpstudio.model.fields import LARGEST
from vrpstudio.model.problem import COSTS
from vrpstudio.model.travel import Profile
from vrpstudio.model.units import distance_unit, has_map_streets, time_unit
from vrpstudio.travel import Globe, Roads
from vrpstudio.travel.straight import rounding_of

AIMS = {
    Objective.COST: ("Shortest routes", "Serve every stop with the least driving, or cost."),
    Objective.TIME: (
        "Shortest working time",
        "Serve every stop in the fewest hours, waits included.",
    ),
    Objective.WAITING: ("Least waiting", "Reach the stops as early as possible, on average."),
    Objective.PROFIT: ("Most profit", "Choose the stops worth most, within a budget."),
}
NOTCHES = 10
TIDY = (
    "Compact routes that overlap less, for at most 2% more.",
    "An overlap is a stop inside another route's area, or a crossing of two routes.",
)


class TravelRow:
    """The window gives `button` its menu."""

    def __init__(self) -> None:
        self.button, self.detail = QPushButton(), Label(tone="muted", wrap=True)
        self.button.setAccessibleName("Travel")
        self.button.setStyleSheet("QPushButton { text-align: left; padding: 4px 8px; }")
        self.button.setMinimumWidth(60)

    def follow(self, problem: Problem) -> None:
        travel, obstacle = problem.travel, why_not_on_roads(problem)
        tip = obstacle or "Choose between straight lines and real roads"
        if isinstance(travel, Roads):
            engines = " and ".join(travel.engines)
            self.detail.setText(travel.name + (f", measured by {engines}" if engines else ""))
            tip = travel.source
        else:
            self.detail.setText("")
            if isinstance(travel, Globe):
                tip = f"As the crow flies, at {travel.speed:g} km/h. Choose a map for real roads."
        self.button.setText(travel.title)
        self.button.setEnabled(not obstacle)
        self.button.setToolTip(tooltip(tip))


class LimitBox(SettingBox):
    """One field of every vehicle. Zero stands for no limit, or for vehicles that differ in it."""

    def __init__(self, field: str, decimals: int, minutes: float | None = None) -> None:
        super().__init__(0, 1e9, decimals, minutes=minutes)
        self.field = field
        self.label = Label(field_label(Vehicle, field))
        self.setAccessibleName(self.label.text())

    def follow(self, problem: Problem, unit: str) -> None:
        limit, *others = {getattr(vehicle, self.field) for vehicle in problem.fleet} or {None}
        self.label.setText(field_name(problem, Vehicle, self.field))
        self.setAccessibleName(self.label.text())
        with QSignalBlocker(self):
            self.setSpecialValueText("Varies by vehicle" if others else "No limit")
            self.unit = unit
            self.setValue(0 if others or limit in (None, math.inf) else limit)

    def limit(self) -> float | None:
        return (int(self.value()) or None) if self.field == "count" else self.value() or math.inf


class JobPanel(QWidget):
    wanted = Signal()
    """Something in `folding` has to be filled in."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.aim = hinted_choice("Plan for", AIMS.values())
        self.vehicles = LimitBox("count", 0)
        self.distance = LimitBox("max_distance", 2)
        self.duration = LimitBox("max_duration", 2, minutes=1)
        self._limits = self.vehicles, self.distance, self.duration
        self.balance = QSlider(Qt.Orientation.Horizontal)
        self.balance.setMaximum(NOTCHES)
        self.balance.setTracking(False)  # one drag is one edit
        self.balance.setPageStep(NOTCHES // 2)
        self.balance.setAccessibleName("Share the work evenly")
        self.balance.setToolTip("Further right, the routes are more alike, and may be longer.")
        self.tidy = QCheckBox("Tidy routes")
        self.tidy.setToolTip(tooltip(*TIDY))
        self.backhauls = QCheckBox("Deliveries before pickups")
        self.backhauls.setToolTip(
            "Each trip makes its deliveries first, and none has only pickups."
        )
        self.waits_from = CheckedLineEdit()
        self.waits_from.setAccessibleName("Waits from")
        self.waits_from.setPlaceholderText("Each shift's start")
        self.waits_from.setToolTip("One moment for every customer, such as 8:00.")
        self.rounding = hinted_choice("Rounding", ROUNDINGS.values())
        self.rounding.setToolTip("Of each leg. Published results depend on it.")
        self.note = Label(wrap=True)
        self.travel, self.days = TravelRow(), DaysRows(document, self, self._edit)
        self._sharing = hbox(QLabel(self.balance.accessibleName()), (self.balance, 1))
        self.folding = QWidget()
        self._form = form(
            (QLabel("Travel"), self.travel.button),
            self.travel.detail,
            (QLabel(self.rounding.accessibleName()), self.rounding),
            (QLabel(self.days.button.accessibleName()), self.days.button),
            self.days.even,
            self.days.one_driver,
            *((box.label, box) for box in self._limits),
            (QLabel(self.waits_from.accessibleName()), self.waits_from),
            self.backhauls,
            self._sharing,
            self.tidy,
            on=self.folding,
            margins=FLUSH,
        )
        self.driving = DrivingRows(self._form)
        self.driving.hide()
        aim = hbox(QLabel(self.aim.accessibleName()), (self.aim, 1))
        vbox(aim, self.folding, self.note, Stretch(), on=self, margins=FLUSH)
        self.aim.activated.connect(self._change_aim)
        self.rounding.activated.connect(self._change_rounding)
        self.balance.valueChanged.connect(self._change_balance)
        self.tidy.clicked.connect(self._change_tidy)
        self.backhauls.clicked.connect(self._change_backhauls)
        self.waits_from.editingFinished.connect(self._change_waits)
        self.driving.changed.connect(self._change_driving)
        for box in self._limits:
            box.valueChanged.connect(lambda _, box=box: self._change_limit(box))
        document.problem_changed.connect(self._follow_problem)
        document.backlog.changed.connect(self._follow_problem)
        document.plan_changed.connect(self._explain)

    def commit(self) -> bool:
        """Take whatever is still being typed, and say whether it was good."""
        return commit_numbers(self) and self._change_waits()

    def ask_for_vehicles(self) -> bool:
        """If the job cannot be solved without their number, go to its box and return True."""
        problem = self._document.problem
        if not (problem and needs_fleet_size(problem)) or self.vehicles.isHidden():
            return False
        self.wanted.emit()
        self.vehicles.setFocus()
        self.vehicles.selectAll()
        return True

    @Slot(int)
    def _change_aim(self, at: int) -> None:
        objective, problem = list(AIMS)[at], self._document.latest
        if problem and objective != problem.objective:
            self._edit(f"plan for {self.aim.itemText(at).lower()}", objective=objective)
            if not self.ask_for_vehicles() and objective == Objective.PROFIT:
                self.wanted.emit()

    @Slot(int)
    def _change_rounding(self, at: int) -> None:
        self._document.apply(change_rounding, list(ROUNDINGS)[at])

    @Slot(int)
    def _change_balance(self, notch: int) -> None:
        self._edit("change how the work is shared", balance=notch / NOTCHES)

    @Slot(bool)
    def _change_tidy(self, tidy: bool) -> None:
        self._edit("plan tidy routes" if tidy else "let routes overlap", tidy=tidy)

    @Slot(bool)
    def _change_backhauls(self, last: bool) -> None:
        text = "make deliveries before pickups" if last else "let pickups and deliveries mix"
        self._edit(text, backhauls_last=last)

    @Slot()
    def _change_waits(self) -> bool:
        box, problem = self.waits_from, self._document.latest
        if problem and box.isModified():
            try:
                moment = _moment(problem, box.text().strip())
            except ValueError as error:
                box.refuse(sentence(str(error)))
            else:
                box.setModified(False)
                if moment != problem.waits_from:
                    clocked = problem.clock_times or is_clock(box.text())
                    text = "change when waits count from"
                    self._edit(text, waits_from=moment, clock_times=clocked)
                box.refuse("")
            self._explain()
        return not box.refusal

    def _change_limit(self, box: LimitBox) -> None:
        if problem := self._document.latest:
            change: dict[str, Any] = {box.field: box.limit()}
            fleet = tuple(replace(vehicle, **change) for vehicle in problem.fleet)
            if fleet != problem.fleet:
                self._edit(f"change {box.accessibleName().lower()}", fleet=fleet)

    def _change_driving(self, text: str, driving: Driving) -> None:
        if (problem := self._document.latest) and (network := problem.network):
            clocked = problem.clock_times if driving.speed == network.speed else bool(driving.speed)
            self._edit(text, travel=replace(network, **driving._asdict()), clock_times=clocked)

    def _edit(self, text: str, **fields: Any) -> None:
        """It builds on any edits that are still waiting for their legs."""
        if problem := self._document.latest:
            self._document.edit(text, replace(problem, **fields))

    @Slot()
    def _follow_problem(self) -> None:
        if (problem := self._document.latest) is None:
            return
        self.travel.follow(problem)
        self._form.setRowVisible(self.travel.detail, bool(self.travel.detail.text()))
        if rounding := rounding_of(problem):
            self.rounding.setCurrentIndex(list(ROUNDINGS).index(rounding))
        self._form.setRowVisible(self.rounding, rounding is not None)
        self.days.follow(problem)
        for box in self.days.even, self.days.one_driver:
            self._form.setRowVisible(box, problem.horizon is not None)
        plain, profit = problem.objective in PLAIN_AIMS, problem.objective == Objective.PROFIT
        self.aim.setItemText(0, "Lowest cost" if has_costs(problem) else AIMS[Objective.COST][0])
        self.aim.setCurrentIndex(list(AIMS).index(problem.objective))
        everywhere = len(problem.bases) > 1 and any(v.depot is None for v in problem.fleet)
        self.vehicles.follow(problem, " at each depot" if everywhere else "")
        self.distance.follow(problem, distance_unit(problem))
        self.duration.follow(problem, time_unit(problem))
        with QSignalBlocker(self.balance):
            self.balance.setValue(math.ceil(round(problem.balance * NOTCHES, 6)))
        self._form.setRowVisible(self.vehicles, not plain and len(problem.fleet) == 1)
        self._form.setRowVisible(self.distance, profit)
        self._form.setRowVisible(self.duration, profit)
        self._form.setRowVisible(self._sharing, plain or problem.balance > 0)
        self.tidy.setChecked(problem.tidy)
        self.backhauls.setChecked(problem.backhauls_last)
        self._form.setRowVisible(self.backhauls, problem.backhauls_last or _is_mixed(problem))
        since = math.inf if problem.waits_from is None else problem.waits_from
        self.waits_from.setText(time_of_day(problem, math.inf).exact(since))
        self.waits_from.refuse("")
        self._form.setRowVisible(self.waits_from, problem.objective == Objective.WAITING)
        self._follow_streets(problem)
        self._explain()

    def _follow_streets(self, problem: Problem) -> None:
        self._form.setRowVisible(self.travel.button, not problem.has_streets)
        if not (network := problem.network):
            self.driving.hide()
            return
        on_map, base = has_map_streets(problem), base_profile(network.user.profile)
        self.driving.offer([p for p in Profile if base_profile(p) == base or not on_map], on_map)
        driving = Driving.of(network)
        self.driving.follow(driving, km_in_length(problem), on_map or network.is_limited)

    @Slot()
    def _explain(self) -> None:
        problem, plan = self._document.problem, self._document.week
        if self.waits_from.refusal:
            self.note.say(self.waits_from.refusal, "danger")
        elif problem and (request := _request(problem)):
            self.note.say(request, "warning")
        else:
            self.note.say(trade_offs(plan, self._document.is_previewing) if plan else "", "muted")
        self.note.setVisible(bool(self.note.text()))


def _moment(problem: Problem, text: str) -> float | None:
    moment: float = time_of_day(problem, math.inf).parse(text)
    if not (0 <= moment <= LARGEST or moment == math.inf):
        raise ValueError(f"waits cannot count from {text}: give a time of day")
    return None if moment == math.inf else moment


def _is_mixed(problem: Problem) -> bool:
    """Whether goods both leave a depot and go back to one."""
    loads = problem.depot_loads if Rule.PICKUPS in problem.rules else None
    return bool(loads and loads.demand.any() and loads.pickup.any())


def _request(problem: Problem) -> str:
    """What the job still needs to be told."""
    if needs_fleet_size(problem):
        where = "" if len(problem.fleet) == 1 else " Count each kind in the Vehicles tab."
        return f"How many vehicles are there? With no limit, each stop would get its own.{where}"
    if turns_ignored(problem):
        return TURNS_IGNORED
    if problem.objective == Objective.TIME and problem.rules & (COSTS - {Rule.LATENESS}):
        return "The vehicles' costs count only if you plan for the lowest cost."
    if problem.objective != Objective.PROFIT:
        return ""
    if not any(stop.profit for stop in problem.included):
        return "No stop to be planned has a profit yet. Enter them in the table's Profit column."
    types = problem.vehicle_types
    limits = (min(t.vehicle.max_distance, t.vehicle.max_duration, t.latest) for t in types)
    if all(map(math.isinf, limits)):
        return "Give each vehicle a budget of distance or time, or no stop is too far."
    return ""
