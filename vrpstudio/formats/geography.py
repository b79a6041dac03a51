"""Coordinates that are possible, but probably not what was meant."""

from collections.abc import Iterator, Sequence
from statistics import median

from vrpstudio.model import Place
from vrpstudio.model.words import abridged

INHABITED = (-56.0, 71.5)  # the latitudes of Cape Horn and the North Cape
FAR = 5.0  # degrees


def look_like_degrees(places: Sequence[Place]) -> bool:
    """Finely given points, close together, far from the origin, and within the globe's range."""
    xs, ys = [place.x or 0.0 for place in places], [place.y or 0.0 for place in places]
    nearer, farther = sorted(max(map(abs, axis)) for axis in (xs, ys))
    spread = max(max(axis) - min(axis) for axis in (xs, ys))
    if not (nearer <= 90 and farther <= 180 and spread < min(20, farther / 2)):
        return False
    return sum(round(value, 2) != value for value in xs + ys) > len(places)


def doubts_on_the_globe(places: Sequence[Place]) -> Iterator[str]:
    placed = [(p, p.x, p.y) for p in places if p.x is not None and p.y is not None]
    if not placed:
        return
    lon, lat = median(x for _, x, _ in placed), median(y for _, _, y in placed)
    south, north = INHABITED
    if not south <= lat <= north and south <= lon <= north:
        yield f"The places lie near a pole, at latitude {lat:.0f}: are lat and lon swapped?"
    far = [(p, x, y) for p, x, y in placed if abs(x - lon) + abs(y - lat) > FAR]
    turned = [
        p.label
        for p, x, y in far
        if FAR * (abs(y - lon) + abs(x - lat)) < abs(x - lon) + abs(y - lat)
    ]
    if turned:
        yield f"Far from the rest, as if lat and lon were swapped: {abridged(turned, 3)}."
    if lost := [place.label for place, x, y in far if x == y == 0]:
        some = abridged(lost, 3)
        yield f"At latitude 0 and longitude 0, as if the address was not found: {some}."
