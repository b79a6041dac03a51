"""Marks that would overlap are drawn as one."""

from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF

from tests.gui.test_canvas import CTRL, LEFT, ROUTES, TOWN, Planner, crowd
from vrpstudio.gui.map.clusters import count_near, gather
from vrpstudio.gui.map.crowds import HALO, RADIUS, crowds_in
from vrpstudio.gui.map.picture import Picture
from vrpstudio.gui.selection import Selection
from vrpstudio.gui.widgets.theme import LIGHT, colours, route_colour
from vrpstudio.model import Itinerary, Stop, Vehicle

HEAP = [Stop("p", 20, 50, name="<i>Pie & Co"), Stop("q", 20.4, 50), Stop("r", 20, 50.4, demand=4)]
CROWDED = replace(TOWN, stops=[*TOWN.stops, *HEAP])


@pytest.fixture
def planner(qtbot):
    planner = Planner(qtbot)
    planner.open(CROWDED, [Itinerary(tuple("pqab")), Itinerary(tuple("cdr"))])
    return planner


def crowds(planner):
    return crowds_in(planner.canvas.picture, planner.canvas.frame)


def members(planner):
    stops = planner.document.problem.stops
    return ["".join(stops[at].id for at in each.places) for each in crowds(planner).clusters]


def test_a_cluster_has_its_routes_colours_and_says_what_it_holds(planner):
    assert members(planner) == ["pqr"]
    assert all(planner.sees(route_colour(number), planner.at("p"), 7) for number in (1, 2))
    assert planner.hover(planner.at("p")).startswith(
        "3 stops <i>Pie & Co, q, r ● 2 on route 1 ● 1 on route 2"
    )


def test_a_click_opens_a_cluster_where_it_is_and_a_double_click_adds_no_stop(planner):
    spot = planner.at("p")
    planner.click(spot)
    planner.qtbot.mouseDClick(planner.map, LEFT, pos=spot)
    assert not members(planner) and planner.document.problem is CROWDED
    assert all((planner.at(id) - spot).manhattanLength() < 70 for id in "pqr")
    planner.click(planner.at("q"))
    assert planner.document.selection.places == {"q"}


def test_a_cluster_is_selected_with_ctrl_and_edited_by_its_menu(planner):
    planner.click(planner.at("p"), CTRL)
    assert planner.document.selection.places == set("pqr") and not members(planner)
    planner.document.select(Selection())
    planner.choose(planner.at("p"), "Delete 3 places")
    assert planner.document.problem.stops == TOWN.stops


def test_a_cluster_shows_unserved_stops_and_broken_rules(planner):
    danger, above = colours().danger, planner.at("p") - QPoint(0, 20)
    planner.open(CROWDED, [Itinerary(tuple("pqab")), ROUTES[1]])
    assert planner.sees(danger, planner.at("p"), 7) and not planner.sees(danger, above, 2)
    assert "1 not served" in planner.hover(planner.at("p"))
    planner.open(replace(CROWDED, fleet=[Vehicle(capacity=2)]), [Itinerary(tuple("prq"))])
    assert planner.sees(danger, above, 2)
    assert "1 where a rule is broken" in planner.hover(planner.at("p"))


def test_selected_hidden_and_numbered_stops_and_depots_are_left_alone(planner):
    planner.document.select_places("q")
    assert not members(planner) and planner.hover(planner.at("q")).startswith("Stop q")
    planner.document.select_route(1)
    assert not members(planner)
    planner.document.select(Selection())
    planner.document.hide_routes([2])
    assert members(planner) == ["pq"]
    planner.open(replace(CROWDED, depots=[replace(TOWN.depots[0], x=21)]))
    assert not members(planner) and planner.hover(planner.at("D")).startswith("Depot")
    planner.open(planner.document.problem, ROUTES)  # crosses would hide it, so they stand aside
    assert members(planner) == ["pqr"] and planner.hover(planner.at("D")).startswith("Depot")
    assert not planner.sees(colours().danger, planner.at("D"), 8)


def test_stops_that_no_zoom_can_part_are_reached_in_the_end(planner):
    heap = [Stop("p", 20, 50), Stop("q", 20, 50), Stop("r", 20 + 1e-11, 50)]
    planner.open(replace(TOWN, stops=[*TOWN.stops, *heap]))
    planner.click(planner.at("p"))
    assert not members(planner)
    planner.click(planner.at("p"))
    assert planner.document.selection.places < set("pqr") and planner.document.selection.places


def test_many_unserved_stops_make_a_few_clusters_that_panning_keeps(planner):
    spots = np.random.default_rng(0).normal((20, 50), 3, (112, 2)).tolist()
    heap = [Stop(f"u{at}", *spot) for at, spot in enumerate(spots)]
    planner.open(replace(TOWN, stops=[*TOWN.stops, *heap]), ROUTES)
    before, pixels = members(planner), crowds(planner).pixels
    assert 1 < len(before) < 12 and crowds(planner).gathered.sum() > 100
    gaps = np.linalg.norm(pixels[:, None] - pixels, axis=2)[np.triu_indices(len(pixels), 1)]
    assert gaps.min() >= 2 * (RADIUS + HALO)
    assert "not served" in planner.hover(QPointF(*pixels[0]).toPoint())
    planner.canvas.look_through(planner.canvas.frame.panned(np.array([13.3, 7.1])))
    assert members(planner) == before


def test_an_even_thousand_stops_stay_stops_and_paper_gathers_none(planner):
    shown = planner.canvas.picture
    paper = Picture(shown.chart, shown.legs, Selection(), LIGHT)
    assert not crowds_in(paper, planner.canvas.frame).clusters
    planner.open(crowd(1000))
    assert crowds(planner).gathered.sum() < 30


def test_counts_lie_between_those_of_a_smaller_and_a_larger_circle():
    pixels, others = np.random.default_rng(1).normal(0, 30, (2, 400, 2))
    gaps = np.linalg.norm(pixels[:, None] - others, axis=2)
    counts = count_near(pixels, others, 10)
    assert ((gaps < 5).sum(axis=1) <= counts).all() and (counts <= (gaps < 15).sum(axis=1)).all()


def test_gathering_matches_a_naive_version():
    random = np.random.default_rng(2)
    pixels, reaches = random.normal(0, 40, (300, 2)), random.choice([8.0, 20.0], 300)
    seeds, fewest = random.permutation(300)[:150], random.choice([2, 4], 300)
    free, expected = set(range(300)), []
    for seed in seeds:
        near = {at for at in free if np.linalg.norm(pixels[at] - pixels[seed]) < reaches[at]}
        if seed in free and len(near) >= fewest[seed]:
            expected.append((seed, near))
            free -= near
    assert [(each[0], set(each)) for each in gather(pixels, seeds, reaches, fewest)] == expected
