"""It is now 10:30, through clicks and keys."""

import pytest

from vrpstudio.gui.dialogs.export import ExportDialog
from vrpstudio.gui.dialogs.telling import TellingDialog
from vrpstudio.gui.dialogs.under_way import BreakdownDialog, TimeDialog
from vrpstudio.gui.widgets.theme import colours
from vrpstudio.gui.widgets.value_dialog import ValueDialog
from vrpstudio.solving import Replan

SHOPS = """id,kind,x,y,demand,service,window_start,capacity,vehicles
D,depot,0,0,,,8:00,4,3
""" + "".join(f"S{n},,{40 * n * (-1) ** n},{n},1,20,,4,3\n" for n in range(1, 9))


def set_time(planner, text):
    planner.press("Ctrl+D")
    planner.type(planner.dialog(TimeDialog).box, text)
    planner.rest()


@pytest.fixture
def midday(planner):
    (path := planner.folder / "shops.csv").write_text(SHOPS)
    planner.open(path)
    planner.solve()
    set_time(planner, "10:30")
    return planner


def test_the_clock_fixes_the_past_shows_on_the_timeline_and_can_be_undone(midday):
    document, timeline = midday.document, midday.panels.timeline
    assert document.problem.history.now == 630
    assert midday.window.under_way.now.iconText() == "Now 10:30"
    assert midday.window.what_if.choice.way is Replan.MINIMAL
    midday.turn_to(timeline)
    spot = timeline.position_of(timeline.routes[0], 630)
    assert timeline.viewport().grab().toImage().pixelColor(spot) == colours(timeline).accent
    midday.press("Ctrl+Z")
    assert document.problem.history is None
    assert not any(route.locks.is_set for route in document.plan.routes)
    assert midday.window.what_if.choice.way is Replan.FREE


def test_a_time_that_is_none_is_refused_with_its_reason(midday):
    midday.press("Ctrl+D")
    dialog = midday.dialog(TimeDialog)
    for text in "1030", "soon":
        midday.type(dialog.box, text)
        assert dialog.isVisible() and "is not a time such as" in dialog.outcome.text()
    dialog.reject()


def test_corrections_are_made_by_key_and_saved(midday):
    document = midday.document
    first, second, *_ = document.plan.routes[0].itinerary.stops
    for id, keys in (first, "Ctrl+Shift+F"), (second, "Ctrl+Shift+D"):
        document.select_places([id])
        midday.panels.canvas.setFocus()
        midday.press(keys)
        midday.rest()
    midday.window.under_way.late.trigger()
    midday.type(midday.dialog(ValueDialog).box, "25")
    midday.rest()
    history, routes = document.problem.history, document.plan.routes
    assert (list(history.failures), history.log_of[routes[0].number].delay) == ([first], 25)
    assert history.events[second].departure <= 630
    midday.save(path := midday.folder / "day.vrpstudio")
    midday.open(midday.folder / "shops.csv")
    assert document.problem.history is None
    midday.open(path)
    assert document.problem.history == history
    assert [r.activities for r in document.plan.routes] == [r.activities for r in routes]


def test_a_breakdown_is_replanned_and_those_it_touches_are_told(midday):
    document, banner = midday.document, midday.window.banner
    broken, _ = document.plan.routes
    document.select_route(broken.number)
    midday.window.under_way.halt.trigger()
    dialog = midday.dialog(BreakdownDialog)
    assert "On board: goods for" in dialog.story.text()
    midday.click(dialog.go)
    midday.rest()
    assert "must be told" not in banner.text
    midday.solve()
    assert document.plan.feasible and "1 driver and" in banner.text
    midday.click_button("Show who")
    telling = midday.dialog(TellingDialog)
    (driver,) = telling.news.drivers
    midday.click(telling.customers.mark)
    assert telling.customers.lines.count() == 0 and "1 driver must be told" in banner.text
    midday.click(telling.go)
    exporting = midday.dialog(ExportDialog)
    assert exporting.options.choices.routes == {driver.number}
    exporting.reject()
