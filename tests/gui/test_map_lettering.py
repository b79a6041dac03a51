"""What is written on the map: names of places and streets, the scale and the credit."""

import shutil
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtGui import QImage, QPainter

import vrpstudio
from tests.gui.test_canvas import TOWN, Planner
from vrpstudio.formats.reports import tracks
from vrpstudio.gui.map import legend
from vrpstudio.gui.map.labels import WIDEST, draw_labels, tags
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
def test_every_map_but_the_made_up_one_is_credited(reader, tmp_path, streets):
    sample = INSTANCES / "alderport.osm.pbf"
    for extract, credited in (sample, False), (shutil.copy(sample, tmp_path), True):
        if streets:
            problem = vrpstudio.read(extract, street=["Ropewalk"])
        else:
            problem = vrpstudio.read(INSTANCES / "alderport-50.csv", roads=extract)
        reader.open(problem)
        assert bool(tracks.credit_for(problem)) == credited
        assert bool(legend.credit_for(reader.canvas.picture.chart)) == credited
