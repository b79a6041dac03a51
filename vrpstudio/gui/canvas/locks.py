"""Drawing the locks, as badges beside the stops that they hold."""

import numpy as np
from PySide6.QtGui import QPainter

from vrpstudio.gui.canvas.frame import Frame
from vrpstudio.gui.canvas.painting import Shape, Symbol, spaced
from vrpstudio.gui.canvas.picture import Picture
from vrpstudio.gui.widgets.theme import Colours
from vrpstudio.model.locking import Hold

SHAPES = {Hold.ROUTE: Shape.PADLOCK, Hold.VEHICLE: Shape.TACK, Hold.DRIVEN: Shape.TICK}
BADGE_OFFSET = np.array([-8, -8])


def lock_symbol(hold: Hold, colours: Colours) -> Symbol:
    return Symbol(SHAPES[hold], 13, colours.text, colours.surface)


def draw_locks(painter: QPainter, picture: Picture, frame: Frame) -> None:
    for hold, places in picture.legs.held.items():
        spots = picture.pixels(frame)[places]
        spots = spots[frame.holds(spots, 10)]
        lock_symbol(hold, picture.colours).stamp(painter, spots[spaced(spots, 16)] + BADGE_OFFSET)
