"""The questions of a day that is under way: the time, a delay, and a breakdown."""

from PySide6.QtCore import QTime, Slot
from PySide6.QtWidgets import QDialog, QRadioButton, QWidget

from vrpstudio.formats.text.cells import parse_time, quoted, readings
from vrpstudio.gui.tasks.runner import result_of
from vrpstudio.gui.widgets.controls import Gap, dialog_buttons, form, vbox
from vrpstudio.gui.widgets.labels import Label, sentence
from vrpstudio.gui.widgets.messages import CheckedLineEdit
from vrpstudio.gui.widgets.number_box import NumberBox, commit_numbers, decimal_mark
from vrpstudio.gui.widgets.screens import fit_to_screen
from vrpstudio.gui.widgets.value_dialog import WIDTH, ValueDialog
from vrpstudio.model import Plan
from vrpstudio.model.edits.breakdown import HANDOVER, Cargo, cargo_of, whereabouts
from vrpstudio.model.edits.under_way import route_numbered
from vrpstudio.model.fields import LARGEST
from vrpstudio.model.logbook import timed
from vrpstudio.model.roster import route_name, route_phrase
from vrpstudio.model.units import on_clock, stop_noun, time_of_day, time_unit
from vrpstudio.model.words import MINUTES_A_DAY, capitalised, counted

MARGINS = 20, 18, 20, 16
USUAL_DELAY = 15  # minutes


class TimeDialog(QDialog):
    """It says what the time that is typed would fix."""

    def __init__(self, parent: QWidget, plan: Plan) -> None:
        super().__init__(parent)
        self.setWindowTitle("It is now")
        self._plan, self.time = timed(plan), 0.0
        question = "What time is it? Whatever the plan has begun by then stays as it is."
        self.box, self.outcome = CheckedLineEdit(), Label(wrap=True)
        self.box.setAccessibleName("The time")
        self.outcome.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
        buttons, self.go = dialog_buttons(self, "Set the time")
        parts = Label(question, wrap=True), self.box, self.outcome, Gap(6), buttons
        vbox(*parts, on=self, margins=MARGINS, spacing=8)
        self.go.setDefault(True)
        self.box.textChanged.connect(self._judge)
        self.box.setText(time_of_day(plan.problem, self._likely()).replace(",", ""))
        self.box.selectAll()
        fit_to_screen(self, WIDTH, self.heightForWidth(WIDTH))

    def _likely(self) -> float:
        """The computer's clock, if the plan is under way by that."""
        routes, history = self._plan.routes, self._plan.problem.history
        clock = QTime.currentTime().msecsSinceStartOfDay() // 60_000
        since = history.now if history else min((route.leaves for route in routes), default=0.0)
        until = max((route.finishes for route in routes), default=0.0)
        return clock if on_clock(self._plan.problem) and since <= clock <= until else since

    @Slot(str)
    def _judge(self, text: str) -> None:
        try:
            self.time, refusal = self._read(text), ""
        except ValueError as error:
            refusal = sentence(str(error))
        self.box.refuse(refusal)
        self.go.setEnabled(not refusal)
        self.outcome.say(refusal or self._fixed(), "danger" if refusal else "muted")

    def _read(self, text: str) -> float:
        if on_clock(self._plan.problem) and readings(text.strip()):
            raise ValueError(f"{quoted(text)} is not a time such as 10:30")
        if not 0 <= (time := parse_time(text, decimal_mark(text))) <= LARGEST:
            raise ValueError(f"{quoted(text)} is not a time of day")
        return time

    def _fixed(self) -> str:
        plan, history = self._plan, self._plan.problem.history
        services = [each for route in plan.routes for each in route.services]
        begun = sum(each.start < self.time for each in services)
        left = sum(route.leaves < self.time for route in plan.routes)
        stops = counted(len(services), stop_noun(plan.problem))
        text = f"Called at: {begun:,} of {stops}. Vehicles out: {left:,} of {len(plan.routes):,}."
        is_earlier = history is not None and self.time < history.now
        return text + " What was marked after that time is taken back." * is_earlier


async def ask_for_time(parent: QWidget, plan: Plan) -> float | None:
    dialog = TimeDialog(parent, plan)
    return dialog.time if await result_of(dialog) else None


def _minutes_box(plan: Plan, least: float, value: float) -> NumberBox:
    box = NumberBox(least, 7 * MINUTES_A_DAY, decimals=1, unit=time_unit(plan.problem), minutes=1)
    box.setSingleStep(5)
    box.setValue(value)
    return box


async def ask_for_delay(parent: QWidget, plan: Plan, number: int) -> float | None:
    name = route_phrase(plan.problem, route_numbered(plan, number))
    question = f"How much later is {name} than the plan now says?"
    box = _minutes_box(plan, 0.1, USUAL_DELAY)
    dialog = ValueDialog(parent, "Running late", question, box)
    box.selectAll()
    return box.value() if await result_of(dialog) else None


class BreakdownDialog(QDialog):
    def __init__(self, parent: QWidget, plan: Plan, number: int) -> None:
        super().__init__(parent)
        self.setWindowTitle("Take off the road")
        cargo = cargo_of(plan, number)
        self.fetch = QRadioButton("&Fetch its goods from where it stands")
        self.afresh = QRadioButton("&Load its deliveries afresh at the depot")
        self.fetch.setChecked(True)
        self.handover = _minutes_box(plan, 0, HANDOVER)
        self.fetch.toggled.connect(lambda on: self.handover.setEnabled(on or bool(cargo.paired)))
        if not cargo.deliveries:
            self.afresh.setText("&Leave what it has collected with it")
        buttons, self.go = dialog_buttons(self, "Take it off the road")
        self.story = Label(f"{_where(plan, number)} {_on_board(cargo)}".strip(), wrap=True)
        choice = QWidget()
        timing = form(("Time to &move the goods", self.handover))
        vbox(self.fetch, self.afresh, timing, on=choice, margins=(0, 4, 0, 0), spacing=6)
        vbox(self.story, choice, Gap(6), buttons, on=self, margins=MARGINS, spacing=8)
        has_choice = cargo.deliveries or any(cargo.collected)
        choice.setVisible(bool(has_choice) and not plan.problem.has_streets)
        self.go.setDefault(True)
        fit_to_screen(self, WIDTH + 60, self.heightForWidth(WIDTH + 60))

    def accept(self) -> None:
        if commit_numbers(self):
            super().accept()


def _where(plan: Plan, number: int) -> str:
    name = route_name(plan.problem, route_numbered(plan, number))
    origin, destination, share = whereabouts(plan, number)
    if destination is None or share == 1:
        return f"{name} is at {(destination or origin).label}, and does no more today."
    return f"{name} is between {origin.label} and {destination.label}, and does no more today."


def _on_board(cargo: Cargo) -> str:
    orders = len(cargo.deliveries) + len(cargo.paired)
    goods = [f"goods for {counted(orders, 'stop')}"] * bool(orders)
    goods += ["what it has collected"] * any(cargo.collected)
    always = " What it picked up for a pair is always fetched." * bool(cargo.paired)
    return capitalised(f"on board: {', and '.join(goods)}.{always}") if goods else ""
