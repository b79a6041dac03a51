"""One driver's route on the screen: QR codes to scan, a message to copy, a page to save."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QSignalBlocker, Qt, Slot
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QComboBox, QDialog, QPlainTextEdit, QWidget
from shiboken6 import isValid

from vrpstudio.formats.dispatch.navigation import RoutePart, route_links
from vrpstudio.formats.dispatch.qr import qr_matrix
from vrpstudio.formats.driver_files import driver_files
from vrpstudio.formats.exports import PAGE, messages
from vrpstudio.formats.reports.days import led_by_day
from vrpstudio.formats.reports.entries import rows_of
from vrpstudio.formats.reports.excerpts import chosen_routes
from vrpstudio.formats.reports.progress import Progress
from vrpstudio.formats.reports.styles import Style
from vrpstudio.gui.dialogs.day_choice import DayChoice
from vrpstudio.gui.dialogs.export import export_file
from vrpstudio.gui.dialogs.export_options import driver_texts
from vrpstudio.gui.dialogs.sheet_options import SheetOptions
from vrpstudio.gui.tasks.runner import TaskRunner
from vrpstudio.gui.widgets.controls import FLUSH, Stretch, hbox, push_button, tool_button, vbox
from vrpstudio.gui.widgets.labels import Label
from vrpstudio.gui.widgets.qr_view import QrView
from vrpstudio.gui.widgets.screens import Scrolling, fit_to_screen
from vrpstudio.gui.work import Work
from vrpstudio.model import InputError, Plan, Route
from vrpstudio.model.words import counted

SIDE, SPACING = 340, 16  # pixels
SIZE = 820, 520
NO_CODES = "There is no QR code: a navigator needs latitudes and longitudes, or addresses."
NOTHING_AHEAD = "There is no QR code: this route has nowhere left to go."


class Codes(QWidget):
    """One part of a route at a time, so that a camera cannot take the wrong one."""

    def __init__(self) -> None:
        super().__init__()
        self._parts, self._at = list[RoutePart](), 0
        self.view, self.caption = QrView(SIDE), Label(bold=True)
        self.caption.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.back = tool_button("", lambda: self._turn(-1), "Previous part", "arrow-back")
        self.on = tool_button("", lambda: self._turn(1), "Next part", "arrow-forward")
        for button in self.back, self.on:
            button.setAccessibleName(button.toolTip())
        hint = Label("Scan it with the phone's camera.", "muted")
        hint.setAlignment(Qt.AlignmentFlag.AlignCenter)
        turning = hbox(self.back, (self.caption, 1), self.on)
        vbox(self.view, turning, hint, Stretch(), on=self, margins=FLUSH)
        self.setFixedWidth(SIDE)

    def show_parts(self, parts: list[RoutePart]) -> None:
        """If they are as they were, so is the part on show."""
        if parts != self._parts:
            self._parts, self._at = parts, 0
        self.setVisible(bool(parts))
        if parts:
            self._turn(0)

    def _turn(self, step: int) -> None:
        at, count = self._at + step, len(self._parts)
        self._at, part = at, self._parts[at]
        self.view.show_code(qr_matrix(part.link))
        self.caption.setText(f"{at + 1} of {count}: {part.caption}" if count > 1 else part.caption)
        for button, leads_on in (self.back, at > 0), (self.on, at < count - 1):
            button.setEnabled(leads_on)
            button.setVisible(count > 1)


class SendDialog(QDialog):
    """It opens at the route of `number`. A page is offered as `suggested`, with its driver."""

    def __init__(
        self,
        parent: QWidget,
        plan: Plan,
        number: int,
        suggested: Path,
        tasks: TaskRunner,
        day: int | None = None,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Send to the driver")
        self.day, self._suggested, self._tasks = DayChoice(plan, day), suggested, tasks
        self.driver, self.options = QComboBox(), SheetOptions(plan.problem)
        self._list_drivers(number)
        self.codes, self.message = Codes(), QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.message.setAccessibleName("Message")
        self.status = Label(wrap=True)
        self.copy = push_button("&Copy as text", self._copy, primary=True)
        self.save = push_button("&Save the phone page…", self._save)
        self._arrange()
        self.driver.currentIndexChanged.connect(self._show_route)
        self.day.currentIndexChanged.connect(self._show_day)
        self.options.changed.connect(self._show_route)
        self.finished.connect(self.options.remember)
        self._show_route()

    @property
    def routes(self) -> tuple[Route, ...]:
        """The driver's, one for each of the days on show."""
        return chosen_routes(self.day.plan, [self.driver.currentData()])

    @property
    def route(self) -> Route:
        return self.routes[0]

    @property
    def choices(self) -> Style:
        return replace(self.options.applied_to(), routes=frozenset({self.route.number}))

    def _arrange(self) -> None:
        self.driver.setSizeAdjustPolicy(self.options.date.days.sizeAdjustPolicy())
        self.options.form.insertRow(0, "D&river", self.driver)
        self.day.lead(self.options.form)
        self.options.show_only(("date", "navigator"))
        QWidget.setTabOrder(self.driver, self.options.date.days)
        side = vbox(self.options, (self.message, 1), spacing=10)
        body = Scrolling(hbox((side, 1), self.codes, spacing=SPACING))
        buttons = hbox(self.copy, self.save, Stretch(1), push_button("Close", self.reject))
        buttons.setSpacing(8)
        vbox((body, 1), self.status, buttons, on=self, margins=(SPACING,) * 4, spacing=10)
        fit_to_screen(self, *SIZE)
        self.driver.setFocus()

    def _list_drivers(self, number: int) -> None:
        with QSignalBlocker(self.driver):
            self.driver.clear()
            for each, text in driver_texts(self.day.plan).items():
                self.driver.addItem(text, each)
            self.driver.setCurrentIndex(max(self.driver.findData(number), 0))

    @Slot()
    def _show_day(self) -> None:
        self._list_drivers(self.driver.currentData())
        self._show_route()

    @Slot()
    def _show_route(self) -> None:
        plan, route, style = self.day.plan, self.route, self.choices
        parts = [
            part._replace(caption=led_by_day(plan.problem, each.day, part.caption))
            for each in self.routes
            for part in route_links(plan, each, style)
        ]
        self.codes.show_parts(parts)
        self._text = messages(plan, style)
        self.message.setPlainText(self._text)
        if broken := sum(len(each.broken) for each in self.routes):
            what = "These routes break" if len(self.routes) > 1 else "This route breaks"
            self.status.say(f"{what} {counted(broken, 'rule')}.", "warning")
        elif not parts and rows_of(plan.problem, route)[-1].progress is not Progress.AHEAD:
            self.status.say(NOTHING_AHEAD, "muted")
        else:
            self.status.say("" if parts else NO_CODES, "muted")

    def _copy(self) -> None:
        QGuiApplication.clipboard().setText(self._text)
        self.status.say("Copied. Paste it into a chat or a mail.", "good")

    def _save(self) -> None:
        self._tasks.start(self._save_page(), "saving the phone page")

    async def _save_page(self) -> None:
        plan, style = self.day.plan, self.choices
        (name,) = driver_files(plan, self.day.named(self._suggested), PAGE, style)
        try:
            path = await export_file(self, Work(plan.problem, plan), name, PAGE, style)
        except InputError as error:
            self._say(error.plain, "danger")
        else:
            if path:
                self._suggested = path.with_name(self._suggested.name)
                self._say(f"Saved {path.name} in {path.parent}", "good")

    def _say(self, text: str, tone: str) -> None:
        if isValid(self):  # it may have been closed during the writing
            self.status.say(text, tone)
