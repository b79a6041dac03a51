"""Places that have an address and no position, looked up on the map that gives their roads."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, TypeVar

from vrpstudio.formats.options import unwarned, warned
from vrpstudio.maps import Extract
from vrpstudio.model import Place, Problem
from vrpstudio.model.notices import Notice, Topic
from vrpstudio.model.words import abridged, counted
from vrpstudio.system import watch

if TYPE_CHECKING:
    from vrpstudio.maps.addresses.finder import Match

P = TypeVar("P", bound=Place)

COUNTS = Topic.ALL_FOUND, Topic.SOME_FOUND
MOST_NAMED = 3
REPORT_EVERY = 200  # addresses


def looked_up(places: Sequence[Place], extract: Extract) -> dict[str, "Match"]:
    """A match for each address. It blocks, and reports to the current `Watch`."""
    from vrpstudio.maps.addresses.finder import finder_for

    addresses, matches = dict.fromkeys(p.address for p in places if p.address), {}
    for count, address in enumerate(addresses):
        if count % REPORT_EVERY == 0:
            watch.check()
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
    if not (matches := looked_up(lacking, extract)):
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
