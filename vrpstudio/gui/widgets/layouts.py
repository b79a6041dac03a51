"""Layouts written as lists of what they hold. `on` is the widget that one is to fill."""

from dataclasses import dataclass

from PySide6.QtWidgets import QBoxLayout, QFormLayout, QHBoxLayout, QLayout, QVBoxLayout, QWidget

Margins = tuple[int, int, int, int]
"""Left, top, right and bottom. Without any, a layout has the style's."""
FLUSH = (0, 0, 0, 0)


@dataclass(frozen=True)
class Gap:
    pixels: int


@dataclass(frozen=True)
class Stretch:
    share: int = 0


Part = QWidget | QLayout
Item = Part | tuple[Part, int] | Gap | Stretch
"""A pair is a part with its share of the spare room."""


def hbox(
    *items: Item, on: QWidget | None = None, margins: Margins | None = None, spacing: int = -1
) -> QBoxLayout:
    return _filled(QHBoxLayout(on) if on else QHBoxLayout(), items, margins, spacing)


def vbox(
    *items: Item, on: QWidget | None = None, margins: Margins | None = None, spacing: int = -1
) -> QBoxLayout:
    return _filled(QVBoxLayout(on) if on else QVBoxLayout(), items, margins, spacing)


def form(
    *rows: Part | tuple[str, QWidget] | tuple[QWidget, QWidget],
    on: QWidget | None = None,
    margins: Margins | None = None,
) -> QFormLayout:
    """A row is a label with its field, or one part across both columns."""
    layout = QFormLayout(on)
    if margins:
        layout.setContentsMargins(*margins)
    for row in rows:
        if isinstance(row, tuple):
            layout.addRow(row[0], row[1])
        else:
            layout.addRow(row)
    return layout


def _filled(
    layout: QBoxLayout, items: tuple[Item, ...], margins: Margins | None, spacing: int
) -> QBoxLayout:
    layout.setSpacing(spacing)
    if margins:
        layout.setContentsMargins(*margins)
    for item in items:
        part, share = item if isinstance(item, tuple) else (item, 0)
        if isinstance(part, Gap):
            layout.addSpacing(part.pixels)
        elif isinstance(part, Stretch):
            layout.addStretch(part.share)
        elif isinstance(part, QLayout):
            layout.addLayout(part, share)
        else:
            layout.addWidget(part, share)
    return layout
