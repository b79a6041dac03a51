"""Parallel savings (Clarke and Wright 1964) over all pairs, with the papers' variations.

A join may be drawn from the few best, savings may be suppressed, and routes may exist already.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vrpsolvers.compiled import helper, kernel
from vrpsolvers.delivery.insertion import insert_cheapest
from vrpsolvers.delivery.job import DEPOT, Deliveries
from vrpsolvers.delivery.routes import (
    NOWHERE,
    Routes,
    append,
    detour,
    disband,
    left_out,
    open_route,
    two_opt,
)
from vrpsolvers.instance import Indices, Records
from vrpsolvers.randomness import Rng, below
from vrpsolvers.stacks import clear, item, new_stack, push, size

# A route under construction is a chain of stops. Its totals are kept at its two ends.
LINK = np.dtype(
    [("before", "u4"), ("after", "u4"), ("other_end", "u4"), ("load", "f8"), ("duration", "f8")],
    align=True,
)


class Savings(NamedTuple):
    """The joins from a tail to a head, ranked by what they save."""

    tails: Indices
    heads: Indices
    suppressed: NDArray[np.bool_]
    gainful: int
    """How many of them lose nothing. The rest are made only to get by with the fleet."""
    reversible: bool
    """Whether a chain may be turned round to make a join."""


class Merger(NamedTuple):
    links: Records
    shortlist: Indices
    """A stack of the ranks of the best joins that can still be made."""
    made: Indices
    """A stack of the ranks of the joins made, in order."""


def savings_of(job: Deliveries, reversible: bool) -> Savings:
    pairs = np.ones((job.stops, job.stops), bool)
    pairs = np.triu(pairs, 1) if reversible else pairs ^ np.eye(job.stops, dtype=bool)
    tails, heads = np.array(np.nonzero(pairs), np.uint32) + 1
    saved = job.legs[tails, DEPOT].astype(int) + job.legs[DEPOT, heads] - job.legs[tails, heads]
    ranked = np.argsort(-saved, kind="stable")
    gainful = int(np.count_nonzero(saved >= 0))
    return Savings(tails[ranked], heads[ranked], np.zeros(len(saved), bool), gainful, reversible)


def new_merger(job: Deliveries) -> Merger:
    return Merger(np.zeros(job.stops + 1, LINK), new_stack(job.stops**2), new_stack(job.stops))


@helper
def route_by_savings(
    job: Deliveries,
    savings: Savings,
    choices: int,
    routes: Routes,
    merger: Merger,
    insertions: Records,
    rng: Rng,
) -> None:
    """Give the waiting stops routes of their own, and shorten those by 2-opt."""
    first = routes.fleet.used
    merge(job, savings, choices, routes, merger, rng)
    if _fit_fleet(job, routes):
        insert_cheapest(job, routes, insertions)
        first = 0
    for route in range(first, routes.fleet.used):
        two_opt(job, routes, route)


@kernel
def merge(
    job: Deliveries, savings: Savings, choices: int, routes: Routes, merger: Merger, rng: Rng
) -> None:
    """Make one of the `choices` best joins, at random, until none is left."""
    links, shortlist = merger.links, merger.shortlist
    _start_chains(job, routes, links)
    clear(shortlist)
    clear(merger.made)
    excess = routes.fleet.used + left_out(job, routes) - job.vehicles
    rank = 0
    while True:
        _drop_impossible(job, savings, links, shortlist)
        end = len(savings.tails) if size(merger.made) < excess else savings.gainful
        while size(shortlist) < choices and rank < end:
            if _can_join(job, savings, links, rank) and not savings.suppressed[rank]:
                push(shortlist, rank)
            rank += 1
        if size(shortlist) == 0:
            break
        chosen = item(shortlist, below(rng, size(shortlist)))
        _join(job, links, savings.tails[chosen], savings.heads[chosen])
        push(merger.made, chosen)
    _chains_to_routes(job, links, routes)


@helper
def _start_chains(job: Deliveries, routes: Routes, links: Records) -> None:
    for stop in range(1, job.stops + 1):
        link = links[stop]
        # A stop that has a route is linked to itself, so that it is the end of no chain.
        link.before = link.after = DEPOT if routes.route_of[stop] == NOWHERE else stop
        link.other_end, link.load = stop, job.demand[stop]
        link.duration = detour(job.spans, DEPOT, stop, DEPOT) if job.timed else 0.0


@helper
def _drop_impossible(job: Deliveries, savings: Savings, links: Records, shortlist: Indices) -> None:
    held = size(shortlist)
    clear(shortlist)
    for at in range(held):
        if _can_join(job, savings, links, item(shortlist, at)):
            push(shortlist, item(shortlist, at))


@helper
def _can_join(job: Deliveries, savings: Savings, links: Records, rank: int) -> bool:
    tail, head = savings.tails[rank], savings.heads[rank]
    one, other = links[tail], links[head]
    leaves = (one.after == DEPOT) | (savings.reversible & (one.before == DEPOT))
    enters = (other.before == DEPOT) | (savings.reversible & (other.after == DEPOT))
    if not (leaves & enters & (one.load + other.load <= job.capacity)):
        return False
    return one.other_end != head and _joint_duration(job, links, tail, head) <= job.max_duration


@helper
def _joint_duration(job: Deliveries, links: Records, tail: int, head: int) -> float:
    if not job.timed:
        return 0.0
    return links[tail].duration + links[head].duration - detour(job.spans, tail, DEPOT, head)


@helper
def _join(job: Deliveries, links: Records, tail: int, head: int) -> None:
    if links[tail].after != DEPOT:
        _turn(links, links[tail].other_end)
    if links[head].before != DEPOT:
        _turn(links, head)
    first, last = links[tail].other_end, links[head].other_end
    load, duration = links[tail].load + links[head].load, _joint_duration(job, links, tail, head)
    links[tail].after, links[head].before = head, tail
    links[first].other_end, links[last].other_end = last, first
    links[first].load = links[last].load = load
    links[first].duration = links[last].duration = duration


@helper
def _turn(links: Records, last: int) -> None:
    """Reverse the chain that ends at `last`."""
    stop = last
    while stop != DEPOT:
        link = links[stop]
        link.before, link.after = link.after, link.before
        stop = link.after


@helper
def _chains_to_routes(job: Deliveries, links: Records, routes: Routes) -> None:
    for first in range(1, job.stops + 1):
        # A stop may be in reach by way of others, and yet too far for a trip of its own.
        if links[first].before == DEPOT and links[first].duration <= job.max_duration:
            route, stop = open_route(routes), first
            while stop != DEPOT:
                append(job, routes, route, stop)
                stop = links[stop].after


@helper
def _fit_fleet(job: Deliveries, routes: Routes) -> bool:
    """Disband the routes with fewest stops while there are too many. True if any stop waits."""
    while routes.fleet.used > job.vehicles:
        smallest = 0
        for route in range(routes.fleet.used):
            if routes.totals[route].size < routes.totals[smallest].size:
                smallest = route
        disband(job, routes, smallest)
    return left_out(job, routes) > 0
