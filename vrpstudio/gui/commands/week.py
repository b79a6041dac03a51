"""The Day menu over several days: which is on show, its lock, and opening it alone."""

import datetime
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, Slot
from PySide6.QtWidgets import QInputDialog, QMenu, QWidget

from vrpstudio.formats.project import SUFFIX
from vrpstudio.gui.commands.files import FileFlow
from vrpstudio.gui.document import Document
from vrpstudio.gui.panels.day_strip import DayStrip
from vrpstudio.gui.tasks.runner import TaskRunner, result_of
from vrpstudio.gui.tasks.solving import SolveFlow
from vrpstudio.gui.widgets.banner import Banner
from vrpstudio.gui.widgets.controls import action, add_groups
from vrpstudio.gui.widgets.labels import tooltip
from vrpstudio.gui.work import Work
from vrpstudio.model import InputError, Plan, evaluate
from vrpstudio.model.days import horizon_of
from vrpstudio.model.edits.days import for_dispatch, lock_day
from vrpstudio.model.edits.edit import Edit
from vrpstudio.model.words import capitalised

TOPIC = "day alone"
ALONE = "Open it as a plan of one day, to send it to the drivers or to follow it"


class WeekCommands(QObject):
    def __init__(
        self,
        document: Document,
        tasks: TaskRunner,
        solver: SolveFlow,
        files: FileFlow,
        banner: Banner,
        window: QWidget,
    ) -> None:
        super().__init__(window)
        self._document, self._tasks, self._solver = document, tasks, solver
        self._files, self._banner, self._window = files, banner, window
        self.all = action(self, "Show all day&s", partial(document.show_day, None), "Alt+Home")
        self.previous = action(self, "&Previous day", partial(self._step, -1), "Alt+Left")
        self.next = action(self, "Ne&xt day", partial(self._step, 1), "Alt+Right")
        self.lock = action(self, "Loc&k the day", self._toggle_shown, "Ctrl+Shift+K")
        self.lock.setCheckable(True)
        self.alone = action(self, "Op&en the day alone…", self._open, picture="window")
        self.alone.setIconText("Open alone")
        self.alone.setToolTip(tooltip(ALONE))
        self._actions = [self.all, self.previous, self.next], [self.lock, self.alone]
        files.leaving.connect(partial(banner.dismiss, TOPIC))
        document.plan_changed.connect(self._enable)
        self._enable()

    def install(self, strip: DayStrip, menu: QMenu) -> None:
        add_groups(menu, *self._actions)
        strip.offer(self.lock, self.alone)
        strip.lock_wanted.connect(self.toggle_lock)

    @Slot(int)
    def toggle_lock(self, day: int) -> None:
        """An edit that waits for the roads comes first, or it would take the lock back."""
        self._document.afterwards(partial(self._toggle_lock, day))

    async def open_alone(self, reason: str = "") -> Plan | None:
        """Asks which day, unless one is on show and there is no `reason` to give."""
        document = self._document
        await document.backlog.cleared()
        await self._solver.finish()
        if (week := document.week) is None or not week.routes:
            return None
        day = await self._ask_for_day(week, reason) if reason or not document.day else document.day
        if day is None or not await self._files.saver.may_leave():
            return None
        if document.week is not week:
            raise InputError("The plan changed meanwhile: try again.")
        horizon, home, is_kept = horizon_of(week.problem), document.path, not document.unsaved
        plan = _dated(for_dispatch(week, day), horizon.date_of(day))
        read = (stop for stop in document.state.origin.stops if stop.id in plan.problem.index)
        origin = replace(document.state.origin, stops=tuple(read))
        work = Work(plan.problem, plan, document.settings, document.edited, origin=origin)
        label = horizon.date_of(day) or horizon.name(day, short=True).replace(" ", "-")
        await self._files.branch_off(work, f"-{label}{SUFFIX}")
        text = f"This is {horizon.name(day)} alone. Changes here do not reach the other days"
        if home and is_kept:
            back = action(self, "Back to all days", partial(self._files.open, home))
            self._banner.say(TOPIC, f"{text}, in {home.name}.", "info", back, is_offer=True)
        else:
            self._banner.say(TOPIC, f"{text}.")
        return plan

    def _open(self) -> None:
        self._tasks.start(self._open_alone(), "opening the day")

    async def _open_alone(self) -> None:
        await self.open_alone()

    async def _ask_for_day(self, week: Plan, reason: str) -> int | None:
        horizon, days = horizon_of(week.problem), sorted({route.day for route in week.routes})
        names = {capitalised(horizon.name(day)): day for day in days}
        today = (day for day in days if horizon.date_of(day) == datetime.date.today())
        first = self._document.day if self._document.day in days else next(today, None)
        dialog = QInputDialog(self._window)
        dialog.setWindowTitle("Open a day alone")
        dialog.setLabelText(f"{reason}\n\nOpen this day alone:".strip())
        dialog.setComboBoxItems(list(names))
        dialog.setTextValue(capitalised(horizon.name(first or days[0])))
        dialog.setOkButtonText("Open")
        return names[dialog.textValue()] if await result_of(dialog) else None

    def _step(self, step: int) -> None:
        last = len(horizon_of(self._document.editable))
        self._document.show_day(min(max((self._document.day or 0) + step, 0), last) or None)

    def _toggle_shown(self) -> None:
        if day := self._document.day:
            self.toggle_lock(day)

    def _toggle_lock(self, day: int) -> None:
        document, problem = self._document, self._document.editable
        if (horizon := problem.horizon) is None or day not in horizon.numbers:
            return
        on = day not in horizon.locked
        text = f"{'lock' if on else 'unlock'} {horizon.name(day)}"
        if week := document.week:
            locked = evaluate(*lock_day(week, day, on), week)
            document.rearrange(text, replace(locked, seconds=week.seconds), only_locks=True)
        else:
            horizon = replace(horizon, locked=horizon.locked ^ {day})
            document.make(Edit(text, replace(problem, horizon=horizon), is_note=True))
        then = " Solve plans the other days." if on else ""
        document.requests.reported.emit(f"Done: {text}.{then}")

    @Slot()
    def _enable(self) -> None:
        problem, day, plan = self._document.problem, self._document.day, self._document.plan
        horizon = problem.horizon if problem else None
        for each in (each for group in self._actions for each in group):
            each.setVisible(horizon is not None)
        for each in self.all, self.previous, self.lock:
            each.setEnabled(day is not None)
        self.next.setEnabled(horizon is not None and day != len(horizon))
        self.lock.setChecked(horizon is not None and day in horizon.locked)
        self.alone.setEnabled(bool(horizon and plan and plan.routes))


def _dated(plan: Plan, date: datetime.date | None) -> Plan:
    from vrpstudio.formats.dispatch.days import dated

    return evaluate(dated(plan.problem, date), plan.itineraries) if date else plan
