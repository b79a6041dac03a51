import pytest
from PySide6.QtCore import QPointF, Qt

from tests.addressed import addressed_town
from tests.extracts import degrees
from vrpstudio.gui.panels.findings import findings

STOPS = """id,name,kind,address
D,Yard,depot,{depot}
A,Bakery,stop,2 Church St
B,Chandler,stop,19 Harbour Road
C,Florist,stop,1 Zebra Quay
"""


def open_addresses(planner, depot="1 Harbour Rd", stops=STOPS):
    (planner.folder / "stops.csv").write_text(stops.format(depot=depot))
    planner.open(planner.folder / "stops.csv")
    planner.click_button("Choose a map…")
    planner.name_file(addressed_town().write(planner.folder / "town.osm.pbf"))
    planner.rest()
    return planner.window.addresses.panel


def is_at(planner, id, metres, within=1e-6):
    planner.rest()
    place = planner.document.problem.place(id)
    return (place.x, place.y) == pytest.approx(degrees(*metres), abs=within)


def test_a_candidate_is_marked_and_accepted_and_that_can_be_undone(planner):
    panel = open_addresses(planner)
    assert is_at(planner, "A", (100, 610)) and panel.places.count() == 2
    assert planner.window.addresses.marks.candidates[0].point == degrees(700, 10)
    planner.click_button("Use this one")
    assert is_at(planner, "B", (700, 10)) and panel.place.id == "C"
    planner.press("Ctrl+Z")
    planner.rest()
    assert planner.document.problem.place("B").x is None and panel.places.count() == 2
    planner.click(panel.close_button)
    assert "2 addresses need placing" in planner.window.banner.text
    assert not planner.window.addresses.marks.candidates


def test_a_depot_that_was_not_found_is_placed_with_a_click(planner):
    panel, canvas = open_addresses(planner, depot="Harbour Road"), planner.panels.canvas
    assert panel.place.id == "D"
    planner.click_button("Click on the map")
    planner.qtbot.keyClick(canvas, Qt.Key.Key_Escape)
    assert not panel.point.isChecked()
    planner.click_button("Click on the map")
    planner.click(canvas.viewport(), canvas.position_of("A") + QPointF(2, 0).toPoint())
    assert is_at(planner, "D", (100, 610), within=1e-3)
    planner.solve()
    assert [left.stop.id for left in planner.document.plan.unserved] == ["B", "C"]


def test_a_corrected_address_is_looked_up_again(planner):
    panel = open_addresses(planner)
    planner.type(panel.address, "3 Harbour Road")
    assert is_at(planner, "B", (300, 10))
    planner.type_in_cell("C", "address", "14 High St, Newport")
    assert is_at(planner, "C", (300, 410))
    assert panel.isHidden() and "placing" not in planner.window.banner.text


def test_placing_goes_on_after_saving_and_opening_again(planner):
    panel = open_addresses(planner)
    planner.click_row(panel.places, 1)
    planner.type(panel.address, "3 Harbour Road")
    planner.rest()
    planner.save(planner.folder / "day")
    planner.open(planner.folder / "day.vrpstudio")
    assert is_at(planner, "C", (300, 10)) and "1 address needs" in planner.window.banner.text
    planner.click_button("Place it…")
    planner.rest()
    planner.click_button("Use this one")
    assert is_at(planner, "B", (700, 10))


def test_rows_without_coordinates_wait_for_a_map_among_those_that_have_them(planner):
    lon, lat = degrees(0, 0)
    rows = f"id,kind,lat,lon,address\nD,depot,{lat},{lon},\nA,stop,,,2 Church St\n"
    (planner.folder / "stops.csv").write_text(rows)
    assert not planner.open(planner.folder / "stops.csv")
    planner.window.addresses.find.trigger()
    planner.name_file(addressed_town().write(planner.folder / "town.osm.pbf"))
    assert is_at(planner, "A", (100, 610))


def test_the_list_of_problems_points_to_the_menu_that_finds_addresses(planner):
    (planner.folder / "stops.csv").write_text(STOPS.format(depot="1 Harbour Rd"))
    planner.open(planner.folder / "stops.csv")
    first, *_ = findings(planner.document.problem, None)
    assert first.text == "4 places to find by address: choose Map > Find addresses."


def test_an_address_typed_over_a_position_moves_a_stop_or_a_depot(planner):
    open_addresses(planner)
    planner.type_in_cell("A", "address", "3 Harbour Road")
    assert is_at(planner, "A", (300, 10))
    planner.type_in_cell("D", "address", "14 High St, Newport")
    assert is_at(planner, "D", (300, 410))


def test_a_new_stop_goes_to_its_address_or_is_left_without_a_position(planner):
    open_addresses(planner)
    planner.click(planner.panels.editor.tabs.currentWidget().add_button)
    planner.rest()
    new = planner.document.problem.stops[-1].id
    planner.type_in_cell(new, "address", "14 High St, Newport")
    assert is_at(planner, new, (300, 410))
    planner.type_in_cell(new, "address", "5 Nowhere Lane")
    planner.rest()
    assert planner.document.problem.place(new).x is None


def test_an_accepted_correction_is_what_the_driver_reads(planner):
    panel = open_addresses(planner)
    planner.type(panel.address, "3 Harbor Raod")
    planner.rest()
    planner.click_button("Use this one")
    assert is_at(planner, "B", (300, 10))
    planner.solve()
    planner.export(planner.folder / "routes.csv")
    assert "3 Harbour Road" in (planner.folder / "routes.csv").read_text("utf-8")


TWINS = """id,name,kind,address
D,Yard,depot,1 Harbour Rd
A,Bakery,stop,2 Chruch St
B,Chandler,stop,19 Harbour Road
C,Florist,stop,3 Harbor Road
E,Baker's flat,stop,2  CHRUCH ST
F,Sailmaker,stop,19 harbour road
"""


def test_single_candidates_are_accepted_at_once_and_undone_at_once(planner):
    panel = open_addresses(planner, stops=TWINS)
    before = planner.document.problem
    first = panel.places.item(0).text()
    assert first.startswith("Bakery (A) and 1 more: 2 Chruch St\n    → Church")
    planner.click_button("Accept 2 single candidates")
    assert all(is_at(planner, id, (100, 610)) for id in "AE") and is_at(planner, "C", (300, 10))
    assert [stop.id for stop in planner.document.problem.stops] == list("ABCEF")
    assert planner.document.problem.place("C").address == "3 Harbour Road"
    assert panel.places.count() == 1 and panel.accept_all.isHidden()
    planner.press("Ctrl+Z")
    planner.rest()
    assert planner.document.problem is before and panel.places.count() == 3


@pytest.mark.parametrize("answer", ["candidate", "click", "retyping"])
def test_one_answer_places_all_at_an_address(planner, answer):
    panel, canvas = open_addresses(planner, stops=TWINS), planner.panels.canvas
    planner.click_row(panel.places, 1)
    if answer == "candidate":
        planner.click_button("Use this one")
    elif answer == "click":
        planner.click_button("Click on the map")
        planner.click(canvas.viewport(), canvas.viewport().rect().center())
    else:
        planner.type(panel.address, "17 Harbour Road")
    planner.rest()
    one, other = map(planner.document.problem.place, "BF")
    assert one.has_position and (one.x, one.y) == (other.x, other.y)
    planner.click(panel.close_button)
    assert "2 addresses need placing" in planner.window.banner.text
