"""The day as a chart, with a row for each vehicle.

`axis` turns times into pixels, `rows` draws one route along it, and `view` scrolls and selects.
"""

from vrpstudio.gui.timeline.view import Timeline

__all__ = ["Timeline"]
