"""From an entry in the list of problems to its cell, and the one-click remedies."""

from dataclasses import replace

import pytest
from PySide6.QtCore import Qt

from tests.gui.editor_planner import CLICK, SHOPS, Planner
from vrpstudio.gui.document import Document
from vrpstudio.gui.panels.problem_list import ProblemList
from vrpstudio.gui.widgets.value_dialog import ValueDialog
from vrpstudio.model import Depot, Objective, Stop, Vehicle, unservable, validate
from vrpstudio.travel import Matrix

SMALL = replace(SHOPS, stops=SHOPS.stops[:2])


class Reader(Planner):
    """A planner with the list of problems beside the editor."""

    def __init__(self, qtbot):
        super().__init__(qtbot)
        self.problems = ProblemList(self.document)
        self.problems.cell_chosen.connect(self.editor.reveal)
        self.editor.layout().addWidget(self.problems)
        self.problems.show()

    def open(self, problem, *routes):
        self.document.open(problem)
        if routes:
            self.document.adopt(self.plan(*routes))
        self.qtbot.wait(1)

    def follow(self, words):
        view = self.problems.view
        row = next(at for at, text in enumerate(self.problems.texts) if words in text)
        index = view.model().index(row, 0)
        view.scrollTo(index)
        self.qtbot.mouseClick(view.viewport(), CLICK, pos=view.visualRect(index).center())
        return (self.page.tab.title, *self.cell)


@pytest.fixture
def reader(qtbot):
    return Reader(qtbot)


def test_an_oversize_order_is_split_in_one_undoable_click(reader):
    order = Stop("A", 1, 1, demand=(45, 0.7), profit=9)
    problem = replace(SHOPS, stops=(order, Stop("A-1", 2, 2)), loads=("", "volume"))
    reader.open(problem)
    reader.qtbot.mouseClick(reader.problems.split_button, CLICK)
    parts = [(s.id, s.demand, s.profit) for s in reader.document.problem.stops[:3]]
    assert parts == [("A-2", (15, 0.3), 3), ("A-3", (15, 0.2), 3), ("A-4", (15, 0.2), 3)]
    assert reader.problems.texts == [] and not reader.problems.split_button.isVisible()
    reader.document.history.undo()
    assert reader.document.problem is problem


def test_the_chosen_order_is_split_alone_and_keeps_its_row_of_a_matrix(reader):
    labels = [place.id for place in SHOPS.places]
    fleet = (Vehicle(capacity=9),)
    reader.open(replace(SHOPS, fleet=fleet, travel=Matrix(labels, [[1] * 4] * 4)))
    assert reader.problems.split_button.text() == "Split 2 orders"
    assert reader.follow("(C2)") == ("Stops", "C2", "demand")
    reader.qtbot.mouseClick(reader.problems.split_button, CLICK)
    validate(reader.document.problem)
    assert [left.stop.id for left in unservable(reader.document.problem)] == ["C1"]


def test_an_order_that_no_split_would_fit_is_refused(reader):
    reader.open(replace(SMALL, fleet=(Vehicle(capacity=0),)))
    reader.qtbot.mouseClick(reader.problems.split_button, CLICK)
    assert "cannot be split" in reader.problems.notice.text() and not reader.document.unsaved


@pytest.mark.parametrize("routes", [(), (["C10"],)])
def test_a_fleet_that_is_too_small_gets_a_vehicle_in_one_click(reader, routes):
    reader.open(replace(SMALL, fleet=(Vehicle(count=1, capacity=10),)), *routes)
    reader.qtbot.mouseClick(reader.problems.vehicle_button, CLICK)
    assert reader.document.problem.fleet[0].count == 2
    assert not reader.problems.vehicle_button.isVisible()
    assert reader.document.history.undoText() == "add a vehicle"


def test_a_broken_limit_leads_to_the_vehicle_though_a_stop_has_its_id(reader):
    reader.open(replace(SMALL, fleet=(Vehicle("C2", max_distance=21),)), ["C10", "C2"])
    assert reader.follow("C2 no. 1") == ("Vehicles", "C2", "max_distance")
    assert reader.document.selection.routes == {1}


def test_a_late_return_leads_to_the_depots_closing_time(reader):
    reader.open(replace(SMALL, depots=(Depot("W", 0, 0, window_end=21),)), ["C10", "C2"])
    assert reader.follow("Route 1") == ("Depots", "W", "window_end")


def test_a_window_out_of_reach_is_known_before_solving(reader):
    reader.open(replace(SHOPS, stops=(Stop("A", 30, 40, window_end=20),)))
    assert reader.follow("Stop A") == ("Stops", "A", "window_end")


def test_a_hidden_column_is_shown_when_it_is_pointed_at(reader):
    reader.editor.reveal_vehicle("1", "max_stops")
    assert reader.cell == ("1", "max_stops")


def test_least_waiting_asks_for_the_number_of_vehicles(reader):
    reader.open(
        replace(SMALL, objective=Objective.WAITING, fleet=(Vehicle("a", count=1), Vehicle("b")))
    )
    assert reader.follow("number of vehicles") == ("Vehicles", "b", "count")


