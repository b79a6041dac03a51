"""The settings of several days: which they are, and what is asked of them together."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QCheckBox, QWidget

from vrpstudio.formats.headers.day_columns import horizon_for
from vrpstudio.formats.planned_days import with_carried_days
from vrpstudio.gui.document import Document
from vrpstudio.gui.widgets.controls import push_button
from vrpstudio.gui.widgets.horizon import HorizonDialog, horizon_text
from vrpstudio.gui.widgets.labels import tooltip
from vrpstudio.model import Horizon, InputError, Problem, Vehicle
from vrpstudio.model.day_reasons import beyond_their_days
from vrpstudio.model.edits.carry_over import on_new_days
from vrpstudio.model.edits.days import with_horizon
from vrpstudio.model.edits.edit import Edit
from vrpstudio.model.horizon import days_in
from vrpstudio.model.notices import DAY_TOPICS, Notice
from vrpstudio.model.omissions import omissions
from vrpstudio.model.units import stop_noun
from vrpstudio.model.words import counted

EVEN = "Gives each day about the same work for each vehicle. The routes may be longer."
ONE_DRIVER = "All of a customer's visits are made by the same driver."
EVERY_DAY = "Vehicles work every day until you type their days, or load their file again."
UNDER_WAY = "This day is under way, and only one day can be: open its file again to plan several."


def plan_days(problem: Problem, horizon: Horizon | None) -> Edit:
    """Columns of days that were only carried come into force. Raises InputError."""
    text = "change the days" if problem.horizon and horizon else "plan several days"
    if (horizon and horizon.days) == (problem.horizon and problem.horizon.days):
        return Edit(text, problem)
    if horizon and problem.history:
        raise InputError(UNDER_WAY)
    after, _ = with_horizon(problem, (), horizon)
    after = after if problem.horizon else with_carried_days(after)
    for row, flaw in omissions(after):
        if flaw.field == "days":
            name = row.id if isinstance(row, Vehicle) else row.label
            raise InputError(f"{type(row).__name__} {name}: {flaw.text}.")
    return Edit(text if horizon else "plan one day", after)


class DaysRows:
    def __init__(self, document: Document, panel: QWidget, edit: Callable[..., None]) -> None:
        """`edit` takes the text to undo, and new fields of the problem."""
        self._document, self._panel = document, panel
        self.button = push_button("", self.ask, picture="day")
        self.button.setAccessibleName("Days")
        self.button.setStyleSheet("QPushButton { text-align: left; padding: 4px 8px; }")
        self.button.setMinimumWidth(60)
        self.even = QCheckBox("Spread the work evenly over the days")
        self.one_driver = QCheckBox("Customers keep one driver")
        self.even.setToolTip(tooltip(EVEN))
        self.one_driver.setToolTip(tooltip(ONE_DRIVER))
        self.even.clicked.connect(lambda on: edit("change how the days are filled", even_days=on))
        self.one_driver.clicked.connect(lambda on: edit("change who may visit", one_driver=on))

    def follow(self, problem: Problem) -> None:
        horizon = problem.horizon
        self.button.setText(horizon_text(horizon))
        days = horizon.names(horizon.numbers) if horizon else "several days together"
        self.button.setToolTip(tooltip(f"Plan {days}"))
        self.even.setChecked(problem.even_days)
        self.one_driver.setChecked(problem.one_driver)
        self.one_driver.setText(
            f"{'Streets' if problem.has_streets else 'Customers'} keep one driver"
        )

    def ask(self) -> None:
        if problem := self._document.latest:
            dialog = HorizonDialog(self._panel, problem.horizon, _likely(problem), self._outcome)
            dialog.accepted.connect(partial(self._take, dialog))
            dialog.finished.connect(dialog.deleteLater)
            dialog.open()

    def _take(self, dialog: HorizonDialog) -> None:
        with self._document.requests.refusing():
            self._document.apply(plan_days, dialog.horizon)

    def _outcome(self, horizon: Horizon | None) -> str:
        before, plan = self._document.editable, self._document.week
        if (after := plan_days(before, horizon).problem) is before:
            return ""
        noun, beyond = stop_noun(after), len(beyond_their_days(after))
        read = [f"'{header}'" for _, header in after.columns[len(before.columns) :]]
        is_unused = not horizon and any(stop.days or stop.visits != 1 for stop in after.stops)
        is_new = (
            not before.horizon and len(after.fleet) > 1 and not any(v.days for v in after.fleet)
        )
        said = (
            f"Days and visits are read from {', '.join(read)}." * bool(read),
            f"{counted(beyond, noun)} cannot be served on these days." * bool(beyond),
            f"Every {noun} gets one visit on that day, whatever its days." * is_unused,
            EVERY_DAY * is_new,
            on_new_days(plan.itineraries, before, after).notice if plan else "",
        )
        return " ".join(filter(None, said))


def _likely(problem: Problem) -> Horizon | None:
    """The days that its rows name, or that its file did."""
    if named := days_in(name for row in problem.rows for name in row.days):
        return horizon_for(named)
    notices = map(Notice.of, problem.warnings)
    asking = (n for n in notices if n.topic in DAY_TOPICS)
    return next((Horizon.of(notice.figures["days"]) for notice in asking), None)
