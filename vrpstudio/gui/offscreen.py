"""Drawing with no window and no screen. Qt is loaded by the first call, and not before."""

import sys
from collections.abc import Sequence
from functools import cache

from vrpstudio.formats.exports import Format
from vrpstudio.formats.reports.styles import Style
from vrpstudio.gui.libraries import EVERY_PLATFORM, missing_libraries
from vrpstudio.model import InputError, Plan
from vrpstudio.model.words import listed
from vrpstudio.solving.studies.summary import Results

WHO = "A PDF or a picture"
PLOT_ENDINGS = (".png", ".svg", ".pdf")


def draw(format: Format, plan: Plan, style: Style) -> bytes:
    prepare()
    from vrpstudio.gui.printing import drawings

    return drawings.draw(format, plan, style)


def plot_study(study: Sequence[Results], ending: str) -> bytes:
    """One figure of the methods' gaps, by instance and against time."""
    if ending.lower() not in PLOT_ENDINGS:
        raise InputError(f"A plot cannot be '{ending}': choose {listed(PLOT_ENDINGS, 'or')}.")
    prepare()
    from vrpstudio.gui.printing.study_plots import gap_plot

    return gap_plot(study, ending.lower())


def prepare() -> None:
    """Raises InputError if this machine cannot draw."""
    if sys.platform == "linux" and (message := missing_libraries(WHO, EVERY_PLATFORM)):
        raise InputError(message.replace("\n", " "))
    from PySide6.QtGui import QFontDatabase, QGuiApplication

    if not isinstance(QGuiApplication.instance() or _application(), QGuiApplication):
        raise InputError(f"{WHO} cannot be drawn under a QCoreApplication: use a QApplication.")
    if not QFontDatabase.families():
        raise InputError(
            f"{WHO} needs a font, and none is installed. "
            "On Debian or Ubuntu, run: sudo apt install fonts-dejavu-core"
        )


@cache
def _application() -> object:
    from PySide6.QtWidgets import QApplication

    # On Windows the offscreen platform finds no fonts, and the usual one needs no screen.
    platform = [] if sys.platform == "win32" else ["-platform", "offscreen"]
    return QApplication(["vrpstudio", *platform])
