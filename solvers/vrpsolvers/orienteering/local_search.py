"""The improving heuristic: spacing, then inserting, both within a radius of the path."""

from vrpsolvers.compiled import helper, kernel
from vrpsolvers.orienteering.path import Path, Prizes, detour, fits_budget, insert, used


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
