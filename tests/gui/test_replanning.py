from dataclasses import replace

import pytest
from PySide6.QtCore import Qt

from tests.gui.searches import record_searches
from vrpstudio.gui.map.routes import ghosts_of
from vrpstudio.model import Itinerary, Locks, evaluate
from vrpstudio.model.edits.places import add_stop
from vrpstudio.solving import ALGORITHMS, Settings, compiling


@pytest.fixture
def searches(planner, monkeypatch):
    """The settings and starting routes of each search after the first."""
    compiling.load("auto+rules")
    planner.open(planner.customers())
    planner.solve()
    return record_searches(monkeypatch)


def choose_way(planner, letter):
    planner.qtbot.keyClick(planner.window.what_if.choice.ways, letter)


def numbers(plan):
    return {id: route.number for id, route in plan.route_of.items()}


def lock(document, *locks):
    routes = list(document.plan.itineraries)
    routes[: len(locks)] = (r._replace(locks=each) for r, each in zip(routes, locks, strict=False))
    document.adopt(evaluate(document.problem, routes), "lock")


def test_keeping_fits_a_new_stop_in_and_says_so(planner, searches, monkeypatch):
    before, asked = planner.document.plan, []
    monkeypatch.setattr(compiling, "is_compiled", lambda variant: asked.append(variant) or True)
    choose_way(planner, "k")
    new = planner.document.apply(add_stop, 80, 80).added[0]
    planner.rest()
    asked.clear()
    planner.solve()
    after = numbers(planner.document.plan)
    assert searches[0][0].replan == "keep" and asked == ["auto+rules"]
    assert after.pop(new) and after == numbers(before)
    assert planner.panels.convergence.caption.startswith("Distance")
    line = planner.window.what_if.changes.line.text()
    assert "no stop changed route, 1 fitted in" in line and "→" in line
    planner.click_button("Select them")
    assert planner.document.selection.places == {new}


def test_the_way_is_saved_with_the_project(planner, searches, tmp_path):
    choose_way(planner, "k")
    planner.save(tmp_path / "day.vrpstudio")
    planner.open(planner.customers("other.csv", 5))
    assert planner.window.what_if.choice.ways.currentText() == "Change anything"
    planner.open(tmp_path / "day.vrpstudio")
    assert planner.window.what_if.choice.ways.currentText() == "Keep stops on their vehicles"


def test_from_scratch_keeps_what_is_locked_and_nothing_else(planner, searches):
    first, second, *_ = planner.document.plan.itineraries
    lock(planner.document, Locks(whole=True), Locks(pinned=frozenset(second.stops[-1:])))
    choose_way(planner, "k")
    planner.solve("Shift+F5")
    (settings, start), plan = searches[0], planner.document.plan
    assert settings.replan == "free"
    assert [route.stops for route in start] == [first.stops, second.stops[-1:]]
    assert plan.feasible and plan.itineraries[0] == first._replace(locks=Locks(whole=True))
    assert plan.route_of[second.stops[-1]].number == second.number


def test_a_method_that_would_drop_the_locks_refuses(planner, searches):
    lock(planner.document, Locks(whole=True))
    locked = planner.document.plan
    fits = (
        a for a in ALGORITHMS.values() if not a.keeps_assignments and not a.refusal(locked.problem)
    )
    planner.window.solver.start(Settings(algorithm=next(fits).name))
    planner.rest()
    assert "cannot keep locks" in planner.window.banner.text
    assert planner.document.plan is locked and not searches


def test_ghosts_are_the_legs_that_are_no_longer_driven(planner):
    planner.open(planner.customers(stops=4))
    document, canvas = planner.document, planner.panels.canvas
    for routes in [("S1", "S2"), ("S3", "S4")], [("S1",), ("S3", "S4", "S2")]:
        document.adopt(evaluate(document.problem, map(Itinerary, routes)))
    chart = canvas.picture.chart
    ghosts = ghosts_of(planner.window.what_if.changes.changes, chart, canvas.picture.legs)
    names = {tuple(chart.point_of(id)): id for id in document.problem.index}
    legs = {frozenset(names[tuple(end)] for end in line) for line in ghosts.lines}
    assert legs == {frozenset({"S1", "S2"}), frozenset({"S4", "D"})}
    assert [names[tuple(point)] for point in ghosts.moved] == ["S2"]
    haunted = canvas.grab().toImage()
    planner.qtbot.keyClick(planner.window.what_if.changes.ghosts, Qt.Key.Key_Space)
    assert canvas.grab().toImage() != haunted
    planner.press("Ctrl+Z")
    assert not planner.window.what_if.changes.isVisible()


def test_a_hand_move_during_a_solve_is_picked_up_and_the_curve_starts_again(planner, searches):
    planner.document.open(replace(planner.document.problem, stops=many_stops(planner)))
    choose_way(planner, "k")
    planner.solve_at_length()
    document, forgotten = planner.document, []
    planner.window.solver.outdated.connect(lambda: forgotten.append(planner.panels._plotted))
    first, *others = document.plan.itineraries
    moved = first._replace(stops=first.stops[::-1], locks=Locks(whole=True))
    document.adopt(evaluate(document.problem, [moved, *others]), "reverse")
    planner.until(lambda: len(searches) == 2 and document.is_previewing)
    assert forgotten == [False] and document.plan.itineraries[0] == moved
    assert searches[1][0].replan == "free", "a first plan has nothing to keep"
    planner.press("Esc")
    planner.rest()


def many_stops(planner):
    stops = planner.document.problem.stops
    return tuple(replace(s, id=f"{s.id}-{n}", x=s.x + 7 * n) for s in stops for n in range(6))


def test_an_edit_is_followed_by_a_solve_if_asked_but_an_undo_is_not(planner, searches):
    timer = planner.window.what_if.automatic.timer
    planner.type_in_cell("S1", "demand", 30)
    assert not timer.isActive()
    planner.qtbot.keyClick(planner.window.what_if.choice.automatic, Qt.Key.Key_Space)
    planner.type_in_cell("S2", "demand", 30)
    planner.until(lambda: searches)
    planner.rest()
    assert planner.document.plan.feasible and not planner.document.edited
    planner.press("Ctrl+Z")
    assert planner.document.edited and not timer.isActive() and len(searches) == 1


def test_the_habit_is_remembered(planner):
    planner.open(planner.customers())
    planner.click(planner.window.what_if.choice.automatic)
    assert planner.restart().window.what_if.choice.automatic.isChecked()
