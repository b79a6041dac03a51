"""A street job made from an OpenStreetMap extract. Lengths and demands are in km."""

import re
from collections.abc import Container, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from vrpstudio.formats.options import ReadOptions
from vrpstudio.formats.osm.street_area import narrowed
from vrpstudio.formats.osm.street_rows import network_of
from vrpstudio.formats.text.geojson_points import is_json, parse_json
from vrpstudio.formats.text.priorities import parse_priority
from vrpstudio.formats.text.source import read_source
from vrpstudio.formats.warning import with_turn_warning
from vrpstudio.maps import Extract
from vrpstudio.maps.district import District
from vrpstudio.maps.sphere import Point
from vrpstudio.maps.street_choice import (
    STREET_CLASSES,
    Area,
    MapStreets,
    StreetChoice,
    class_number,
    folded,
    streets_in,
)
from vrpstudio.maps.street_kinds import Sides
from vrpstudio.model import InputError, Problem
from vrpstudio.model.arrays import Flags
from vrpstudio.model.fields import NORMAL
from vrpstudio.model.travel import RoadUser
from vrpstudio.model.words import abridged, amount, counted
from vrpstudio.travel.graph import MOST_JUNCTIONS
from vrpstudio.travel.network import MOST_TURN_AWARE

MOST_NAMED = 3
NOTABLE_METRES, FARTHEST_METRES = 200, 2_000  # between a depot and its junction
NOTHING_CHOSEN = (
    "it is a map. To cover its streets, choose them with --street NAME, --street-class CLASS or "
    "--area AREA. To drive on it between stops, open the file of stops and give --roads with it."
)
AREA_HINT = "give a box as LAT,LON,LAT,LON, a polygon as three or more LAT,LON, or a GeoJSON file"
_NUMBERS = re.compile(r"[-+\d.eE,;\s]*")


def read_map_streets(path: Path, options: ReadOptions) -> Problem:
    options.refuse_table_options("a map", "roads")
    extract = Extract(path)
    priorities = _class_priorities(options.street_class)
    choice = StreetChoice(
        options.street,
        tuple(priorities),
        tuple(area for text in options.area for area in areas_in(text)),
        without=options.not_street,
        priorities=tuple((name, rank) for name, rank in priorities.items() if rank != NORMAL),
        sides=Sides(options.sides or Sides.ONE),
    ).for_user(options.road_user(RoadUser()))
    if not choice:
        raise InputError(NOTHING_CHOSEN)
    for name in choice.without:
        if folded(name) in map(folded, choice.names):
            raise InputError(f"'{name}' is both chosen and left out: keep one of the two.")
    depots = [_depot_point(text) for text in options.depot]
    extract, choice, notes = narrowed(extract, choice, depots)
    job = street_job(streets_in(extract, choice.profile), choice, depots)
    return replace(job, warnings=(*job.warnings, *notes))


def _class_priorities(texts: Sequence[str]) -> dict[str, int]:
    """From "primary=1" and "residential"."""
    priorities: dict[str, int] = {}
    for text in texts:
        typed, _, given = text.partition("=")
        name = STREET_CLASSES[class_number(typed)]
        try:
            rank = parse_priority(given)
        except ValueError as error:
            raise InputError(f"the priority of the class {name}: {error}.") from None
        if priorities.setdefault(name, rank) != rank:
            raise InputError(f"the class {name} is given two priorities: keep one.")
    return priorities


