"""The outlines of the map's symbols, each in a box from -10 to 10."""

from enum import Enum, auto

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen


class Shape(Enum):
    DOT = auto()
    TRIANGLE = auto()
    DIAMOND = auto()
    SQUARE = auto()
    BOX = auto()
    RING = auto()
    CROSS = auto()
    DEPOT = auto()
    HOME = auto()
    TIP = auto()
    TAG = auto()
    ALERT = auto()
    ARROW = auto()
    ONE_WAY = auto()
    SOLID = auto()
    HOLLOW = auto()
    DASHED = auto()
    PADLOCK = auto()
    TACK = auto()
    TICK = auto()
    NO = auto()
    NO_ENTRY = auto()
    ONWARD = auto()
    HIDDEN = auto()


BADGES = Shape.PADLOCK, Shape.TACK, Shape.TICK, Shape.NO, Shape.ONWARD


def draw_shape(painter: QPainter, shape: Shape, colour: QColor, background: QColor) -> None:
    _pen(painter, background, 2.5)
    painter.setBrush(colour)
    if shape in BADGES:  # their signs go on a patch of the background
        painter.setBrush(background)
        painter.drawEllipse(QPointF(), 10, 10)
        _pen(painter, colour, 2.6)
    for draw in _draw_stop, _draw_depot, _draw_sign, _draw_line, _draw_badge:
        draw(painter, shape, colour, background)  # each passes over the others' shapes


def _draw_stop(painter: QPainter, shape: Shape, colour: QColor, background: QColor) -> None:
    match shape:
        case Shape.DOT:
            painter.drawEllipse(QPointF(), 10, 10)
        case Shape.TRIANGLE:
            _polygon(painter, (0, -13), (13, 10), (-13, 10))
        case Shape.DIAMOND:
            _polygon(painter, (0, -13.5), (13.5, 0), (0, 13.5), (-13.5, 0))
        case Shape.SQUARE | Shape.BOX:
            painter.drawRect(QRectF(-11, -11, 22, 22))
            if shape is Shape.BOX:
                painter.fillRect(QRectF(-5, -5, 10, 10), background)
        case Shape.RING:
            _pen(painter, colour, 2.2)
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawEllipse(QPointF(), 10, 10)
        case Shape.CROSS:
            _pen(painter, colour, 2.6)
            painter.setBrush(background)
            painter.drawEllipse(QPointF(), 9.5, 9.5)
            painter.drawLines([QLineF(-3.8, -3.8, 3.8, 3.8), QLineF(-3.8, 3.8, 3.8, -3.8)])


def _draw_depot(painter: QPainter, shape: Shape, colour: QColor, background: QColor) -> None:
    match shape:
        case Shape.DEPOT:
            painter.drawRoundedRect(QRectF(-10, -10, 20, 20), 4.5, 4.5)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(background)
            _polygon(painter, (0, -6), (5.5, -1.5), (5.5, 5), (-5.5, 5), (-5.5, -1.5))
            painter.fillRect(QRectF(-1.8, 0.5, 3.6, 5), colour)
        case Shape.HOME:
            _pen(painter, colour, 2.4)
            painter.setBrush(background)
            _polygon(painter, (0, -9), (8.5, -1.5), (8.5, 8), (-8.5, 8), (-8.5, -1.5))
            painter.fillRect(QRectF(-2.2, 1, 4.4, 7), colour)
        case Shape.TIP:
            painter.drawEllipse(QPointF(), 10.5, 10.5)
            _pen(painter, background, 1.9)
            painter.drawArc(QRectF(-5, -5, 10, 10), 16 * 35, 16 * 295)
            painter.drawLines([QLineF(5, -5.5, 5, -1.8), QLineF(1.3, -1.8, 5, -1.8)])
        case Shape.TAG:
            painter.drawRoundedRect(QRectF(-10, -10, 20, 20), 5, 5)


def _draw_sign(painter: QPainter, shape: Shape, colour: QColor, background: QColor) -> None:
    match shape:
        case Shape.NO_ENTRY:
            painter.drawEllipse(QPointF(), 10.5, 10.5)
            painter.fillRect(QRectF(-6.5, -2, 13, 4), background)
        case Shape.ALERT:
            _polygon(painter, (0, -11), (12, 9), (-12, 9))
            _pen(painter, background, 2.2)
            painter.drawLine(QLineF(0, -3.5, 0, 1.5))
            painter.drawPoint(QPointF(0, 5))
        case Shape.ARROW:
            painter.setPen(Qt.PenStyle.NoPen)
            _polygon(painter, (10, 0), (-9, 8), (-4.5, 0), (-9, -8))
        case Shape.ONE_WAY:
            painter.drawEllipse(QPointF(), 10, 10)
            _pen(painter, background, 2.6)
            painter.drawLines([QLineF(x, y, 5.5, 0) for x, y in ((-5.5, 0), (1, -4.5), (1, 4.5))])
        case Shape.HIDDEN:
            _pen(painter, colour, 1.8)
            painter.drawEllipse(QPointF(), 1.8, 1.8)
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawEllipse(QPointF(), 9.5, 5.5)
            painter.drawLine(QLineF(-8, 8, 8, -8))


def _draw_line(painter: QPainter, shape: Shape, colour: QColor, _background: QColor) -> None:
    match shape:
        case Shape.SOLID:
            painter.fillRect(QRectF(-10, -2, 20, 4), colour)
        case Shape.HOLLOW:
            for top in -3, 1.3:
                painter.fillRect(QRectF(-10, top, 20, 1.7), colour)
        case Shape.DASHED:
            for left in -10, -2.5, 5:
                painter.fillRect(QRectF(left, -1, 5, 2), colour)


def _draw_badge(painter: QPainter, shape: Shape, colour: QColor, _background: QColor) -> None:
    match shape:
        case Shape.PADLOCK:
            painter.drawRoundedRect(QRectF(-4, -8, 8, 13), 4, 4)
            painter.fillRect(QRectF(-7.5, -2, 15, 11), colour)
        case Shape.TACK:
            painter.fillRect(QRectF(-3.5, -8, 7, 10), colour)
            painter.drawLines([QLineF(-4, -8, 4, -8), QLineF(-6, 2, 6, 2), QLineF(0, 2, 0, 9)])
        case Shape.TICK:
            painter.drawPolyline([QPointF(-7, 0), QPointF(-2, 6), QPointF(7, -6)])
        case Shape.NO:
            painter.drawLines([QLineF(-6, -6, 6, 6), QLineF(-6, 6, 6, -6)])
        case Shape.ONWARD:
            painter.drawPolyline([QPointF(-3, -7), QPointF(5, 0), QPointF(-3, 7)])


def _polygon(painter: QPainter, *corners: tuple[float, float]) -> None:
    painter.drawPolygon([QPointF(*corner) for corner in corners])


def _pen(painter: QPainter, ink: QColor, width: float) -> None:
    painter.setPen(QPen(ink, width, c=Qt.PenCapStyle.RoundCap, j=Qt.PenJoinStyle.RoundJoin))
