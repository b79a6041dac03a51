"""The columns of each tab. A rule's columns are hidden until it is used."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from operator import attrgetter

from vrpstudio.formats.text.cells import number_text, parse_number, quoted
from vrpstudio.gui.tables.columns import (
    TEXT,
    Column,
    attribute,
    declared_columns,
    element,
    load_field,
    number,
)
from vrpstudio.gui.tables.standings import Standings
from vrpstudio.model import Depot, Objective, Place, Problem, Rule, Stop, Street, Vehicle, flaws_of
from vrpstudio.model.units import has_map_streets
from vrpstudio.model.words import amount
from vrpstudio.travel import extract_of

DEGREES = number(lambda degrees: f"{degrees:.4f}")  # to about 10 m
COORDINATE = number(lambda value: amount(value, 2 if abs(value) >= 10 else 4).replace(",", ""))
ID = attribute("id", "ID", TEXT)
NAME = attribute("name", "Name", TEXT, stretches=True)
EVERY_DEPOT, ITS_START, LAST_STOP = "every depot", "its start", "last stop"
MOST_DEPOTS_NAMED = 8
PLAIN_AIMS = Objective.COST, Objective.TIME


def stop_columns(problem: Problem, standings: Standings) -> Iterator[Column]:
    demands, rules = _declared(problem, Stop, standings)
    yield from (ID, NAME, *demands, *rules.values(), *_coordinates(problem))
    yield standings.route_column(problem)
    yield from _carried(problem, problem.places)


def street_columns(problem: Problem, standings: Standings) -> Iterator[Column]:
    streets, from_map = problem.streets, has_map_streets(problem)
    demands, rules = _declared(problem, Street, standings)
    name = replace(NAME, rule="Name", shown=any(s.name for s in streets), stretches=False)
    ends = [attribute("start", "From", TEXT, "from"), attribute("end", "To", TEXT, "to")]
    yield from [name] if from_map else [ID, *ends]  # a map's ids and junctions are mere numbers
    yield from (rules.pop("length"), *demands, rules.pop("required"), rules.pop("one_way"))
    yield standings.route_column(problem)
    yield from [ID, *ends] if from_map else [name]
    yield from (*rules.values(), *_carried(problem, streets))


def depot_columns(problem: Problem, standings: Standings) -> Iterator[Column]:
    yield from (ID, NAME, *_depot_rules(problem), *_coordinates(problem))
    yield from _carried(problem, problem.places)


def junction_depot_columns(problem: Problem, standings: Standings) -> Iterator[Column]:
    def moved(depot: Depot, junction: str) -> Depot:
        assert problem.network
        id = problem.network.depot(junction).id
        id = depot.id if depot.reload and id in problem.index else id  # a tip may be at a depot
        return replace(depot, id=id, site=junction)

    yield Column("junction", "Junction", TEXT, attrgetter("site"), moved)
    yield from (NAME, *_depot_rules(problem))


def _declared(
    problem: Problem, row_type: type, standings: Standings
) -> tuple[list[Column], dict[str, Column]]:
    """The columns of the demands and pickups, and by field those of the rules."""
    declared = declared_columns(problem, row_type, problem.rows)
    columns = {field: standings.marked(column) for field, column in declared.items()}
    loaded = len(problem.loads) > 1 or any(stop.amount() for stop in problem.stops)
    demands, pickups = (
        [columns.pop(load_field(name, at, load)) for at, load in enumerate(problem.loads)]
        for name in ("demand", "pickup")
    )
    shown = loaded or (problem.objective in PLAIN_AIMS and not pickups[0].shown)
    demands, first = [*(replace(column, shown=shown) for column in demands), *pickups], {}
    del columns["address"]
    if problem.objective == Objective.PROFIT:
        del columns["optional"]
        first["profit"] = replace(columns.pop("profit"), rule="", shown=True)
    return demands, first | {"arrival": standings.arrival_column(problem)} | columns


def _depot_rules(problem: Problem) -> Iterator[Column]:
    columns = declared_columns(problem, Depot, problem.depots)
    for field, header in ("window_start", "Opens"), ("window_end", "Closes"):
        yield replace(columns[field], header=header, rule="Opening hours")
    yield from (columns["reload"], columns["service"])


def _coordinates(problem: Problem) -> Iterator[Column]:
    shown = not problem.matrix or any(p.x is not None for p in problem.places)
    if problem.travel.geographic:
        yield attribute("y", "Lat", DEGREES, "lat", shown=shown)
        yield attribute("x", "Lon", DEGREES, "lon", shown=shown)
    else:
        yield attribute("x", "X", COORDINATE, shown=shown, widest="8888")
        yield attribute("y", "Y", COORDINATE, shown=shown, widest="8888")


def _readdressed(place: Place, address: str) -> Place:
    """Without its position, so that the new address is looked up."""
    if not address or address.casefold().split() == place.address.casefold().split():
        return replace(place, address=address)
    return replace(place, address=address, x=None, y=None)


def _carried(problem: Problem, places: Sequence[Place]) -> Iterator[Column]:
    """What the solver has no use for, but a driver has."""
    has_address = "address" in dict(problem.columns) or any(place.address for place in places)
    address = attribute("address", "Address", TEXT, rule="Address", shown=has_address)
    yield replace(address, write=_readdressed) if problem.roads and extract_of(problem) else address
    for at, header in enumerate(problem.extra_columns):
        yield element("extra", at, "", f"extra {at}", header, TEXT)


def vehicle_columns(problem: Problem, standings: Standings) -> Iterator[Column]:
    columns = declared_columns(problem, Vehicle, problem.fleet)
    del columns["open_route"]
    timeless = all(min(v.max_duration, v.shift_end) == math.inf for v in problem.fleet)
    wanted = {
        "max_distance": problem.objective == Objective.PROFIT and timeless,
        "skills": Rule.SKILLS in problem.rules,
    }
    yield attribute("id", "ID", TEXT, stretches=True)
    for field, column in (columns | _ends(problem, columns)).items():
        yield replace(column, shown=True) if wanted.get(field) else column
        if field == "depot" and problem.goes_by_position:
            yield _home(problem)


def _home(problem: Problem) -> Column:
    """It is typed in one cell, since half a position could not be planned with."""
    homes = {depot.id: depot for depot in problem.depots if depot.home_of}
    geographic, by_address = problem.travel.geographic, bool(problem.roads and extract_of(problem))
    order, axes = (-1, "lat, lon") if geographic else (1, "x, y")
    wanted = f"a position as {axes}" + ", or an address" * by_address

    def home_of(vehicle: Vehicle) -> Depot:
        home = homes.get(vehicle.depot or "")
        return home if home and home.home_of == vehicle.id else Depot("")

    def read(vehicle: Vehicle) -> str:
        if (home := home_of(vehicle)).x is None or home.y is None:
            return home.address
        return ", ".join(map(number_text, (home.x, home.y)[::order]))

    def write(vehicle: Vehicle, text: str) -> Vehicle:
        old = home_of(vehicle)
        if not text:
            end = None if vehicle.end_depot == old.id else vehicle.end_depot
            return replace(vehicle, depot=None, end_depot=end)
        try:
            x, y = [parse_number(part) for part in text.split(";" if ";" in text else ",")][::order]
        except ValueError:
            if not by_address:
                raise ValueError(f"{quoted(text)} is not {wanted}") from None
            return replace(vehicle, address=text)
        for flaw in flaws_of(Depot(text, x, y), geographic):
            raise ValueError(flaw.text.removesuffix("?"))
        return replace(vehicle, x=x, y=y, address=old.address)

    return Column(
        "home",
        "Home",
        TEXT,
        read,
        write,
        shown=bool(homes),
        rule="Home",
        hint=f"Where it alone starts: {wanted}",
    )


def _ends(problem: Problem, columns: dict[str, Column]) -> dict[str, Column]:
    """A depot is shown by its id, or its junction, and may be typed by its name too."""
    called = {d.id: d.site if problem.has_streets else d.id for d in problem.depots}
    choices = ", ".join(called[depot.id] for depot in problem.bases[:MOST_DEPOTS_NAMED])

    def depot(text: str, *others: str) -> str | None:
        """None for a blank, or for the first of `others`."""
        named = [id for id, label in called.items() if label == text] or [
            d.id for d in problem.depots if text.casefold() in (d.name.casefold(), d.id.casefold())
        ]
        if not text or (not named and text.casefold() == others[0]):
            return None
        if len(named) != 1:
            words = " or ".join(f"'{other}'" for other in others)
            raise ValueError(f"{quoted(text)} is not one depot: use {choices} or {words}")
        return named[0]

    def start_of(vehicle: Vehicle) -> str:
        return called.get(vehicle.depot or "", "")

    def end_of(vehicle: Vehicle) -> str:
        return LAST_STOP if vehicle.open_route else called.get(vehicle.end_depot or "", "")

    def start_at(vehicle: Vehicle, text: str) -> Vehicle:
        return replace(vehicle, depot=depot(text, EVERY_DEPOT))

    def end_at(vehicle: Vehicle, text: str) -> Vehicle:
        if text.casefold() == LAST_STOP:
            return replace(vehicle, end_depot=None, open_route=True)
        return replace(vehicle, end_depot=depot(text, ITS_START, LAST_STOP), open_route=False)

    several, elsewhere = len(problem.bases) > 1, any(map(end_of, problem.fleet))
    return {
        "depot": replace(columns["depot"], read=start_of, write=start_at, shown=several),
        "end_depot": replace(columns["end_depot"], read=end_of, write=end_at, shown=elsewhere),
    }
