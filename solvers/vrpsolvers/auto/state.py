"""What one annealing thread works on.

A plan is a set of doubly linked lists. Node `s` is stop `s`; after the stops, each route has a
start node and an end node. An edit costs the same however long the route is.
"""

from typing import NamedTuple

import numpy as np

from vrpsolvers.chance import Dice
from vrpsolvers.instance import Indices, Record, Records

# Two routes that no vehicle drives.
AWAY = 0  # stops in hand, and those that belong to another thread; they are not linked
BIN = 1  # stops left out
FIRST_ROUTE = 2

NODE = np.dtype(
    [
        ("next", "u4"),
        ("previous", "u4"),
        ("route", "u4"),
        ("place", "u4"),
        ("leg", "i8"),  # to the next node
    ],
    align=True,
)
ROUTE = np.dtype(
    [
        ("room", "f8"),  # capacity less load; negative when overloaded
        ("size", "i4"),
        ("vehicle", "u4"),
    ],
    align=True,
)
TOTALS = np.dtype(
    [
        ("cost", "i8"),  # with the forfeits of the stops left out
        ("overload", "f8"),
        ("used", "i8"),  # routes
    ],
    align=True,
)


class Plan(NamedTuple):
    nodes: Records
    routes: Records
    totals: Record


DIALS = np.dtype(
    [
        ("heat", "f8"),
        ("price", "f8"),  # of a unit of overload
        ("removed", "f8"),
        ("string", "f8"),
        ("vehicles", "i8"),  # that this thread may use
        ("stops", "i8"),  # that this thread owns
        ("slots", "i8"),  # routes up to here have been used
        ("vacant", "i8"),  # where to look first for an empty route
        ("troubled", "i8"),  # where to look first for an overloaded one
        ("cursor", "i8"),
        ("steps", "i8"),
        ("feasible_steps", "i8"),
        ("k", "f8", 16),
    ],
    align=True,
)


class Work(NamedTuple):
    plan: Plan
    """The plan being changed."""
    kept: Plan
    """The last accepted plan."""
    best: Plan
    """The best accepted plan that breaks no rule."""
    changed_nodes: Indices
    changed_routes: Indices
    """Where `plan` may differ from `kept`."""
    unsaved: Indices
    """The nodes where `kept` may differ from `best`."""
    in_hand: Indices
    seams: Indices
    """Nodes whose onward leg is new or touches a depot: the legs that neighbour lists miss."""
    gaps: Indices
    sequence: Indices
    keys: Records
    owned: Indices
    dials: Record
    dice: Dice
