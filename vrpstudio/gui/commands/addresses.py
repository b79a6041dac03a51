"""Keeps the banner, the list and the marks in step with the places that lack a position."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, Slot

from vrpstudio.formats.osm.roads import on_roads, placed
from vrpstudio.gui.commands.banner import load_action
from vrpstudio.gui.document import Document
from vrpstudio.gui.map.controls import Question, Spot
from vrpstudio.gui.panels.addresses import AddressPanel, Marks
from vrpstudio.gui.tasks.companions import COLUMNS
from vrpstudio.gui.tasks.measuring import look_up
from vrpstudio.gui.tasks.questions import choose_extract
from vrpstudio.gui.tasks.runner import TaskRunner, waited
from vrpstudio.gui.widgets.banner import Banner
from vrpstudio.gui.widgets.controls import action
from vrpstudio.gui.workspace import Workspace
from vrpstudio.maps import Profile
from vrpstudio.maps.addresses.correcting import corrected
from vrpstudio.maps.addresses.finder import Candidate, Match
from vrpstudio.model import Depot, InputError, Place, Problem, Stop
from vrpstudio.travel import Roads, extract_of

TOPIC = "addresses"
AS_BEFORE = "Where it was before"


class AddressPlacing(QObject):
    def __init__(
        self, document: Document, workspace: Workspace, banner: Banner, tasks: TaskRunner
    ) -> None:
        super().__init__(workspace)
        self._document, self._canvas, self._banner = document, workspace.canvas, banner
        self._tasks = tasks
        self._waiting: Sequence[Place] = ()
        self._typed: Sequence[Place] = ()
        """Those of `_waiting` that the last change added, or gave another address."""
        self._travel: object = None
        self._shown: Problem | None = None
        self._matches: dict[str, Match] = {}
        self._question: Question | None = None
        self.panel, self.marks = AddressPanel(), Marks(workspace.canvas)
        self._workspace, self._is_listing = workspace, False
        self.find = action(self, "Find &addresses…", self._start_finding)
        self.find.setEnabled(False)
        self._choose = action(self, "Choose a map…", self._start_finding)
        self._open = action(self, "Place them…", self._open_list)
        self._load = load_action(self, "Load coordinates…", COLUMNS, document)
        self._connect()

    def _connect(self) -> None:
        self.panel.close_button.clicked.connect(self._close_list)
        self.panel.changed.connect(self._mark)
        self.panel.accepted.connect(self._accept)
        self.panel.retyped.connect(self._retype)
        self.panel.point.clicked.connect(self._ask_for_click)
        self._document.opened.connect(self._forget)
        self._document.problem_changed.connect(self._follow)
        self._document.edit_made.connect(self._list_typed)

    def _start_finding(self) -> None:
        self._tasks.start(self._find(), "finding addresses")

    @Slot()
    def _forget(self) -> None:
        self._waiting, self._travel, self._shown = (), None, None
        self.panel.former.clear()
        self._close_list()

    @Slot()
    def _follow(self) -> None:
        problem, before = self._document.problem, {p.id: p.address for p in self._waiting}
        self._waiting, travel = problem.awaiting if problem else [], problem and problem.travel
        moved, self._travel = travel is not self._travel, travel
        self._typed = [p for p in self._waiting if before.get(p.id) != p.address and not moved]
        self._matches = {} if moved else self._matches
        self._keep_former_positions()
        self.find.setEnabled(bool(self._waiting))
        if not self._is_listing:
            if moved or len(before) != len(self._waiting):
                self._announce()
        elif self._waiting and self._on_roads:
            self._open_list()
        else:
            self._close_list()

    def _keep_former_positions(self) -> None:
        """A new address that the map lacks may well be where the old one was."""
        shown, self._shown = self._shown, self._document.problem
        for place in self._typed:
            old = shown.place(place.id) if shown and place.id in shown.index else place
            if old.address and old.x is not None and old.y is not None:
                self.panel.former[place.id] = Candidate(AS_BEFORE, (old.x, old.y))

    def _announce(self) -> None:
        count = len(self._waiting)
        addresses = "1 address" if count == 1 else f"{count:,} addresses"
        if not count or self._is_listing:
            self._banner.dismiss(TOPIC)
        elif self._on_roads:
            self._open.setText("Place it…" if count == 1 else "Place them…")
            text = f"{addresses} {'needs' if count == 1 else 'need'} placing."
            self._banner.say(TOPIC, text, "warning", self._open)
        else:
            text = f"To find {addresses}, choose an OpenStreetMap extract (.osm.pbf) of the area."
            self._banner.say(TOPIC, text, "warning", self._choose, self._load)

    @Slot()
    def _open_list(self) -> None:
        if not self._is_listing:
            self._is_listing = True
            self._workspace.day.add(self.panel, "Addresses")
        self._workspace.bring_out(self.panel)
        self.panel.show_places(self._waiting, self._matches)
        self._announce()
        if unknown := [place for place in self._waiting if place.address not in self._matches]:
            self._tasks.start(self._look_up(unknown), "finding addresses")

    @Slot()
    def _close_list(self) -> None:
        if self._is_listing:
            self._is_listing = False
            self._workspace.day.remove(self.panel)
        self._mark()
        self._announce()

    @Slot()
    def _mark(self) -> None:
        candidates = self.panel.candidates if self._is_listing else ()
        self.marks.show_candidates(candidates, self.panel.choices.currentRow())
        self._ask_for_click(False)

    @Slot(bool)
    def _ask_for_click(self, wanted: bool) -> None:
        if self._question and self._canvas.question is self._question:
            self._canvas.ask(None)
        if wanted and (place := self.panel.place):
            self._question = Question(
                f"Click where {place.label} is, or press Esc",
                lambda spots: self._put(place, spots[0]),
                dropped=partial(self.panel.point.setChecked, False),
            )
            self._canvas.ask(self._question)

    @Slot()
    def _accept(self) -> None:
        if (place := self.panel.place) and (at := self.panel.choices.currentRow()) >= 0:
            chosen, match = self.panel.candidates[at], self.panel.match
            right = corrected(place, match, chosen) if chosen in match.candidates else place
            self._put(place, chosen.point, address=right.address, extra=right.extra)

    def _put(self, place: Place, spot: Spot, **changes: Any) -> None:
        self.panel.point.setChecked(False)
        if problem := self._document.latest:
            problem = placed(_changed(problem, place.id, **changes), {place.id: spot})
            self._edit(f"place {place.label}", problem)

    @Slot(str)
    def _retype(self, address: str) -> None:
        place, problem = self.panel.place, self._document.latest
        if place and problem and address not in ("", place.address):
            self._edit("change address", _changed(problem, place.id, address=address))

    def _edit(self, text: str, problem: Problem) -> None:
        with self._document.requests.refusing():
            self._document.edit(text, problem)

    @property
    def _on_roads(self) -> bool:
        return bool(self._shown and self._shown.roads)

    @Slot()
    def _list_typed(self) -> None:
        """The edit has looked them up, so these are the ones that were not sure."""
        if self._typed and self._on_roads:
            self._open_list()
            self.panel.places.setCurrentRow(self._waiting.index(self._typed[0]))

    async def _find(self) -> None:
        if (problem := self._document.latest) and extract_of(problem):
            await self._place_sure(self._waiting)
        elif problem and (path := await choose_extract(self._canvas.window())):
            roads = Roads(path, problem.roads.profile if problem.roads else Profile.CAR)
            found = await waited(self._canvas, on_roads, problem, roads, True)
            if self._document.latest is not problem:
                raise InputError("The stops changed during the search: find the addresses again.")
            self._document.edit("find addresses", found)
            self._canvas.fit()
        else:
            return
        if self._waiting:
            self._open_list()

    async def _look_up(self, places: Sequence[Place]) -> None:
        problem, matches = self._document.problem, self._matches
        if problem and (found := await look_up(self._canvas, problem, places)):
            matches |= found
            if self._is_listing:
                self.panel.show_places(self._waiting, self._matches)

    async def _place_sure(self, places: Sequence[Place]) -> None:
        await self._look_up(places)
        problem, asked = self._document.latest, {(place.id, place.address) for place in places}
        points = {
            place.id: point
            for place in (problem.awaiting if problem else ())
            if (place.id, place.address) in asked and place.address in self._matches
            if (point := self._matches[place.address].point)
        }
        if problem and points:
            self._edit("find addresses", placed(problem, points))
        self._document.requests.reported.emit(f"Found by address: {len(points)} of {len(places)}.")


def _changed(problem: Problem, id: str, **changes: Any) -> Problem:
    places = [replace(place, **changes) if place.id == id else place for place in problem.places]
    stops = tuple(place for place in places if isinstance(place, Stop))
    return replace(problem, stops=stops, depots=tuple(p for p in places if isinstance(p, Depot)))
