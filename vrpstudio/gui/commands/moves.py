"""The Route menu: every move and lock, for whatever is chosen in any view, each with a key."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from PySide6.QtCore import QObject, Slot
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QWidget

from vrpstudio.gui.dialogs.moves import Chooser, MoveChoice, places_for, routes_for, vehicles_for
from vrpstudio.gui.document import Document
from vrpstudio.gui.dragging import in_driving_order, named, propose
from vrpstudio.gui.widgets.controls import action
from vrpstudio.model import Plan, Route, evaluate
from vrpstudio.model.edits import routes as moves
from vrpstudio.model.edits.routes import Locked, Routes
from vrpstudio.model.edits.trials import Trials
from vrpstudio.model.units import stop_noun
from vrpstudio.model.words import counted


class MoveActions(QObject):
    def __init__(self, document: Document, window: QWidget) -> None:
        super().__init__(window)
        self._document, self._window = document, window
        self._ids: list[str] = []
        self._planned: list[str] = []
        self._routes: list[Route] = []
        self.menu, add = QMenu("&Route", window), self._add
        self.best = add("&Best place for this stop…", "Ctrl+B", self._offer_places)
        self.assign = add("&Move to a route…", "Ctrl+M", self._offer_routes, "reroute")
        self.earlier = add("Visit &earlier", "Alt+Up", lambda plan: self._shift(plan, later=False))
        self.later = add("Visit l&ater", "Alt+Down", lambda plan: self._shift(plan, later=True))
        self.take_off = add("&Take off the plan", "Ctrl+Shift+O", self._take_off)
        self.menu.addSeparator()
        self.reverse = add("&Reverse the route", "Ctrl+U", self._reverse)
        self.vehicle = add("Change the &vehicle…", "Ctrl+Shift+M", self._offer_vehicles)
        self.menu.addSeparator()
        self.lock = add("&Lock the whole route", "Ctrl+L", self._lock)
        self.pin = add("Loc&k to its vehicle", "Ctrl+K", self._pin)
        self.driven = add("Already &driven up to here", "Ctrl+J", self._mark_driven)
        self.unlock = add("&Unlock everything", "Ctrl+Shift+L", self._unlock)
        for each in self.lock, self.pin, self.driven:
            each.setCheckable(True)
        document.plan_changed.connect(self._follow)
        document.selection_changed.connect(self._follow)
        document.requests.moves.connect(self._offer)
        self._follow()

    def _add(self, text: str, keys: str, run: Callable[[Plan], None], picture: str = "") -> QAction:
        def run_on_plan() -> None:
            if plan := self._document.plan:
                run(plan)

        self.menu.addAction(made := action(self.menu, text, run_on_plan, keys, picture))
        return made

    @Slot()
    def _follow(self) -> None:
        plan, chosen = self._document.plan, self._document.selection
        route_of = plan.route_of if plan and chosen.places else {}
        ids = self._ids = in_driving_order(plan, chosen.places) if plan and chosen.places else []
        planned = self._planned = [id for id in ids if id in route_of]
        numbers = chosen.route_numbers(plan)
        routes = self._routes = [r for r in (plan.routes if plan else ()) if r.number in numbers]
        if plan:
            self.best.setText(f"&Best place for this {stop_noun(plan.problem)}…")
        self.best.setEnabled(len(ids) == 1)
        self.assign.setEnabled(bool(ids or routes))
        for each in self.earlier, self.later, self.pin, self.driven:
            each.setEnabled(bool(planned))
        for each in self.take_off, self.reverse, self.lock:
            each.setEnabled(bool(routes))
        several_types = plan is not None and len(plan.problem.vehicle_types) > 1
        self.vehicle.setEnabled(several_types and len(routes) == 1)
        self.unlock.setEnabled(bool(plan and any(route.locks.is_set for route in plan.routes)))
        driven = {id for route in routes for id in route.driven}
        pinned = {id for route in routes for id in route.locks.pinned if route_of.get(id) is route}
        self.lock.setChecked(bool(routes) and all(route.locks.whole for route in routes))
        self.pin.setChecked(bool(planned) and pinned.issuperset(planned))
        self.driven.setChecked(bool(planned) and driven.issuperset(planned))

    @Slot(QMenu)
    def _offer(self, menu: QMenu) -> None:
        menu.addActions([each for each in self.menu.actions() if each.isEnabled()])
        menu.addSeparator()

    @property
    def _stop_ids(self) -> list[str]:
        """The chosen stops, or else all those of the chosen routes."""
        return self._ids or [stop.id for route in self._routes for stop in route.stops]

    @property
    def _numbers(self) -> list[int]:
        return [route.number for route in self._routes]

    @property
    def _route_names(self) -> str:
        numbers = self._numbers
        return f"route {numbers[0]}" if len(numbers) == 1 else counted(len(numbers), "route")

    def _offer_places(self, plan: Plan) -> None:
        try:
            moves.take_off(moves.pin(plan.itineraries, self._ids, on=False), self._ids)
        except Locked as lock:
            self._document.requests.refused.emit(str(lock))
        else:
            self._choose("Best place", *places_for(Trials(plan), self._ids[0]))

    def _offer_routes(self, plan: Plan) -> None:
        heading = f"Move {named(plan.problem, self._stop_ids)} to the best place on:"
        self._choose("Move to a route", heading, routes_for(Trials(plan), self._stop_ids))

    def _offer_vehicles(self, plan: Plan) -> None:
        choices = vehicles_for(Trials(plan), self._routes[0])
        self._choose("Change the vehicle", f"Drive {self._route_names} with:", choices)

    def _choose(self, title: str, heading: str, choices: Sequence[MoveChoice]) -> None:
        Chooser(self._document, title, heading, choices, self._window).open()

    def _shift(self, plan: Plan, later: bool) -> None:
        text = f"visit {named(plan.problem, self._planned)} {'later' if later else 'earlier'}"
        self._move(plan, text, lambda routes: moves.shift(routes, set(self._planned), later))

    def _take_off(self, plan: Plan) -> None:
        text = f"take {named(plan.problem, self._stop_ids)} off the plan"
        self._move(plan, text, lambda routes: moves.take_off(routes, self._stop_ids))

    def _reverse(self, plan: Plan) -> None:
        text = f"reverse {self._route_names}"
        self._move(plan, text, lambda routes: moves.reverse(routes, self._numbers))

    def _move(self, plan: Plan, text: str, move: Callable[[Routes], Routes]) -> None:
        trials = Trials(plan)
        propose(plan, text, lambda: trials.of(move(trials.routes))).make(self._document)

    def _lock(self, plan: Plan) -> None:
        on = self.lock.isChecked()
        text = f"{'lock' if on else 'unlock'} {self._route_names}"
        self._relock(plan, text, moves.lock_routes(plan.itineraries, self._numbers, on))

    def _pin(self, plan: Plan) -> None:
        on, name = self.pin.isChecked(), named(plan.problem, self._planned)
        text = f"lock {name} to the vehicle" if on else f"unlock {name}"
        self._relock(plan, text, moves.pin(plan.itineraries, set(self._planned), on))

    def _mark_driven(self, plan: Plan) -> None:
        on = self.driven.isChecked()
        text = f"mark {named(plan.problem, self._planned)} as {'' if on else 'not yet '}driven"
        self._relock(plan, text, moves.mark_driven(plan.itineraries, set(self._planned), on))

    def _unlock(self, plan: Plan) -> None:
        self._relock(plan, "unlock everything", moves.unlock_all(plan.itineraries))

    def _relock(self, plan: Plan, text: str, routes: Routes) -> None:
        locked = replace(plan, routes=evaluate(plan.problem, routes, plan).routes)
        self._document.rearrange(text, locked, only_locks=True)
        self._document.requests.reported.emit(f"Done: {text}.")
