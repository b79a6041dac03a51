"""Works through the document's backlog, looking up and measuring on a thread."""

import asyncio

from PySide6.QtCore import QObject, Slot

from vrpstudio.formats.osm.addresses import looked_up, why_unplaced
from vrpstudio.gui.backlog import Backlog, HeldEdit
from vrpstudio.gui.tasks.runner import TaskRunner, Waiter
from vrpstudio.model import InputError, Problem
from vrpstudio.system.watch import Cancelled
from vrpstudio.travel import Roads, extract_of
from vrpstudio.travel.roads import is_server


class Measurer(QObject):
    def __init__(self, backlog: Backlog, tasks: TaskRunner, waiter: Waiter) -> None:
        super().__init__(backlog)
        self._backlog, self._tasks, self._waiter = backlog, tasks, waiter
        self._edit: HeldEdit | None = None
        self._task: asyncio.Task[None] | None = None
        backlog.is_served = True
        backlog.changed.connect(self._follow)

    @Slot()
    def _follow(self) -> None:
        first = next(iter(self._backlog.edits), None)
        if first is not self._edit:
            if self._task:
                self._task.cancel()
            self._edit, self._task = first, None
            if first:
                self._task = self._tasks.start(self._serve(first), "measuring the roads")

    async def _serve(self, edit: HeldEdit) -> None:
        try:
            if edit.sought:
                await self._look_up(edit)
            await self._waiter.waited(_measure, edit.problem)
            self._task = None
            self._backlog.release()
        except (InputError, Cancelled) as error:
            self._give_up(str(error) or "Measuring the roads was cancelled.")
        except Exception:
            self._give_up("The roads could not be measured.")
            raise

    async def _look_up(self, edit: HeldEdit) -> None:
        """Only a sure match is placed."""
        if isinstance(roads := edit.problem.travel, Roads) and (on := extract_of(edit.problem)):
            found = await self._waiter.waited(looked_up, edit.sought, on)
            roads.address_doubts |= {a: why_unplaced(m) for a, m in found.items() if m.doubt}
            self._backlog.place({a: point for a, m in found.items() if (point := m.point)})

    def _give_up(self, reason: str) -> None:
        self._task = None
        self._backlog.drop(reason)


def _measure(problem: Problem) -> None:
    """Whether the places are acceptable is for the edit to judge."""
    roads = problem.travel
    if not isinstance(roads, Roads) or roads.knows(problem.places):
        return
    if is_server(roads.source) and not roads.may_connect:
        raise InputError(f"New positions are measured by {roads.source}: connect to it first.")
    try:
        roads.locate(problem.places)
    except InputError:
        if not roads.knows(problem.places):
            raise
