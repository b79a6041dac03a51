"""Bringing a planner's own table in: from a file or the clipboard, with a look where needed."""

from vrpstudio.gui.importing.flow import FILE_FILTER, open_problem, paste_problem, save_template

__all__ = ["FILE_FILTER", "open_problem", "paste_problem", "save_template"]
