"""Exports from the window, and those that are drawn: the PDF and the pictures.

`dialog` and `flow` ask what to write. `maps` draws with the canvas's own layers, on the `ground`
of an extract. `text`, `pages` and `tables` set type on paper, and `booklet` says what goes on it.
"""

from vrpstudio.gui.exporting.flow import export

__all__ = ["export"]
