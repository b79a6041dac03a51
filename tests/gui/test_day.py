"""A working day in the main window: what is shown, what leads where, and what can be moved."""

import random
from dataclasses import replace

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QContextMenuEvent, QTextDocument
from PySide6.QtWidgets import QApplication, QMenu

from tests.gui.hand import Hand
from tests.working_days import refilling, tipping, two_trips
from vrpstudio.formats import ReadOptions
from vrpstudio.gui.map.chart import StopKind
from vrpstudio.gui.map.legend import key_of
from vrpstudio.gui.panels.timeline_rows import Part, parts_in, spans_of
from vrpstudio.gui.selection import Selection
from vrpstudio.model import Depot, Objective, Problem, Stop, Vehicle
from vrpstudio.system.paths import INSTANCES
from vrpstudio.travel import Plane

TIMES = {"service": 10}
DAY = Problem(
    depots=[Depot("D", 0, 0, name="Yard")],
    stops=[
        Stop("a", 0, 40, demand=2, **TIMES),
        Stop("b", 40, 40, demand=2, **TIMES),
        Stop("v", 70, 10, demand=1, together="Inn", setup=5, **TIMES),
        Stop("w", 70, 10, pickup=1, together="Inn", **TIMES),
        Stop("c", 50, -30, demand=2, **TIMES),
        Stop("p", -50, 30, pickup=1, pair="cake", **TIMES),
        Stop("q", -70, -10, demand=1, pair="cake", **TIMES),
        Stop("e", -20, -40, pickup=1, **TIMES),
    ],
    fleet=[Vehicle("van", capacity=9, count=3, trips=3, reload_time=20)],
    travel=Plane(),
    clock_times=True,
)
ROUTES = ["abDvwc", "pqe"]


@pytest.fixture
def hand(planner, monkeypatch):
    monkeypatch.setattr(planner.window.solver.preparation, "start", lambda *_: None)
    hand = Hand(planner)
    hand.open(DAY, *ROUTES)
    return hand


def show(hand, plan):
    hand.document.open(plan.problem)
    hand.document.adopt(plan)
    hand.qtbot.wait(1)


def changed(id, problem=DAY, **fields):
    return replace(
        problem, stops=[replace(s, **fields) if s.id == id else s for s in problem.stops]
    )


def with_van(**fields):
    return replace(DAY, fleet=[replace(DAY.fleet[0], **fields)])


def moment(hand, at, share=0.5):
    """Where an activity of the first route is on the timeline."""
    route = hand.document.plan.routes[0]
    activity = route.activities[at]
    return hand.timeline.position_of(
        route, activity.start + share * (activity.departure - activity.start)
    )


def tag(hand):
    ((_, spot),) = hand.canvas.picture.trip_tags(hand.canvas.frame)
    return QPointF(*spot).toPoint()


def card(hand, view, point):
    for step in QPoint(1, 0), QPoint():
        hand.qtbot.mouseMove(view.viewport(), point + step)
    text = QTextDocument()
    text.setHtml(view.card.text())
    return " ".join(text.toPlainText().split())


def listed(hand):
    return [hand.list.model().index(at).data() for at in range(hand.list.model().rowCount())]


def current_cell(planner):
    table = planner.panels.editor.page.table
    index = table.currentIndex()
    return table.cells.row_at(index.row()).id, table.cells.columns[index.column()].field


def right_click(hand, spot, *texts):
    viewport = hand.canvas.viewport()
    event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, spot, viewport.mapToGlobal(spot))
    QApplication.sendEvent(viewport, event)
    menu = hand.planner.dialog(QMenu)
    for text in texts:
        (action,) = (action for action in menu.actions() if action.text() == text)
        if text == texts[-1]:
            hand.planner.click(menu, menu.actionGeometry(action).center())
        else:
            menu.setActiveAction(action)
            menu = menu.findChild(QMenu)
            hand.planner.until(menu.isVisible)


