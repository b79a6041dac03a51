"""The Help menu: the manual, and what this program is."""

from vrpstudio.gui.help.menu import HelpMenu

__all__ = ["HelpMenu"]
