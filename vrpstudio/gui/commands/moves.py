"""The Route menu: every move and lock, for whatever is chosen in any view, each with a key."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import takewhile

from PySide6.QtCore import QObject, Slot
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QWidget

from vrpstudio.gui.dialogs.moves import (
    Chooser,
    MoveChoice,
    days_for,
    places_for,
    reloads_for,
    routes_for,
    vehicles_for,
)
from vrpstudio.gui.document import Document
from vrpstudio.gui.dragging import splits_a_visit
from vrpstudio.gui.proposals import (
    Proposal,
    acted_on,
    in_driving_order,
    named,
    on_its_day,
    propose,
    reload_moved,
    remove_reload,
    visit_of,
    whole,
    with_routes,
)
from vrpstudio.gui.selection import reload_after
from vrpstudio.gui.widgets.controls import action
from vrpstudio.model import Plan, Route
from vrpstudio.model.day_views import DayView
from vrpstudio.model.edits import routes as moves
from vrpstudio.model.edits.day_trials import require_unlocked, trials_of
from vrpstudio.model.edits.days import unlock_days
from vrpstudio.model.edits.routes import Locked, Routes
from vrpstudio.model.edits.trials import with_companions
from vrpstudio.model.roster import route_name, route_phrase
from vrpstudio.model.units import stop_noun
from vrpstudio.model.words import counted


class MoveActions(QObject):
    def __init__(self, document: Document, window: QWidget) -> None:
        super().__init__(window)
        self._document, self._window = document, window
        self._ids: list[str] = []
        self._planned: list[str] = []
        self._routes: list[Route] = []
        self._reload: str | None = None
        """The id of the stop that the chosen reload follows."""
        self.menu, add = QMenu("&Route", window), self._add
        self.best = add("&Best place for this stop…", "Ctrl+B", self._offer_places)
        self.assign = add("&Move to a route…", "Ctrl+M", self._offer_routes, "reroute")
        self.to_day = action(
            self.menu, "Move to another da&y…", self._offer_days, "Ctrl+Shift+T", "day"
        )
        self.menu.addAction(self.to_day)
        self.earlier = add("Visit &earlier", "Alt+Up", lambda plan: self._shift(plan, later=False))
        self.later = add("Visit l&ater", "Alt+Down", lambda plan: self._shift(plan, later=True))
        self.take_off = add("&Take off the plan", "Ctrl+Shift+O", self._take_off)
        self.reload = add("Rel&oad after this stop", "Ctrl+R", self._add_reload, "reload")
        self.menu.addSeparator()
        self.reverse = add("&Reverse the route", "Ctrl+U", self._reverse)
        self.vehicle = add("Change the &vehicle…", "Ctrl+Shift+M", self._offer_vehicles)
        self.menu.addSeparator()
        self.lock = add("&Lock the whole route", "Ctrl+L", self._lock)
        self.pin = add("Loc&k to its vehicle", "Ctrl+K", self._pin)
        self.driven = add("Already &driven up to here", "Ctrl+J", self._mark_driven)
        self.unlock = action(self.menu, "&Unlock everything", self._unlock, "Ctrl+Shift+L")
        self.menu.addAction(self.unlock)
        for each in self.lock, self.pin, self.driven:
            each.setCheckable(True)
        document.plan_changed.connect(self._follow)
        document.selection_changed.connect(self._follow)
        document.requests.moves.connect(self._offer)
        self._follow()

    def _add(self, text: str, keys: str, run: Callable[[Plan], None], picture: str = "") -> QAction:
        def run_on_plan() -> None:
            if plan := acted_on(self._document)[0]:
                with self._document.requests.refusing():
                    if isinstance(plan, DayView):
                        require_unlocked(plan.week.problem, plan.day)
                    run(plan)
                self._follow()  # a refused lock has changed its tick

        self.menu.addAction(made := action(self.menu, text, run_on_plan, keys, picture))
        return made

    @Slot()
    def _follow(self) -> None:
        week, (plan, chosen) = self._document.week, acted_on(self._document)
        horizon = week.problem.horizon if week else None
        self.to_day.setVisible(horizon is not None)
        self.to_day.setEnabled(bool(horizon and self._movable))
        route_of = plan.route_of if plan and chosen.places else {}
        ids = self._ids = in_driving_order(plan, chosen.places) if plan and chosen.places else []
        planned = self._planned = [id for id in ids if id in route_of]
        numbers = chosen.route_numbers(plan)
        routes = self._routes = [r for r in (plan.routes if plan else ()) if r.number in numbers]
        reload = self._reload = chosen.reload if reload_after(plan, chosen.reload) else None
        if plan:
            noun, asks = stop_noun(plan.problem), "…" * (len(plan.problem.tips) > 1)
            self.best.setText(f"&Best place for this {noun}…")
            self.reload.setText(f"Rel&oad {'elsewhere' if reload else f'after this {noun}'}{asks}")
            self.reload.setEnabled(len(planned) == 1 or bool(reload and asks))
        else:
            self.reload.setEnabled(False)
        self.take_off.setText("Remove &the reload" if reload else "&Take off the plan")
        self.earlier.setText(f"{'Reload' if reload else 'Visit'} &earlier")
        self.later.setText(f"{'Reload' if reload else 'Visit'} l&ater")
        self.best.setEnabled(len(ids) == 1)
        self.assign.setEnabled(bool(ids or routes) and not reload)
        for each in self.earlier, self.later:
            each.setEnabled(bool(planned or reload))
        self.pin.setEnabled(bool(planned))
        self.driven.setEnabled(bool(plan and planned and not plan.problem.history))
        for each in self.take_off, self.reverse, self.lock:
            each.setEnabled(bool(routes))
        several_types = plan is not None and len(plan.problem.vehicle_types) > 1
        self.vehicle.setEnabled(several_types and len(routes) == 1)
        is_locked = week and any(route.locks.is_set for route in week.routes)
        self.unlock.setEnabled(bool(is_locked or (horizon and horizon.locked)))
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
    def _movable(self) -> list[str]:
        """As `_stop_ids`, on whatever days they are."""
        week, chosen = self._document.week, self._document.selection
        if week and chosen.places:
            return in_driving_order(week, chosen.places)
        return (
            [] if chosen.reload else [s.id for route in self._routes_of_a_day for s in route.stops]
        )

    @property
    def _routes_of_a_day(self) -> list[Route]:
        routes = self._document.chosen_routes
        return routes if len({route.day for route in routes}) == 1 else []

    @property
    def _numbers(self) -> list[int]:
        return [route.number for route in self._routes]

    @property
    def _route_names(self) -> str:
        first, *others = self._routes
        if others:
            return counted(len(self._routes), "route")
        return route_phrase(self._document.editable, first)

    def _offer_places(self, plan: Plan) -> None:
        try:
            moves.take_off(moves.pin(plan.itineraries, self._ids, on=False), self._ids)
        except Locked as lock:
            self._document.requests.refused.emit(lock.text(plan.problem))
        else:
            self._choose("Best place", *places_for(trials_of(plan), self._ids[0]))

    def _offer_routes(self, plan: Plan) -> None:
        heading = f"Move {named(plan.problem, self._stop_ids)} to the best place on:"
        self._choose("Move to a route", heading, routes_for(trials_of(plan), self._stop_ids))

    def _offer_days(self) -> None:
        if (week := self._document.week) and (ids := self._movable):
            routes, name = self._document.chosen_routes, named(week.problem, ids)
            origin = self._document.day or (
                routes[0].day if self._document.selection.routes else None
            )
            choices = days_for(week, ids, origin)
            every_day = f"Every day already has a visit to {name}."
            heading = f"Move {name} to the best place on:" if choices else every_day
            self._choose("Move to another day", heading, choices)

    def _offer_vehicles(self, plan: Plan) -> None:
        choices = vehicles_for(trials_of(plan), self._routes[0])
        self._choose("Change the vehicle", f"Drive {self._route_names} with:", choices)

    def _choose(self, title: str, heading: str, choices: Sequence[MoveChoice]) -> None:
        Chooser(self._document, title, heading, choices, self._window).open()

    def _shift(self, plan: Plan, later: bool) -> None:
        if self._reload:
            self._shift_reload(plan, self._reload, 1 if later else -1)
            return
        text = f"visit {named(plan.problem, self._planned)} {'later' if later else 'earlier'}"
        ids = visit_of(plan.problem, self._planned)
        self._move(plan, text, lambda routes: _shifted(plan, routes, ids, later))

    def _shift_reload(self, plan: Plan, after: str, step: int) -> None:
        route = plan.route_of[after]
        ids, taken = route.itinerary.stops, dict(route.itinerary.reloads)
        gap = ids.index(after) + 1 + step
        while splits_a_visit(route, gap):
            gap += step
        if 0 < gap < len(ids) and ids[gap - 1] not in taken:
            reload_moved(trials_of(plan), after, ids[gap - 1]).make(self._document)

    def _add_reload(self, plan: Plan) -> None:
        route = self._routes[0]
        gap = route.itinerary.stops.index(self._reload or self._planned[0]) + 1
        while splits_a_visit(route, gap):
            gap += 1
        stop, is_last = route.stops[gap - 1], gap == len(route.stops)
        if is_last and not reload_after(plan, stop.id):
            name = named(plan.problem, [stop.id])
            self._document.requests.refused.emit(
                f"{route_name(plan.problem, route)} ends with {name}, so there is nothing to "
                f"reload for: choose an earlier {stop_noun(plan.problem)}."
            )
        elif len(choices := reloads_for(trials_of(plan), stop.id)) > 1:
            self._choose("Reload", f"After {named(plan.problem, [stop.id])}, go to:", choices)
        else:
            proposal = choices[0].proposal()
            assert isinstance(proposal, Proposal)
            proposal._replace(reload=stop.id).make(self._document)

    def _take_off(self, plan: Plan) -> None:
        if after := self._reload:
            remove_reload(self._document, after)
            return
        ids = with_companions(plan.problem, self._stop_ids) if self._ids else self._stop_ids
        text = f"take {named(plan.problem, ids)} off the plan"
        self._move(plan, text, lambda routes: moves.take_off(routes, ids))

    def _reverse(self, plan: Plan) -> None:
        text = f"reverse {self._route_names}"
        self._move(plan, text, lambda routes: moves.reverse(routes, self._numbers))

    def _move(self, plan: Plan, text: str, move: Callable[[Routes], Routes]) -> None:
        trials = trials_of(plan)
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

    def _unlock(self) -> None:
        if week := self._document.week:
            free = replace(week, problem=unlock_days(week.problem))
            routes = moves.unlock_all(week.itineraries)
            if free.problem is not week.problem and self._document.backlog.edits:
                self._document.afterwards(self._unlock)  # as they would bring the days' locks back
            else:
                self._relock(free, "unlock everything", routes)

    def _relock(self, plan: Plan, text: str, routes: Routes) -> None:
        locked = replace(whole(plan), routes=with_routes(plan, routes).routes)
        text = on_its_day(plan, text)
        self._document.rearrange(text, locked, only_locks=True)
        self._document.requests.reported.emit(f"Done: {text}.")


def _shifted(plan: Plan, routes: Routes, ids: set[str], later: bool) -> Routes:
    """One place along, where all the rows of a visit count as one."""
    for route in plan.routes:
        own, calls = ids.intersection(route.itinerary.stops), route.itinerary.calls
        if not own:
            continue
        ahead = calls if later else calls[::-1]
        passed = ahead[max(map(ahead.index, own)) + 1 :]
        visit = visit_of(plan.problem, passed[:1])
        for _ in range(max(len(list(takewhile(visit.__contains__, passed))), 1)):
            routes = moves.shift(routes, own, later)
    return routes