def street_job(
    streets: MapStreets,
    choice: StreetChoice,
    depots: Sequence[Point | int] = (),
    keeping: Container[str] = (),
) -> Problem:
    """The chosen streets are required, and those around may be driven. Raises InputError.

    `keeping` has the junctions of an earlier job, which stay if there is room.
    """
    chosen = streets.chosen(choice)
    if not chosen.any():
        raise InputError(_why_none(streets, choice))
    district, notes = District(streets, chosen, choice.user), _idle_choices(streets, choice, chosen)
    bases = depot_junctions(streets, district, depots, notes)
    wanted = np.array([label in keeping for label in streets.labels])
    if (kept := district.surroundings(bases, wanted, MOST_JUNCTIONS)) is None:
        raise InputError(
            f"the chosen streets and the ways to them have over {MOST_JUNCTIONS:,} junctions, "
            "which is the most that can be planned: choose one district at a time."
        )
    kept = _within_rules(streets, choice, chosen, kept, notes)
    network = network_of(streets, choice, chosen, kept)
    name_of = partial(_junction_name, streets)
    problem = Problem(
        depots=tuple(replace(network.depot(streets.labels[at]), name=name_of(at)) for at in bases),
        stops=tuple(street for street in network.streets if street.required),
        travel=network,
        clock_times=True,
        name=streets.extract.name.removesuffix(".pbf").removesuffix(".osm"),
        warnings=tuple(notes),
    )
    return with_turn_warning(problem)


def depot_junctions(
    streets: MapStreets, district: District, depots: Sequence[Point | int], notes: list[str]
) -> list[int]:
    """A number is a junction already. Raises InputError for a point that is off the map."""
    found = (d if isinstance(d, int) else _junction(streets, district, d, notes) for d in depots)
    if junctions := list(dict.fromkeys(found)):
        return junctions
    middle = district.junction_near(district.middle, for_chosen=True)[0]
    notes.append(
        "No depot is given, so the junction nearest the middle of the chosen streets was "
        f"taken: {_junction_name(streets, middle)}."
    )
    return [middle]


def _within_rules(
    streets: MapStreets, choice: StreetChoice, chosen: Flags, kept: Flags, notes: list[str]
) -> Flags:
    """The streets to keep. A job too large to plan with limits has only those that admit it."""
    if chosen.sum() * (2 if choice.sides == Sides.EACH else 1) > MOST_TURN_AWARE:
        admitted = streets.rules.admit(choice.user)
        if km := streets.km[chosen & ~admitted].sum():
            notes.append(f"{amount(km, 2)} km that the vehicle may not drive are not in the job.")
        return kept & admitted
    if spanning := [path for path in streets.rules.longer_bans if kept[[*path]].all()]:
        names = sorted({streets.title_of(path[0]) for path in spanning})
        notes.append(
            f"Routes may break {counted(len(spanning), 'turn ban')} spanning several junctions, "
            f"from {abridged(names, MOST_NAMED)}: check them there."
        )
    return kept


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
    if streets.chosen(replace(choice, without=())).any():
        return "every chosen street is also left out: put one back, or choose others."
    if not choice.areas:
        public = np.unique(streets.classes[~streets.private])
        present = ", ".join(STREET_CLASSES[at] for at in public)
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
    return notes + _spared(streets, choice)


def _spared(streets: MapStreets, choice: StreetChoice) -> list[str]:
    whole, notes = streets.chosen(replace(choice, without=())), []
    for key in choice.without:
        if not (streets.called([key]) & whole).any():
            notes.append(f"'{key}' is left out, but was not among the chosen streets anyway.")
    rest, classed = ~whole & ~streets.called(choice.without), streets.of_classes(choice)
    rest &= streets.inside(choice.areas) if choice.areas else True
    if not (choice.names or choice.classes) and (km := streets.km[rest & ~classed].sum()):
        notes.append(
            f"The area's {amount(km, 2)} km of service roads and ferries are not required: "
            "choose classes to include them."
        )
    if km := streets.km[rest & classed].sum():
        notes.append(f"{amount(km, 2)} km of private roads are not required: choose them by name.")
    return notes


def _junction_name(streets: MapStreets, junction: int) -> str:
    meeting = np.flatnonzero((streets.links.start == junction) | (streets.links.end == junction))
    named = [at for at in meeting.tolist() if streets.names[streets.named[at]]] or [int(meeting[0])]
    return " / ".join(list(dict.fromkeys(map(streets.title_of, named)))[:2])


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
