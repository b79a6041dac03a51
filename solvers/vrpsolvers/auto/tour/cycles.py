"""AB-cycles: closed walks that take an edge of each of two tours in turn."""

from vrpsolvers.auto.tour.state import DONOR, HOST, Workspace
from vrpsolvers.compiled import helper, whole
from vrpsolvers.instance import Indices
from vrpsolvers.randomness import below
from vrpsolvers.stacks import clear, item, pop, push, size


@helper
def compare(work: Workspace, host: Indices, donor: Indices) -> None:
    """Link up the host, and list the edges that only one of the two has."""
    links, spare, places = work.links, work.spare, len(host)
    for at in range(places):
        place, before = host[at], host[at - 1]
        work.position[place], links[place, 0], links[before, 1] = at, before, place
    clear(work.open)
    clear(work.path)
    for at in range(places):
        place, ones, others = donor[at - 1], spare[HOST, donor[at - 1]], spare[DONOR, donor[at - 1]]
        a, b, c, d = links[place, 0], links[place, 1], donor[at - 2], donor[at]
        ones[0] = others[0] = 0
        if (a != c or b != d) and (a != d or b != c):
            push(work.open, place)
            _push_unless(ones, a, c, d)
            _push_unless(ones, b, c, d)
            _push_unless(others, c, a, b)
            _push_unless(others, d, a, b)


@helper
def _push_unless(stack: Indices, place: int, one: int, other: int) -> None:
    if place != one and place != other:
        push(stack, place)


@helper
def next_cycle(work: Workspace) -> bool:
    """Walk on at random until a cycle closes. It starts with an edge of the host's.

    Returns False once every edge has been in one.
    """
    path = work.path
    if size(path) <= 1 and not _start_walk(work):
        return False
    while True:
        end = size(path)
        place, parent = whole(item(path, end - 1)), (end - 1) % 2
        choices = work.spare[parent, place]
        onward = whole(item(choices, below(work.rng, size(choices))))
        _take(choices, onward)
        _take(work.spare[parent, onward], place)
        first = work.met[end % 2, onward]
        if first < end and first % 2 == end % 2 and item(path, first) == onward:
            break
        work.met[end % 2, onward] = end
        push(path, onward)
    clear(work.cycle)
    for at in range(first + first % 2, end + first % 2):
        push(work.cycle, item(path, at if at < end else first))
    path[0] = first + 1
    return True


@helper
def _start_walk(work: Workspace) -> bool:
    clear(work.path)
    while size(work.open):
        at = below(work.rng, size(work.open))
        place = item(work.open, at)
        if size(work.spare[HOST, place]):
            work.met[0, place] = 0
            push(work.path, place)
            return True
        work.open[at + 1] = pop(work.open)
    return False


@helper
def _take(stack: Indices, place: int) -> None:
    """Out of a stack of one or two."""
    last = pop(stack)
    if last != place:
        stack[1] = last
