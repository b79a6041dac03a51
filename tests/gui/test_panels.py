from dataclasses import dataclass, field, replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QTextDocument

from vrpstudio.gui.document import Document
from vrpstudio.gui.panels.algorithm import AlgorithmPanel
from vrpstudio.gui.panels.figures import Figures
from vrpstudio.gui.panels.methods import ParameterForm
from vrpstudio.gui.panels.problem_list import MOST_LISTED, ProblemList
from vrpstudio.gui.panels.route_list import RouteList
from vrpstudio.gui.selection import Selection
from vrpstudio.model import Depot, Itinerary, Problem, Stop, Vehicle, evaluate
from vrpstudio.solving import ALGORITHMS
from vrpstudio.travel import Plane

PROBLEM = Problem(
    depots=(Depot("D", 0, 0),),
    stops=(Stop("A", 30, 0, demand=(4,)), Stop("B", 30, 40, demand=(5,), name="<b>Bakery")),
    fleet=(Vehicle(capacity=(10,)),),
    travel=Plane(),
)
APART = evaluate(PROBLEM, [Itinerary(("A",)), Itinerary(("B",))])
TOGETHER = evaluate(PROBLEM, [Itinerary(("A", "B"))])


@pytest.fixture
def document(qapp):
    return Document()


@pytest.fixture
def show(qtbot, document):
    def show(panel_type, problem=PROBLEM):
        panel = panel_type(document)
        qtbot.addWidget(panel)
        panel.show()
        document.open(problem)
        return panel

    return show


def click_row(qtbot, view, row):
    at = view.visualRect(view.model().index(row, 0)).center()
    qtbot.mouseClick(view.viewport(), Qt.MouseButton.LeftButton, pos=at)


def test_the_figures_show_their_change_from_the_last_plan(show, document):
    figures = show(Figures)
    document.adopt(APART)
    document.adopt(TOGETHER)
    assert {name: (t.value.text(), t.change.text()) for name, t in figures.tiles.items()} == {
        "Distance": ("120", "−40 (25.0%)"),
        "Routes": ("1", "−1"),
        "Stops served": ("2", "no change"),
        "Capacity used": ("90%", "+45 points"),
    }


def test_an_overload_is_marked_at_once_and_undone_with_the_edit(show, document):
    figures = show(Figures)
    document.preview(TOGETHER)
    document.edit("shrink", replace(PROBLEM, fleet=(Vehicle(capacity=(8,)),)))
    assert figures.tiles["Capacity used"].value.tone == "danger"
    document.history.undo()
    assert document.plan is TOGETHER and figures.tiles["Capacity used"].value.tone == "text"


def test_the_route_list_lights_a_chosen_stops_route_and_chooses_on_a_click(show, document, qtbot):
    routes = show(RouteList)
    document.adopt(APART)
    document.select(Selection(places=frozenset({"B"})))
    assert [index.row() for index in routes.selectedIndexes()] == [1]
    assert document.selection.places == {"B"}
    click_row(qtbot, routes, 1)
    assert document.selection == Selection(routes=frozenset({2}))


def test_a_chosen_route_stays_chosen_as_others_come_and_go(show, document):
    routes = show(RouteList)
    document.preview(APART)
    document.select(Selection(routes=frozenset({2})))
    document.preview(evaluate(PROBLEM, [Itinerary(("A", "B"), number=2)]))
    assert [index.data() for index in routes.selectedIndexes()] == [
        "Route 2. Stops 2 · Distance 120 · Load 9 / 10"
    ]


def test_a_stop_too_large_is_listed_before_solving_and_leads_to_its_cell(show, qtbot):
    problems = show(ProblemList, replace(PROBLEM, fleet=(Vehicle(capacity=(4,)),)))
    (text,) = problems.texts
    assert text.startswith("Stop <b>Bakery (B): needs 5")
    with qtbot.waitSignal(problems.cell_chosen) as chosen:
        click_row(qtbot, problems.view, 0)
    assert chosen.args == ["B", "demand"]


def test_problems_past_the_limit_are_counted(show, qtbot):
    stops = tuple(Stop(str(at), at, 1, demand=(11,)) for at in range(MOST_LISTED + 7))
    problems = show(ProblemList, replace(PROBLEM, stops=stops))
    assert problems.count == MOST_LISTED + 7
    click_row(qtbot, problems.view, 0)
    assert problems.texts[-1].startswith("And 7 more")


def test_the_panel_shows_why_an_algorithm_refuses(show, monkeypatch):
    monkeypatch.setitem(ALGORITHMS, "auto", replace(ALGORITHMS["auto"], rules=frozenset()))
    assert show(AlgorithmPanel).warning.text().startswith("'auto' cannot plan with a capacity")


def test_the_panel_gives_what_was_typed_as_settings(show, qtbot):
    panel = show(AlgorithmPanel)
    for box, text in (panel.time, "25"), (panel.seed, "7"):
        box.selectAll()
        qtbot.keyClicks(box, text)
    settings = panel.settings()
    assert (settings.time, settings.seed, settings.threads, settings.params) == (25, 7, None, {})


def test_a_form_is_made_from_any_dataclass_of_parameters(qtbot):
    def parameter(default, limits=None):
        return field(default=default, metadata={"label": "It", "help": "Why", "range": limits})

    @dataclass
    class Parameters:
        size: int = parameter(10, (1, float("inf")))
        rate: float = parameter(0.01, (0, 1))
        polish: bool = parameter(True)

    form = ParameterForm(Parameters)
    qtbot.addWidget(form)
    assert form.changed() == {}
    qtbot.keyClick(form.boxes["size"], Qt.Key.Key_Up)
    qtbot.keyClick(form.boxes["polish"], Qt.Key.Key_Space)
    assert form.changed() == {"size": 11, "polish": False}


def test_a_name_stays_text_in_the_undo_tooltip(planner):
    planner.open(planner.customers())
    planner.document.edit("place <b>R&D</b>", replace(planner.document.problem, balance=1))
    tooltip = QTextDocument()
    tooltip.setHtml(planner.window.commands.undo.toolTip())
    assert tooltip.toPlainText() == "Undo place <b>R&D</b>"
