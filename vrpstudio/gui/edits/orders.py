"""Splitting an order that no vehicle can carry."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import count
from typing import TypeVar

from vrpstudio.gui.document import Document, Selection, streets_of
from vrpstudio.gui.edits.ids import place_ids, problem_of
from vrpstudio.gui.edits.streets import restreeted
from vrpstudio.model import InputError, Problem, Stop
from vrpstudio.model.words import counted
from vrpstudio.travel import Matrix

Order = TypeVar("Order", bound=Stop)
MOST_PARTS = 100  # more is a slip of the units, not an order


def split_orders(document: Document, ids: Collection[str]) -> None:
    """Replace each stop with the fewest equal parts that a vehicle can carry, and choose them.

    The parts share its demand and profit. Each is a visit of its own, with the whole service time.
    """
    problem, wanted = problem_of(document), set(ids)
    before = place_ids(problem)
    taken = set(before)

    def parted(orders: tuple[Order, ...]) -> tuple[Order, ...]:
        return tuple(
            part
            for order in orders
            for part in (_parts(problem, order, taken) if order.id in wanted else (order,))
        )

    if problem.has_streets:
        split = restreeted(problem, parted(streets_of(problem)))
    else:
        split = replace(problem, stops=parted(problem.stops))
    what = problem.place(*wanted).label if len(wanted) == 1 else counted(len(wanted), "order")
    document.edit(f"split {what}", split)
    document.select(Selection(places=frozenset(taken - before)))


def _parts(problem: Problem, order: Order, taken: set[str]) -> Iterator[Order]:
    """Adds the parts' ids to `taken`."""
    loads = problem.whole_loads
    whole = loads.demand[problem.index[order.id]].tolist()
    parts = _fewest_parts(problem, order, whole)
    ids = (id for number in count(1) if (id := f"{order.id}-{number}") not in taken)
    site = (order.site or order.id) if isinstance(problem.travel, Matrix) else order.site
    for at, id in zip(range(parts), ids, strict=False):
        taken.add(id)
        shares = (amount // parts + (at < amount % parts) for amount in whole)
        demand = tuple(
            share / unit for share, unit in zip(shares, loads.scale.tolist(), strict=True)
        )
        yield replace(order, id=id, demand=demand, profit=order.profit / parts, site=site)


def _fewest_parts(problem: Problem, order: Stop, whole: list[int]) -> int:
    fleet = [vehicle for vehicle in problem.fleet if vehicle.count != 0]
    skilled = [vehicle for vehicle in fleet if order.skills <= vehicle.skills]
    fewest = MOST_PARTS + 1
    for vehicle in skilled or fleet:
        limits = problem.whole_loads.capacity(vehicle).tolist()
        needs = [(amount, limit) for amount, limit in zip(whole, limits, strict=True) if amount]
        if all(limit for _, limit in needs):
            fewest = min(fewest, max((-(-amount // limit) for amount, limit in needs), default=1))
    if fewest > MOST_PARTS:
        raise InputError(
            f"{order.label} cannot be split into {MOST_PARTS} loads or fewer that fit a vehicle: "
            "check its demand and the vehicles' capacity."
        )
    return fewest
