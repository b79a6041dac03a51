"""Which known place each of a day's stops is."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from vrpstudio.formats.text.vocabulary import phrase
from vrpstudio.model import Problem, Stop
from vrpstudio.model.setup import KnownPlace, Spot

_CUSTOMER = r"(customer|cust|account|acct|client\w*|kunden?|klant(en)?|debi?tor|klient\w*|musteri)"
_NUMBER = r"(id|no|nr|n|num\w*|cod\w*|kod\w*|ref\w*)"
CUSTOMER_NUMBER = re.compile(f"account|acct|{_CUSTOMER} ?{_NUMBER}|{_NUMBER} (d[eou] )?{_CUSTOMER}")


class Match(NamedTuple):
    place: KnownPlace
    is_customer: bool = True
    """If not, it is a neighbour at the same address, and only the position is of use."""
    has_moved: bool = False
    """Whether the stop has another address."""


def position_of(stop: Stop) -> Spot | None:
    return None if stop.x is None or stop.y is None else (stop.x, stop.y)


def customer_numbers(problem: Problem) -> list[str]:
    """Each stop's, or blank. The ids are those only if their header says so."""
    if CUSTOMER_NUMBER.fullmatch(phrase(dict(problem.columns).get("id", ""))):
        return [stop.id for stop in problem.stops]
    for at, header in enumerate(problem.extra_columns):
        if CUSTOMER_NUMBER.fullmatch(phrase(header)):
            return [stop.extra[at] if at < len(stop.extra) else "" for stop in problem.stops]
    return [""] * len(problem.stops)


def matches(problem: Problem, places: Sequence[KnownPlace]) -> list[Match | None]:
    """For each stop: by where it is, or else by its customer number, its id or its name.

    One customer may have several sites. So only one with a single site can be said to have moved.
    """
    there, numbered, called = (defaultdict[object, list[KnownPlace]](list) for _ in range(3))
    for place in places:
        for key in set(_whereabouts(place)):
            there[key].append(place)
        numbered[place.number].append(place)
        called[phrase(place.name)].append(place)
    by_id, numbers = _by_id(problem, places), customer_numbers(problem)
    sites = defaultdict[str, set[object]](set)
    for stop, number in zip(problem.stops, numbers, strict=True):
        sites[number].add(_where(stop))

    def match(stop: Stop, number: str) -> Match | None:
        here = there.get(_where(stop), [])
        if known := next((each for each in here if _may_be(stop, number, each)), None):
            return Match(known)
        if number and len(numbered[number]) == len(sites[number]) == 1:
            known = numbered[number][0]
        elif not (number and numbered[number]):
            known = by_id.get(stop.id)
        if not (known or _where(stop)) and stop.name and len(called[phrase(stop.name)]) == 1:
            known = called[phrase(stop.name)][0]
        if known and _may_be(stop, number, known):
            return Match(known, has_moved=_has_moved(stop, known))
        return Match(here[0], is_customer=False) if here else None

    return list(map(match, problem.stops, numbers))


def _where(stop: Stop) -> object:
    return phrase(stop.address) or position_of(stop)


def _by_id(problem: Problem, places: Sequence[KnownPlace]) -> dict[str, KnownPlace]:
    """Ids may be order or row numbers, used anew each day. So most must agree, or none counts."""
    if "id" not in dict(problem.columns):
        return {}
    known = {id: place for place in reversed(places) for id in place.ids}
    shared = [(stop, known[stop.id]) for stop in problem.stops if stop.id in known]
    agreeing = sum(_agrees(stop, place) for stop, place in shared)
    return known if 2 * agreeing > len(shared) else {}


def _agrees(stop: Stop, place: KnownPlace) -> bool:
    if stop.name and place.name:
        return phrase(stop.name) == phrase(place.name)
    return not _where(stop) or _where(stop) in _whereabouts(place)


def _may_be(stop: Stop, number: str, place: KnownPlace) -> bool:
    if number and place.number:
        return number == place.number
    return not (stop.name and place.name) or phrase(stop.name) == phrase(place.name)


def _has_moved(stop: Stop, place: KnownPlace) -> bool:
    return bool(stop.address and place.address) and phrase(stop.address) not in _whereabouts(place)


def _whereabouts(place: KnownPlace) -> Iterator[object]:
    addresses = map(phrase, (place.address, *place.spellings))
    return filter(None, (*addresses, place.position, place.misplaced))
