import pytest
from PySide6.QtCore import Qt

import vrpstudio
from vrpstudio.formats.project import read_project
from vrpstudio.formats.samples import SAMPLES
from vrpstudio.gui.preferences import Preferences

SMALL = """NAME : small
TYPE : CVRP
DIMENSION : 4
EDGE_WEIGHT_TYPE : EUC_2D
CAPACITY : 10
NODE_COORD_SECTION
1 0 0
2 3 0
3 3 4
4 -5 2
DEMAND_SECTION
1 0
2 4
3 5
4 8
DEPOT_SECTION
1
-1
EOF
"""


@pytest.fixture
def small(tmp_path):
    (tmp_path / "small.sol").write_text("Route #1: 1 2\nRoute #2: 3\nCost 22.77\n")
    (tmp_path / "small.vrp").write_text(SMALL)
    return tmp_path / "small.vrp"


def test_a_solution_opens_with_its_problem_and_offers_its_rounding(planner, small):
    document, banner = planner.document, planner.window.banner
    planner.open(small.with_suffix(".sol"))
    assert document.path == small and document.plan.value == 22
    assert Preferences().recent == [small.with_suffix(".sol"), small]
    assert "states a cost of 22.77, but its routes come to 22" in banner.text
    planner.click_button("Use that rounding")
    assert round(document.plan.value, 2) == 22.77 and "states" not in banner.text
    assert planner.panels.job.rounding.currentText() == "Exact"


def test_routes_open_over_their_problem_as_one_step(planner, small, tmp_path):
    document = planner.document
    plan = vrpstudio.check(vrpstudio.read(small), [[2, 3, 4]])
    for name in "routes.csv", "routes.json":
        vrpstudio.write(plan, tmp_path / name)
    (tmp_path / "typed.csv").write_text("route;id\n1;2\n1;3\n1;4\n")
    planner.open(tmp_path / "routes.csv")
    assert "first open the file of stops" in planner.window.banner.text and not document.problem
    planner.open(small)
    problem = document.problem
    for name in "routes.csv", "routes.json", "typed.csv":
        planner.open(tmp_path / name)
        assert document.problem is problem and document.path == small
        assert document.plan.value == plan.value and document.plan.routes[0].broken
        assert planner.panels.problems.isVisible()
        planner.press("Ctrl+Z")
        assert document.plan is None


def test_a_plan_for_other_stops_changes_nothing(planner, small, tmp_path):
    planner.open(planner.customers())
    (tmp_path / "other.csv").write_text("route,id\n1,S1\n1,Z\n")
    (tmp_path / "alone.sol").write_text("Route #1: 1 2\nCost 22\n")
    for name, message in (
        ("other.csv", "row 3: stop 'Z' is not in the problem"),
        ("small.sol", "holds the routes of small.vrp"),
        ("alone.sol", "leaves out 22 stops"),
    ):
        planner.open(tmp_path / name)
        assert message in planner.window.banner.text and not planner.document.history.count()


def test_the_rounding_is_an_edit_that_the_project_keeps(planner, small, tmp_path):
    document, box = planner.document, planner.panels.job.rounding
    planner.window.begin(small, None, small.with_suffix(".sol"))
    planner.rest()
    planner.unfold_settings()
    assert box.isVisible() and box.currentText() == "Nearest"
    planner.qtbot.keyClick(box, Qt.Key.Key_T)
    assert document.plan.value == pytest.approx(22.6)
    planner.save(project := tmp_path / "small.vrpstudio")
    assert read_project(project).problem.travel.rounding == "tenths"
    planner.press("Ctrl+Z")
    assert (box.currentText(), document.plan.value) == ("Nearest", 22)
    document.open(vrpstudio.read(next(s.path for s in SAMPLES if s.title == "Gritting")))
    assert not box.isVisible()
