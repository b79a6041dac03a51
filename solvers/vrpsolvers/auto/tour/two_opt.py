"""A population's first tours: random ones, made 2-optimal among near neighbours."""

from vrpsolvers.auto.tour.state import Population, Workspace
from vrpsolvers.compiled import by_reference, helper, kernel, plain_loops, whole
from vrpsolvers.instance import Indices
from vrpsolvers.stacks import clear, pop, push, size


@kernel
def descend(population: Population, work: Workspace, tour: Indices) -> None:
    """A place is looked at again only once one of its edges has changed."""
    plain_loops()
    population, work = by_reference(population), by_reference(work)
    clear(work.open)
    for at in range(len(tour)):
        work.position[tour[at]], work.marks[tour[at]] = at, 1
        push(work.open, tour[at])
    while size(work.open):
        place = pop(work.open)
        work.marks[place] = 0
        _improve_at(population, work, tour, place)


@helper
def _improve_at(population: Population, work: Workspace, tour: Indices, a: int) -> None:
    """Replace its edge to `b`, and one from `c` to `d`, by those from `a` to `c` and `b` to `d`."""
    legs, position, places = population.legs, work.position, len(tour)
    for step in 1, places - 1:
        b = whole(tour[(position[a] + step) % places])
        for rank in range(population.near.shape[1]):
            c = whole(population.near[a, rank])
            if legs[a, c] >= legs[a, b]:
                break
            d = whole(tour[(position[c] + step) % places])
            if whole(legs[a, c]) + legs[b, d] < whole(legs[a, b]) + legs[c, d]:
                first, last = (b, c) if step == 1 else (c, b)
                _reverse(tour, position, whole(position[first]), whole(position[last]))
                for place in a, b, c, d:
                    if not work.marks[place]:
                        work.marks[place] = 1
                        push(work.open, place)
                return


@helper
def _reverse(tour: Indices, position: Indices, first: int, last: int) -> None:
    """Those positions, or all the others if they are fewer."""
    places = len(tour)
    count = (last - first) % places + 1
    if 2 * count > places:
        first, last, count = (last + 1) % places, (first - 1) % places, places - count
    for _ in range(count // 2):
        one, other = tour[first], tour[last]
        tour[first], tour[last], position[other], position[one] = other, one, first, last
        first = first + 1 if first + 1 < places else 0
        last = last - 1 if last else places - 1
