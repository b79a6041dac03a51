"""Placing a depot on the map, whatever the distances come from."""

from dataclasses import replace

import pytest
from PySide6.QtCore import QPoint, QPointF

import vrpstudio
from tests.gui.test_canvas import LEFT, ROUTES, TOWN, Planner
from tests.gui.test_canvas_jobs import JUNCTIONS, ROUND, STREETS, estate
from tests.streets import with_streets
from vrpstudio.model import Depot, InputError, Problem, Stop, Street
from vrpstudio.model.edits.places import add_depot
from vrpstudio.system.paths import INSTANCES
from vrpstudio.travel import Matrix, Network

ASIDE = QPoint(14, -12)
TABLE = Matrix(list(TOWN.index), TOWN.travel.distances(TOWN.sites[:, None], TOWN.sites))
MAPPED = replace(TOWN, travel=TABLE)
SCHEMATIC = Problem(depots=[Depot("D")], stops=[Stop(s.id) for s in TOWN.stops], travel=TABLE)


@pytest.fixture
def reader(qtbot):
    return Planner(qtbot)


def place_depot(reader, point):
    reader.qtbot.mouseClick(reader.canvas.buttons.add_depot, LEFT)
    reader.click(point)
    return reader.document.problem.depots[-1]


@pytest.mark.parametrize("junctions", [JUNCTIONS, {}], ids=["map", "schematic"])
def test_among_streets_it_goes_to_the_nearest_junction(reader, junctions):
    reader.open(problem := estate(junctions), ROUND)
    longer = (replace(STREETS[0], length=900), *STREETS[1:])  # which would redraw a schematic
    reader.document.edit("lengthen", problem := with_streets(problem, longer))
    streets = reader.canvas.picture.chart.streets
    east = reader.canvas.frame.to_pixels(streets.pieces[streets.firsts[streets.index["east"]]])
    b, c = (QPointF(*end).toPoint() for end in east)
    depot = place_depot(reader, b + ASIDE)
    assert (depot.site, reader.at(depot.id)) == ("B", b)
    assert reader.document.selection.places == {depot.id}
    reader.choose(c + (b - c) * 0.2, "Add a depot here")
    assert [depot.site for depot in reader.document.problem.depots] == ["A", "B", "C"]
    reader.document.undo()
    reader.document.undo()
    assert reader.document.problem is problem and not reader.refusals


def test_the_nearest_junction_is_measured_on_the_ground_and_named_by_its_streets():
    streets = (Street("s", start="east", end="north", length=1, name="Fjord Road"),)
    network = Network(
        streets,
        {"east": (10.015, 70), "north": (10, 70.01)},
        geographic=True,
        extract_path="a.osm.pbf",
    )
    problem = with_streets(Problem(depots=[], stops=[], travel=network), streets)
    (depot,) = add_depot(problem, 10, 70).problem.depots
    assert (depot.site, depot.name) == ("east", "Fjord Road")


@pytest.mark.parametrize("problem", [MAPPED, SCHEMATIC], ids=["map", "schematic"])
def test_with_a_matrix_it_goes_to_the_nearest_stop_and_says_so(reader, problem, tmp_path):
    notices = []
    reader.open(problem, ROUTES)
    reader.document.noticed.connect(notices.append)
    depot = place_depot(reader, reader.at("c") + ASIDE)
    assert reader.at(depot.id) == reader.at("c")
    assert "is at the nearest stop, c, and shares its distances" in notices[0]
    vrpstudio.write(reader.document.problem, path := tmp_path / "day.vrpstudio")
    saved = vrpstudio.read(path)
    assert saved.sites[saved.index[depot.id]] == saved.sites[saved.index["c"]]
    reader.choose(reader.at("a") + ASIDE * -2, "Add a place to tip or reload here")
    assert [tip.site for tip in reader.document.problem.tips] == ["a"] and "stop," in notices[1]


def test_a_matrix_with_a_depot_at_every_stop_has_no_row_for_another():
    problem = replace(MAPPED, stops=TOWN.stops[:1])
    with pytest.raises(InputError, match="no row for a new place"):
        add_depot(add_depot(problem, 0, 0).problem, 0, 0)


def test_on_roads_it_stays_where_it_is_put_once_they_are_measured(planner):
    planner.open(INSTANCES / "alderport-50.csv")
    canvas, document = planner.panels.canvas, planner.document
    planner.click(canvas.buttons.add_depot)
    planner.click(canvas.viewport(), spot := canvas.rect().center())
    planner.until(lambda: len(document.problem.depots) == 2)
    depot = document.problem.depots[1]
    assert (canvas.position_of(depot.id) - spot).manhattanLength() <= 2
    assert document.problem.roads and document.selection.places == {depot.id}
