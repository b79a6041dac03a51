"""The job panel's account of how distances and times are measured."""

from PySide6.QtWidgets import QPushButton

from vrpstudio.gui.roads.switching import why_not_on_roads
from vrpstudio.gui.widgets.labels import Label, tooltip
from vrpstudio.model import Problem
from vrpstudio.travel import Globe, Matrix, Roads
from vrpstudio.travel.roads import is_server


class TravelRow:
    """The window gives `button` its menu."""

    def __init__(self) -> None:
        self.button, self.detail = QPushButton(), Label(tone="muted", wrap=True)
        self.button.setAccessibleName("Travel")
        self.button.setStyleSheet("QPushButton { text-align: left; padding: 4px 8px; }")
        self.button.setMinimumWidth(60)

    def follow(self, problem: Problem) -> None:
        travel, obstacle = problem.travel, why_not_on_roads(problem)
        tip = obstacle or "Choose between straight lines and real roads"
        if isinstance(travel, Roads):
            name = "Roads" if is_server(travel.source) else f"Roads, by {travel.profile}"
            engines = " and ".join(travel.engines)
            self.detail.setText(travel.name + (f", measured by {engines}" if engines else ""))
            tip = travel.source
        else:
            name = "A matrix" if isinstance(travel, Matrix) else "Straight lines"
            name = "Along the streets" if problem.has_streets else name
            self.detail.setText("")
            if isinstance(travel, Globe):
                tip = f"As the crow flies, at {travel.speed:g} km/h. Choose a map for real roads."
        self.button.setText(name)
        self.button.setEnabled(not obstacle)
        self.button.setToolTip(tooltip(tip))
