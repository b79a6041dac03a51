"""Solving again without losing the plan: how much may change, when, and what did."""

from vrpstudio.gui.replanning.automatic import AutomaticReplan
from vrpstudio.gui.replanning.changes_bar import ChangesBar
from vrpstudio.gui.replanning.choice import ReplanChoice

__all__ = ["AutomaticReplan", "ChangesBar", "ReplanChoice"]
