"""Comparing methods on the open problem.

`study` makes the runs. `dialog` sets `choices` beside its `table`, `curves` and `plan_view`.
"""

from vrpstudio.gui.comparing.dialog import CompareDialog

__all__ = ["CompareDialog"]
