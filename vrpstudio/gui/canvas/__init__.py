"""The map of stops and routes.

`chart`, `street_map` and `legs` turn the document into arrays, which a `Picture` gathers.
`course` lays the legs along their roads, and `atlas` an extract out for `base_map`.
`supplies` fetches both on threads.
Each layer draws one aspect of a picture through a `Frame`.
`sheets` stacks them, and `view` adds mouse and keys.
"""

from vrpstudio.gui.canvas.asking import Question
from vrpstudio.gui.canvas.view import RouteCanvas

__all__ = ["Question", "RouteCanvas"]
