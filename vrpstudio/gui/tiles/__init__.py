"""Online map tiles under the routes, for a problem with no extract. They are off by default.

`switch` holds the user's choice, and `layer` draws the `grid` of tiles that `fetcher` brings.
Only `fetcher` and `download` use the network, and they are imported once tiles are on.
"""

from vrpstudio.gui.tiles.switch import TileSwitch

__all__ = ["TileSwitch"]
