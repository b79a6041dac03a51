"""Keeps the banner, the list and the marks in step with the places that lack a position."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, Slot
from PySide6.QtGui import QAction

from vrpstudio.formats.osm.roads import COUNTS, on_roads, placed
from vrpstudio.formats.warning import unwarned
from vrpstudio.gui.commands.banner import load_action
from vrpstudio.gui.document import Document
from vrpstudio.gui.map.controls import Question, Spot
from vrpstudio.gui.panels.addresses import AddressPanel, Marks, named
from vrpstudio.gui.tasks.companions import COLUMNS
from vrpstudio.gui.tasks.measuring import look_up
from vrpstudio.gui.tasks.questions import choose_extract
from vrpstudio.gui.tasks.runner import TaskRunner, waited
from vrpstudio.gui.widgets.banner import Banner
from vrpstudio.gui.widgets.controls import action
from vrpstudio.gui.workspace import Workspace
from vrpstudio.maps.addresses.correcting import corrected
from vrpstudio.maps.addresses.finder import Candidate, Match
from vrpstudio.model import Depot, InputError, Place, Problem, Stop
from vrpstudio.model.edits.together import folded
from vrpstudio.travel import Roads, extract_of

TOPIC = "addresses"
AS_BEFORE = "Where it was before"


class AddressPlacing(QObject):
    def __init__(
        self,
        document: Document,
        workspace: Workspace,
        banner: Banner,
        tasks: TaskRunner,
        download: QAction,
    ) -> None:
        super().__init__(workspace)
        self._document, self._canvas, self._banner = document, workspace.canvas, banner
        self._tasks, self._download = tasks, download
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
        self.panel.all_accepted.connect(self._accept_singles)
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
        count = len({folded(place.address) for place in self._waiting})
        addresses = _addresses(count)
        if not count or self._is_listing:
            self._banner.dismiss(TOPIC)
        elif self._on_roads:
            self._open.setText("Place it…" if count == 1 else "Place them…")
            text = f"{addresses} {'needs' if count == 1 else 'need'} placing."
            self._banner.say(TOPIC, text, "warning", self._open)
        else:
            text = f"To find {addresses}, choose an OpenStreetMap extract (.osm.pbf) of the area."
            self._banner.say(TOPIC, text, "warning", self._choose, self._download, self._load)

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
        if wanted and (places := self.panel.chosen):
            self._question = Question(
                f"Click where {places[0].label} is, or press Esc",
                lambda spots: self._put(named(places), _moved(self._latest(places), spots[0])),
                dropped=partial(self.panel.point.setChecked, False),
            )
            self._canvas.ask(self._question)

    @Slot()
    def _accept(self) -> None:
        if (places := self.panel.chosen) and (at := self.panel.choices.currentRow()) >= 0:
            chosen = self.panel.candidates[at]
            self._put(named(places), _accepted(self._latest(places), self.panel.match, chosen))

    @Slot()
    def _accept_singles(self) -> None:
        singles = self.panel.singles
        places = [
            place
            for row, match in singles
            for place in _accepted(self._latest(row), match, match.candidates[0])
        ]
        self._put(_addresses(len(singles)), places)

    def _latest(self, places: Sequence[Place]) -> list[Place]:
        """As the edits that still wait will leave them."""
        problem = self._document.editable
        return [problem.place(place.id) for place in places if place.id in problem.index]

    def _put(self, what: str, places: Sequence[Place]) -> None:
        self.panel.point.setChecked(False)
        if places:
            problem = unwarned(_with(self._document.editable, places), COUNTS)
            self._edit(f"place {what}", problem)

    @Slot(str)
    def _retype(self, address: str) -> None:
        if (place := self.panel.place) and address not in ("", place.address):
            places = [replace(each, address=address) for each in self._latest(self.panel.chosen)]
            self._edit("change address", _with(self._document.editable, places))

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
            self.panel.choose(self._typed[0].id)

    async def _find(self) -> None:
        if (problem := self._document.latest) and extract_of(problem):
            await self._place_sure(self._waiting)
        elif problem and (path := await choose_extract(self._canvas.window())):
            old = problem.roads
            roads = Roads(path, old.profile, old.closures) if old else Roads(path)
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


def _addresses(count: int) -> str:
    return "1 address" if count == 1 else f"{count:,} addresses"


def _accepted(places: Sequence[Place], match: Match, chosen: Candidate) -> list[Place]:
    if chosen in match.candidates:
        places = [corrected(place, match, chosen) for place in places]
    return _moved(places, chosen.point)


def _moved(places: Sequence[Place], spot: Spot) -> list[Place]:
    return [replace(place, x=spot[0], y=spot[1]) for place in places]


def _with(problem: Problem, changed: Iterable[Place]) -> Problem:
    by_id = {place.id: place for place in changed}
    places = [by_id.get(place.id, place) for place in problem.places]
    stops = tuple(place for place in places if isinstance(place, Stop))
    return replace(problem, stops=stops, depots=tuple(p for p in places if isinstance(p, Depot)))
