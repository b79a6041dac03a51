"""A street job made from an OpenStreetMap extract. Lengths and demands are in km."""

from collections import Counter
from collections.abc import Container, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from vrpstudio.formats.options import ReadOptions
from vrpstudio.formats.osm.areas import areas_in
from vrpstudio.maps import Extract, Profile
from vrpstudio.maps.sphere import Point
from vrpstudio.maps.street_choice import (
    STREET_CLASSES,
    MapStreets,
    StreetChoice,
    class_number,
    streets_in,
)
from vrpstudio.maps.street_district import District
from vrpstudio.model import Depot, InputError, Problem, Street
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


def read_map_streets(path: Path, options: ReadOptions) -> Problem:
    for name in ("sheet", "column", "where", "join", "depots", "roads"):
        if getattr(options, name):
            raise InputError(f"--{name} is for tables, and this is a map: leave it out.")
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
    bases = list(dict.fromkeys(_junction(streets, district, at, notes) for at in depots))
    if not bases:
        bases = [district.junction_near(district.middle, for_chosen=True)[0]]
        notes.append(
            "No depot is given, so the junction nearest the middle of the chosen streets was "
            f"taken: {_junction_name(streets, bases[0])}."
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
        depots=tuple(_depot(labels[at], _junction_name(streets, at)) for at in bases),
        stops=tuple(street for street in network.streets if street.required),
        travel=network,
        clock_times=True,
        name=streets.extract.name.removesuffix(".pbf").removesuffix(".osm"),
        warnings=tuple(notes),
    )


def _depot(label: str, name: str) -> Depot:
    return replace(Network.depot(label), name=name)


def _depot_point(text: str) -> Point:
    try:
        lat, lon = map(float, text.split(","))
    except ValueError:
        lat = lon = np.nan
    if not (abs(lat) <= 90 and abs(lon) <= 180):
        raise InputError(f"the depot '{text}' is not a place on the map: give it as LAT,LON.")
    return lon, lat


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
    notes = [
        *(f"'{n}' is outside the area." for n in choice.names if streets.number_of(n) not in names),
        *(
            f"No street of the class {name}{within} is open to a {choice.profile}."
            for name in choice.classes
            if class_number(name) not in classes
        ),
    ]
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


def _numbered(ids: list[int]) -> list[tuple[int, int]]:
    seen, numbered = Counter[int](), []
    for id in ids:
        seen[id] += 1
        numbered.append((id, seen[id]))
    return numbered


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
