"""What is written on the map: names of places and streets, the scale and the credit."""

import shutil
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QPainter
from scipy.ndimage import binary_dilation

import vrpstudio
from tests.extracts import Sketch
from tests.gui.test_canvas import TOWN, Planner
from vrpstudio.formats.reports import tracks
from vrpstudio.gui.map import labels, legend
from vrpstudio.gui.map.atlas_names import SETTLEMENTS, Name, write_name
from vrpstudio.gui.map.base_map import atlas_of
from vrpstudio.gui.map.frame import Frame
from vrpstudio.gui.map.labels import NO_SPOTS, WIDEST, atlas_names, draw_labels, tags
from vrpstudio.gui.widgets.theme import LIGHT
from vrpstudio.maps import Extract
from vrpstudio.system.paths import INSTANCES


def ink(canvas, draw):
    image = QImage(canvas.frame.width, canvas.frame.height, QImage.Format.Format_ARGB32)
    image.fill(0)
    with QPainter(image) as painter:
        draw(painter, canvas.picture, canvas.frame)
    return np.frombuffer(image.constBits(), np.uint32) > 0


@pytest.fixture
def reader(qtbot):
    return Planner(qtbot)


def test_a_long_name_takes_two_lines_and_only_an_endless_one_is_cut(reader):
    def written(name):
        reader.open(replace(TOWN, depots=[replace(TOWN.depots[0], name=name)]))
        canvas = reader.canvas
        return tags(canvas.picture, canvas.frame, canvas.fontMetrics())[0]

    name = "Heartlands Food and Drink Wholesale Limited"
    assert written(name).text.replace("\n", " ") == name
    endless = written("W" * 300)
    assert endless.text.endswith("…") and endless.box[2] - endless.box[0] <= WIDEST + 2


def test_the_names_of_streets_keep_off_those_of_stops(reader, qtbot):
    reader.open(vrpstudio.read(INSTANCES / "alderport-50.csv"))
    canvas = reader.canvas
    qtbot.waitUntil(lambda: canvas.fetcher.atlas is not None, timeout=30_000)
    canvas.zoom(1.6)
    for _ in range(4):
        canvas.zoom(1.25)
        streets, stops = ink(canvas, canvas._draw_names), ink(canvas, draw_labels)
        assert streets.any() and stops.any() and not (streets & stops).any()


def test_there_is_no_scale_until_something_is_drawn(reader):
    def nowhere(places):
        return [replace(place, x=None, y=None) for place in places]

    reader.open(TOWN)
    assert legend.scale_bar(reader.canvas.picture.chart, reader.canvas.frame)
    reader.open(replace(TOWN, stops=nowhere(TOWN.stops), depots=nowhere(TOWN.depots)))
    assert not legend.scale_bar(reader.canvas.picture.chart, reader.canvas.frame)


@pytest.mark.parametrize("streets", [False, True])
def test_every_map_but_a_made_up_one_is_credited(reader, tmp_path, streets):
    sample = INSTANCES / "alderport.osm.pbf"
    for extract, credited in (sample, False), (shutil.copy(sample, tmp_path), True):
        if streets:
            problem = vrpstudio.read(extract, street=["Ropewalk"])
        else:
            problem = vrpstudio.read(INSTANCES / "alderport-50.csv", roads=extract)
        reader.open(problem)
        assert bool(tracks.credit_for(problem)) == credited
        assert bool(legend.credit_for(reader.canvas.picture.chart)) == credited


def test_the_made_up_county_is_not_credited():
    assert not tracks.credit_for(vrpstudio.read(INSTANCES / "wholesaler-120.csv"))


def names_on(atlas, a_pixel, places=NO_SPOTS, routes=NO_SPOTS):
    """Each name by its text, with the pixels that it inks, in a view of the atlas's middle."""
    frame, inked = Frame(780, 660, scale=atlas.metres / a_pixel), []
    image = QImage(frame.width, frame.height, QImage.Format.Format_ARGB32)
    with QPainter(image) as painter:
        names = list(atlas_names(painter, atlas, frame, places, routes))
    for name in names:
        image.fill(0)
        with QPainter(image) as painter:
            write_name(painter, name, LIGHT)
        inked.append((name.text, np.frombuffer(image.constBits(), np.uint32) > 0))
    return [(text, pixels.reshape(frame.height, frame.width)) for text, pixels in inked]


