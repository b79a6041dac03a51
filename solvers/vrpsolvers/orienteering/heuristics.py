"""The constructive heuristic, in which two paths grow towards each other, and the improving one."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vrpsolvers.compiled import helper, kernel
from vrpsolvers.orienteering.path import Path, Prizes, detour, fits_budget, insert, used
from vrpsolvers.randomness import Rng, below

BEGINNING, END = 0, 1


class Choice(NamedTuple):
    """How freely the next stop is drawn. The defaults are greedy."""

    k: int = 1
    alpha: float = 1.0


def new_lists(prizes: Prizes) -> NDArray[np.int64]:
    """Room for the candidates of Beginning and of End."""
    return np.zeros((2, len(prizes.profit)), np.int64)


@helper
def ratio(prizes: Prizes, path: Path, side: int, stop: int) -> float:
    legs, tip = prizes.table.legs, path.places[path.tally.joint + side]
    leg = legs[tip, stop] if side == BEGINNING else legs[stop, tip]
    return prizes.profit[stop] / max(leg.length, 1)


@helper
def list_candidates(prizes: Prizes, path: Path, side: int, candidates: NDArray) -> int:
    """The pending stops that still fit, best ratio first. Returns how many."""
    table, count = prizes.table, 0
    last, first = path.places[path.tally.joint], path.places[path.tally.joint + 1]
    for stop in prizes.onward[last] if side == BEGINNING else prizes.backward[first]:
        if not path.visited[stop] and fits_budget(
            table, detour(table, used(path), last, stop, first, 1)
        ):
            candidates[count] = stop
            count += 1
    return count


@helper
def scramble_best(
    prizes: Prizes, path: Path, side: int, candidates: NDArray, choice: Choice, rng: Rng
) -> None:
    """Shuffle the first k of the restricted candidate list."""
    best = ratio(prizes, path, side, candidates[0])
    worst = ratio(prizes, path, side, candidates[-1])
    threshold = worst + (1 - choice.alpha) * (best - worst)
    for at in range(1, min(choice.k, len(candidates))):
        if ratio(prizes, path, side, candidates[at]) < min(threshold, best):
            break
        other = below(rng, at + 1)
        candidates[at], candidates[other] = candidates[other], candidates[at]


@helper
def add_pair(prizes: Prizes, path: Path, lists: NDArray, count: int) -> tuple[bool, int]:
    """Add the first pair with which the paths can still be joined. Also returns the effort."""
    table, joint = prizes.table, path.tally.joint
    last, first, effort = path.places[joint], path.places[joint + 1], 0
    for one in lists[BEGINNING, :count]:
        use = detour(table, used(path), last, one, first, 1)
        for two in lists[END, :count]:
            effort += 1
            if two != one and fits_budget(table, detour(table, use, one, two, first, 1)):
                insert(table, path, joint, one)
                insert(table, path, joint + 1, two)
                path.tally.joint += 1
                return True, effort
    return False, effort


@kernel
def grow(
    prizes: Prizes, path: Path, lists: NDArray, choice: Choice, rng: Rng, allowance: int
) -> tuple[bool, int]:
    """Returns whether the path was completed before the allowance ran out, and the effort."""
    effort = count = 0
    while effort < allowance:
        for side in range(2):
            count = list_candidates(prizes, path, side, lists[side])
            if count == 0:
                return True, effort
            scramble_best(prizes, path, side, lists[side, :count], choice, rng)
        added, tried = add_pair(prizes, path, lists, count)
        effort += tried + len(prizes.profit)
        if not added:
            insert(prizes.table, path, path.tally.joint, lists[BEGINNING, 0])
            return True, effort
    return False, effort


def radius_of(path: Path, legs: float) -> float:
    return legs * float(path.tally.length) / int(path.tally["size"])


@helper
def is_in_reach(prizes: Prizes, path: Path, place: int, stop: int, radius: float) -> bool:
    return not path.visited[stop] and prizes.table.legs[place, stop].length <= radius


@helper
def swap(prizes: Prizes, path: Path, position: int, radius: float) -> bool:
    """Change a stop for the first nearby one that is worth more, or as much for less driving."""
    table, tally = prizes.table, path.tally
    before, old, after = path.places[position - 1], path.places[position], path.places[position + 1]
    freed = detour(table, used(path), before, old, after, -1)
    for new in prizes.onward[old]:
        if is_in_reach(prizes, path, old, new, radius):
            use = detour(table, freed, before, new, after, 1)
            better = (prizes.profit[new], -use.length) > (prizes.profit[old], -tally.length)
            if better and fits_budget(table, use):
                path.places[position], path.visited[old], path.visited[new] = new, False, True
                tally.length, tally.time, tally.load = use
                return True
    return False


@kernel
def space(prizes: Prizes, path: Path, radius: float, allowance: int) -> tuple[bool, int]:
    """Swap, starting over after each. Returns whether no swap is left, and the effort."""
    position, effort = 1, 0
    while position < path.tally["size"] - 1:
        effort += 1 + len(prizes.profit) // 4
        position = 1 if swap(prizes, path, position, radius) else position + 1
        if position == 1 and effort >= allowance:
            return False, effort
    return True, effort


@kernel
def insert_nearby(prizes: Prizes, path: Path, radius: float) -> int:
    """After each place in turn, add the first nearby stop that fits. Returns the effort."""
    table, position = prizes.table, 0
    while position < path.tally["size"] - 1:
        here, after = path.places[position], path.places[position + 1]
        for stop in prizes.onward[here]:
            if is_in_reach(prizes, path, here, stop, radius) and fits_budget(
                table, detour(table, used(path), here, stop, after, 1)
            ):
                insert(table, path, position, stop)
                break
        position += 1
    return position * len(prizes.profit) // 4
