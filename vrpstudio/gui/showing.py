"""Zooming to the selection's routes and hiding them, as every view's menu offers."""

from functools import partial

from PySide6.QtWidgets import QMenu

from vrpstudio.gui.document import Document
from vrpstudio.gui.selection import Selection
from vrpstudio.gui.widgets.theme import icon


def chosen_routes(document: Document) -> frozenset[int]:
    return document.selection.route_numbers(document.plan) & _every_route(document)


def zoom_to_chosen(document: Document) -> None:
    document.requests.route_view.emit(min(chosen_routes(document)))


def hide_chosen(document: Document) -> None:
    numbers = chosen_routes(document)
    document.select(Selection())  # or their stops would stay in sight
    document.hide_routes(document.hidden | numbers)


def show_only_chosen(document: Document) -> None:
    document.hide_routes(_every_route(document) - chosen_routes(document))


def show_all(document: Document) -> None:
    document.hide_routes(())


def offer_showing(menu: QMenu, document: Document) -> None:
    chosen = chosen_routes(document)
    if len(chosen) == 1:
        menu.addAction(icon("zoom-in"), "Zoom to this route", partial(zoom_to_chosen, document))
    if chosen:
        which = "this route" if len(chosen) == 1 else "these routes"
        menu.addAction(f"Hide {which}", partial(hide_chosen, document))
        menu.addAction(f"Show only {which}", partial(show_only_chosen, document))
    if _every_route(document) & document.hidden:
        menu.addAction("Show all routes", partial(show_all, document))


def _every_route(document: Document) -> frozenset[int]:
    return frozenset(route.number for route in (document.plan.routes if document.plan else ()))
