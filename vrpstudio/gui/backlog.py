"""Edits that wait, in order, for new positions to be measured on the roads."""

import asyncio
from collections.abc import Callable
from dataclasses import dataclass, field

from PySide6.QtCore import QObject, Signal

from vrpstudio.model import Problem
from vrpstudio.model.words import counted
from vrpstudio.travel import Roads


@dataclass
class HeldEdit:
    text: str
    problem: Problem
    """It includes the edits that wait before it."""
    make: Callable[[], None]
    sequels: list[Callable[[], None]] = field(default_factory=list)


class Backlog(QObject):
    changed = Signal()
    dropped = Signal(str)
    """Edits were given up, and this says which and why."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.edits: list[HeldEdit] = []
        self.is_served = False
        """Whether anyone measures for it. If not, an edit does so itself, and blocks."""
        self._empty = asyncio.Event()

    def must_hold(self, problem: Problem) -> bool:
        roads = problem.travel
        is_new = self.is_served and isinstance(roads, Roads) and not roads.knows(problem.places)
        return is_new or bool(self.edits)

    def hold(self, edit: HeldEdit) -> None:
        self.edits.append(edit)
        self._announce()

    def release(self) -> None:
        """Make the first edit. If that raises InputError, the edit is still held."""
        edit = self.edits[0]
        edit.make()
        del self.edits[0]
        self._announce()
        for sequel in edit.sequels:
            sequel()

    def withdraw(self) -> None:
        """Take back the last edit."""
        self.edits.pop()
        self._announce()

    def drop(self, reason: str = "") -> None:
        """Give them all up, as each builds on the one before. Only a reason is passed on."""
        if self.edits:
            (first, *later), self.edits = self.edits, []
            self._announce()
            also = f", and {counted(len(later), 'edit')} after it" if later else ""
            if reason:
                self.dropped.emit(f"Not done: {first.text}{also}. {reason}")

    async def cleared(self) -> None:
        while self.edits:
            await self._empty.wait()

    def _announce(self) -> None:
        if self.edits:
            self._empty.clear()
        else:
            self._empty.set()
        self.changed.emit()
