"""`--roads`: stops looked up by address where they have no position, and put on the roads."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from vrpstudio.formats.options import ReadOptions
from vrpstudio.formats.warning import unwarned, warned
from vrpstudio.maps import Extract, Profile
from vrpstudio.maps.cuts import on_map, part_around
from vrpstudio.maps.cutting.cutter import TooMuch
from vrpstudio.maps.extract import MapError
from vrpstudio.model import InputError, Place, Problem
from vrpstudio.model.notices import ROAD_TOPICS, Advice, Notice, Remedy, Topic
from vrpstudio.model.setup import Setup
from vrpstudio.model.travel import Floats
from vrpstudio.model.words import abridged, amount, counted
from vrpstudio.system import watch
from vrpstudio.travel import Globe, Roads, Rounding
from vrpstudio.travel.extracts import positions_of

if TYPE_CHECKING:
    from vrpstudio.maps.addresses.finder import Match

P = TypeVar("P", bound=Place)
COUNTS = Topic.ALL_FOUND, Topic.SOME_FOUND
MOST_NAMED = 3
REPORT_EVERY = 200  # addresses
NOTABLE_METRES = 100  # between a place and its road
MOST_WALKS_NAMED = 5


def looked_up(
    places: Sequence[Place], extract: Extract, others: Sequence[Place] = ()
) -> dict[str, "Match"]:
    """A match for each address. It blocks, and reports to the current `Watch`.

    The positions of the `others` help to tell which part of a large extract is meant.
    """
    addresses = list(dict.fromkeys(place.address for place in places if place.address))
    if extract.is_large and addresses:
        return _matches_in_parts(addresses, extract, on_map(extract, positions_of(others)))
    return _matches(addresses, extract)


def _matches_in_parts(addresses: list[str], extract: Extract, known: Floats) -> dict[str, "Match"]:
    """First around the known positions, and then as far as the towns that the rest name."""
    from vrpstudio.maps.cutting.gazetteer import gazetteer_of

    matches = _matches(addresses, part_around(extract, known)) if len(known) else {}
    if not (left := [text for text in addresses if text not in matches or matches[text].doubt]):
        return matches
    if not len(points := np.vstack([known, gazetteer_of(extract).area_of(left, known)])):
        raise MapError(
            f"{extract.name} is too large to search whole, and the addresses do not tell which "
            "part of it is meant: add their town or postcode, or give the depot's lat and lon."
        )
    try:
        return matches | _matches(left, part_around(extract, points))
    except TooMuch:
        if not matches:
            raise
        return matches


def _matches(addresses: list[str], extract: Extract) -> dict[str, "Match"]:
    from vrpstudio.maps.addresses.finder import finder_for

    matches = {}
    for count, address in enumerate(addresses):
        if count % REPORT_EVERY == 0:
            watch.report("Looking up the addresses", count / len(addresses))
        matches[address] = finder_for(extract).find(address)
    return matches


def placed(problem: Problem, points: Mapping[str, tuple[float, float]]) -> Problem:
    """The problem with those places at those points, and without the count that this outdates."""

    def moved(place: P) -> P:
        point = points.get(place.id)
        return replace(place, x=point[0], y=point[1]) if point else place

    depots, stops = tuple(map(moved, problem.depots)), tuple(map(moved, problem.stops))
    return unwarned(replace(problem, depots=depots, stops=stops), COUNTS)


def with_addresses_found(problem: Problem, extract: Extract) -> tuple[Problem, dict[str, "Match"]]:
    """Only sure matches are placed. A warning counts them, and names the rest."""
    lacking = problem.unplaced
    if not (matches := looked_up(lacking, extract, problem.places)):
        return problem, matches
    points = {p.id: point for p in lacking if p.address and (point := matches[p.address].point)}
    left = [place.label for place in lacking if place.id not in points]
    text = Notice(
        Topic.SOME_FOUND if left else Topic.ALL_FOUND,
        map=extract.name,
        found=f"{len(points):,}",
        sought=counted(len(lacking), "place"),
        left=abridged(left, MOST_NAMED),
    )
    return warned(placed(problem, points), text), matches


def why_unplaced(match: "Match") -> str:
    """ "that number is not on the map (nearest: High Street 10; High Street 14)"."""
    labels = [candidate.label for candidate in match.candidates[:MOST_NAMED]]
    if len(labels) > 1 and len({label.partition(",")[2] for label in labels}) == 1:
        labels = [label.partition(",")[0] for label in labels]  # the town tells none apart
    nearest = "; ".join(labels)
    return f"{match.doubt} (nearest: {nearest})" if nearest else match.doubt


def with_roads(problem: Problem, options: ReadOptions) -> Problem:
    saved = problem.roads
    if (source := options.roads or (saved.source if saved and options.profile else None)) is None:
        if options.profile and not problem.has_streets:
            raise InputError("the profile is for roads: ", Advice(Remedy.CHOOSE_MAP))
        return problem
    earlier = saved or (options.setup.base.roads if isinstance(options.setup, Setup) else None)
    profile = options.profile or (saved.profile if saved else Profile.CAR)
    roads = Roads(source, profile, earlier.closures if earlier else ())
    roads.may_connect = options.roads is not None
    if saved is None and (options.speed or options.rounding not in (None, Rounding.EXACT)):
        problem = warned(problem, "The speed and the rounding are not used: roads have their own.")
    return on_roads(problem, roads, options.placed_later)


def on_roads(problem: Problem, roads: Roads, placed_later: bool = False) -> Problem:
    """The problem with that travel, measured, and with its addresses looked up.

    Raises InputError, or Cancelled under a `Watch`. A depot that is not found is an error, unless
    it may be `placed_later`.
    """
    if problem.has_streets:
        raise InputError("streets give their own distances: ", Advice(Remedy.LEAVE_OUT_ROADS))
    if not problem.in_degrees:
        raise InputError(
            "roads need latitudes and longitudes, and these stops have x and y: "
            "head the columns lat and lon",
            Advice(Remedy.NAME_DEGREES),
        )
    problem = replace(problem, travel=roads, clock_times=True)
    problem = _with_addresses(problem, roads)
    places = [place for place in problem.places if place.x is not None or not placed_later]
    roads.locate(places, problem.road_users)
    notes = [Notice(Topic.SERVER_RULES)] * asks_too_much_of_server(problem) + _walks(problem, roads)
    return replace(problem, warnings=tuple(dict.fromkeys((*problem.warnings, *notes))))


def asks_too_much_of_server(problem: Problem) -> bool:
    if not (roads := problem.roads) or roads.extract_path:
        return False
    is_mixed = any(user != roads.user for user in problem.road_users)
    return is_mixed or bool(roads.closures) or roads.profile == Profile.LORRY


def _with_addresses(problem: Problem, roads: Roads) -> Problem:
    if extract := roads.extract:
        problem, matches = with_addresses_found(problem, extract)
        roads.address_doubts |= {text: why_unplaced(m) for text, m in matches.items() if m.doubt}
    elif any(p.address for p in problem.places) and all(p.x is None for p in problem.places):
        raise InputError("a server cannot look up addresses: ", Advice(Remedy.LOOK_UP_ON_MAP))
    return problem


def on_straight_lines(problem: Problem, globe: Globe | None = None) -> Problem:
    return unwarned(replace(problem, travel=globe or Globe()), ROAD_TOPICS)


def on_other_roads(problem: Problem, roads: Roads) -> Problem:
    """Blocks while they are measured."""
    left = on_straight_lines(problem) if problem.roads else problem
    return on_roads(left, roads, placed_later=True)


def _walks(problem: Problem, roads: Roads) -> list[Notice]:
    walks = [
        (metres, place.label)
        for place in problem.places
        if (metres := roads.metres_from_road(place)) > NOTABLE_METRES
        and not roads.trouble_with(place)
    ]
    if not walks:
        return []
    longest = sorted(walks, key=lambda walk: -walk[0])[:MOST_WALKS_NAMED]
    named = ", ".join(f"{label} ({amount(metres, 0)} m)" for metres, label in longest)
    more = f", and {len(walks) - len(longest):,} more" if len(walks) > len(longest) else ""
    count = counted(len(walks), "place")
    return [Notice(Topic.LONG_WALKS, metres=str(NOTABLE_METRES), count=count, places=named + more)]
