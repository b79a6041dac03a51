"""Random edits, moves, locks, solves and undos, with the promises checked after every one."""

from contextlib import suppress
from dataclasses import replace
from random import Random

import pytest
from PySide6.QtWidgets import QWidget

from tests.random_problems import random_problem
from vrpstudio.gui.commands.moves import MoveActions
from vrpstudio.gui.dialogs.moves import Chooser
from vrpstudio.gui.document import Document
from vrpstudio.gui.panels.figures import Figures, figures_for
from vrpstudio.gui.panels.route_list import RouteList
from vrpstudio.gui.selection import Selection
from vrpstudio.model import InputError, evaluate
from vrpstudio.model.edits.places import add_stop, delete_places
from vrpstudio.solving import Settings, solve

STEPS = 90
JOBS = [("cost", False), ("waiting", False), ("profit", False), ("cost", True)]


class Session:
    def __init__(self, window, problem, seed):
        self.window, self.dice, self.document = window, Random(seed), Document(window)
        self.moves, self.figures = (
            MoveActions(self.document, window),
            Figures(self.document, window),
        )
        self.list = RouteList(self.document)
        self.list.setParent(window)
        self.document.open(problem)
        self.list.unfold(1)
        self.renamed = {}
        self.states = [(problem, None)]
        """What the document held at each index of its history."""

    def edit(self):
        document, dice = self.document, self.dice
        stop = dice.choice(document.problem.stops)
        changed = replace(stop, demand=(dice.randint(0, 12), *stop.demand[1:]))
        if dice.random() < 0.4:
            changed = replace(stop, id=f"{stop.id}'")
            self.renamed = {stop.id: changed.id}
        with suppress(InputError):  # a matrix has no row for a new stop
            match dice.randrange(6):
                case 0 if len(document.problem.stops) > 5:
                    self.renamed = {}
                    document.apply(delete_places, [stop.id])
                case 1 if not document.problem.has_streets:
                    self.renamed = {}
                    document.apply(add_stop, dice.randint(0, 60), dice.randint(0, 60))
                case _:
                    document.store("edit", {stop.id: changed})

    def move(self):
        m = self.moves
        self.trigger(m.best, m.assign, m.earlier, m.later, m.take_off, m.reverse, m.vehicle)
        for chooser in self.window.findChildren(Chooser):
            if chooser.isVisible() and (rows := chooser.choices.rows):
                chooser.list.setCurrentIndex(chooser.choices.index(self.dice.randrange(len(rows))))
                chooser.accept()
            chooser.hide()

    def lock(self):
        m = self.moves
        self.trigger(m.lock, m.pin, m.pin, m.driven, m.driven, m.unlock)

    def solve(self):
        document, replan = self.document, self.dice.choice(["free", "minimal", "keep"])
        start = document.plan.itineraries if document.plan else None
        settings = Settings(iterations=300, threads=1, replan=replan if start else "free")
        document.adopt(solve(document.problem, settings, start=start))

    def undo(self):
        history = self.document.history
        self.dice.choice([history.undo, history.undo, history.redo])()

    def trigger(self, *actions):
        ids = [stop.id for stop in self.document.problem.stops]
        chosen = self.dice.sample(ids, self.dice.choice([1, 1, 1, 3]))
        self.document.select(Selection(places=frozenset(chosen)))
        if enabled := [action for action in actions if action.isEnabled()]:
            self.dice.choice(enabled).trigger()

    def step(self, act):
        document, self.renamed = self.document, {}
        before, index = document.plan, document.history.index()
        act()
        if act == self.undo:
            assert_same(self.states[document.history.index()], document)
        elif document.history.index() > index:
            self.states[index + 1 :] = [(document.problem, document.plan)]
        if before and act not in (self.undo, self.lock):
            assert_locks_held(before, document.plan, self.renamed)
        if document.plan:
            self.assert_true_figures(document.plan)

    def assert_true_figures(self, plan):
        problem = self.document.problem
        listed = [stop.id for route in plan.routes for stop in route.stops]
        listed += [left.stop.id for left in plan.unserved]
        assert sorted(listed) == sorted(stop.id for stop in problem.stops)
        judged = evaluate(problem, plan.itineraries)
        assert (plan.routes, plan.value) == (judged.routes, judged.value)
        shown = {caption: tile.value.text() for caption, tile in self.figures.tiles.items()}
        assert shown == {c: read(judged, judged).text for c, read in figures_for(problem).items()}
        assert [row for row in self.list.model().rows if hasattr(row, "legs")] == [*judged.routes]


def assert_same(state, document):
    assert document.problem is state[0]
    assert document.plan is state[1]


def assert_locks_held(before, after, renamed):
    def surviving(ids):
        return [new for id in ids if (new := renamed.get(id, id)) in after.problem.index]

    routes = {route.number: route.itinerary for route in after.routes}
    for route in before.routes:
        old = route.itinerary
        stops, driven = surviving(old.stops), surviving(route.driven)
        pinned = surviving(old.locks.pinned.intersection(old.stops))
        if driven or pinned or (old.locks.whole and stops):
            new = routes[route.number]
            assert (new.vehicle, new.depot) == (old.vehicle, old.depot)
            assert list(new.stops[: len(driven)]) == driven
            assert set(pinned) <= new.locks.pinned.intersection(new.stops)
            assert set(driven) <= new.locks.driven
            assert not old.locks.whole or (new.locks.whole and list(new.stops) == stops)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(("objective", "streets"), JOBS)
def test_nothing_is_lost_locks_hold_and_undo_restores_the_start(qtbot, objective, streets, seed):
    window, problem = QWidget(), random_problem(seed, 12, objective, streets)
    qtbot.addWidget(window)
    session = Session(window, problem, seed)
    acts = [session.edit, session.move, session.lock, session.solve, session.undo]
    for act in session.solve, *session.dice.choices(acts, [3, 8, 3, 2, 2], k=STEPS):
        session.step(act)
    history = session.document.history
    assert history.index() > STEPS / 10
    while history.canUndo():
        history.undo()
        assert_same(session.states[history.index()], session.document)
    assert_same((problem, None), session.document)
    assert problem.stops == random_problem(seed, 12, objective, streets).stops
