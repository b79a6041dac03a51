"""The best plan of a tiny problem, by trying every route. It shares no code with the solvers."""

import math
from functools import cache
from itertools import combinations, permutations

from vrpstudio.model.routes import drive


def optimum(problem):
    """(required stops left out, cost), with the fewest left out first."""
    count = len(problem.stops)
    routes = [_best_routes(problem, posting) for posting in problem.postings]
    slots = [
        kind
        for kind, posting in enumerate(problem.postings)
        for _ in range(
            min(count, count if posting.vehicle.count is None else posting.vehicle.count)
        )
    ]

    @cache
    def best(slot, left):
        if slot == len(slots):
            out = [problem.stops[at] for at in left]
            return sum(not s.optional for s in out), sum(s.profit for s in out if s.optional)
        choices = [best(slot + 1, left)]
        for group, cost in routes[slots[slot]].items():
            if group <= left:
                missing, rest = best(slot + 1, left - group)
                choices.append((missing, rest + cost))
        return min(choices)

    return best(0, frozenset(range(count)))


def _best_routes(problem, posting):
    """The cheapest lawful order of each set of stops."""
    sites, best = problem.sites, {}
    legs = problem.travel.distances(sites[:, None], sites).tolist()
    start, end = problem.index[posting.start.id], posting.end and problem.index[posting.end.id]

    def length(order):
        path = [start, *order, *([] if end is None else [end])]
        return sum(legs[a][b] for a, b in zip(path, path[1:], strict=False))  # noqa: RUF007

    for size in range(1, len(problem.stops) + 1):
        for group in combinations(range(len(problem.stops)), size):
            broken = drive(problem, posting, list(group)).broken
            if any(breach.field in ("capacity", "skills", "max_stops") for breach in broken):
                continue
            for order in sorted(permutations(group), key=length):
                if not (route := drive(problem, posting, list(order))).broken:
                    best[frozenset(group)] = route.cost
                    break
    return best


def standing(plan):
    return sum(not left.stop.optional for left in plan.unserved), plan.value


def agrees(plan, best):
    missing, value = standing(plan)
    return missing == best[0] and math.isclose(value, best[1], rel_tol=1e-6, abs_tol=1e-6)
