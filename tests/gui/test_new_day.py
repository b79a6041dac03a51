"""Monday is planned from an address list, and Tuesday takes five clicks or keys."""

import csv
from dataclasses import replace

import pytest
from PySide6.QtWidgets import QDialog, QFileDialog

from tests.gui.editor_planner import SHOPS as SMALL
from vrpstudio.formats import ReadOptions
from vrpstudio.formats.setups.files import read_setup
from vrpstudio.gui.dialogs.export import ExportDialog
from vrpstudio.model import Itinerary, Vehicle, evaluate
from vrpstudio.model.edits.places import move_place
from vrpstudio.system.paths import INSTANCES

HEADERS = "Order", "Customer no", "Name", "Address", "Crates"
_, *LINES = (INSTANCES / "alderport-50.csv").read_text("utf-8").splitlines()
DEPOT, *SHOPS = csv.DictReader(LINES)
MISSPELT = {"C03": "41 Chapel Stret"}
FIRST_ORDER = {"Mon": 7100, "Tue": 7200}


def orders(planner, day, shops, addresses=MISSPELT):
    rows = [
        (
            FIRST_ORDER[day] + at,
            s["id"],
            s["name"],
            addresses.get(s["id"], s["address"]),
            s["demand"],
        )
        for at, s in enumerate(shops)
    ]
    with (path := planner.folder / f"{day}.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([HEADERS, *rows])
    return path


def named(planner, shop):
    return next(stop for stop in planner.document.problem.stops if stop.name == shop["name"])


@pytest.fixture
def tuesday(planner):
    """A planner at a new window, who yesterday placed two shops by hand and saved a set-up."""
    window, document = planner.window, planner.document
    depot, town = f"{DEPOT['lat']},{DEPOT['lon']}", INSTANCES / "alderport.osm.pbf"
    window.files.open(orders(planner, "Mon", SHOPS[:8]), ReadOptions(roads=town, depot=(depot,)))
    planner.rest()
    planner.type(planner.panels.editor.fleet.entries["capacity"], 12)
    window.addresses.find.trigger()
    planner.rest()
    planner.click_button("Use this one")
    planner.rest()
    document.apply(
        move_place, named(planner, SHOPS[0]).id, float(SHOPS[9]["lon"]), float(SHOPS[9]["lat"])
    )
    planner.rest()
    planner.solve()
    planner.export(planner.folder / "monday-routes.csv")
    planner.click_button("Save the set-up…")
    planner.name_file(planner.folder / "dairy")
    planner.rest()
    return planner.restart(reopen=False)


def new_day(planner, path):
    planner.press("Ctrl+N")
    planner.name_file(path)
    planner.rest()


def test_tuesday_takes_five_clicks_or_keys_and_asks_nothing(tuesday):
    path = orders(tuesday, "Tue", [*SHOPS[::-1][-5:], SHOPS[20]])
    tuesday.click_button(" New day…")
    tuesday.name_file(path)
    tuesday.rest()
    assert not tuesday.shown(QDialog) and not tuesday.document.problem.unplaced
    tuesday.press("Ctrl+E")
    tuesday.click(tuesday.dialog(ExportDialog).go)
    tuesday.name_file(out := tuesday.folder / "tuesday-routes.csv")
    tuesday.rest()
    problem, plan = tuesday.document.problem, tuesday.document.plan
    assert plan.feasible and plan.served == 6 and SHOPS[20]["name"] in out.read_text("utf-8")
    assert problem.roads and problem.fleet[0].capacity == (12,)
    assert named(tuesday, SHOPS[2]).address != MISSPELT["C03"]
    assert named(tuesday, SHOPS[0]).x == float(SHOPS[9]["lon"])
    assert len(read_setup(tuesday.folder / "dairy.vrpsetup").places) == 9


def test_a_changed_address_is_asked_about(tuesday):
    new_day(tuesday, orders(tuesday, "Tue", SHOPS[:2], {"C02": SHOPS[30]["address"]}))
    assert tuesday.document.plan is None
    before = named(tuesday, SHOPS[1])
    tuesday.click_button("Keep the old position")
    tuesday.rest()
    assert named(tuesday, SHOPS[1]).x != before.x and tuesday.document.plan.served == 2


def test_added_orders_are_told_and_are_one_step_to_undo(tuesday):
    new_day(tuesday, orders(tuesday, "Tue", SHOPS[:4]))
    before = tuesday.document.problem
    tuesday.press("Ctrl+Shift+N")
    tuesday.name_file(orders(tuesday, "Tue", [*SHOPS[:4], SHOPS[25]]))
    tuesday.rest()
    assert named(tuesday, SHOPS[25]).has_position and "1 new: " in tuesday.window.banner.text
    assert "changed" not in tuesday.window.banner.text
    tuesday.press("Ctrl+Z")
    assert tuesday.document.problem is before


def test_customers_start_with_their_usual_drivers_on_request(tuesday):
    drivers = {p.name: p.driver[2] for p in read_setup(tuesday.folder / "dairy.vrpsetup").places}
    new_day(tuesday, orders(tuesday, "Tue", SHOPS[:8]))
    tuesday.window.days.usual.trigger()
    routes = tuesday.document.plan.routes
    assert {stop.name: route.number for route in routes for stop in route.stops} == drivers
    assert tuesday.window.what_if.choice.ways.currentText() == "Change little"


def test_a_damaged_set_up_is_told_and_left_alone(tuesday):
    new_day(tuesday, orders(tuesday, "Tue", SHOPS[:4]))
    (file := tuesday.folder / "dairy.vrpsetup").write_bytes(b"half a file")
    tuesday.export(tuesday.folder / "routes.csv")
    assert "dairy.vrpsetup is damaged" in tuesday.window.banner.text
    assert file.read_bytes() == b"half a file" and not tuesday.shown(QFileDialog)


def test_a_driver_is_ticked_off_for_the_day(planner):
    planner.document.open(problem := replace(SMALL, fleet=[Vehicle("North"), Vehicle("South")]))
    planner.document.adopt(evaluate(problem, [Itinerary(("C10", "C2"), "South")]))
    planner.panels.editor.reveal_vehicle("South", "off")
    planner.press("Space")
    assert planner.document.problem.fleet[1].off and not planner.document.plan.routes
    assert "Off today: South 1. Solve again to plan the 2 stops." in planner.window.banner.text


def test_saving_on_the_way_out_teaches_the_set_up(tuesday):
    new_day(tuesday, orders(tuesday, "Tue", SHOPS[20:23]))
    tuesday.window.close()
    tuesday.answer("Save")
    tuesday.name_file(tuesday.folder / "tuesday.vrpstudio")
    tuesday.until(tuesday.window.isHidden)
    assert len(read_setup(tuesday.folder / "dairy.vrpsetup").places) == 11
