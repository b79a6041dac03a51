"""What a thread knows about each route under the rules.

All of it follows from the plan, so an undone change is mended by surveying its routes again.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vrpsolvers.auto.state import PRICE, Work, spacing
from vrpsolvers.instance import Indices, Instance, Record, Records, record
from vrpsolvers.legs import legs_between
from vrpsolvers.stacks import new_stack

NO_VEHICLE = -1
CLOSE_NEIGHBOURS = 8

ACCOUNT = np.dtype(
    [
        ("length", "f8"),
        ("fees", "f8"),  # for stops that belong with another vehicle
        ("rate", "f8"),  # its vehicle's
        ("slack", "f8"),  # the length that it may still gain
        ("counted", "i4"),  # the kind of vehicle that `spare` was charged for
        ("stale", "?"),
    ],
    align=True,
)
SPAN = np.dtype(
    [
        ("duration", "f8"),
        ("lateness", "f8"),
        ("earliest", "f8"),
        ("latest", "f8"),
        ("tally", "f8"),  # up to a node, the stops' total wait; from it on, their number
    ]
)
HINT = np.dtype(
    [
        ("alone", "f8"),  # the least that a route of its own can cost
        ("close", "f8"),  # the price of a detour that no neighbour but the closest can beat
        ("fair", "f8"),  # the price beyond which far routes are worth a look
    ]
)
KNOBS = np.dtype(
    [
        ("worth", "f8"),  # what a unit of length costs or earns, on average
        ("thrift", "f8"),  # a price on length that guides the search, but is no part of the cost
        ("may_turn", "?"),  # whether the stop being placed may be turned round
        ("must_serve", "?"),  # whether it is to be served at any price
        ("choosy", "?"),  # whether any stop is optional
    ],
    align=True,
)


class Ledger(NamedTuple):
    accounts: Records
    room: NDArray[np.float64]
    """Routes by further loads; negative where there is too much."""
    ahead: Records
    """For each node, the span from its route's start up to and with it."""
    behind: Records
    """For each node, the span from it to its route's end."""
    spare: NDArray[np.int64]
    """Idle vehicles of each kind."""
    stale: Indices
    """Routes to survey."""
    candidates: Indices
    hints: Records
    toll: Record
    """The price of a unit of excess."""
    knobs: Record


def new_ledger(instance: Instance, work: Work) -> Ledger:
    nodes, routes = len(work.plan.nodes), len(work.plan.routes)
    timed = nodes if instance.rules.policy.timed else 0
    return Ledger(
        accounts=np.zeros(routes, ACCOUNT),
        room=np.zeros((routes, len(instance.rules.weights))),
        ahead=np.zeros(timed, SPAN),
        behind=np.zeros(timed, SPAN),
        spare=np.zeros(len(instance.vehicles) + 16, np.int64),
        stale=new_stack(routes),
        candidates=new_stack(len(work.seams) + 2 * nodes + 2 * instance.near.shape[1]),
        hints=_hints(instance),
        toll=record(PRICE),
        knobs=record(KNOBS),
    )


def _hints(instance: Instance) -> Records:
    stops, vehicles, rules = instance.stops, instance.vehicles, instance.rules
    hints, rate = np.zeros(len(stops), HINT), vehicles["rate"].mean()
    hints["alone"] = vehicles["fixed"].min() + vehicles["rate"].min() * stops["remoteness"]
    reach = spacing(instance, 4) + legs_between(instance.distances, stops["entry"], stops["exit"])
    hints["close"] = 2 * rate * (spacing(instance, CLOSE_NEIGHBOURS + 1) - reach)
    hints["fair"] = 2 * rate * reach * (not rules.policy.impatience)
    return hints
