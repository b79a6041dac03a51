"""The map of the plan that is chosen in a comparison."""

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QPainter

from vrpstudio.gui.map.chart import chart_of
from vrpstudio.gui.map.legend import credit_for
from vrpstudio.gui.map.legs import legs_of
from vrpstudio.gui.map.picture import Picture
from vrpstudio.gui.map.stack import LayerStack
from vrpstudio.gui.selection import Selection
from vrpstudio.gui.widgets.painting import draw_placeholder
from vrpstudio.gui.widgets.theme import colours
from vrpstudio.model import Plan


class PlanView(LayerStack):
    def __init__(self) -> None:
        super().__init__()
        self.plan: Plan | None = None
        self.setAccessibleName("Map of the chosen plan")
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setMinimumSize(180, 100)

    def show_plan(self, plan: Plan | None) -> None:
        old, scheme = self.picture, colours(self)
        self.setBackground(scheme.surface)
        if plan is None:
            self.show_picture(None)
        elif plan is not self.plan or not old or old.colours is not scheme:
            problem = plan.problem
            chart = old.chart if old and old.chart.problem is problem else chart_of(problem, None)
            self.show_picture(Picture(chart, legs_of(problem, plan), Selection(), scheme))
            self.fit()
        self.plan = plan
        self.viewport().update()

    def sizeHint(self) -> QSize:
        """The least, so that it shrinks before the results scroll."""
        return self.minimumSize()

    def drawForeground(self, painter: QPainter, _: QRectF) -> None:
        if self.picture is None:
            draw_placeholder(painter, self.viewport(), "Click a method's row to see its best plan.")
        elif credit_for(self.picture.chart):
            self.explain(painter, self.picture)
