"""A first plan for thousands of stops, by sequential insertion (Mole and Jameson 1976).

Savings makes compact routes, which drive to their stops and back without serving any on the way.
Good routes are corridors towards the depot, and a large plan has no time to anneal into that shape.
So each route starts as the trip to the farthest stop, and takes those that cost least beside it.
"""

import math

import numpy as np

from vrpsolvers.auto.core.state import spacing
from vrpsolvers.compiled import helper, kernel
from vrpsolvers.instance import Distances, Instance, Points, Records, Visits, visits_of
from vrpsolvers.legs import leg, legs_between

ROUTE_SIZES = 8, 300  # shorter routes have no shape, and longer ones take too long to grow
SCANNED, TRIED = 400, 6  # stops, for each that a route holds: the farthest, and the best of those
# What serving a stop now saves later, in shares of its round trip and in legs to its neighbours.
REMOTE, LONELY = 4.0, 1.5
START, END, SEED = range(3)
NOT_TAKEN = -1
CANDIDATE = np.dtype(
    [
        ("place", "i8"),
        ("demand", "f8"),
        ("saving", "f8"),
        ("detour", "f8"),
        ("tail", "i8"),  # the candidate after which that is its detour
        ("next", "i8"),
    ]
)


def route_size(instance: Instance) -> float:
    demand = float(instance.stops["demand"].mean())
    return instance.vehicles[0]["capacity"] / demand if demand else math.inf


def suits_corridors(instance: Instance) -> bool:
    is_large_and_plain = isinstance(instance.distances, Points) and not instance.rules
    return is_large_and_plain and ROUTE_SIZES[0] <= route_size(instance) <= ROUTE_SIZES[1]


def corridors(instance: Instance) -> Visits:
    """Routes for the first kind of vehicle that respect its capacity, but not its count."""
    stops, vehicle, size = instance.stops, instance.vehicles[0], route_size(instance)
    demands, remoteness = stops["demand"].copy(), stops["remoteness"].astype(float)
    loneliness = np.mean([spacing(instance, rank) for rank in (1, 2, 3)], axis=0)
    savings = REMOTE * remoteness / size + LONELY * loneliness
    waiting, is_served = np.argsort(-remoteness, kind="stable"), np.zeros(len(stops), bool)
    routes = []
    while len(waiting):
        seed, others = waiting[0], waiting[1 : int(SCANNED * size)]
        costs = remoteness[others] / 2 + legs_between(instance.distances, seed, others)
        tried = others[_least(costs - savings[others], int(TRIED * size))]
        candidates = np.zeros(SEED + 1 + len(tried), CANDIDATE)
        candidates["place"] = [vehicle["start"], vehicle["end"], seed, *tried.tolist()]
        among = candidates["place"][SEED:]
        candidates["demand"][SEED:], candidates["saving"][SEED:] = demands[among], savings[among]
        _grow(instance.distances, candidates, vehicle["capacity"])
        routes.append((0, route := _in_order(candidates)))
        is_served[route] = True
        rest, waiting = others[~is_served[others]], waiting[len(route) :]
        waiting[: len(rest)] = rest
    return visits_of(routes, len(stops))


def _least(costs: np.ndarray, count: int) -> np.ndarray:
    """Where they are, in order. Ties fall the same way on every machine."""
    limit = np.partition(costs, count)[count] if len(costs) > count else math.inf
    return np.concatenate([np.flatnonzero(costs < limit), np.flatnonzero(costs == limit)])[:count]


def _in_order(candidates: Records) -> list[int]:
    places, following = candidates["place"].tolist(), candidates["next"].tolist()
    route, at = [], following[START]
    while at != END:
        route.append(places[at])
        at = following[at]
    return route


@helper
def _try_gap(distances: Distances, candidates: Records, at: int, tail: int, length: int) -> None:
    row, before = candidates[at], candidates[tail]
    inward = leg(distances, before.place, row.place)
    detour = inward + leg(distances, row.place, candidates[before.next].place) - length
    if detour < row.detour:
        row.detour, row.tail = detour, tail


@kernel
def _grow(distances: Distances, candidates: Records, room: float) -> None:
    """Link up candidates, the seed first, until no other fits."""
    for at in range(len(candidates)):
        candidates[at].next, candidates[at].tail = NOT_TAKEN, START
    candidates[START].next, chosen, last = END, SEED, SEED
    while chosen != NOT_TAKEN:
        tail = candidates[chosen].tail
        candidates[chosen].next, candidates[tail].next = candidates[tail].next, chosen
        room -= candidates[chosen].demand
        last = chosen if candidates[chosen].next == END else last
        for gap in tail, chosen, last:
            before = candidates[gap]
            length = leg(distances, before.place, candidates[before.next].place)
            for at in range(SEED, len(candidates)):
                if gap == tail == candidates[at].tail:
                    candidates[at].detour = math.inf
                if candidates[at].next == NOT_TAKEN:
                    _try_gap(distances, candidates, at, gap, length)
        chosen, least = NOT_TAKEN, math.inf
        for at in range(SEED, len(candidates)):
            row = candidates[at]
            if row.next == NOT_TAKEN and row.demand <= room and row.detour - row.saving < least:
                chosen, least = at, row.detour - row.saving
