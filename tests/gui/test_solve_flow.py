import os
from dataclasses import replace

import pytest

from vrpstudio.gui.tasks import worker
from vrpstudio.model import evaluate
from vrpstudio.solving import Settings, compiling, solve
from vrpstudio.system.children import in_child

STOPS = 150  # enough that no search ends early


@pytest.fixture
def searches(planner, monkeypatch):
    """The problem, settings and starting routes of each search, with a file open."""
    calls = []

    def spy(problem, settings, *, start, **others):
        calls.append((problem, settings, start))
        return solve(problem, settings, start=start, **others)

    monkeypatch.setattr(worker, "solve", spy)
    planner.open(planner.customers(stops=STOPS))
    return calls


def test_solve_continues_from_the_routes_unless_from_scratch(planner, searches):
    planner.solve()
    first = planner.document.plan
    planner.solve()
    planner.solve("Shift+F5")
    assert [start for *_, start in searches] == [None, first.itineraries, None]


def test_solve_takes_in_a_value_being_typed_and_waits_for_a_bad_one_to_be_mended(planner, searches):
    planner.type_in_cell("S1", "demand", "plenty", enter=False)
    planner.press("F5")
    assert not planner.window.solver.running
    planner.type(planner.window.focusWidget(), 17, enter=False)
    planner.press("F5")
    planner.until(lambda: searches)
    assert searches[0][0].place("S1").demand == (17,)


def test_an_edit_during_a_solve_carries_on_for_the_remaining_time(planner, searches):
    planner.solve_at_length()
    planner.type_in_cell("S1", "demand", 40)
    planner.until(lambda: len(searches) == 2 and planner.document.is_previewing)
    problem, settings, start = searches[1]
    assert problem.place("S1").demand == (40,) and settings.time < 600
    assert sum(len(itinerary.stops) for itinerary in start) == STOPS
    planner.press("Esc")
    planner.rest()
    assert planner.document.plan.problem is problem and planner.document.plan.feasible


def test_an_undo_during_a_solve_carries_on_with_the_earlier_problem(planner, searches):
    original = planner.document.problem
    planner.type_in_cell("S1", "demand", 40)
    planner.solve_at_length()
    planner.press("Ctrl+Z")
    planner.until(lambda: len(searches) == 2 and planner.document.is_previewing)
    assert planner.document.plan.problem is original


def test_a_failure_in_the_worker_is_a_message_and_the_edits_survive(planner, searches, monkeypatch):
    def failing(*_, **__):
        raise MemoryError

    planner.type_in_cell("S1", "demand", 1)
    monkeypatch.setattr(worker, "solve", failing)
    planner.solve()
    assert "not enough memory" in planner.window.banner.text
    assert planner.document.problem.place("S1").demand == (1,)
    monkeypatch.setattr(worker, "solve", solve)
    planner.solve()
    assert planner.document.plan.feasible and "memory" not in planner.window.banner.text


def test_exporting_during_a_solve_writes_the_plan_that_is_kept(planner, searches, tmp_path):
    planner.solve_at_length()
    planner.export(tmp_path / "routes.csv")
    assert (tmp_path / "routes.csv").exists() and not planner.window.solver.running


def test_opening_a_file_during_a_solve_ends_it(planner, searches):
    planner.solve_at_length()
    planner.press("Ctrl+O")
    planner.name_file(planner.customers("other.csv", 5))
    planner.answer("Discard")
    planner.rest()
    assert len(planner.document.problem.stops) == 5 and planner.document.plan is None
    assert planner.window.commands.solve.isEnabled() and len(searches) == 1


def test_closing_during_a_solve_ends_it(planner, searches):
    planner.solve_at_length()
    planner.press("Ctrl+Q")
    planner.answer("Discard")
    planner.rest()
    assert not planner.window.isVisible() and not planner.window.solver.running


def test_a_window_that_falls_behind_is_told_once_and_gets_the_latest(qtbot, monkeypatch):
    def chatty(*_, on_progress, **__):
        for report in range(1, 101):
            on_progress(report)

    monkeypatch.setattr(worker, "solve", chatty)
    thread, told = worker.SolveWorker(None, Settings(), None), []
    thread.progressed.connect(lambda: told.append(True))
    thread.run()
    assert len(told) == 1 and thread.take_progress() == 100


def begin_compiling(planner):
    planner.window.begin(planner.customers())
    planner.until(lambda: "Preparing the solver" in planner.window.banner.text)


