"""A street job made from an OpenStreetMap extract. Lengths and demands are in km."""

import re
from collections import Counter
from collections.abc import Container, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from vrpstudio.formats.options import ReadOptions
from vrpstudio.formats.text.geojson_points import is_json, parse_json
from vrpstudio.formats.text.source import read_source
from vrpstudio.maps import Extract, Profile
from vrpstudio.maps.sphere import Point
from vrpstudio.maps.street_choice import (
    STREET_CLASSES,
    Area,
    District,
    MapStreets,
    StreetChoice,
    class_number,
    streets_in,
)
from vrpstudio.model import InputError, Problem, Street
from vrpstudio.model.arrays import Flags
from vrpstudio.model.words import amount, counted
from vrpstudio.travel import Network
from vrpstudio.travel.graph import MOST_JUNCTIONS

SPEEDS = {Profile.CAR: 25.0, Profile.BICYCLE: 15.0}  # km/h
NOTABLE_METRES, FARTHEST_METRES = 200, 2_000  # between a depot and its junction
NOTHING_CHOSEN = (
    "it is a map. To cover its streets, choose them with --street NAME, --street-class CLASS or "
    "--area AREA. To drive on it between stops, open the file of stops and give --roads with it."
)
_NOT_ROADS = {"living_street", "road", "track", "cycleway", "path", "footway", "steps", "ferry"}
AREA_HINT = "give a box as LAT,LON,LAT,LON, a polygon as three or more LAT,LON, or a GeoJSON file"
_NUMBERS = re.compile(r"[-+\d.eE,;\s]*")


def read_map_streets(path: Path, options: ReadOptions) -> Problem:
    options.refuse_table_options("a map", "roads")
    extract = Extract(path)
    areas = tuple(area for text in options.area for area in areas_in(text))
    classes = tuple(STREET_CLASSES[class_number(name)] for name in options.street_class)
    choice = StreetChoice(options.street, classes, areas, Profile(options.profile or Profile.CAR))
    if not choice:
        raise InputError(NOTHING_CHOSEN)
    depots = [_depot_point(text) for text in options.depot]
    return street_job(streets_in(extract, choice.profile), choice, depots)


def street_job(
    streets: MapStreets,
    choice: StreetChoice,
    depots: Sequence[Point] = (),
    keeping: Container[str] = (),
) -> Problem:
    """The chosen streets are required, and those around may be driven. Raises InputError.

    `keeping` has the junctions of an earlier job, which stay if there is room.
    """
    chosen = streets.chosen(choice)
    if not chosen.any():
        raise InputError(_why_none(streets, choice))
    district, notes = District(streets, chosen), _idle_choices(streets, choice, chosen)
    name_of = partial(_junction_name, streets)
    bases = list(dict.fromkeys(_junction(streets, district, at, notes) for at in depots))
    if not bases:
        bases = [district.junction_near(district.middle, for_chosen=True)[0]]
        notes.append(
            "No depot is given, so the junction nearest the middle of the chosen streets was "
            f"taken: {name_of(bases[0])}."
        )
    labels = _labels(streets)
    wanted = np.array([label in keeping for label in labels])
    if (kept := district.surroundings(bases, wanted, MOST_JUNCTIONS)) is None:
        raise InputError(
            f"the chosen streets and the ways to them have over {MOST_JUNCTIONS:,} junctions, "
            "which is the most that can be planned: choose one district at a time."
        )
    network = replace(_network(streets, kept, chosen, labels), choice=choice.as_text())
    return Problem(
        depots=tuple(replace(network.depot(labels[at]), name=name_of(at)) for at in bases),
        stops=tuple(street for street in network.streets if street.required),
        travel=network,
        clock_times=True,
        name=streets.extract.name.removesuffix(".pbf").removesuffix(".osm"),
        warnings=tuple(notes),
    )


def _depot_point(text: str) -> Point:
    with suppress(ValueError):
        lat, lon = map(float, text.split(","))
        return _point(lon, lat)
    raise InputError(f"the depot '{text}' is not a place on the map: give it as LAT,LON.")


def _junction(streets: MapStreets, district: District, point: Point, notes: list[str]) -> int:
    junction, metres = district.junction_near(point)
    where = f"{point[1]:.5f},{point[0]:.5f}"
    if metres > FARTHEST_METRES:
        swapped = district.junction_near(point[::-1])[1] <= FARTHEST_METRES
        raise InputError(
            f"the depot at {where} is {amount(metres / 1000, 1)} km from the map's streets: "
            f"{'give the latitude first' if swapped else 'move it, or use a larger map'}."
        )
    if metres > NOTABLE_METRES:
        notes.append(
            f"The depot is at {_junction_name(streets, junction)}, {amount(metres, 0)} m from "
            f"{where}: that is the nearest junction that vehicles can leave and return to."
        )
    return junction


def _why_none(streets: MapStreets, choice: StreetChoice) -> str:
    if not choice.areas:
        present = ", ".join(STREET_CLASSES[at] for at in np.unique(streets.classes))
        return f"no street of that class is open to a {choice.profile}: choose from {present}."
    if streets.inside(choice.areas).any():
        return "the area has no street of the chosen names or classes: widen it, or choose others."
    swapped = tuple(tuple(tuple(p[::-1] for p in ring) for ring in area) for area in choice.areas)
    if streets.inside(swapped).any():
        return "the area has no streets in it: its latitudes and longitudes are swapped."
    (west, south), (east, north) = streets.middles.min(axis=0), streets.middles.max(axis=0)
    return (
        "the area has no streets in it: widen it, or move it onto the map, which reaches from "
        f"{south:.4f},{west:.4f} to {north:.4f},{east:.4f}."
    )


