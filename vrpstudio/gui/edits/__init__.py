"""The edits that tables, canvas and the list of problems share.

Each is one undoable step, or raises InputError with the reason and changes nothing.
"""

from vrpstudio.gui.edits.exclusion import set_excluded
from vrpstudio.gui.edits.fleet import (
    add_load,
    add_vehicle_row,
    change_vehicles,
    delete_vehicles,
    one_more_vehicle,
)
from vrpstudio.gui.edits.ids import fresh_ids, problem_of
from vrpstudio.gui.edits.orders import split_orders
from vrpstudio.gui.edits.places import (
    add_depot,
    add_stop,
    change_places,
    delete_places,
    make_depot,
    move_place,
)
from vrpstudio.gui.edits.streets import add_street, change_streets

__all__ = [
    "add_depot",
    "add_load",
    "add_stop",
    "add_street",
    "add_vehicle_row",
    "change_places",
    "change_streets",
    "change_vehicles",
    "delete_places",
    "delete_vehicles",
    "fresh_ids",
    "make_depot",
    "move_place",
    "one_more_vehicle",
    "problem_of",
    "set_excluded",
    "split_orders",
]