def test_solve_while_compiling_shows_rough_routes_and_then_searches(planner, compiler):
    begin_compiling(planner)
    planner.start_solving(0.2)
    planner.type_in_cell("S1", "demand", 1)
    planner.until(lambda: planner.document.is_previewing)
    rough = planner.document.plan
    assert rough.feasible and rough.problem.place("S1").demand == (1,)
    assert "slow only the first time" in planner.panels.algorithm.status.text()
    compiler()
    planner.rest()
    assert planner.document.plan.problem is rough.problem
    assert planner.document.plan.value < rough.value
    assert "Preparing" not in planner.window.banner.text


@pytest.fixture
def variants(planner, compiler, monkeypatch):
    """Plain deliveries are compiled, and a problem with rules is not until this is called."""
    is_compiled, load, loaded = compiling.is_compiled, compiling.load, []

    def checked(variant):
        loaded.append(compiling.is_compiled(variant))
        load()

    monkeypatch.setattr(compiling, "is_compiled", lambda name: name == "auto" or is_compiled(name))
    monkeypatch.setattr(compiling, "load", checked)
    yield compiler
    assert all(loaded), "the window's own process would have compiled"


def test_an_edit_that_needs_another_variant_compiles_it_in_a_child(planner, variants):
    planner.open(planner.customers())
    assert "Preparing" not in planner.window.banner.text
    problem = planner.document.problem
    slow = (replace(problem.stops[0], window_end=500), *problem.stops[1:])
    planner.document.edit("change window", replace(problem, stops=slow))
    planner.until(lambda: "Preparing the solver" in planner.window.banner.text)
    planner.type_in_cell("S2", "demand", 1)
    assert planner.document.problem.place("S2").demand == (1,)
    variants()
    planner.rest()
    assert "Preparing" not in planner.window.banner.text


def test_a_file_that_needs_another_variant_compiles_it_in_a_child(planner, variants, tmp_path):
    path = tmp_path / "timed.csv"
    path.write_text(
        "id,kind,x,y,demand,window_end,capacity\nD,depot,0,0,,,9\nA,stop,300,4,1,500,9\n"
    )
    planner.window.begin(path)
    planner.until(lambda: "Preparing the solver" in planner.window.banner.text)
    planner.type_in_cell("A", "demand", 2)
    variants()
    planner.rest()
    assert planner.document.problem.place("A").demand == (2,)


def test_rough_plans_without_routes_are_not_shown(planner, compiler, monkeypatch):
    begin_compiling(planner)
    asked = []

    def no_routes(problem):
        yield evaluate(problem, [])
        asked.append(problem)

    monkeypatch.setattr("vrpstudio.gui.tasks.solving.first_plans", no_routes)
    planner.start_solving(0.2)
    planner.until(lambda: bool(asked))
    assert planner.document.plan is None
    compiler()
    planner.rest()


def test_stop_while_compiling_keeps_the_rough_routes(planner, compiler):
    begin_compiling(planner)
    planner.start_solving(0.2)
    planner.until(lambda: planner.document.is_previewing)
    rough = planner.document.plan
    planner.press("Esc")
    planner.until(lambda: not planner.window.solver.running)
    compiler()
    planner.rest()
    assert planner.document.plan.itineraries == rough.itineraries
    assert not planner.document.is_previewing


def test_opening_a_file_and_closing_while_compiling_leave_no_child(planner, compiler):
    begin_compiling(planner)
    planner.solve_at_length()
    planner.press("Ctrl+O")
    planner.name_file(planner.customers("other.csv", 5))
    planner.answer("Discard")
    planner.until(lambda: len(planner.document.problem.stops) == 5)
    assert not planner.window.solver.running
    assert planner.window.close()
    assert compiler.at_work == []


def test_compiling_in_case_gives_way_to_what_the_open_file_needs(planner, compiler, tmp_path):
    path = tmp_path / "timed.csv"
    path.write_text(
        "id,kind,x,y,demand,window_end,capacity\nD,depot,0,0,,,9\nA,stop,300,4,1,500,9\n"
    )
    planner.window.begin()
    planner.until(lambda: compiler.at_work == ["auto"])
    planner.window.files.open(path)
    planner.until(lambda: compiler.at_work == ["auto+rules"])


def test_a_failed_compile_is_a_message(planner, compiler, monkeypatch):
    monkeypatch.setattr(compiling, "compile_in_child", lambda _: in_child(os._exit, 9))
    planner.open(planner.customers())
    planner.solve()
    assert "preparing the solver: a helper process ended" in planner.window.banner.text
    assert planner.window.commands.solve.isEnabled()
