"""Finding room for writing on the map."""

from collections.abc import Sequence

import numpy as np

from vrpstudio.gui.map.frame import Flags, Frame
from vrpstudio.model.travel import Floats

Box = Sequence[float]
"""Left, top, right and bottom, in pixels."""
SIDES = np.array([(1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (-1, -1), (1, 1), (-1, 1)])
"""Where a label could go, best first: right, left, above, below, then the four corners."""


class Room:
    """Which parts of the view are taken, reckoned in squares of `cell` pixels."""

    def __init__(self, frame: Frame, cell: int) -> None:
        self._frame, self._cell = frame, cell
        self._taken = np.zeros((frame.width // cell + 1, frame.height // cell + 1), bool)

    def take(self, box: Box) -> None:
        self._cells(box)[:] = True

    def take_squares(self, middles: Floats, reaches: Floats | float) -> None:
        reach = np.reshape(reaches, (-1, 1))
        for box in np.hstack([middles - reach, middles + reach]).tolist():
            self.take(box)

    def take_pixels(self, pixels: Floats, reach: int = 0) -> None:
        cells = np.zeros_like(self._taken)
        cells[*(pixels[self._frame.holds(pixels)] // self._cell).astype(np.intp).T] = True
        for _ in range(reach // self._cell):
            for grid in cells, cells.T:
                grid[1:] |= grid[:-1]
                grid[:-1] |= grid[1:]
        self._taken |= cells

    def clutter(self, box: Box) -> float:
        """How many squares of a box are taken; infinite if it sticks out of view."""
        left, top, right, bottom = box
        inside = min(left, top) >= 0 and right <= self._frame.width and bottom <= self._frame.height
        return float(np.count_nonzero(self._cells(box))) if inside else np.inf

    def meets(self, box: Box) -> bool:
        return bool(self._cells(box).any())

    def are_free(self, runs: Floats) -> Flags:
        """Whether no pixel of each run is taken. All must be in view."""
        free: Flags = ~self._taken[*(runs // self._cell).astype(np.intp).T].any(axis=0)
        return free

    def _cells(self, box: Box) -> Flags:
        left, top, right, bottom = [int(edge) // self._cell if edge > 0 else 0 for edge in box]
        return self._taken[left : right + 1, top : bottom + 1]


def boxes_round(spot: Floats, size: tuple[float, float], gap: float) -> Floats:
    half = np.array(size) / 2
    middles = spot + SIDES * (half + gap / np.hypot(*SIDES.T)[:, None])
    return np.hstack([middles - half, middles + half])
