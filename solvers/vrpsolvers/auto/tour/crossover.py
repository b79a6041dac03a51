"""Edge assembly crossover, with single cycles and selection by entropy (Nagata and Kobayashi 2013).

A child is the host with one AB-cycle's edges exchanged for the donor's. That leaves subtours,
which are joined where it costs least. The work depends on the cycle's size, not on the tour's.
"""

from vrpsolvers.auto.tour.cycles import compare, next_cycle
from vrpsolvers.auto.tour.state import Population, Workspace
from vrpsolvers.compiled import by_reference, helper, kernel, plain_loops, whole
from vrpsolvers.instance import Indices
from vrpsolvers.stacks import clear, item, push, size

CHILDREN = 20  # of each pair, at most
CUT_BITS = 22
NO_LOSS = 1e-9  # stands for the entropy lost by a child that loses none


@kernel
def breed(population: Population, work: Workspace, hosts: Indices, donors: Indices) -> int:
    """Each host's offspring is the child that gains most for the entropy that it costs.

    Returns the number of children made.
    """
    plain_loops()
    population, work, made = by_reference(population), by_reference(work), 0
    for pair in range(len(hosts)):
        member, child = hosts[pair], work.child
        host, best = population.tours[member], 0.0
        compare(work, host, population.tours[donors[pair]])
        population.gains[member] = 0
        for _ in range(CHILDREN):
            if not next_cycle(work):
                break
            clear(work.changes)
            child.gain, child.entropy, made = 0, 0.0, made + 1
            _exchange(population, work, work.cycle)
            _join_subtours(population, work, host, _find_subtours(work, len(host)))
            merit = child.gain / max(-child.entropy, NO_LOSS)
            if merit > best:
                best, population.gains[member] = merit, child.gain
                for at in range(size(work.changes) + 1):
                    work.best_changes[at] = work.changes[at]
            for at in range(size(work.changes) - 3, -1, -3):
                changes = work.changes
                _relink(work, item(changes, at), item(changes, at + 2), item(changes, at + 1))
        if best:
            _write_best(work, population.offspring[member])
    return made


@kernel
def count_edges(population: Population, tour: Indices, sign: int) -> None:
    """Add a tour's edges to the population's, or with a `sign` of -1 take them off."""
    for at in range(len(tour)):
        one, other = tour[at - 1], tour[at]
        population.uses[min(one, other), max(one, other)] += sign


@helper
def _relink(work: Workspace, place: int, old: int, new: int) -> None:
    work.links[place, whole(work.links[place, 0] != old)] = new


@helper
def _exchange(population: Population, work: Workspace, cycle: Indices) -> None:
    """Remove a cycle's first edge and every second one, and add the others."""
    count, child = size(cycle), work.child
    for at in range(count):
        place, onward = item(cycle, at), item(cycle, at + 1 if at + 1 < count else 0)
        before, sign = item(cycle, at - 1 if at else count - 1), 2 * (at % 2) - 1
        old, new = (before, onward) if sign > 0 else (onward, before)
        _relink(work, place, old, new)
        for number in place, old, new:
            push(work.changes, number)
        uses = whole(population.uses[min(place, onward), max(place, onward)])
        child.entropy += population.entropy[max(uses + sign, 0)] - population.entropy[uses]
        child.gain -= sign * population.legs[place, onward]


@helper
def _find_subtours(work: Workspace, places: int) -> int:
    """Cut the host into segments, and follow the new edges between those. Returns their number."""
    cuts, cycle, count = work.cuts, work.cycle, size(work.cycle) // 2
    for edge in range(count):
        one = whole(work.position[item(cycle, 2 * edge)])
        other = whole(work.position[item(cycle, 2 * edge + 1)])
        is_backwards = other != (one + 1 if one + 1 < places else 0)
        key, at = (other if is_backwards else one) << CUT_BITS | 2 * edge + is_backwards, edge
        while at and cuts[at - 1] > key:
            cuts[at], at = cuts[at - 1], at - 1
        cuts[at] = key
    ends = work.sizes  # for now, the end that each edge of the cycle starts from
    for at in range(count):
        edge = cuts[at] & (2**CUT_BITS - 1)
        ends[edge // 2], cuts[at], work.subtour[at] = 2 * at + edge % 2, cuts[at] >> CUT_BITS, count
    for edge in range(count):
        one, other = ends[edge] ^ 1, ends[edge + 1 if edge + 1 < count else 0]
        work.mates[one], work.mates[other] = other, one
    cuts[count] = cuts[0] + places
    for first in range(count):
        work.sizes[first], segment, end = 0, first, 2 * first + 1
        while work.subtour[segment] == count:
            work.subtour[segment] = first
            work.sizes[first] += cuts[segment + 1] - cuts[segment]
            end = whole(work.mates[(end + 2 * (end % 2) - 1) % (2 * count)])
            segment = (end - 1) // 2 if end else count - 1
    return count


@helper
def _join_subtours(population: Population, work: Workspace, host: Indices, segments: int) -> None:
    """The smallest first, each by the cheapest exchange of two edges."""
    sizes, cuts = work.sizes, work.cuts
    while True:
        small = 0
        for at in range(segments):
            small = at if sizes[at] and (sizes[at] < sizes[small] or not sizes[small]) else small
        if sizes[small] == len(host):
            return
        _choose_join(population, work, host[(cuts[small] + 1) % len(host)], sizes[small])
        _exchange(population, work, work.cycle)
        position, segment = work.position[item(work.cycle, 2)], segments - 1
        for at in range(segments):
            segment = at if cuts[at] < position else segment
        other = work.subtour[segment]
        sizes[other], sizes[small] = sizes[other] + sizes[small], 0
        for at in range(segments):
            work.subtour[at] = other if work.subtour[at] == small else work.subtour[at]


@helper
def _choose_join(population: Population, work: Workspace, start: int, length: int) -> None:
    """As the cycle: an edge of the subtour through `start`, then one of another subtour."""
    links, legs, near, marks = work.links, population.legs, population.near, work.marks
    work.child.mark -= 1
    mark, before, a = work.child.mark, whole(links[start, 0]), start
    for _ in range(length):
        marks[a] = mark
        before, a = a, whole(links[a, 0]) + links[a, 1] - before
    least, is_wide = 2**62, False
    while least == 2**62:  # a cluster may hold all its places' neighbours
        for _ in range(length):
            for rank in range(len(marks) if is_wide else near.shape[1]):
                c = rank if is_wide else whole(near[a, rank])
                for way in range(4 * (marks[c] != mark)):
                    b, d = links[a, way // 2], links[c, way % 2]
                    cost = whole(legs[a, c]) + legs[b, d] - legs[a, b] - legs[c, d]
                    if cost < least:
                        least, cycle = cost, work.cycle
                        cycle[0], cycle[1], cycle[2], cycle[3], cycle[4] = 4, b, a, c, d
            before, a = a, whole(links[a, 0]) + links[a, 1] - before
        is_wide = True


@helper
def _write_best(work: Workspace, tour: Indices) -> None:
    changes, links = work.best_changes, work.links
    for at in range(0, size(changes), 3):
        _relink(work, item(changes, at), item(changes, at + 1), item(changes, at + 2))
    before, place = whole(links[0, 0]), 0
    for at in range(len(tour)):
        tour[at] = place
        before, place = place, whole(links[place, 0]) + links[place, 1] - before
