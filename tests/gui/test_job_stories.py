"""For each job: open its sample, solve, edit, solve again and export."""

import pytest
from numba.core import event
from PySide6.QtCore import Qt

from tests.gui.test_story import table
from vrpstudio import read
from vrpstudio.formats.samples import SAMPLES
from vrpstudio.model import Objective
from vrpstudio.model.words import amount
from vrpstudio.solving import compiling


@pytest.fixture
def solved(planner):
    """Opens the first sample of a kind from the start page, solves it, and returns the plan."""

    def solved(wanted):
        at = next(at for at, sample in enumerate(SAMPLES) if wanted(read(sample.path)))
        compiling.load(compiling.variant_of(read(SAMPLES[at].path)))
        planner.click(planner.window.start_page.samples[at])
        planner.rest()
        return solve(planner)

    return solved


def solve(planner):
    compiling.load(compiling.variant_of(planner.document.problem))
    with event.install_recorder("numba:compile") as compiled:
        planner.solve()
    assert not compiled.buffer, "compiling in the window's own process freezes it"
    assert planner.document.plan.feasible and not planner.document.edited
    return planner.document.plan


def exported(planner, kind="stop"):
    planner.export(path := planner.folder / "routes.csv")
    return [row for row in table(path) if kind in (None, row["kind"])]


def shown(planner, caption):
    return float(planner.figure(caption)[0].split()[0].replace(",", ""))


def test_a_day_with_windows(planner, solved):
    first = solved(lambda problem: any(stop.has_window for stop in problem.stops))
    timeline, route = planner.panels.timeline, first.routes[0]
    stop, timing = route.stops[0], route.timings[1]
    middle = (timing.start + timing.departure) / 2
    planner.turn_to(timeline)
    planner.click(timeline.viewport(), timeline.position_of(route, middle))
    assert planner.document.selection.places == {stop.id}

    planner.type_in_cell(stop.id, "service", int(stop.service) + 20)
    timing = planner.document.plan.routes[0].timings[1]
    assert timing.departure - timing.start == pytest.approx(int(stop.service) + 20)
    solve(planner)
    starts = {row["id"]: row["start"].split(":") for row in exported(planner)}
    for stop in first.problem.stops:
        hours, minutes = map(float, starts[stop.id][:2])
        assert stop.window_start - 1 < 60 * hours + minutes < stop.window_end + 1


def test_two_depots_with_the_work_shared(planner, solved):
    first = solved(lambda problem: len(problem.depots) > 1 and problem.objective == Objective.COST)
    assert len({route.depot.id for route in first.routes}) > 1
    planner.unfold_settings()
    planner.qtbot.keyClick(planner.panels.job.balance, Qt.Key.Key_End)
    even = solve(planner)
    durations = [route.duration for route in even.routes]
    spread = amount(max(durations) - min(durations), 1)
    assert even.problem.balance == 1
    assert even.spread <= even.uneven.spread, "sharing evenly never widens the spread"
    assert planner.panels.job.note.text().startswith(f"Routes differ by up to {spread} min")
    assert len(exported(planner)) == even.served


def test_least_waiting(planner, solved):
    first = solved(lambda problem: problem.objective == Objective.WAITING)
    assert planner.panels.convergence.caption.startswith("Total wait")
    planner.turn_to(planner.panels.timeline)
    assert planner.panels.timeline.isVisible()
    before = shown(planner, "Mean wait")
    assert before == pytest.approx(first.value / first.served, abs=0.051)
    planner.type(planner.panels.job.vehicles, first.problem.fleet[0].count + 2)
    assert len(solve(planner).routes) > len(first.routes)
    assert shown(planner, "Mean wait") < before
    assert len(exported(planner)) == len(first.problem.stops)


def test_most_profit(planner, solved):
    first = solved(lambda problem: problem.objective == Objective.PROFIT)
    assert first.unserved and planner.panels.convergence.caption.startswith("Profit")
    half = int(max(route.distance for route in first.routes) / 2)
    planner.type(planner.panels.job.distance, half)
    assert planner.panels.figures.tiles["Budget used"].value.tone == "danger"
    assert max(route.distance for route in solve(planner).routes) <= half
    earned = sum(first.problem.place(row["id"]).profit for row in exported(planner))
    assert 0 < earned < first.value and shown(planner, "Profit") == pytest.approx(earned)


def test_streets(planner, solved):
    first = solved(lambda problem: problem.has_streets)
    canvas = planner.panels.canvas
    extra = next(street for street in first.problem.travel.streets if not street.required)
    planner.click(canvas.viewport(), canvas.position_of(extra.id))
    assert planner.document.selection.places == {extra.id}

    planner.panels.editor.reveal(extra.id, "required")
    planner.press("Space")
    assert planner.figure("Streets served")[0] == f"{first.served} of {first.served + 1}"
    assert extra.id in solve(planner).route_of
    serving = sum(street.length for street in planner.document.problem.stops)
    driving = shown(planner, "Distance") - shown(planner, "Deadheading")
    assert driving == pytest.approx(serving, rel=0.01)
    assert extra.id in {row["id"] for row in exported(planner)}
