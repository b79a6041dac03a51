"""Strokes that several hand-painted views share."""

from PySide6.QtCore import QRect, QRectF, Qt
from PySide6.QtGui import QColor, QPainter
from PySide6.QtWidgets import QWidget

from vrpstudio.gui.widgets.theme import colours

LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


def draw_elided(
    painter: QPainter, area: QRect, text: str, colour: QColor, align: Qt.AlignmentFlag = LEFT
) -> None:
    """One line, which ends in dots if it is too long for `area`."""
    text = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, area.width())
    painter.setPen(colour)
    painter.drawText(area, align, text)


def draw_placeholder(painter: QPainter, view: QWidget, text: str, wrap: bool = False) -> None:
    """What a view says in its middle while it has nothing to show."""
    flags = Qt.AlignmentFlag.AlignCenter | (Qt.TextFlag.TextWordWrap if wrap else 0)
    painter.setPen(colours(view).muted)
    painter.drawText(view.rect(), flags, text)


def fill_rounded(painter: QPainter, area: QRectF, radius: float, colour: QColor) -> None:
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    painter.drawRoundedRect(area, radius, radius)


def draw_dot(painter: QPainter, left: float, top: float, size: float, colour: QColor) -> None:
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    painter.drawEllipse(QRectF(left, top, size, size))
