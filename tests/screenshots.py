"""Makes the pictures in docs/images from the real window: python tests/screenshots.py"""

import asyncio
import csv
import json
import os
import tempfile
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QSettings, Qt
from PySide6.QtWidgets import QApplication

from vrpstudio.formats import ReadOptions
from vrpstudio.gui.app import main_window
from vrpstudio.gui.dialogs.comparing.dialog import CompareDialog
from vrpstudio.gui.dialogs.importing.dialog import ImportDialog
from vrpstudio.gui.dialogs.streets.dialog import PickingDialog
from vrpstudio.gui.selection import Selection
from vrpstudio.gui.widgets.theme import apply_theme
from vrpstudio.model.edits.under_way import set_now
from vrpstudio.system.paths import DOCS, INSTANCES

IMAGES, TOWN = DOCS / "images", INSTANCES / "alderport.osm.pbf"
SECONDS = 5  # ample for a small sample, even on a busy machine
PATIENCE = 300  # seconds, with room for compiling


async def tour(window, folder):
    apply_theme(QApplication.instance(), dark=False)
    window.resize(1366, 768)
    await shoot(window, "start")
    await solve(window, "wholesaler-120.csv", seconds=10)
    await until_mapped(window)
    await shoot(window, "window")
    window.workspace.bring_out(window.workspace.timeline)
    await shoot(window, "timeline")
    window.document.make(set_now(window.document.plan, 10.5 * 60))
    await shoot(window, "now")
    window.document.undo()
    window.workspace.bring_out(window.workspace.routes)
    window.workspace.routes.unfold(2)
    window.document.requests.route_view.emit(2)
    await shoot(window, "route")
    await solve(window, "birmingham-60.csv")
    await compare(window)
    overload_a_route(window.document)
    await shoot(window, "edited")
    await solve(window, "sales-round-45.csv")
    await shoot(window, "profit")
    await solve(window, "sales-week-60.csv")
    await shoot(window, "week")
    await solve(window, "gritting-55.csv")
    await shoot(window, "streets")
    await solve(window, "alderport-50.csv")
    await until_mapped(window)
    await shoot(window, "roads")
    await import_a_bad_cell(window, folder)
    await place_addresses(window, folder)
    apply_theme(QApplication.instance(), dark=True)
    await solve(window, "parcels-1000.csv", seconds=10)
    await shoot(window, "dark")
    apply_theme(QApplication.instance(), dark=False)
    await pick_streets(window)  # last, as it leaves work that was never saved


async def solve(window, sample=None, seconds=SECONDS):
    if sample:
        await open_file(window, INSTANCES / sample)
    window.workspace.algorithm.time.setValue(seconds)
    window.commands.solve.trigger()
    await window.tasks.ended()


def open_file(window, path, options=None):
    window.document.history.setIndex(0)  # leaves nothing unsaved to be asked about
    return window.files.open(path, options)


def overload_a_route(document):
    problem, route = document.problem, document.plan.routes[0]
    stop = route.stops[0]
    heavier = replace(stop, demand=(stop.amount() + route.vehicle.limit() // 2,))
    stops = tuple(heavier if other is stop else other for other in problem.stops)
    document.edit("change demand", replace(problem, stops=stops))
    document.select(Selection(places=frozenset({stop.id})))


async def compare(window):
    window.workspace.algorithm.compare.click()
    dialog = await shown(window, CompareDialog)
    dialog.resize(1340, 700)
    for name in "savings", "mi-its":
        (item,) = dialog.choices.methods.model().findItems(name)
        item.setCheckState(Qt.CheckState.Checked)
    dialog.choices.set_values({"mi-its": {"tournament": "3, 10"}})
    dialog.choices.seeds.setValue(5)
    dialog.run_button.click()
    await window.tasks.ended()
    dialog.table.selectRow(0)
    await window.tasks.ended()
    await shoot(dialog, "comparing")
    dialog.close()


async def import_a_bad_cell(window, folder):
    rows = [(r["name"], r["kind"], r["lat"], r["lon"], r["demand"]) for r in town_rows()]
    rows[4] = (*rows[4][:-1], "five")
    headers = "Customer", "Type", "Latitude", "Longitude", "Crates"
    opening = open_file(window, table(folder / "orders.csv", headers, rows))
    dialog = await shown(window, ImportDialog)
    await shoot(dialog, "import")
    dialog.cancel.click()
    await opening


async def place_addresses(window, folder):
    rows = [[r["id"], r["name"], r["kind"], r["address"], r["demand"]] for r in town_rows()]
    rows[3][3], rows[7][3], rows[12][3] = "41 Chapel Stret", "Mill Road", "Old Custom House"
    path = table(folder / "addresses.csv", ("id", "name", "kind", "address", "demand"), rows)
    await open_file(window, path, ReadOptions(roads=TOWN, capacity=(45,)))
    window.addresses.find.trigger()
    await window.tasks.ended()
    await until_mapped(window)
    window.banner.report()
    await shoot(window, "addresses")


async def pick_streets(window):
    window.document.history.setIndex(0)
    window.street_jobs.start(TOWN)
    dialog = await shown(window, PickingDialog)
    for name in "primary", "secondary":
        dialog.side.classes.toggled.emit(name)
    dialog.side.names.toggled.emit("Weavers Row")
    dialog.side.km.setValue(6)
    dialog.map.fit()
    await until(lambda: dialog.map.marks.depots)
    await shoot(dialog, "picking")
    dialog.make.click()
    await window.tasks.ended()
    await solve(window)
    await until_mapped(window)
    await shoot(window, "street-map")


def town_rows():
    _, *lines = (INSTANCES / "alderport-50.csv").read_text(encoding="utf-8").splitlines()
    return csv.DictReader(lines)


def table(path, headers, rows):
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([headers, *rows])
    return path


async def until(condition):
    async with asyncio.timeout(PATIENCE):
        while not (outcome := condition()):
            await asyncio.sleep(0.1)
    return outcome


async def until_mapped(window):
    """The streets and the routes' lines arrive in the background."""
    canvas = window.workspace.canvas
    await until(lambda: canvas.fetcher.atlas)
    await until(lambda: all(line is not None for line in canvas.picture.legs.roads or ()))


async def shown(window, kind):
    dialog, *_ = await until(lambda: [d for d in window.findChildren(kind) if d.isVisible()])
    dialog.resize(1240, 700)
    await asyncio.sleep(0.5)
    return dialog


async def shoot(widget, name):
    await asyncio.sleep(1)
    if not widget.grab().save(str(IMAGES / f"{name}.png")):
        raise OSError(f"Cannot write to {IMAGES}")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        screen = Path(folder, "screen.json")  # as dialogs keep to their screen's size
        screen.write_text(json.dumps({"screens": [{"name": "", "width": 1920, "height": 1080}]}))
        os.environ.setdefault("QT_QPA_PLATFORM", f"offscreen:configfile={screen}")
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, folder)
        with main_window() as window:
            asyncio.get_event_loop().run_until_complete(tour(window, Path(folder)))