def test_a_missing_position_leads_to_its_cell(reader):
    reader.open(replace(SHOPS, stops=(Stop("A", 3),)))
    assert reader.follow("A") == ("Stops", "A", "y")


def test_skipped_optional_stops_are_one_calm_line(reader):
    stops = [replace(stop, profit=2) for stop in SHOPS.stops]
    reader.open(replace(SHOPS, stops=stops, objective=Objective.PROFIT), ["C10"])
    assert reader.problems.texts == ["2 optional stops, worth 4, are skipped."]
    assert reader.problems.count == 0
    reader.follow("skipped")
    assert reader.table.chosen_ids() == ["C2", "C1"]


def test_stops_left_out_are_a_line_for_each_cause_which_unfolds(reader):
    heavy = [Stop(f"H{at}", 1, at, demand=(99, 0)) for at in range(4)]
    early = [Stop(f"E{at}", 30, 40, window_end=at) for at in range(3)]
    reader.open(replace(SHOPS, stops=(*heavy, *early), loads=("", "volume")))
    too_heavy, too_early = reader.problems.texts
    assert too_heavy.startswith("4 stops cannot be served") and "split" in too_heavy
    assert too_early.startswith("3 stops cannot be served") and "window" in too_early
    assert reader.problems.count == 7
    reader.follow("3 stops")
    assert reader.document.selection.places == {"E0", "E1", "E2"}
    assert reader.follow("Stop E2") == ("Stops", "E2", "window_end")
    reader.qtbot.wait(500)  # or it would be a double click
    reader.follow("3 stops")
    assert reader.problems.texts == [too_heavy, too_early]


def test_a_long_wait_comes_after_a_stop_left_out_and_before_notes_on_the_file(reader):
    stops = Stop("A", 1, 0, window_end=9), Stop("B", 2, 0, window_start=200), Stop("C", 3, 0)
    reader.open(replace(SHOPS, stops=stops, warnings=("one", "two", "three")), ["A", "B"])
    left_out, wait, *_, notes = reader.problems.texts
    assert left_out.startswith("Stop C") and wait.startswith("Route 1 waits")
    assert notes == "3 notes on how the file was read."


def test_a_fleet_that_falls_short_gets_another_trip_in_one_click(reader):
    stops = tuple(Stop(id, 1, at, demand=(8,)) for at, id in enumerate("ABC"))
    reader.open(replace(SHOPS, stops=stops, fleet=(Vehicle(count=1, capacity=(10,)),)))
    for trips in 2, 3:
        assert reader.problems.trip_button.isVisible()
        reader.qtbot.mouseClick(reader.problems.trip_button, CLICK)
        assert reader.document.problem.fleet[0].trips == trips
    assert not reader.problems.trip_button.isVisible()


def test_calls_that_take_no_time_are_given_one_together(reader):
    stops = Stop("A", 1, 0, window_end=600), Stop("B", 2, 0)
    reader.open(replace(SHOPS, stops=stops, fleet=(Vehicle(),), clock_times=True))
    assert reader.problems.texts[-1].startswith("No stop has a service time")
    reader.qtbot.mouseClick(reader.problems.service_button, CLICK)
    dialog = reader.problems.findChild(ValueDialog)
    reader.qtbot.keyClicks(dialog.box, "8")
    reader.qtbot.mouseClick(dialog.go, CLICK)
    assert [stop.service for stop in reader.document.problem.stops] == [8, 8]
    assert not (reader.problems.texts or reader.problems.service_button.isVisible())


@pytest.mark.parametrize("opens", [0, 420])
def test_a_route_that_leaves_at_midnight_is_pointed_out(reader, opens):
    stops = Stop("A", 1, 0, window_start=540, service=5), Stop("B", 2, 0, service=5)
    depots = (Depot("D", 0, 0, window_start=opens),)
    day = replace(SHOPS, depots=depots, stops=stops, fleet=(Vehicle(),), clock_times=True)
    reader.open(day, "A", "B")
    assert [text[:26] for text in reader.problems.texts] == ["Route 2 leaves at midnight"] * (
        not opens
    )


def test_a_day_without_end_leads_to_the_shift(reader):
    stops = Stop("A", 1, 0, service=500), Stop("B", 2, 0, service=500)
    reader.open(replace(SHOPS, stops=stops, fleet=(Vehicle("van"),), clock_times=True), "AB")
    assert reader.follow("takes 16 h") == ("Vehicles", "van", "shift_start")


def test_an_entry_wraps_rather_than_lose_its_last_word(qtbot):
    document = Document()
    qtbot.addWidget(problems := ProblemList(document))
    document.open(replace(SMALL, stops=(Stop("A", 1, 1, demand=(45,)),)))
    problems.show()
    whole = problems.fontMetrics().horizontalAdvance(problems.texts[0])
    for width in range(whole // 3, whole + 60, 2):
        problems.resize(width, 200)
        pictures = []
        for mode in Qt.TextElideMode.ElideRight, Qt.TextElideMode.ElideNone:
            problems.view.setTextElideMode(mode)
            problems.view.doItemsLayout()
            pictures.append(problems.view.grab().toImage())
        assert pictures[0] == pictures[1], width
