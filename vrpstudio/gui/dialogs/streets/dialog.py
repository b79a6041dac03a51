"""The dialog in which streets, a depot and a vehicle's share are chosen."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QComboBox, QDialog, QHeaderView, QLineEdit, QTableView, QWidget

from vrpstudio.gui.dialogs.streets.map import Drawing, PickingMap
from vrpstudio.gui.dialogs.streets.order import Order
from vrpstudio.gui.widgets.controls import Gap, form, hbox, push_button, set_up_table, vbox
from vrpstudio.gui.widgets.labels import Label, sentence, tooltip
from vrpstudio.gui.widgets.number_box import NumberBox
from vrpstudio.gui.widgets.painting import RIGHT, ROOT, Index
from vrpstudio.gui.widgets.screens import Scrolling, fit_to_screen, room_for
from vrpstudio.gui.widgets.theme import colours, icon
from vrpstudio.maps import Profile
from vrpstudio.maps.street_choice import STREET_CLASSES, Area, Point, folded
from vrpstudio.model import InputError
from vrpstudio.model.words import amount, counted

Role = Qt.ItemDataRole
SIZE, PANEL_WIDTH = (1240, 800), 330
TITLES = {name: name.replace("_", " ").capitalize() for name in STREET_CLASSES}
HOW = "Click a street to choose it by name. Drag to move the map, and scroll to zoom."
HOW_AREA = "Draw a loop round the area, or drag straight across it for a box. Esc cancels."
HOW_DEPOT = "Click where the vehicles start. The nearest junction is taken. Esc cancels."


class Ticks(QTableView):
    """A click anywhere on a row asks for it to be toggled. The owner then calls `tick`."""

    toggled = Signal(str)

    def __init__(self, name: str) -> None:
        super().__init__()
        self._rows = _Rows(self)
        self.setModel(self._rows)
        self.verticalHeader().setMinimumSectionSize(1)
        set_up_table(self, name, padding=7)
        self.setSelectionBehavior(self.SelectionBehavior.SelectRows)
        self.setSelectionMode(self.SelectionMode.SingleSelection)
        self.setMinimumHeight(76)
        across, metrics = self.horizontalHeader(), self.fontMetrics()
        across.hide()
        across.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        across.resizeSection(1, metrics.horizontalAdvance("00,000.0 km") + 12)
        self.verticalHeader().hide()
        self.clicked.connect(self._toggle)

    @property
    def keys(self) -> list[str]:
        return self._rows.keys

    def offer(self, km: Mapping[str, float], titles: Mapping[str, str] | None = None) -> None:
        self._rows.beginResetModel()
        self._rows.keys, self._rows.km, self._rows.titles = list(km), km, titles or {}
        self._rows.endResetModel()

    def tick(self, keys: Sequence[str]) -> None:
        self._rows.ticked = keys
        self.viewport().update()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Space and self.currentIndex().isValid():
            self._toggle(self.currentIndex())
        else:
            super().keyPressEvent(event)

    def _toggle(self, index: QModelIndex) -> None:
        self.toggled.emit(self.keys[index.row()])


class _Rows(QAbstractTableModel):
    def __init__(self, view: Ticks) -> None:
        super().__init__(view)
        self.keys: list[str] = []
        self.km: Mapping[str, float] = {}
        self.titles: Mapping[str, str] = {}
        self.ticked: Sequence[str] = ()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.keys)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 2

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        key = self.keys[index.row()]
        title, km = self.titles.get(key, key), self.km[key]
        match index.column(), role:
            case 0, Role.DisplayRole:
                return title
            case 0, Role.ToolTipRole:
                return tooltip(title)
            case 0, Role.CheckStateRole:
                return Qt.CheckState.Checked if key in self.ticked else Qt.CheckState.Unchecked
            case 1, Role.DisplayRole:
                return f"{km:,.{2 if km < 10 else 1}f} km"
            case 1, Role.ForegroundRole:
                return colours().muted
            case 1, Role.TextAlignmentRole:
                return RIGHT
        return None


class PickingDialog(QDialog):
    """Its owner makes the job on `ordered`, and calls `show_drawing` on `profile_changed`."""

    ordered = Signal()
    profile_changed = Signal()

    def __init__(self, parent: QWidget, drawing: Drawing, order: Order, changing: bool) -> None:
        super().__init__(parent)
        self.order = order
        self.map = PickingMap(drawing)
        self.classes, self.names = Ticks("Classes of street"), Ticks("Names of streets")
        self.search = QLineEdit(placeholderText="Search the names", clearButtonEnabled=True)
        self.draw_area = push_button("Draw an &area", picture="lasso")
        self.clear_area = push_button("C&lear", lambda: self._revise(areas=()))
        self.place_depot = push_button("Place the &depot", picture="depot")
        self.profile, self.km = QComboBox(), NumberBox(0, 1e6, decimals=2, unit=" km of street")
        self.hint, self.total = Label(HOW, "muted", wrap=True), Label(bold=True, wrap=True)
        verb = "Change the streets" if changing else "Make the street job"
        self.make = push_button(verb, self.ordered.emit, primary=True)
        self.cancel = push_button("Cancel", self.reject)
        self.setWindowTitle(f"Street job from {drawing.streets.extract.name}")
        self._fill()
        self._lay_out()
        self._wire()
        self.show_drawing(drawing)
        self.map.fit(self._chosen)
        fit_to_screen(self, *SIZE)

    def show_drawing(self, drawing: Drawing) -> None:
        self.map.drawing, streets = drawing, drawing.streets
        self._revise(profile=streets.profile)
        self.profile.setCurrentIndex(self.profile.findData(streets.profile))
        by_name = np.bincount(streets.named, streets.km).tolist()
        self._km = {name: km for name, km in zip(streets.names, by_name, strict=True) if name}
        by_class = np.bincount(streets.classes, streets.km, len(STREET_CLASSES)).tolist()
        ticked, lengths = self.order.choice.classes, zip(STREET_CLASSES, by_class, strict=True)
        self.classes.offer({name: km for name, km in lengths if km or name in ticked}, TITLES)
        self.classes.tick(ticked)
        self._list_names()

    def refuse(self, reason: str) -> None:
        self.total.say(sentence(reason), "danger")

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape and (self.map.drawing_area or self.map.placing_depot):
            self._arm()
        else:
            super().keyPressEvent(event)

    def _fill(self) -> None:
        for profile in Profile:
            self.profile.addItem("Car or van" if profile == Profile.CAR else "Bicycle", profile)
        self.km.setSpecialValueText("Any length")
        self.km.setValue(0 if math.isinf(self.order.km) else self.order.km)
        self.km.setToolTip("How much one vehicle serves. Driving to and from it is not counted.")
        self.search.setAccessibleName("Search the names of streets")
        self.search.addAction(icon("search"), QLineEdit.ActionPosition.LeadingPosition)
        self.draw_area.setCheckable(True)
        self.place_depot.setCheckable(True)

    def _lay_out(self) -> None:
        choices = vbox(
            Label("Serve these classes", bold=True),
            (self.classes, 4),
            Label("and these streets", bold=True),
            self.search,
            (self.names, 5),
            Label("within this area", bold=True),
            hbox((self.draw_area, 1), self.clear_area),
            Gap(10),
            form(("&Vehicle", self.profile), ("&Each covers", self.km), self.place_depot),
        )
        panel = Scrolling(choices)
        panel.setFixedWidth(min(PANEL_WIDTH, room_for(self).width() * 2 // 5))
        body = hbox(panel, Gap(6), (vbox(self.hint, (self.map, 1)), 1))
        vbox((body, 1), Gap(6), hbox((self.total, 1), self.cancel, self.make), on=self)
        self.search.setFocus()

    def _wire(self) -> None:
        self.classes.toggled.connect(self._toggle_class)
        self.names.toggled.connect(self._toggle_name)
        self.search.textChanged.connect(self._list_names)
        self.search.returnPressed.connect(self._take_first)
        self.draw_area.clicked.connect(lambda on: self._arm(area=on))
        self.place_depot.clicked.connect(lambda on: self._arm(depot=on))
        self.map.area_drawn.connect(self._add_area)
        self.map.depot_placed.connect(self._move_depot)
        self.map.street_clicked.connect(self._toggle_name)
        self.map.street_clicked.connect(self._list_names)
        self.km.valueChanged.connect(self._set_km)
        self.profile.activated.connect(lambda: self.profile_changed.emit())

    def _list_names(self) -> None:
        """The ticked ones lead, until something is searched for."""
        words, ticked = folded(self.search.text()).split(), self.order.choice.names
        found = (name for name in self._km if all(word in folded(name) for word in words))
        listed = (*(() if words else ticked), *found)
        self.names.offer({name: self._km.get(name, 0.0) for name in listed})
        self.names.tick(ticked)

    def _take_first(self) -> None:
        if self.search.text() and (found := self.names.keys):
            self._revise(names=tuple(dict.fromkeys((*self.order.choice.names, found[0]))))
            self.search.clear()

    def _toggle_name(self, name: str) -> None:
        self._revise(names=_toggled(self.order.choice.names, name))

    def _toggle_class(self, name: str) -> None:
        self._revise(classes=_toggled(self.order.choice.classes, name))

    def _add_area(self, area: Area) -> None:
        self._arm()
        self._revise(areas=(*self.order.choice.areas, area))

    def _move_depot(self, point: Point) -> None:
        self._arm()
        self.order = replace(self.order, depots=(point, *self.order.depots[1:]))
        self._revise()

    def _set_km(self, km: float) -> None:
        self.order = replace(self.order, km=km or math.inf)
        self._say_total()

    def _arm(self, area: bool = False, depot: bool = False) -> None:
        self.draw_area.setChecked(area)
        self.place_depot.setChecked(depot)
        self.map.arm(area, depot)
        how = HOW_AREA if area else HOW_DEPOT if depot else HOW
        self.hint.say(how, "accent" if area or depot else "muted")

    def _revise(self, **changes: Any) -> None:
        choice, streets = replace(self.order.choice, **changes), self.map.drawing.streets
        self.order, self._trouble = replace(self.order, choice=choice), ""
        try:
            self._chosen = streets.chosen(choice)
        except InputError as error:
            self._chosen, self._trouble = np.zeros(len(streets), bool), error.plain
        self.map.show_choice(self._chosen, choice.areas, self.order.depots)
        self.classes.tick(choice.classes)
        self.names.tick(choice.names)
        self.clear_area.setEnabled(bool(choice.areas))
        self.draw_area.setText(" Add an &area" if choice.areas else " Draw an &area")
        self.place_depot.setText(f" {'Move' if self.order.depots else 'Place'} the &depot")
        self.make.setEnabled(bool(self._chosen.any()))
        self._say_total()

    def _say_total(self) -> None:
        km, order = float(self.map.drawing.streets.km[self._chosen].sum()), self.order
        if self._trouble:
            self.refuse(self._trouble)
        elif km:
            to_serve = order.km_to_serve(self.map.drawing.streets, self._chosen)
            routes = math.ceil(round(to_serve / order.km, 6))
            text = f"{amount(km, 1)} km of street chosen"
            text += f", for at least {counted(routes, 'route')}." if routes else "."
            if not order.depots:
                text += " The depot will be in its middle unless you place it."
            self.total.say(text, "text")
        elif order.choice:
            self.total.say("No street fits: change the area, or what is ticked.", "warning")
        else:
            self.total.say("Tick classes or streets, or draw an area.", "muted")


def _toggled(ticked: tuple[str, ...], name: str) -> tuple[str, ...]:
    return tuple(one for one in ticked if one != name) if name in ticked else (*ticked, name)
