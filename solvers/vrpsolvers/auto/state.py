"""What one annealing thread works on.

A plan is a set of doubly linked lists. Node `s` is stop `s`; after the stops, each route has a
start node and an end node. An edit costs the same however long the route is.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vrpsolvers.chance import Dice, new_dice
from vrpsolvers.instance import REQUIRED, Indices, Instance, Record, Records, record
from vrpsolvers.legs import legs_between
from vrpsolvers.stacks import new_stack

FORBIDDEN = 2 * REQUIRED  # a price that is never paid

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
        ("cooling", "f8"),  # of the heat, at each step
        ("removed", "f8"),
        ("string", "f8"),
        ("price", "f8"),  # of a unit of overload
        ("least_price", "f8"),
        ("steps", "i8"),  # since the price was last steered
        ("feasible_steps", "i8"),
        ("stuck", "i8"),  # steerings since the plan was last feasible
        ("vehicles", "i8"),  # that this thread may use
        ("stops", "i8"),  # that this thread owns
        ("seeds", "i8"),
        ("window", "i8"),
        ("slots", "i8"),  # routes from here on have never been used
        ("vacant", "i8"),  # where to look first for an empty route
        ("troubled", "i8"),  # where to look first for an overloaded one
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
    order: NDArray[np.int64]
    """The stops in hand, sorted for reinsertion."""
    gaps: Indices
    """The node before each string that was removed."""
    seams: Indices
    """Nodes whose onward leg is long or new: the legs that neighbour lists would miss."""
    sequence: Indices
    """Stops on their way to another place in the plan."""
    seeds: Indices
    """The stops around which to ruin."""
    ranks: Indices
    """Each stop's rank among the heaviest, the farthest and the nearest."""
    reach: NDArray[np.int64]
    """How far each stop's fourth nearest neighbour is."""
    dials: Record
    dice: Dice


def new_work(instance: Instance, generator: np.random.Generator) -> Work:
    stops, numbers = len(instance.stops), np.arange(len(instance.stops))
    plan, kept, best = (blank_plan(instance) for _ in range(3))
    demand, remoteness = instance.stops["demand"], instance.stops["remoteness"]
    ranks = [np.unique(key, return_inverse=True)[1] for key in (-demand, -remoteness, remoteness)]
    fourth = instance.near[:, :4][:, -1] if stops > 1 else numbers
    return Work(
        plan=plan,
        kept=kept,
        best=best,
        changed_nodes=new_stack(10 * stops),
        changed_routes=new_stack(3 * stops),
        unsaved=new_stack(len(plan.nodes)),
        in_hand=new_stack(stops),
        order=np.zeros(stops + 16, np.int64),
        gaps=new_stack(stops),
        seams=new_stack(6 * stops),
        sequence=new_stack(stops),
        seeds=np.zeros(stops, np.uint32),
        ranks=np.stack(ranks, axis=1).astype(np.uint32),
        reach=legs_between(instance.distances, numbers, fourth),
        dials=record(DIALS),
        dice=new_dice(generator),
    )


def blank_plan(instance: Instance) -> Plan:
    """Every route empty, and every stop away."""
    stops, vehicle = len(instance.stops), instance.vehicles[0]
    routes = np.zeros(FIRST_ROUTE + min(stops, vehicle["count"]), ROUTE)
    routes["room"] = vehicle["capacity"]
    routes["room"][:FIRST_ROUTE] = -1
    nodes = np.zeros(stops + 2 * len(routes), NODE)
    nodes["place"][:stops] = np.arange(stops)
    starts, ends = nodes[stops::2], nodes[stops + 1 :: 2]
    starts["route"] = ends["route"] = np.arange(len(routes))
    starts["place"], ends["place"] = vehicle["start"], vehicle["end"]
    ends["previous"] = stops + 2 * np.arange(len(routes))
    starts["next"] = ends["previous"] + 1
    return Plan(nodes, routes, record(TOTALS))


def copy_plan(source: Plan, target: Plan) -> None:
    # As bytes, since numpy copies records one field at a time.
    target.nodes.view(np.uint8)[:] = source.nodes.view(np.uint8)
    target.routes.view(np.uint8)[:] = source.routes.view(np.uint8)
    for name in TOTALS.names or ():
        target.totals[name] = source.totals[name]
