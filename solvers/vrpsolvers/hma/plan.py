"""The plan being refined: each route is a ring of tasks through a depot node of its own."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vrpsolvers.compiled import helper, kernel
from vrpsolvers.hma.arcs import DEPOT, Sequence, Solution, arcs_of, table_of
from vrpsolvers.instance import Indices, Instance, Record, Records, record
from vrpsolvers.randomness import Rng, below, new_rng

UNSERVED = 0  # as a route: node 0 is a task, so no route has that number
NODE = np.dtype(
    [
        ("entry", "u4"),  # junctions, the way that it is served now
        ("exit", "u4"),
        ("back_entry", "u4"),  # and if it were turned
        ("back_exit", "u4"),
        ("origin", "u4"),  # the exit of the node before
        ("target", "u4"),  # the entry of the node after
        ("leg_in", "i4"),
        ("leg_out", "i4"),
        ("before", "u4"),
        ("after", "u4"),
        ("route", "u4"),  # its depot node
        ("arc", "i4"),
        ("demand", "i8"),
        ("load", "i8"),  # of the route, in its depot node
    ]
)
MARK = np.dtype(
    [
        ("position", "i8"),
        ("carried", "i8"),  # the load up to and including it
        ("reversal", "i8"),  # what the legs up to it would gain in length if driven backwards
    ]
)
TOTALS = np.dtype(
    [
        ("tasks", "i8"),
        ("capacity", "i8"),
        ("depot", "i8"),
        ("service", "i8"),  # the length of all tasks
        ("nodes", "i8"),  # in use: the tasks, then a depot node for each route, empty or not
        ("cost", "i8"),
        ("best_cost", "i8"),
        ("best_size", "i8"),
        ("effort", "i8"),  # left in this step, counted in moves priced
    ]
)


class WorkingSolution(NamedTuple):
    nodes: Records
    marks: Records
    """Only two-opt needs these, so they are true only after `update`."""
    arcs: Records
    legs: NDArray[np.int32]
    totals: Record
    best: Sequence
    """The best feasible state since it was loaded."""
    rng: Rng


def new_plan(instance: Instance, generator: np.random.Generator) -> WorkingSolution:
    tasks, vehicle = len(instance.stops), instance.vehicles[0]
    totals = record(
        TOTALS,
        tasks=tasks,
        capacity=vehicle["capacity"],
        depot=vehicle["start"],
        service=instance.rules.tasks["length"].sum(),
    )
    nodes, marks = (np.zeros(2 * tasks + 1, kind).view(np.recarray) for kind in (NODE, MARK))
    for end in ("entry", "exit", "back_entry", "back_exit"):
        nodes[end][tasks:] = vehicle["start"]
    legs, best = table_of(instance).outward, np.zeros(2 * tasks, np.int32)
    return WorkingSolution(nodes, marks, arcs_of(instance), legs, totals, best, new_rng(generator))


def best_of(plan: WorkingSolution) -> Solution:
    return Solution(int(plan.totals.best_cost), plan.best[: plan.totals.best_size].copy())


@helper
def link(plan: WorkingSolution, first: int, second: int) -> None:
    a, b = plan.nodes[first], plan.nodes[second]
    length = plan.legs[a.exit, b.entry]
    plan.totals.cost += length - a.leg_out
    a.after, a.target, a.leg_out = second, b.entry, length
    b.before, b.origin, b.leg_in = first, a.exit, length


@helper
def lift(plan: WorkingSolution, task: int) -> None:
    node = plan.nodes[task]
    link(plan, node.before, node.after)
    plan.totals.cost -= node.leg_out
    plan.nodes[node.route].load -= node.demand
    node.route, node.leg_out = UNSERVED, 0


@helper
def put(plan: WorkingSolution, task: int, anchor: int) -> None:
    """Serve an unserved task straight after `anchor`."""
    node = plan.nodes[task]
    node.route = plan.nodes[anchor].route
    plan.nodes[node.route].load += node.demand
    link(plan, task, plan.nodes[anchor].after)
    link(plan, anchor, task)


@helper
def orient(plan: WorkingSolution, arc: int) -> None:
    """Have the arc's task served that way. It must be linked afresh."""
    node, ahead, back = plan.nodes[arc >> 1], plan.arcs[arc], plan.arcs[arc ^ 1]
    node.arc, node.demand = arc, ahead.demand
    node.entry, node.exit = ahead.entry, ahead.exit
    node.back_entry, node.back_exit = back.entry, back.exit


@helper
def append(plan: WorkingSolution, arc: int, route: int) -> None:
    orient(plan, arc)
    put(plan, arc >> 1, plan.nodes[route].before)


@helper
def empty(plan: WorkingSolution, route: int) -> None:
    while plan.nodes[route].after != route:
        lift(plan, plan.nodes[route].after)


@helper
def spare_route(plan: WorkingSolution) -> int:
    """An empty route, which is opened if there is none."""
    for route in range(plan.totals.tasks, plan.totals.nodes):
        if plan.nodes[route].after == route:
            return route
    route = plan.totals.nodes
    plan.totals.nodes += 1
    node = plan.nodes[route]
    node.route, node.load, node.leg_out = route, 0, 0
    link(plan, route, route)
    return route


@helper
def add_routes(plan: WorkingSolution, sequence: Sequence, size: int) -> None:
    route = UNSERVED
    for at in range(size):
        if sequence[at] == DEPOT:
            route = UNSERVED
            continue
        if route == UNSERVED:
            route = spare_route(plan)
        append(plan, sequence[at], route)


@helper
def excess(plan: WorkingSolution, load: int) -> int:
    return max(load - plan.totals.capacity, 0)


@helper
def is_feasible(plan: WorkingSolution) -> bool:
    heaviest = 0
    for route in range(plan.totals.tasks, plan.totals.nodes):
        heaviest = max(heaviest, plan.nodes[route].load)
    return heaviest <= plan.totals.capacity


@helper
def keep(plan: WorkingSolution) -> None:
    """Record it as the best. It must be feasible."""
    size = 0
    for route in range(plan.totals.tasks, plan.totals.nodes):
        task = plan.nodes[route].after
        if task == route:
            continue
        while task != route:
            plan.best[size] = plan.nodes[task].arc
            task, size = plan.nodes[task].after, size + 1
        plan.best[size] = DEPOT
        size += 1
    plan.totals.best_cost, plan.totals.best_size = plan.totals.cost, size


@helper
def keep_if_best(plan: WorkingSolution) -> None:
    if plan.totals.cost < plan.totals.best_cost:
        keep(plan)


@helper
def shuffle(rng: Rng, items: Indices, count: int) -> None:
    for at in range(1, count):
        other = below(rng, at + 1)
        items[at], items[other] = items[other], items[at]


@kernel
def load(plan: WorkingSolution, sequence: Sequence) -> None:
    """Start afresh from feasible routes. Tasks that are on none are unserved."""
    plan.totals.nodes, plan.totals.cost = plan.totals.tasks, plan.totals.service
    for task in range(plan.totals.tasks):
        orient(plan, 2 * task)
        plan.nodes[task].route, plan.nodes[task].leg_out = UNSERVED, 0
    add_routes(plan, sequence, len(sequence))
    keep(plan)
