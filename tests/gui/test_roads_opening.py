"""Opening a file that is to be put on roads."""

# ruff: noqa: F401, F811 - fixtures are imported, and then asked for by name
from tests.gui.test_roads import gate, prompt_notices, shops, travel
from vrpstudio.formats import ReadOptions
from vrpstudio.formats.samples import SAMPLES
from vrpstudio.gui.dialogs.importing.dialog import ImportDialog


def test_the_sample_town_opens_on_its_roads(planner):
    planner.click(planner.window.start_page.samples[-1])
    planner.rest()
    assert planner.document.path == SAMPLES[-1].path
    assert travel(planner)[1].startswith("alderport.osm.pbf, measured by ")
    planner.solve()
    assert planner.document.plan.feasible and not planner.document.plan.unserved


def test_the_import_dialog_needs_no_roads(planner, shops, extract, gate):
    gate.clear()
    planner.window.files.open(shops, ReadOptions(roads=str(extract)), look=True)
    dialog = planner.dialog(ImportDialog)
    for _ in range(2):
        planner.click(dialog.axes)
        planner.until(dialog.ok.isEnabled)
    planner.click(dialog.ok)
    planner.until(lambda: "…" in planner.window.banner.text)
    assert not planner.shown(ImportDialog)
    gate.set()
    planner.rest()
    assert travel(planner)[0] == "Roads, by car"


def test_the_import_dialog_returns_if_the_roads_refuse(planner, shops, extract, gate):
    planner.window.files.open(shops, ReadOptions(roads=str(extract)), look=True)
    dialog = planner.dialog(ImportDialog)
    planner.click(dialog.axes)
    planner.until(dialog.ok.isEnabled)
    planner.click(dialog.ok)
    dialog = planner.dialog(ImportDialog)
    assert "road" in dialog.survey.refusal and not dialog.ok.isEnabled()
    planner.click(dialog.axes)
    planner.until(dialog.ok.isEnabled)
    planner.click(dialog.ok)
    planner.rest()
    assert travel(planner)[0] == "Roads, by car"
