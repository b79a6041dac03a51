"""Selective route exchange (after Nagata and Kobayashi 2010).

Some neighbouring routes of a donor plan replace those of a host plan that serve nearly the same
stops. The few stops on which the two sets disagree are left for reinsertion.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vrpsolvers.instance import LEFT_OUT, Visits, joined

ROUTES_AT_MOST = 12


class Child(NamedTuple):
    visits: Visits
    disturbed: NDArray[np.int64]
    """The stops around which the search should go on."""


def cross(host: Visits, donor: Visits, generator: np.random.Generator) -> Child | None:
    """None if the two plans group their stops alike."""
    at_host, at_donor = _route_numbers(host), _route_numbers(donor)
    shared = np.zeros((at_donor.max() + 1, at_host.max() + 1))
    np.add.at(shared, (at_donor, at_host), 1)
    sizes = shared.sum(axis=0)
    larger = np.maximum(sizes[at_host], shared.sum(axis=1)[at_donor])
    differing = np.flatnonzero(shared[at_donor, at_host] < larger)
    if not len(differing):
        return None
    most = int(generator.integers(2, max(3, min(ROUTES_AT_MOST, len(shared) * 2 // 3) + 1)))
    given = _grow(shared, at_donor[generator.choice(differing)], most)
    covered = shared[given].sum(axis=0) / np.maximum(sizes, 1)
    replaced = np.zeros(len(sizes), bool)
    replaced[np.argsort(-covered, kind="stable")[: len(given)]] = True
    replaced &= covered > 0
    is_given = np.isin(at_donor, given)
    rest = host.compress(~is_given[host["stop"]])
    orphans = replaced[at_host[rest["stop"]]]
    rest["route"][orphans] = LEFT_OUT
    visits = joined([donor.compress(is_given[donor["stop"]]), relabelled(rest)])
    torn = (covered > 0) & (covered < 1)
    disturbed = np.flatnonzero(torn[at_host] if torn.any() else is_given)
    return Child(visits, disturbed)


def relabelled(visits: Visits) -> Visits:
    """Name each route after its first stop again, once stops have been dropped."""
    labels = visits["route"]
    starts = np.flatnonzero(np.diff(labels, prepend=LEFT_OUT - 1))
    firsts = np.repeat(visits["stop"][starts], np.diff(starts, append=len(labels)))
    visits["route"] = np.where(labels == LEFT_OUT, LEFT_OUT, firsts)
    return visits


def _route_numbers(visits: Visits) -> NDArray[np.int64]:
    """For each stop, its route's number from 1; 0 if it is left out."""
    numbers = np.zeros(len(visits), int)
    counted = np.cumsum(visits["route"] == visits["stop"])
    numbers[visits["stop"]] = np.where(visits["route"] == LEFT_OUT, 0, counted)
    return numbers


def _grow(shared: NDArray[np.float64], first: int, most: int) -> list[int]:
    """Donor routes from `first` on, each the one that best completes the host routes begun.

    Of the sets on the way, the one that tears the host's routes least for its size is taken.
    """
    sizes = np.maximum(shared.sum(axis=0), 1)
    chosen, covered, tears = [first], shared[first].copy(), []
    for _ in range(most - 1):
        affinity = shared @ (covered / sizes)
        affinity[chosen] = 0
        if not affinity.any():
            break
        chosen.append(int(affinity.argmax()))
        covered += shared[chosen[-1]]
        tears.append(np.minimum(covered, sizes - covered).sum() / len(chosen))
    return chosen[: 2 + int(np.argmin(tears))] if tears else chosen
