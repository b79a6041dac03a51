"""What a thread knows about each route under the rules.

All of it follows from the plan, so an undone change is mended by updating its routes again.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vrpsolvers.auto.core.state import PENALTY, State, spacing
from vrpsolvers.instance import Indices, Instance, Record, Records, record
from vrpsolvers.legs import legs_between
from vrpsolvers.stacks import new_stack

NO_VEHICLE = -1
CLOSE_NEIGHBOURS = 8

ROUTE_DATA = np.dtype(
    [
        ("length", "f8"),
        ("reassignment", "f8"),  # for stops that belong with another vehicle
        ("distance_cost", "f8"),  # its vehicle's
        ("slack", "f8"),  # the length that it may still gain
        ("counted", "i4"),  # the vehicle type that `spare` was charged for
        ("stale", "?"),
    ],
    align=True,
)
SEGMENT = np.dtype(
    [
        ("duration", "f8"),
        ("time_warp", "f8"),
        ("earliest", "f8"),
        ("latest", "f8"),
        ("tally", "f8"),  # up to a node, the stops' total latency; from it on, their number
    ]
)
HINT = np.dtype(
    [
        ("alone", "f8"),  # the least that a route of its own can cost
        ("close", "f8"),  # the cost of a detour that no neighbour but the closest can beat
        ("fair", "f8"),  # the cost beyond which far routes are worth a look
    ]
)
PARAMS = np.dtype(
    [
        ("unit_value", "f8"),  # what a unit of length costs or earns, on average
        (
            "distance_weight",
            "f8",
        ),  # a weight on length that guides the search, but is no part of the cost
        ("may_turn", "?"),  # whether the stop being placed may be turned round
        ("must_serve", "?"),  # whether it is to be served at any cost
        ("has_optional", "?"),  # whether any stop is optional
    ],
    align=True,
)


class RouteCache(NamedTuple):
    routes: Records
    room: NDArray[np.float64]
    """Routes by further loads; negative where there is too much."""
    prefix: Records
    """For each node, the segment from its route's start up to and with it."""
    suffix: Records
    """For each node, the segment from it to its route's end."""
    spare: NDArray[np.int64]
    """Idle vehicles of each type."""
    stale: Indices
    """Routes to update."""
    candidates: Indices
    hints: Records
    excess_penalty: Record
    """Its weight is that of a unit of excess."""
    params: Record


def new_cache(instance: Instance, state: State) -> RouteCache:
    nodes, routes = len(state.current.nodes), len(state.current.routes)
    timed = nodes if instance.rules.policy.timed else 0
    return RouteCache(
        routes=np.zeros(routes, ROUTE_DATA),
        room=np.zeros((routes, len(instance.rules.weights))),
        prefix=np.zeros(timed, SEGMENT),
        suffix=np.zeros(timed, SEGMENT),
        spare=np.zeros(len(instance.vehicles) + 16, np.int64),
        stale=new_stack(routes),
        candidates=new_stack(len(state.seams) + 2 * nodes + 2 * instance.near.shape[1]),
        hints=_hints(instance),
        excess_penalty=record(PENALTY),
        params=record(PARAMS),
    )


def _hints(instance: Instance) -> Records:
    stops, vehicles, rules = instance.stops, instance.vehicles, instance.rules
    hints, rate = np.zeros(len(stops), HINT), vehicles["distance_cost"].mean()
    hints["alone"] = (
        vehicles["fixed_cost"].min() + vehicles["distance_cost"].min() * stops["remoteness"]
    )
    reach = spacing(instance, 4) + legs_between(instance.distances, stops["entry"], stops["exit"])
    hints["close"] = 2 * rate * (spacing(instance, CLOSE_NEIGHBOURS + 1) - reach)
    hints["fair"] = 2 * rate * reach * (not rules.policy.latency_weight)
    return hints
