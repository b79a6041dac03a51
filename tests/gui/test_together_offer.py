from dataclasses import replace

from vrpstudio.model import Depot, Problem, Stop
from vrpstudio.model.edits.together import bring_together
from vrpstudio.travel import Globe

ORDERS = """id,name,kind,x,y
D,Yard,depot,0,0
1,Bakery,stop,5,5
2,Florist,stop,5,5
3,BAKERY,stop,5,5
4,Bakery,stop,9,1
5,Bakery,stop,9,1
"""


def labels(problem):
    return [stop.together for stop in problem.stops]


def open_orders(planner, text=ORDERS):
    (planner.folder / "orders.csv").write_text(text)
    planner.open(planner.folder / "orders.csv")
    return planner.window.banner


def test_order_lines_are_labelled_in_one_step(planner):
    banner = open_orders(planner)
    assert "Bakery and 1 other customer have 4 order lines" in banner.text
    planner.click_button("Bring them together")
    assert labels(planner.document.problem) == ["Bakery", "", "Bakery", *["Bakery (4)"] * 2]
    assert "order lines" not in banner.text
    planner.press("Ctrl+Z")
    assert not any(labels(planner.document.problem))


def test_the_offer_follows_edits_and_once_dismissed_stays_away(planner):
    banner = open_orders(planner)
    planner.type_in_cell("5", "name", "Grocer")
    assert "Bakery has 2 order lines" in banner.text
    planner.click(banner.notices["together"].close_button)
    planner.press("Ctrl+Z")
    assert "order lines" not in banner.text


def test_another_file_takes_the_offer_away(planner):
    banner = open_orders(planner)
    planner.open(planner.customers())
    assert "order lines" not in banner.text


def test_an_address_stands_in_for_a_position_and_labels_are_left_alone():
    stop = Stop("", name="Bakery", address="2 Church St")
    changes = [
        *[{}, {"address": "2  church st"}, {"x": 1.0, "y": 1.0}],
        *[{"name": "Inn", "together": "Bakery"}, {"name": "Inn"}],
        *[{"name": ""}, {"name": ""}, {"address": ""}, {"address": ""}],
    ]
    stops = tuple(replace(stop, id=str(at), **each) for at, each in enumerate(changes))
    labelled = bring_together(Problem(stops=stops, depots=(Depot("D"),), travel=Globe())).problem
    assert labels(labelled) == ["Bakery (0)", "Bakery (0)", "", "Bakery", *[""] * 5]
    assert bring_together(labelled).problem is labelled
