"""The planner's day, from opening a file to closing the window."""

import csv
import math
from itertools import groupby, pairwise

import pytest

from tests.gui.planner import CAPACITY
from vrpstudio.formats.project import read_project


def table(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def recomputed_distance(exported, points, demands):
    """Checks the export from first principles, using none of the application's code."""
    total, served = 0.0, []
    for _, group in groupby(exported, lambda row: row["route"]):
        rows = list(group)
        ids = [row["id"] for row in rows]
        assert ids[0] == ids[-1] == "D"
        legs = [math.dist(points[a], points[b]) for a, b in pairwise(ids)]
        assert [float(row["leg_distance"]) for row in rows[1:]] == pytest.approx(legs, abs=0.01)
        assert float(rows[-1]["distance"]) == pytest.approx(sum(legs), abs=0.01)
        assert float(rows[0]["load"]) == sum(demands[id] for id in ids[1:-1]) <= CAPACITY
        total += sum(legs)
        served += ids[1:-1]
    assert sorted(served) == sorted(demands)
    return total


def test_a_planner_opens_solves_edits_solves_again_and_exports(planner, tmp_path):
    window, document, panels = planner.window, planner.document, planner.panels
    source = planner.customers(stops=60)
    original = source.read_bytes()
    points = {row["id"]: (float(row["x"]), float(row["y"])) for row in table(source)}
    demands = {row["id"]: float(row["demand"]) for row in table(source)[1:]}

    planner.click(window.start_page.open_button)
    planner.name_file(source)
    planner.rest()
    assert panels.isVisible() and planner.figure("Distance") == ("–", "")

    planner.type(panels.algorithm.time, 600)
    planner.click(window.commands.solve_button)
    planner.until(lambda: document.is_previewing)
    assert window.commands.solve_button.text().strip() == "Stop"
    assert panels.convergence.caption.startswith("Distance")
    best_seen = document.plan.distance
    planner.press("Esc")
    planner.rest()
    first = document.plan
    assert first.feasible and first.distance <= best_seen + 1e-9
    assert planner.figure("Stops served") == ("60", "")

    planner.click_row(panels.routes, 1)
    assert document.selection.routes == {first.routes[1].number}

    crowded = max(first.routes, key=lambda route: len(route.stops))
    heavier = crowded.stops[0].id
    planner.type_in_cell(heavier, "demand", CAPACITY)
    demands[heavier] = CAPACITY
    assert document.plan.itineraries == first.itineraries
    assert panels.problems.texts[0].startswith(f"Route {crowded.number}: overloaded")
    planner.turn_to(panels.problems)
    planner.click_row(panels.problems.view, 0)
    assert document.selection.routes == {crowded.number}

    planner.drag("S7")
    moved = document.problem.place("S7")
    assert (moved.x, moved.y) != points["S7"]
    planner.press("Ctrl+Z")
    assert (document.problem.place("S7").x, document.problem.place("S7").y) == points["S7"]
    planner.click(window.commands.toolbar.widgetForAction(window.commands.redo))
    points["S7"] = moved.x, moved.y

    planner.solve()
    assert document.plan.feasible and not panels.problems.texts
    planner.export(tmp_path / "routes")
    total = recomputed_distance(table(tmp_path / "routes.csv"), points, demands)
    shown, change = (text.replace(",", "") for text in planner.figure("Distance"))
    assert float(shown) == pytest.approx(total, abs=0.051)
    change = float(change.split()[0].replace("−", "-"))
    assert change == pytest.approx(total - first.distance, abs=0.051)

    planner.press("Ctrl+Q")
    assert "the problem and the routes are not saved" in planner.answer("Save")
    planner.name_file(tmp_path / "tomorrow")
    planner.until(lambda: not window.isVisible())
    saved = read_project(tmp_path / "tomorrow.vrpstudio")
    assert saved.problem.place(heavier).demand == (CAPACITY,)
    assert saved.plan().distance == pytest.approx(total)
    assert source.read_bytes() == original