def _idle_choices(streets: MapStreets, choice: StreetChoice, chosen: Flags) -> list[str]:
    """What was asked for, or might be expected, and is not in the job."""
    names, classes = set(streets.named[chosen].tolist()), set(streets.classes[chosen].tolist())
    within = " in the area" if choice.areas else ""
    outside = (name for name in choice.names if streets.number_of(name) not in names)
    notes = [f"'{name}' is outside the area." for name in outside]
    for name in choice.classes:
        if class_number(name) not in classes:
            notes.append(f"No street of the class {name}{within} is open to a {choice.profile}.")
    if len(choice.areas) > 1:
        empty = sum(not (streets.inside((area,)) & chosen).any() for area in choice.areas)
        notes += [f"No street is chosen in {counted(empty, 'area')}."] * bool(empty)
    if not (choice.names or choice.classes):
        spared = streets.km[streets.inside(choice.areas) & ~chosen].sum()
        notes += [
            f"The area's {amount(spared, 2)} km of service roads and ferries are not required: "
            "choose classes to include them."
        ] * bool(spared)
    return notes


def _labels(streets: MapStreets) -> list[str]:
    """OpenStreetMap's ids. A barrier's sides are numbered, since they are different junctions."""
    nodes = streets.ways.nodes[streets.junction_points].tolist()
    return [str(node) if nth == 1 else f"{node}-{nth}" for node, nth in _numbered(nodes)]


def street_ids(streets: MapStreets) -> list[str]:
    """Each is its way's id and its place along that way, so it is the same in every job."""
    ways = streets.ways.ids[streets.links.way].tolist()
    return [f"w{way}-{nth}" for way, nth in _numbered(ways)]


def _numbered(ids: list[int]) -> Iterator[tuple[int, int]]:
    seen = Counter[int]()
    for id in ids:
        seen[id] += 1
        yield id, seen[id]


def _street_name(streets: MapStreets, street: int) -> str:
    kind = STREET_CLASSES[streets.classes[street]]
    kind = kind.replace("_", " ") if kind in _NOT_ROADS else f"{kind} road"
    return streets.ways.names[streets.links.way[street]] or f"unnamed {kind}"


def _junction_name(streets: MapStreets, junction: int) -> str:
    meeting = np.flatnonzero((streets.links.start == junction) | (streets.links.end == junction))
    named = [at for at in meeting.tolist() if streets.names[streets.named[at]]] or [int(meeting[0])]
    return " / ".join(list(dict.fromkeys(_street_name(streets, at) for at in named))[:2])


def _network(streets: MapStreets, kept: Flags, chosen: Flags, labels: list[str]) -> Network:
    links, points, ids = streets.links, streets.ways.points, street_ids(streets)
    made, junctions, shapes = [], {}, {}
    for at in [*np.flatnonzero(chosen).tolist(), *np.flatnonzero(kept & ~chosen).tolist()]:
        order = 1 if links.speeds[at, 0] else -1
        line = [(x, y) for x, y in points[links.first[at] : links.last[at] + 1][::order].tolist()]
        start, end = (labels[links.start[at]], labels[links.end[at]])[::order]
        street = Street(
            ids[at],
            name=_street_name(streets, at),
            start=start,
            end=end,
            length=float(streets.km[at]),
            demand=(float(streets.km[at]),),
            one_way=not links.speeds[at].all(),
            required=bool(chosen[at]),
        )
        made.append(street)
        junctions[start], junctions[end] = line[0], line[-1]
        if len(line) > 2:
            shapes[street.id] = tuple(line[1:-1])
    speed, path = SPEEDS[streets.profile], str(streets.extract.path)
    return Network(tuple(made), junctions, True, speed, shapes, path)


def areas_in(text: str) -> tuple[Area, ...]:
    """`--area`: a box, a polygon, or the polygons of a GeoJSON file."""
    if not _NUMBERS.fullmatch(text):
        return _areas_in_file(Path(text))
    try:
        numbers = [float(part) for part in re.split(r"[,;\s]+", text.strip(",; "))]
        points = [_point(lon, lat) for lat, lon in zip(numbers[::2], numbers[1::2], strict=True)]
    except ValueError:
        points = []
    if len(points) < 2:
        raise InputError(f"the area '{text}' is not understood: {AREA_HINT}.")
    if len(points) == 2:
        (west, south), (east, north) = points
        points = [(west, south), (east, south), (east, north), (west, north)]
    return ((tuple(points),),)


def _point(lon: float, lat: float) -> Point:
    if not (abs(lon) <= 180 and abs(lat) <= 90):
        raise ValueError
    return float(lon), float(lat)


def _areas_in_file(path: Path) -> tuple[Area, ...]:
    try:
        source = read_source(path)
    except InputError as error:
        raise InputError(
            f"the area cannot be read ({str(error).rstrip('.')}): {AREA_HINT}."
        ) from None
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
