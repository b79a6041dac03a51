"""`--area`: a box, a polygon, or the polygons of a GeoJSON file."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from vrpstudio.formats.text.geojson_points import is_json, parse_json
from vrpstudio.formats.text.source import read_source
from vrpstudio.maps.sphere import Point
from vrpstudio.maps.street_choice import Area
from vrpstudio.model import InputError

HOW = "give a box as LAT,LON,LAT,LON, a polygon as three or more LAT,LON, or a GeoJSON file"
_NUMBERS = re.compile(r"[-+\d.eE,;\s]*")


def areas_in(text: str) -> tuple[Area, ...]:
    if not _NUMBERS.fullmatch(text):
        return _from_file(Path(text))
    try:
        numbers = [float(part) for part in re.split(r"[,;\s]+", text.strip(",; "))]
        points = [_point(lon, lat) for lat, lon in zip(numbers[::2], numbers[1::2], strict=True)]
    except ValueError:
        points = []
    if len(points) < 2:
        raise InputError(f"the area '{text}' is not understood: {HOW}.")
    if len(points) == 2:
        (west, south), (east, north) = points
        points = [(west, south), (east, south), (east, north), (west, north)]
    return ((tuple(points),),)


def _point(lon: float, lat: float) -> Point:
    if not (abs(lon) <= 180 and abs(lat) <= 90):
        raise ValueError
    return float(lon), float(lat)


def _from_file(path: Path) -> tuple[Area, ...]:
    try:
        source = read_source(path)
    except InputError as error:
        raise InputError(f"the area cannot be read ({str(error).rstrip('.')}): {HOW}.") from None
    document = parse_json(source, parse_int=float) if is_json(source) else None
    try:
        areas = tuple(
            tuple(tuple(_point(*point[:2]) for point in ring) for ring in polygon)
            for polygon in _polygons(document)
        )
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
        raise InputError(
            f"{path.name} is not GeoJSON in longitudes and latitudes: export it again in WGS 84."
        ) from None
    if not areas or not all(area and min(map(len, area)) > 2 for area in areas):
        raise InputError(f"{path.name} has no polygon, or an empty one: draw the area as one.")
    return areas


def _polygons(item: Any) -> Iterator[Any]:
    match item["type"]:
        case "Polygon":
            yield item["coordinates"]
        case "MultiPolygon":
            yield from item["coordinates"]
        case "Feature" if item["geometry"]:
            yield from _polygons(item["geometry"])
        case "FeatureCollection" | "GeometryCollection":
            for part in item.get("features", item.get("geometries")):
                yield from _polygons(part)
