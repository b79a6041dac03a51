from itertools import combinations

import numpy as np
import pytest
from PySide6.QtCore import qInstallMessageHandler
from PySide6.QtGui import QIcon, QPalette
from PySide6.QtWidgets import QMainWindow, QPushButton, QSplitter, QToolButton

from vrpstudio.gui.panels.convergence import ConvergencePlot
from vrpstudio.gui.widgets.theme import DARK, ICONS, LIGHT, apply_theme, colours, icon, route_colour

both_schemes = pytest.mark.parametrize("scheme", [LIGHT, DARK], ids=["light", "dark"])
# Machado, Oliveira and Fernandes (2009), in linear RGB.
EYES = {
    "typical": np.eye(3),
    "protanopia": [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
    "deuteranopia": [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
    "tritanopia": [[1.256, -0.077, -0.179], [-0.078, 0.931, 0.148], [0.005, 0.691, 0.304]],
}
TO_XYZ = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])


@pytest.fixture
def app(qapp):
    palette, sheet = qapp.palette(), qapp.styleSheet()
    yield qapp
    qapp.setStyleSheet(sheet)
    qapp.setPalette(palette)


def linear(colour):
    rgb = np.array(colour.getRgbF()[:3])
    return np.where(rgb <= 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4)


def contrast(*pair):
    darker, lighter = sorted(TO_XYZ[1] @ linear(colour) + 0.05 for colour in pair)
    return lighter / darker


def lab(colour, eye):
    x, y, z = np.cbrt(TO_XYZ @ np.clip(np.dot(EYES[eye], linear(colour)), 0, 1) / TO_XYZ.sum(1))
    return np.array([116 * y - 16, 500 * (x - y), 200 * (y - z)])


def inks(drawing, mode=QIcon.Mode.Normal):
    image = drawing.pixmap(48, mode).toImage()
    pixels = (image.pixelColor(x, y) for x in range(48) for y in range(48))
    return {pixel.name() for pixel in pixels if pixel.alpha() == 255}


@both_schemes
@pytest.mark.parametrize("ink", ["text", "muted", "accent", "good", "warning", "danger"])
def test_text_is_legible_on_every_background(scheme, ink):
    for background in scheme.window, scheme.surface, scheme.stripe:
        assert contrast(getattr(scheme, ink), background) >= 4.5


@both_schemes
@pytest.mark.parametrize("eye", EYES)
def test_colour_blind_people_can_tell_every_two_route_colours_apart(scheme, eye):
    for one, other in combinations(scheme.routes, 2):
        assert np.linalg.norm(lab(one, eye) - lab(other, eye)) >= 12, (one.name(), other.name())


@both_schemes
def test_routes_stand_out_from_the_map(scheme):
    assert min(contrast(colour, scheme.surface) for colour in scheme.routes) >= 2.5


def test_an_open_widget_and_its_icon_follow_a_change_of_theme(app, qtbot):
    button, drawing = QPushButton(), icon("solve")
    qtbot.addWidget(button)
    button.show()
    for dark, scheme in (True, DARK), (False, LIGHT):
        apply_theme(app, dark)
        qtbot.waitUntil(lambda scheme=scheme: colours(button) is scheme)
        assert button.palette().color(QPalette.ColorRole.WindowText) == scheme.text
        assert route_colour(1, button) == route_colour(11, button) == scheme.routes[0]
        assert scheme.text.name() in inks(drawing)
        assert scheme.disabled.name() in inks(drawing, QIcon.Mode.Disabled)


def test_panels_deep_in_a_window_see_the_new_colours_as_they_restyle(app, qtbot):
    apply_theme(app, dark=False)
    window, splitter = QMainWindow(), QSplitter()
    qtbot.addWidget(window)
    window.setCentralWidget(splitter)
    plots = [ConvergencePlot(splitter) for _ in range(8)]
    window.show()
    for dark, scheme in (True, DARK), (False, LIGHT):
        apply_theme(app, dark)
        app.processEvents()
        assert {plot.backgroundBrush().color().name() for plot in plots} == {scheme.surface.name()}


@pytest.mark.parametrize("kind", [QPushButton, QToolButton])
def test_a_primary_button_is_filled_with_the_accent(app, qtbot, kind):
    complaints = []
    handler = qInstallMessageHandler(lambda *message: complaints.append(message[-1]))
    apply_theme(app, dark=False)
    button = kind()
    qtbot.addWidget(button)
    button.setProperty("primary", True)
    image = button.grab().toImage()
    qInstallMessageHandler(handler)
    assert image.pixelColor(image.rect().center()) == LIGHT.accent
    assert not [text for text in complaints if "parse" in text]


@pytest.mark.parametrize("name", sorted(path.stem for path in ICONS.glob("*.svg")))
def test_every_icon_draws_something(qapp, name):
    assert inks(icon(name))
