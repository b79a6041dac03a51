"""The open work. Every change is an undoable command here; the panels only listen."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, Concatenate, ParamSpec

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from vrpstudio.formats.outdated import without_outdated_warnings
from vrpstudio.formats.project import Snapshot
from vrpstudio.gui.backlog import Backlog, HeldEdit, new_addresses
from vrpstudio.gui.requests import Requests
from vrpstudio.gui.selection import Selection, reload_after
from vrpstudio.gui.work import State, Work
from vrpstudio.model import (
    Depot,
    InputError,
    Place,
    Plan,
    Problem,
    Route,
    Vehicle,
    evaluate,
)
from vrpstudio.model.day_views import view_of
from vrpstudio.model.days import same_day
from vrpstudio.model.edits.carry_over import carry_over
from vrpstudio.model.edits.edit import Edit, place_ids, rebased
from vrpstudio.model.edits.fleet import change_vehicles
from vrpstudio.model.edits.places import change_places
from vrpstudio.model.edits.under_way import with_history_kept
from vrpstudio.model.itinerary import day_and_number
from vrpstudio.model.roster import Roster

P = ParamSpec("P")
NONE = frozenset[int]()
SET_ASIDE = "The routes return once the depot is placed. Until then, saving leaves them out."


class Document(QObject):
    opened = Signal()
    """Another problem was opened. The three signals below follow."""
    problem_changed = Signal()
    plan_changed = Signal()
    selection_changed = Signal()
    day_changed = Signal()
    """Another day is on show. `plan_changed` follows."""
    hidden_changed = Signal()
    settings_changed = Signal()
    snapshots_changed = Signal()
    edit_made = Signal()
    """The problem was edited just now, rather than by undo or redo."""
    noticed = Signal(str)
    """What the step just made or redone did besides, or did not do. Usually it is empty."""
    written = Signal()
    """The project was saved, or something was exported."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.history = QUndoStack(self)
        self.requests = Requests(self)
        self.backlog = Backlog(self)
        self.path: Path | None = None
        self.selection = Selection()
        self.hidden = frozenset[int]()
        """The numbers of the routes that are left off the map. It is not saved."""
        self.day: int | None = None
        """The day on show, from 1. None is all of them, or the only one. It is not saved."""
        self.state = State()
        self._preview: Plan | None = None
        self.settings: Mapping[str, Any] = {}
        """Those of the search. They are no part of the history."""
        self.snapshots: tuple[Snapshot, ...] = ()
        """No part of the history either, so that undoing a trial keeps its snapshot."""
        self._saved: Work | None = None

    @property
    def problem(self) -> Problem | None:
        return self.state.problem

    @property
    def latest(self) -> Problem | None:
        """The problem as it will be once the backlog is cleared. A further edit builds on this."""
        return self.backlog.edits[-1].problem if self.backlog.edits else self.problem

    @property
    def editable(self) -> Problem:
        if self.latest is None:
            raise InputError("There is nothing to edit yet: open a file first.")
        return self.latest

    @property
    def week(self) -> Plan | None:
        """The whole plan, to solve, save and export: always one of the current problem."""
        return self._preview or self.state.plan

    @property
    def plan(self) -> Plan | None:
        """The plan to show. Of one day it is `week`; of several, its `view_of` the chosen day."""
        return self.week and view_of(self.week, self.day)

    @property
    def chosen_routes(self) -> list[Route]:
        """The routes of `week` that are chosen, or that are on show and call at a chosen stop."""
        numbers = map(day_and_number, self.selection.route_numbers(self.plan))
        keys = {(day or self.day or 1, number) for day, number in numbers}
        return [r for r in (self.week.routes if self.week else ()) if (r.day, r.number) in keys]

    @property
    def roster(self) -> Roster:
        """For numbering the next plan, so that each driver keeps their number and colour."""
        return Roster(self.week.itineraries if self.week else (), self.problem)

    @property
    def baseline(self) -> Plan | None:
        return self._last_solved() if self._preview else self.state.baseline

    @property
    def shown_baseline(self) -> Plan | None:
        """The part of `baseline` that `plan` is to be compared with."""
        if not (self.baseline and self.problem and self.day):
            return self.baseline
        day = same_day(self.problem, self.day, self.baseline.problem)
        return view_of(self.baseline, day) if day else None

    @property
    def edited(self) -> bool:
        return self.state.edited and not self._preview

    @property
    def is_previewing(self) -> bool:
        """Whether `week` is a running solve's best so far."""
        return self._preview is not None

    @property
    def title(self) -> str:
        return self.path.name if self.path else "Untitled"

    @property
    def work(self) -> Work | None:
        if self.problem is None:
            return None
        return Work(
            self.problem, self.week, self.settings, self.edited, self.snapshots, self.state.origin
        )

    @property
    def unsaved(self) -> tuple[str, ...]:
        """Which of "problem", "routes", "snapshots" and "settings" are in no file as they stand.

        Settings count only once a project holds some: a table is not changed by a longer search.
        """
        saved = self._saved
        differs = {
            "problem": self.latest is not (saved and saved.problem),
            "routes": self.week is not (saved and saved.plan),
            "snapshots": self.snapshots != (saved.snapshots if saved else ()),
            "settings": bool(saved and saved.settings and saved.settings != self.settings),
        }
        return tuple(what for what, changed in differs.items() if changed)

    def open(self, problem: Problem, path: Path | None = None) -> None:
        self.resume(Work(problem), path)

    def resume(self, work: Work, path: Path | None, saved: bool = True) -> None:
        """Open other work. `saved` says whether `path` holds it as it is."""
        self.backlog.drop()
        self.history.clear()
        self.path, self.selection, self.settings = path, Selection(), work.settings
        self.hidden, self.day = frozenset(), None
        self.state, self._preview = (
            State(work.problem, work.plan, edited=work.edited, origin=work.origin),
            None,
        )
        self.snapshots, self._saved = work.snapshots, work if saved else None
        for signal in self.opened, self.problem_changed, self.plan_changed, self.selection_changed:
            signal.emit()

    def apply(
        self, change: Callable[Concatenate[Problem, P], Edit], *args: P.args, **kwargs: P.kwargs
    ) -> Edit:
        """Make one of `model.edits`, as one undoable step."""
        edit = change(self.editable, *args, **kwargs)
        if edit.problem is not self.latest:
            self.make(edit)
        return edit

    def store(
        self,
        text: str,
        changed: Mapping[str, Any],
        added: Sequence[Any] = (),
        on_clock: bool = False,
    ) -> None:
        """Replace rows of one table, by their ids on show, and append others."""
        is_fleet = any(isinstance(row, Vehicle) for row in (*changed.values(), *added))
        if self.backlog.edits and self.problem:  # which the rows on show must not take back
            shown, latest = (
                {row.id: row for row in (each.fleet if is_fleet else (*each.rows, *each.depots))}
                for each in (self.problem, self.editable)
            )
            for id in (id for id, row in changed.items() if type(latest.get(id)) is not type(row)):
                raise InputError(f"{id} has just been changed: wait until the table shows it.")
            changed = {
                id: rebased(row, shown.get(id, latest[id]), latest[id])
                for id, row in changed.items()
            }
        edit = (change_vehicles if is_fleet else change_places)(self.editable, text, changed, added)
        if edit.problem is not self.latest:
            clocked = replace(edit.problem, clock_times=True) if on_clock else edit.problem
            self.make(replace(edit, problem=clocked))

    def edit(self, text: str, problem: Problem) -> None:
        self.make(Edit(text, problem))

    def make(self, edit: Edit) -> None:
        """Replace the problem. The routes on show stay, judged anew, and so does the selection.

        Raises InputError, and changes nothing, if travel cannot get to one of its places,
        unless that was so before: missing coordinates are filled in a place at a time.
        An edit that needs roads to be measured, or an address to be looked up, joins the backlog,
        and so does any behind it.
        """
        problem = with_history_kept(self.latest, edit) if self.latest else edit.problem
        problem, selection = without_outdated_warnings(problem), self.selection
        sought = new_addresses(self.latest, problem)
        if self.backlog.must_hold(problem, sought):
            self.backlog.hold(HeldEdit(edit.text, problem, partial(self._make, edit), sought))
            if sought:
                self.afterwards(partial(self._report_found, sought))
        else:
            self._make(edit, problem)
        if edit.places:
            chosen = frozenset(edit.places.get(id, id) for id in selection.places)
            self.select(replace(selection, places=chosen))

    def afterwards(self, sequel: Callable[[], None]) -> None:
        """Call it once the last edit has been made, which is usually at once, and may be never."""
        if self.backlog.edits:
            self.backlog.edits[-1].sequels.append(sequel)
        else:
            sequel()

    def undo(self) -> None:
        if self.backlog.edits:
            self.backlog.withdraw()
        else:
            self.history.undo()

    def _make(self, edit: Edit, problem: Problem) -> None:
        before, plan, set_aside = self.problem, self.week, self.state.set_aside
        if (before is None or before.is_located) and not _awaits_a_depot(problem):
            _ = problem.sites
        notices = [edit.notice]
        if before and (plan or set_aside):
            routes = plan.itineraries if plan else set_aside
            carried = carry_over(routes, before, problem, edit.places, edit.vehicles)
            if problem.is_located:
                plan, set_aside = evaluate(problem, carried.routes, plan), ()
            else:
                plan, set_aside = None, tuple(carried.routes)
            notices += [carried.notice, SET_ASIDE if set_aside else ""]
        self.keep_preview()
        origin = self.state.origin
        origin = origin if edit.as_read is None else replace(origin, stops=edit.as_read)
        state = State(problem, plan, self._last_solved(), bool(plan), set_aside, origin)
        if edit.is_note:
            state = replace(state, baseline=self.state.baseline, edited=self.state.edited)
        self.history.push(_Change(self, edit.text, state, " ".join(filter(None, notices))))
        self.edit_made.emit()

    def _report_found(self, sought: tuple[Place, ...]) -> None:
        found = {place.id for place in sought} - {place.id for place in self.editable.awaiting}
        self.requests.reported.emit(f"Found by address: {len(found):,} of {len(sought):,}.")

    def return_to(self, snapshot: Snapshot) -> None:
        """Take up a snapshot's problem and routes, as one undoable step."""
        self.backlog.drop(f"You returned to {snapshot.name} while the roads were being measured.")
        self.keep_preview()
        state = State(snapshot.problem, snapshot.plan(), self.week, snapshot.outcome.edited)
        state = replace(state, origin=self.state.origin)
        self.history.push(_Change(self, f"return to {snapshot.name}", state))

    def change_snapshots(self, snapshots: tuple[Snapshot, ...]) -> None:
        self.snapshots = snapshots
        self.snapshots_changed.emit()

    def rearrange(self, text: str, plan: Plan, only_locks: bool = False) -> None:
        """Keep routes that were changed by hand, as one undoable step."""
        self.keep_preview()
        state = replace(self.state, plan=plan)
        if only_locks:  # those of whole days are in the problem
            state = replace(state, problem=plan.problem)
        else:
            state = replace(state, baseline=self._last_solved(), edited=True)
        self.history.push(_Change(self, text, state))

    def preview(self, plan: Plan | None) -> None:
        """Show a running solve's best plan, or None to drop it. Outdated plans are ignored."""
        if plan is None or plan.problem is self.problem:
            self._preview = plan
            self.plan_changed.emit()

    def adopt(self, plan: Plan, text: str = "solve") -> None:
        """Keep a finished solve's plan, as one undoable step. Outdated plans are ignored."""
        if plan.problem is self.problem:
            state = replace(self.state, plan=plan, baseline=self._last_solved(), edited=False)
            self.history.push(_Change(self, text, state))

    def keep_preview(self) -> None:
        """Adopt a running solve's routes, so that undoing the next step returns to them."""
        if self._preview:
            self.adopt(self._preview)

    def change_settings(self, changes: Mapping[str, Any]) -> None:
        self.settings = {**self.settings, **changes}
        self.settings_changed.emit()

    def mark_saved(self, work: Work, path: Path) -> None:
        self._saved, self.path = work, path
        self.written.emit()

    def select(self, selection: Selection) -> None:
        held = self.problem if self.backlog.edits else None
        if held and not selection.places <= place_ids(held):
            self.afterwards(partial(self._select_existing, selection))
        elif selection != self.selection:
            self.selection = selection
            self.selection_changed.emit()

    def select_places(self, ids: Iterable[str]) -> None:
        self.select(Selection(places=frozenset(ids)))

    def select_route(self, number: int) -> None:
        self.select(Selection(routes=frozenset({number})))

    def select_reload(self, after: str) -> None:
        self.select(Selection(reload=after))

    def hide_routes(self, numbers: Iterable[int]) -> None:
        """Leave these routes off the map, and show the others."""
        if (hidden := frozenset(numbers)) != self.hidden:
            self.hidden = hidden
            self.hidden_changed.emit()

    def show_day(self, day: int | None) -> None:
        if day != self.day:
            self._turn_to(day)
            self.day_changed.emit()
            self.plan_changed.emit()

    def _turn_to(self, day: int | None) -> None:
        """From one day to another a driver keeps their number, and so stays chosen or hidden."""
        is_alike, self.day = bool(day and self.day), day
        self.select(Selection(self.selection.places, self.selection.routes if is_alike else NONE))
        self.hide_routes(self.hidden if is_alike else ())

    def show(self, state: State) -> None:
        """Make `state` the current one. Only commands call this."""
        before, self.state, self._preview = self.problem, state, None
        if state.problem is not None and state.problem is not before:
            was = self.day
            self.day = same_day(before, was, state.problem) if before and was else None
            self.problem_changed.emit()
            if (
                before
                and not self.day
                and (was or bool(before.horizon) != bool(state.problem.horizon))
            ):
                self._turn_to(None)  # as the routes on show now have other numbers
            self._select_existing(self.selection)
        if (after := self.selection.reload) is not None and not reload_after(self.plan, after):
            self.select(Selection())
        self.plan_changed.emit()

    def _select_existing(self, selection: Selection) -> None:
        if self.problem:
            self.select(replace(selection, places=selection.places & place_ids(self.problem)))

    def _last_solved(self) -> Plan | None:
        return self.state.baseline if self.state.edited else self.state.plan


class _Change(QUndoCommand):
    """States are immutable and share their unchanged parts, so a command just holds both."""

    def __init__(self, document: Document, text: str, after: State, notice: str = "") -> None:
        super().__init__(" ".join(text.split()))  # Qt would cut the text at a line break
        self._document, self._notice = document, notice
        self._before, self._after = document.state, after

    def redo(self) -> None:
        self._document.show(self._after)
        self._document.noticed.emit(self._notice)

    def undo(self) -> None:
        self._document.show(self._before)
        self._document.noticed.emit("")


def _awaits_a_depot(problem: Problem) -> bool:
    return bool(problem.roads) and any(isinstance(place, Depot) for place in problem.awaiting)
