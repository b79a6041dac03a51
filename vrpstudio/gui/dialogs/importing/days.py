"""What to do with a table that names several days: plan them all, some, or one."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from PySide6.QtCore import Signal, Slot
from PySide6.QtWidgets import QComboBox, QDialog, QLabel, QRadioButton, QWidget

from vrpstudio.formats import ReadOptions
from vrpstudio.formats.headers.claims import TICKS, WINDOW_FIELDS
from vrpstudio.formats.headers.day_columns import days_found, horizon_for, ticked_days
from vrpstudio.formats.survey import Survey
from vrpstudio.formats.text.dates import split_date
from vrpstudio.formats.text.table import Table
from vrpstudio.gui.widgets.controls import Gap, choice_grid, dialog_buttons, vbox
from vrpstudio.gui.widgets.horizon import HorizonDialog, day_text, horizon_text
from vrpstudio.gui.widgets.labels import Label
from vrpstudio.gui.widgets.screens import fit_to_screen
from vrpstudio.model import Horizon
from vrpstudio.model.horizon import MOST_DAYS, SHORT, Naming, naming_of
from vrpstudio.model.notices import Notice, Topic
from vrpstudio.model.words import counted

Choice = dict[str, Any]
"""Fields of `ReadOptions`."""
AS_ONE: Choice = {"days": None, "only_days": ()}
WIDTH = 480


class Offer(NamedTuple):
    horizon: Horizon
    """All its days, or the first month of them."""
    days: Sequence[str] = ()
    """Those that can be planned alone. None can if the table only asks for several visits."""
    notice: Notice | None = None

    @property
    def is_too_long(self) -> bool:
        return len(self.days) > MOST_DAYS

    @property
    def whole(self) -> Choice:
        return {"days": self.horizon, "only_days": self.horizon.days * self.is_too_long}


def offer_in(survey: Survey) -> Offer | None:
    """If it is read as one day, and names more."""
    if survey.options.days or survey.kind.is_companion:
        return None
    for notice in (notice for notice in survey.notices if not notice.file):
        if notice.topic is Topic.SEVERAL_VISITS:
            return Offer(Horizon.of(notice.figures["days"]), notice=notice)
        if notice.topic in (Topic.SEVERAL_DAYS, Topic.CLOSED_DAYS):
            return _of_column(survey.table, notice)
    return _of_windows(survey)


def _of_column(table: Table, notice: Notice) -> Offer | None:
    """Cells such as W1 and W2 can choose rows, but are no days."""
    horizon, header = Horizon.of(notice.figures["days"]), notice.figures["column"]
    if header not in table.headers:  # it was joined from another table
        return Offer(horizon, horizon.days, notice)
    at, ticks = table.headers.index(header), ticked_days(table, range(len(table.headers)))
    if at in ticks.values():
        horizon = horizon_for([SHORT[TICKS.index(tick)] for tick in ticks])
    elif not (found := days_found(table.cells(at))):
        return None
    elif len(horizon) == MOST_DAYS:
        return Offer(horizon, _dates(found) or horizon.days, notice)
    return Offer(horizon, horizon.days, notice)


def _of_windows(survey: Survey) -> Offer | None:
    """Where they open on different dates."""
    at = next((survey.columns[field] for field in WINDOW_FIELDS if field in survey.columns), None)
    if at is None or survey.options.where:
        return None
    table = survey.table
    if len(days := _dates(days_found(split_date(cell)[0] for cell in set(table.cells(at))))) < 2:
        return None
    horizon = horizon_for(days)
    notice = Notice(Topic.SEVERAL_DAYS, header=table.header(at), days=horizon.text, rows="")
    return Offer(horizon, days, notice)


def _dates(days: Sequence[str]) -> list[str]:
    return [day for day in days if naming_of(day) is Naming.DATE]


def only(days: Sequence[str]) -> Choice:
    """The rows of other days are left out. One day is an ordinary one."""
    return {"days": horizon_for(days), "only_days": tuple(days)}


class DaysQuestion(QDialog):
    def __init__(self, parent: QWidget, name: str, offer: Offer) -> None:
        super().__init__(parent)
        self.setWindowTitle("One day, or several?")
        self._offer, self.chosen = offer, AS_ONE
        self.all, self.one = QRadioButton(), QRadioButton("Plan &one day")
        self.as_one = QRadioButton("Plan &every row once, all on the same day")
        self.day, self.first, self.last = (
            _day_box(text, offer.days) for text in ("The day", "First day", "Last day")
        )
        self.outcome = Label(tone="danger")
        buttons, self.go = dialog_buttons(self, "Open")
        rows: list[Sequence[QWidget]] = [(self.all,), (self.one, self.day), (self.as_one,)]
        if offer.is_too_long:
            self.all.setText("Plan a &range of days")
            self.last.setCurrentIndex(MOST_DAYS - 1)
            rows[0] = self.all, self.first, QLabel("to"), self.last
        elif offer.days:
            self.all.setText(f"Plan &all of them together: {horizon_text(offer.horizon)}")
        else:
            self.all.setText(f"Plan &several days: {horizon_text(offer.horizon)}")
            del rows[1]
        question = Label(_question(name, offer), wrap=True)
        parts = question, Gap(2), choice_grid(*rows), self.outcome, buttons
        vbox(*parts, on=self, margins=(20, 18, 20, 16), spacing=8)
        self.all.setChecked(True)
        self.go.setDefault(True)
        for box, button in (self.day, self.one), (self.first, self.all), (self.last, self.all):
            box.activated.connect(button.click)
        for button in self.all, self.one, self.as_one:
            button.clicked.connect(self._judge)
        fit_to_screen(self, WIDTH, self.heightForWidth(WIDTH))

    def accept(self) -> None:
        self.chosen = self._choice()
        super().accept()

    def _choice(self) -> Choice:
        if self.one.isChecked():
            return only([self.day.currentData()])
        if self.as_one.isChecked():
            return AS_ONE
        return only(self._range) if self._offer.is_too_long else self._offer.whole

    @property
    def _range(self) -> Sequence[str]:
        return self._offer.days[self.first.currentIndex() : self.last.currentIndex() + 1]

    @Slot()
    def _judge(self) -> None:
        count, refusal = len(self._range), ""
        if self.all.isChecked() and self._offer.is_too_long and not 0 < count <= MOST_DAYS:
            too_many = f"That is {count:,} days: choose up to {MOST_DAYS}."
            refusal = too_many if count else "The last day is before the first."
        self.outcome.setText(refusal)
        self.go.setEnabled(not refusal)


class DaysBox(QComboBox):
    """The same choice, in the import dialog."""

    chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.offer: Offer | None = None
        self._options = ReadOptions()
        self._choices: list[Choice] = []
        self.activated.connect(self._choose)

    def follow(self, survey: Survey) -> None:
        self.offer, self._options = offer_in(survey) or self.offer, survey.options
        now = {"days": survey.options.horizon, "only_days": survey.options.only_days}
        choices = [AS_ONE, *self._offered()]
        choices += [now] * (now not in choices)
        if choices != self._choices:  # the list may be open
            self._choices = choices
            self.clear()
            self.addItems([*map(_choice_text, choices), "Other days…"])
        self.setCurrentIndex(choices.index(now))

    @property
    def has_choices(self) -> bool:
        return len(self._choices) > 1

    def _offered(self) -> Iterator[Choice]:
        if self.offer:
            yield from (self.offer.whole, *(only([day]) for day in self.offer.days))

    @Slot(int)
    def _choose(self, at: int) -> None:
        if at < len(self._choices):
            self.chosen.emit(self._choices[at])
            return
        horizon, offer = self._options.horizon, self.offer
        now = {"days": horizon, "only_days": self._options.only_days}
        self.setCurrentIndex(self._choices.index(now))
        dialog = HorizonDialog(self, horizon, offer and offer.horizon, _leaving_out)

        def take() -> None:
            days = dialog.horizon
            self.chosen.emit({"days": days, "only_days": days.days if days else ()})

        dialog.accepted.connect(take)
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()


def _leaving_out(horizon: Horizon | None) -> str:
    return "Rows for other days are left out." if horizon else "Every row is planned on that day."


def _choice_text(choice: Choice) -> str:
    if len(choice["only_days"]) == 1:
        return f"Only {_name(choice['only_days'][0])}"
    return horizon_text(choice["days"]) if choice["days"] else "All rows on one day"


def _name(day: str) -> str:
    return f"day {day}" if day.isdecimal() else day_text(day)


def _question(name: str, offer: Offer) -> str:
    column = f"column {offer.notice.figures['header']}" if offer.notice else "it"
    if not offer.days:
        return f"In {name}, {column} asks for several visits. Settings can change the days later."
    if offer.notice and offer.notice.topic is Topic.CLOSED_DAYS:
        return f"{name} covers {counted(len(offer.days), 'day')}, and {column} rules some out."
    most = f" Up to {MOST_DAYS} can be planned at once." * offer.is_too_long
    return f"{name} covers {counted(len(offer.days), 'day')} in {column}.{most}"


def _day_box(name: str, days: Sequence[str]) -> QComboBox:
    box = QComboBox()
    box.setAccessibleName(name)
    for day in days:
        box.addItem(_name(day), day)
    return box
