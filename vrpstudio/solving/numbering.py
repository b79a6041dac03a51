"""Route numbers that stay put while a plan changes."""

from collections import Counter
from collections.abc import Sequence

from vrpstudio.model import Itinerary


def numbered_like(earlier: Sequence[Itinerary], routes: Sequence[Itinerary]) -> list[Itinerary]:
    """Give each route that lacks one the number of the earlier one that it shares most stops with.

    The rest get none, and `evaluate` gives them the lowest numbers that are free.
    """
    was_on = {stop: route.number for route in earlier for stop in route.stops}
    shared = Counter(
        (at, was_on.get(stop)) for at, route in enumerate(routes) for stop in route.stops
    )
    numbers = {at: route.number for at, route in enumerate(routes) if route.number}
    taken = set(numbers.values())
    for (at, number), _ in shared.most_common():
        if number is not None and at not in numbers and number not in taken:
            numbers[at] = number
            taken.add(number)
    return [route._replace(number=numbers.get(at)) for at, route in enumerate(routes)]


def without_gaps(routes: Sequence[Itinerary]) -> list[Itinerary]:
    """Number the routes from 1 to their count, changing as few numbers as that allows."""
    return [r._replace(number=None) if (r.number or 0) > len(routes) else r for r in routes]
