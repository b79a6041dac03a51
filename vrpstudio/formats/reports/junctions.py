"""How the junctions of a street job are written in a table."""

from vrpstudio.formats.text.cells import as_text, number_text
from vrpstudio.model import Place, Problem, Street
from vrpstudio.travel import Network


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