@pytest.mark.parametrize(
    ("above", "column", "cell", "options", "objective"),
    [
        ("", "service", "10", {}, Objective.TIME),
        ("", "note", "10", {}, Objective.COST),
        ("", "service,late_cost", "10,1", {}, Objective.COST),
        ("", "service,objective", "10,cost", {}, Objective.COST),
        ("# objective: cost\n", "service", "10", {}, Objective.COST),
        ("", "service", "10", {"objective": "cost"}, Objective.COST),
    ],
)
def test_a_table_with_a_clock_and_no_costs_starts_as_shortest_working_time(
    planner, above, column, cell, options, objective
):
    path = planner.folder / "day.csv"
    rows = (
        f"id,kind,x,y,demand,{column}\nD,depot,0,0,,{',' * cell.count(',')}\na,stop,3,4,1,{cell}\n"
    )
    path.write_text(above + rows, encoding="utf-8")
    planner.window.files.open(path, ReadOptions(capacity=(5,), **options))
    planner.rest()
    assert planner.document.problem.objective == objective and not planner.document.unsaved


def test_a_benchmark_and_a_project_keep_their_objective(planner):
    path = planner.folder / "c1.txt"
    path.write_text(
        "C1\n\nVEHICLE\nNUMBER CAPACITY\n2 9\n\nCUSTOMER\n"
        "CUST NO. XCOORD. YCOORD. DEMAND READY TIME DUE DATE SERVICE TIME\n\n"
        "0 0 0 0 0 99 0\n1 3 4 1 0 50 5\n",
        encoding="utf-8",
    )
    planner.open(path)
    planner.save(project := planner.folder / "day.vrpstudio")
    for file in path, project:
        planner.open(file)
        assert planner.document.problem.has_clock
        assert planner.panels.job.aim.currentText() == "Shortest routes"


def test_working_time_is_chosen_and_told_in_hours(hand):
    planner = hand.planner
    hand.qtbot.keyClick(planner.panels.job.aim, Qt.Key.Key_Down)
    assert hand.document.problem.objective == Objective.TIME
    assert planner.figure("Hours")[0] == "10 h 21"
    assert "2 trips" in listed(hand)[0] and "Hours 6 h 25" in listed(hand)[0]


