"""VRPLIB's `.sol` files: a line of customer numbers for each route, then the cost."""

import re

from vrpstudio.formats.cells import number_text, quoted
from vrpstudio.formats.keywords import numbered_lines
from vrpstudio.formats.routes_csv import DECIMALS, Stranger
from vrpstudio.formats.source import Source
from vrpstudio.model import InputError, Itinerary, Plan, Problem

_ROUTE = re.compile(r"Route\s*#?\s*\d+\s*:(.*)", re.IGNORECASE)
_REMARK = re.compile(r"(?!route)[a-z]", re.IGNORECASE)  # the cost, or the time taken
_WHOLE = re.compile(r"0|[1-9][0-9]{0,11}")


def is_solution(source: Source) -> bool:
    first = source.text.lstrip()[:200].splitlines()[0]
    return bool(_ROUTE.match(first) or re.fullmatch(r"Cost:?\s+[\d.]+\s*", first))


def check_fits_solution(problem: Problem) -> None:
    if len(problem.postings) > 1:
        raise InputError(
            "A .sol file cannot say which depot or vehicle a route has: use a routes CSV."
        )


def solution_file(plan: Plan) -> bytes:
    check_fits_solution(plan.problem)
    number = _customer_numbers(plan.problem)
    lines = [
        f"Route #{at}: {' '.join(number[stop.id] for stop in route.stops)}"
        for at, route in enumerate(plan.routes, 1)
    ]
    return "\n".join([*lines, f"Cost {number_text(round(plan.value, DECIMALS))}\n"]).encode()


def read_solution(source: Source, problem: Problem) -> tuple[list[Itinerary], list[Stranger]]:
    check_fits_solution(problem)
    ids = {number: id for id, number in _customer_numbers(problem).items()}
    itineraries, strangers = list[Itinerary](), list[Stranger]()
    for line in numbered_lines(source):
        where, route = f"line {line.number}", _ROUTE.fullmatch(line.text)
        if not route and not _REMARK.match(line.text):
            raise source.error(
                f"{quoted(line.text)} is not like 'Route #1: 4 2 7': correct it", where
            )
        numbers = route[1].split() if route else []
        strangers += [Stranger(where, f"customer {quoted(n)}") for n in numbers if n not in ids]
        if stops := tuple(ids[number] for number in numbers if number in ids):
            itineraries.append(Itinerary(stops, number=len(itineraries) + 1))
    return itineraries, strangers


def _customer_numbers(problem: Problem) -> dict[str, str]:
    """Each stop's number in a `.sol` file, which counts nodes from 0.

    Ids that count from 0 or 1 say which node they are. Other stops are counted in their order.
    """
    if all(_WHOLE.fullmatch(id) for id in problem.index):
        first = min(map(int, problem.index), default=0)
        if first <= 1:
            return {stop.id: str(int(stop.id) - first) for stop in problem.stops}
    return {stop.id: str(number) for number, stop in enumerate(problem.stops, 1)}
