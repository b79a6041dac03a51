"""The junctions of a street job: which are depots, and where they are."""

from collections.abc import Sequence
from dataclasses import replace
from difflib import get_close_matches

from vrpstudio.formats.cells import as_text, number_text, quoted
from vrpstudio.formats.options import warned
from vrpstudio.model import InputError, Place, Problem, Street
from vrpstudio.travel import Network


def junction_depots(problem: Problem, named: Sequence[str]) -> Problem:
    """The problem with depots at the junctions named, if any are."""
    network = problem.travel
    assert isinstance(network, Network)
    if not named:
        return problem
    labels = dict.fromkeys(_junction(network, text.strip()) for text in named)
    had = {depot.site: depot for depot in problem.depots}
    return warned(
        replace(problem, depots=tuple(had.get(at) or network.depot(at) for at in labels)),
        *(
            f"The file's depot, {depot.label}, is left out, because another was chosen."
            for label, depot in had.items()
            if label not in labels
        ),
    )


def shown_id(place: Place) -> str:
    """A street job's depot goes by the label of its junction."""
    return place.site if place.site and place.id == Network.depot(place.site).id else place.id


def junction_headers(problem: Problem) -> list[str]:
    if not problem.has_streets:
        return []
    axes = {"planar": ("x", "y"), "geographic": ("lat", "lon"), "none": ()}[problem.coordinates]
    return ["from", "to", *(f"{end}_{axis}" for end in ("from", "to") for axis in axes)]


def junction_cells(problem: Problem, place: Place, turned: bool = False) -> list[str]:
    """The cells under `junction_headers`. A depot's junction is both of its ends."""
    if not isinstance(network := problem.travel, Network):
        return []
    ends = (place.start, place.end) if isinstance(place, Street) else (place.site or place.id,) * 2
    ends = ends[::-1] if turned else ends
    points = [network.junctions[end] for end in ends] if network.has_coordinates else []
    order = -1 if network.geographic else 1
    return [*map(as_text, ends), *(number_text(at) for point in points for at in point[::order])]


def _junction(network: Network, text: str) -> str:
    labels = network.graph.labels
    if text in labels:
        return text
    wanted = (text.casefold(), text.casefold().removeprefix("junction "))
    if len(found := [label for label in labels if label.casefold() in wanted]) == 1:
        return found[0]
    example = (found or get_close_matches(text, labels, n=1) or labels)[0]
    raise InputError(
        f"the depot {quoted(text)} is not a junction: give one at which a street starts or ends, "
        f"such as {quoted(example)}."
    )