def test_deliveries_before_pickups_is_one_step(hand):
    box = hand.planner.panels.job.backhauls
    hand.planner.unfold_settings()
    hand.planner.click(box, QPoint(8, box.height() // 2))
    assert "picks up at w before" in hand.planner.panels.problems.texts[0]
    hand.planner.press("Ctrl+Z")
    assert hand.document.problem is DAY and not box.isChecked()


def test_waits_count_from_one_moment_only_under_least_waiting(hand):
    planner, job = hand.planner, hand.planner.panels.job
    assert not job.waits_from.isVisible()
    hand.open(problem := replace(DAY, objective=Objective.WAITING), *ROUTES)
    planner.type(job.waits_from, "dawn")
    assert "not a time" in job.note.text() and not planner.panels.commit()
    assert hand.document.problem is problem
    planner.type(job.waits_from, "0:30", enter=False)
    assert planner.panels.commit() and hand.document.problem.waits_from == 30
    planner.press("Ctrl+Z")
    assert job.waits_from.text() == "" and not job.note.isVisible()


@pytest.mark.parametrize(
    ("problem", "words", "cell"),
    [
        (changed("q", pair=""), "pair 'cake' has no delivery", ("p", "pair")),
        (with_van(break_duration=30), "Break from and Break by", ("van", "break_duration")),
        (with_van(overtime_cost=5), "no start", ("van", "overtime_after")),
    ],
)
def test_solve_names_what_is_unfinished_and_goes_to_its_cell(hand, problem, words, cell):
    hand.document.edit("edit", problem)
    hand.planner.press("F5")
    assert words in hand.planner.window.banner.text and not hand.planner.window.solver.running
    assert words in hand.planner.panels.problems.texts[0]
    assert current_cell(hand.planner) == cell


TIP = Depot("T", 5, 0, reload=True, window_end=20)


@pytest.mark.parametrize(
    ("problem", "cell", "splits"),
    [
        (changed("e", pickup=50), ("e", "pickup"), True),
        (
            changed(
                "e", replace(DAY, loads=("", "m3"), fleet=[Vehicle(capacity=(9, 1))]), pickup=(1, 2)
            ),
            ("e", "pickup_m3"),
            True,
        ),
        (changed("e", window_end=5, further_windows=[(6, 9)]), ("e", "further_windows"), False),
        (changed("e", release=500, window_end=400), ("e", "release"), False),
        (changed("e", with_van(max_load=7), pickup=8), ("van", "max_load"), False),
        (replace(DAY, depots=[*DAY.depots, TIP]), ("T", "window_end"), False),
    ],
)
def test_a_stop_left_out_leads_to_the_cell_to_change(hand, problem, cell, splits):
    hand.open(problem, "ab")
    problems = hand.planner.panels.problems
    at = next(at for at, text in enumerate(problems.texts) if text.startswith("Stop e"))
    hand.planner.turn_to(problems)
    problems.view.scrollTo(problems.view.model().index(at))
    hand.planner.click_row(problems.view, at)
    assert current_cell(hand.planner) == cell
    assert problems.split_button.isVisible() == splits


def test_the_panels_tell_of_trips_breaks_overtime_and_lateness(hand):
    hand.open(replace(two_trips().problem, clock_times=True), "ADB")
    hand.list.unfold(1)
    panels = hand.planner.panels
    assert listed(hand)[1:] == [
        "1. A",
        "Break. Takes 30 min",
        "Reload at D. Takes 5 min",
        "2. B. Late by 7 min",
    ]
    assert panels.problems.texts == [
        "van works 20 min of overtime.",
        "van reaches A at 00:10, with no time to spare.",
        "van leaves at midnight: click here to give its vehicle a shift.",
        "No stop has a service time, so the plan allows none for the calls themselves.",
        "B is served 7 min late, at a cost of 14.",
    ]
    assert panels.figures.day.text() == "Trips 2 · Overtime 20 min · Lateness 7 min"
    hand.planner.press("Ctrl+T")
    table = hand.planner.window.what_if.snapshots.table
    rows = {
        table.verticalHeaderItem(at).text(): table.item(at, 0).text()
        for at in range(table.rowCount())
    }
    assert (rows["Trips"], rows["Overtime"]) == ("2", "20 min")


def test_a_needed_second_visit_and_an_idle_driver_are_told(hand):
    hand.open(replace(changed("w", demand=9, pickup=0), balance=1), "abDvDwDc", "pqe")
    assert any("'Inn' get 2 visits" in text for text in hand.planner.panels.problems.texts)
    assert "counting 1 idle driver" in hand.planner.panels.job.note.text()


def test_the_timeline_has_every_part_of_the_day(hand):
    show(hand, plan := two_trips())
    bars = [tuple(bar) for bar in spans_of(plan.routes[0]) if bar.part is not Part.DRIVING]
    assert set(bars) >= {
        (Part.WINDOW, 0, 10),
        (Part.WINDOW, 200, 300),
        (Part.BREAK, 12, 42),
        (Part.RELOAD, 50, 55),
        (Part.PRICED, 68, 75),
        (Part.OVERTIME, 75, 95),
    }
    assert card(hand, hand.timeline, moment(hand, 2)).startswith("Break Route van Before D")
    assert "Starts trip 2 of 2 Takes on 7" in card(hand, hand.timeline, moment(hand, 3))
    assert "Late 7, which costs 14" in card(hand, hand.timeline, moment(hand, 4))


def test_setup_is_not_waiting(hand):
    route = hand.document.plan.routes[0]
    bars = {bar.part: bar.end - bar.start for bar in spans_of(route)}
    assert bars[Part.SETUP] == pytest.approx(5) and Part.WAITING not in bars


def test_the_map_tells_its_stops_trips_and_places_apart(hand):
    picture = hand.canvas.picture
    kinds = [StopKind(kind).name for kind in picture.chart.kinds[1:8]]
    assert kinds == [
        "DELIVERY",
        "BOTH",
        "BOTH",
        "DELIVERY",
        "PAIR_PICKUP",
        "PAIR_DELIVERY",
        "COLLECTION",
    ]
    assert picture.legs.hollow.tolist() == [False] * 3 + [True] * 4 + [False] * 4
    assert card(hand, hand.canvas, tag(hand)).startswith("Reload at Yard")
    assert "Goes to q" in card(hand, hand.canvas, hand.at("p"))
    right_click(hand, hand.at("a") + QPoint(-60, -10), "Add a place to tip or reload here")
    right_click(hand, hand.at("c") + QPoint(60, 0), "Make this the home of", "van")
    key = {text for _, text in key_of(hand.canvas.picture)}
    assert key >= {"Home", "Tip or reload", "Pickup", "Pair: from", "Reloaded", "Trip 2"}
    assert {route.depot.home_of for route in hand.document.plan.routes} == {"van"}


def test_a_home_is_dragged(hand):
    hand.open(with_van(x=-30, y=0), "ab")
    hand.drag(hand.canvas, hand.at("van home"), hand.at("van home") + QPoint(0, -30))
    assert hand.document.plan.routes[0].depot.y > 5


def test_a_chosen_pair_is_linked(hand):
    def ink_round(id):
        image, spot = hand.canvas.viewport().grab().toImage(), hand.at(id)
        return min(image.pixelColor(spot + QPoint(x, 0)).lightness() for x in range(-12, -8))

    hand.choose("e")
    unringed = ink_round("q")
    hand.choose("p")
    assert ink_round("q") < unringed - 30


def test_a_gritter_refills_on_the_map_and_in_the_list(hand):
    show(hand, refilling())
    hand.list.unfold(1)
    assert hand.canvas.grab() and any(row.startswith("Reload at") for row in listed(hand))
    assert {"Tip or reload", "Trip 2"} <= {text for _, text in key_of(hand.canvas.picture)}
    hand.planner.click(hand.canvas.viewport(), tag(hand))
    hand.planner.press("Delete")
    assert "overloaded" in hand.planner.panels.problems.texts[0]


def test_a_pair_and_a_visit_are_dragged_as_one(hand):
    assert "with 1 more" in hand.drag(hand.canvas, hand.at("q"), (hand.at("a") + hand.at("b")) / 2)
    assert hand.routes == ["apqbDvwc", "e"]
    hand.drag(hand.canvas, hand.at("v"), hand.at("e"))
    assert hand.routes[0] == "apqbDc" and "vw" in hand.routes[1]
    assert hand.document.plan.feasible


def test_the_keys_move_a_visit_as_one_and_step_over_it(hand):
    for id, keys, routes in (
        ("w", "Alt+Down", ["abDcvw", "pqe"]),
        ("c", "Alt+Down", ["abDvwc", "pqe"]),
        ("v", "Alt+Up", ["abvwDc", "pqe"]),
        ("q", "Ctrl+Shift+O", ["abvwDc", "e"]),
    ):
        hand.choose(id)
        hand.planner.press(keys)
        assert hand.routes == routes


@pytest.mark.parametrize(("share", "route"), [(0.1, "bacDvw"), (0.9, "baDcvw")])
def test_a_stop_is_dropped_on_either_side_of_a_reload_on_the_timeline(hand, share, route):
    hand.open(DAY, "baDvwc")
    hand.drag(hand.timeline, moment(hand, 6), moment(hand, 3, share))
    assert hand.routes == [route]


def test_a_stop_is_dropped_on_either_side_of_a_reload_on_the_map_and_in_the_list(hand):
    hand.drag(hand.canvas, hand.at("e"), (hand.at("b") + hand.at("D")) / 2)
    assert hand.routes[0] == "abeDvwc"
    hand.drag(hand.canvas, hand.at("e"), (hand.at("D") + hand.at("v")) / 2)
    assert hand.routes[0] == "abDevwc"
    hand.list.unfold(1)
    hand.drag(hand.list, hand.row(1).center(), hand.row(3).center() + QPoint(0, 5))
    assert hand.routes[0] == "bDaevwc"


def test_nothing_is_dropped_amid_a_visit(hand):
    hand.drag(hand.timeline, moment(hand, 1), moment(hand, 4, 0.9))
    assert hand.routes[0] == "bDvwac"


def test_a_reload_is_dragged_in_every_view(hand):
    hand.drag(hand.timeline, moment(hand, 3), moment(hand, 1, 0.9))
    assert hand.routes[0] == "aDbvwc"
    hand.drag(hand.canvas, tag(hand), (hand.at("v") + hand.at("c")) / 2)
    assert hand.routes[0] == "abvwDc"
    hand.planner.press("Ctrl+Z")
    hand.list.unfold(1)
    hand.drag(hand.list, hand.row(2).center(), hand.row(3).center() + QPoint(0, 5))
    assert hand.routes == ROUTES
    assert "its route" in hand.drag(hand.canvas, tag(hand), hand.at("q"))
    assert hand.routes == ROUTES


def test_a_reload_is_added_moved_and_removed_by_keys(hand):
    hand.open(DAY, "abvwc")
    hand.timeline.setFocus()
    steps = {"Right Ctrl+R": "aDbvwc", "Alt+Down Alt+Down": "abvwDc", "Alt+Down": "abvwDc"}
    steps |= {"Alt+Up": "abDvwc", "Left Right Delete": "abvwc", "Ctrl+Z": "abDvwc"}
    for keys, route in steps.items():
        for key in keys.split():
            hand.planner.press(key)
        assert hand.routes == [route]
    hand.choose("c")
    hand.planner.press("Ctrl+R")
    assert "nothing to reload for" in hand.planner.window.banner.text


def test_another_tip_is_chosen_and_the_last_cannot_be_removed(hand):
    problem = tipping().problem
    far = Depot("U", 0, 30, reload=True)
    hand.open(replace(problem, depots=[*problem.depots, far]), "ATBT")
    hand.document.select_reload("B")
    hand.planner.press("Ctrl+Shift+O")
    assert "must tip what it collected" in hand.planner.window.banner.text
    assert hand.pick("Ctrl+R", "U") == ["Tip (T)", "U"]
    assert hand.routes == ["ATBU"]


def test_locks_hold_reloads_and_companions(hand):
    hand.choose("v")
    hand.planner.press("Ctrl+J")
    assert "already driven" in hand.drag(hand.timeline, moment(hand, 3), moment(hand, 1, 0.9))
    hand.timeline.setFocus()
    hand.planner.press("Delete")
    assert hand.document.selection == Selection(reload="b")
    hand.choose("p")
    hand.planner.press("Ctrl+K")
    assert "locked to the vehicle" in hand.drag(hand.canvas, hand.at("q"), hand.at("c"))
    assert hand.routes == ROUTES


def test_a_day_is_saved_and_reopened(hand):
    hand.planner.save(path := hand.planner.folder / "day.vrpstudio")
    hand.planner.open(path)
    assert hand.routes == ROUTES and hand.document.problem.stops == DAY.stops


def test_the_wholesalers_day_is_solved_and_shown(planner):
    planner.open(INSTANCES / "wholesaler-120.csv")
    planner.solve()
    plan = planner.document.plan
    assert plan.routes and not any(route.broken for route in plan.routes)
    assert {Part.SETUP, Part.BREAK} <= set(parts_in(plan.routes))
    assert planner.window.grab() and "Trips" in planner.panels.figures.day.text()


def test_on_roads_a_home_is_found_by_its_address(planner):
    planner.open(INSTANCES / "alderport-50.csv")
    stop, vehicle = planner.document.problem.stops[0], planner.document.problem.fleet[0]
    planner.panels.editor.reveal_vehicle(vehicle.id, "home")
    table = planner.panels.editor.page.table
    planner.qtbot.keyClick(table, Qt.Key.Key_F2)
    planner.type(table.editor, stop.address)
    planner.until(lambda: planner.document.problem.depots[-1].home_of)
    home = planner.document.problem.depots[-1]
    assert (home.x, home.y) == pytest.approx((stop.x, stop.y), abs=1e-3)


@pytest.mark.parametrize("tips", [(), (Depot("T", 20, -20, reload=True),)])
def test_random_moves_never_part_a_pair_or_a_visit_and_are_all_undone(hand, tips):
    problem = replace(with_van(break_duration=15, break_after=120), depots=[*DAY.depots, *tips])
    hand.open(problem, *(["abTvwcT", "pqeT"] if tips else ROUTES))
    chance, first, keys = random.Random(1), hand.routes, ("Alt+Up", "Alt+Down", "Ctrl+R", "Ctrl+U")

    def anywhere():
        route = chance.choice(hand.document.plan.routes)
        return hand.timeline.position_of(route, chance.uniform(route.leaves, route.finishes))

    for _ in range(60):
        hand.drag(hand.timeline, anywhere(), anywhere())
        hand.planner.press(chance.choice(keys))
        route_of = hand.document.plan.route_of
        assert route_of["p"] is route_of["q"] and len(route_of) == len(DAY.stops)
        assert any("vw" in route or "wv" in route for route in hand.routes)
    assert hand.document.history.count() > 20
    hand.document.history.setIndex(1)
    assert hand.routes == first