def texts(names):
    return [text for text, _ in names]


def atlas_with(tmp_path, *places):
    """A road of 20 short ways, whose middle is the atlas's, and places as `Sketch.node` takes."""
    sketch = Sketch()
    for west in range(-10_000, 10_000, 1000):
        ends = [(west, 0), (west + 1000, 0)]
        sketch.road(*ends[:: 1 if west % 3 else -1], highway="primary", ref="A5")
    for point, tags_ in places:
        sketch.node(point, **tags_)
    return atlas_of(Extract(sketch.write(tmp_path / "road.osm.pbf")))


@pytest.mark.parametrize("a_pixel", [250, 66, 25, 8, 2])
def test_names_never_overlap_at_any_scale(qapp, a_pixel):
    names = names_on(atlas_of(Extract(INSTANCES / "severnside.osm.pbf")), a_pixel)
    assert len(names) > 5 and sum(pixels.astype(int) for _, pixels in names).max() == 1


def test_a_whole_days_map_names_its_towns_and_main_roads(reader, qtbot, monkeypatch):
    written = []
    monkeypatch.setattr(labels, "write_name", lambda _, name, __: written.append(name.text))
    reader.open(vrpstudio.read(INSTANCES / "wholesaler-120.csv"))
    reader.window.resize(800, 680)
    qtbot.waitUntil(lambda: bool(written), timeout=30_000)
    towns = "Castlebury", "Millbrook", "Stonebridge", "Priory Green", "Longmeadow", "Heathside"
    assert {*towns, "A7", "A418"} <= set(written)


def test_a_road_of_many_short_ways_is_named_from_afar(qapp, tmp_path):
    assert texts(names_on(atlas_with(tmp_path), 100)) == ["A5"]


def test_a_lesser_place_waits_until_there_is_room(qapp, tmp_path):
    small = (0, 2000), {"place": "village", "name": "Small", "population": "90"}
    large = (0, 2400), {"place": "village", "name": "Large", "population": "900"}
    hamlet = (-6000, 2000), {"place": "hamlet", "name": "Least"}
    atlas = atlas_with(tmp_path, small, large, hamlet)
    assert texts(names_on(atlas, 140)) == ["Large", "A5"]
    assert texts(names_on(atlas, 18))[:3] == ["Large", "Small", "Least"]


def test_a_towns_name_steps_aside_for_stops_and_routes_but_is_not_lost(qapp, tmp_path):
    atlas = atlas_with(tmp_path, ((0, 5000), {"place": "town", "name": "Millbrook"}))
    line = np.column_stack([np.arange(0, 780, 2), np.full(390, 230)])
    assert dict(names_on(atlas, 50))["Millbrook"][230, 370:410].any()
    assert not dict(names_on(atlas, 50, routes=line))["Millbrook"][230].any()
    assert not dict(names_on(atlas, 50, places=line))["Millbrook"][224:237].any()
    everywhere = np.mgrid[:780:3, :660:3].reshape(2, -1).T
    assert texts(names_on(atlas, 50, routes=everywhere)) == ["Millbrook"]


@pytest.mark.parametrize("name", ["Θεσσαλονίκη", "Нижний Новгород", "الإسكندرية", "חיפה", "<b>&"])
def test_a_name_in_any_script_is_written_inside_its_halo(qapp, name):
    image = QImage(300, 60, QImage.Format.Format_RGB32)
    image.fill(Qt.GlobalColor.red)
    with QPainter(image) as painter:
        write_name(painter, Name(name, SETTLEMENTS["city"].text, np.array([150, 30])), LIGHT)
    _, green, red, _ = np.frombuffer(image.constBits(), np.uint8).reshape(60, 300, 4).T
    letters, bare = red < 130, (red > 250) & (green < 60)
    assert letters.sum() > 20 and not (binary_dilation(letters) & bare).any()
