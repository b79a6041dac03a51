"""What the dialog asks for, and the job that comes of it."""

import math
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import compress
from typing import Self

import numpy as np
from numpy.typing import NDArray

from vrpstudio.formats.osm.streets import street_ids, street_job
from vrpstudio.maps.street_choice import MapStreets, Point, StreetChoice
from vrpstudio.model import InputError, Problem, Street, Vehicle
from vrpstudio.model.edits.edit import with_references
from vrpstudio.model.edits.places import junctions_of
from vrpstudio.model.words import counted
from vrpstudio.travel import Network


@dataclass(frozen=True)
class Order:
    choice: StreetChoice = field(default_factory=StreetChoice)
    depots: tuple[Point, ...] = ()
    km: float = math.inf
    """Of street, for one vehicle."""
    excluded: frozenset[str] = frozenset()
    """The ids of the streets that are set aside for today."""

    @classmethod
    def of(cls, problem: Problem) -> Self:
        network = problem.network
        assert network
        depots = (network.junctions.get(depot.site) for depot in problem.depots)
        km = max((vehicle.limit() for vehicle in problem.fleet), default=math.inf)
        choice = StreetChoice.from_text(network.choice) or StreetChoice()
        excluded = frozenset(stop.id for stop in problem.stops if stop.excluded)
        return cls(choice, tuple(filter(None, depots)), km, excluded)

    def km_to_serve(self, streets: MapStreets, chosen: NDArray[np.bool_]) -> float:
        if self.excluded:
            chosen = chosen & [id not in self.excluded for id in street_ids(streets)]
        return float(streets.km[chosen].sum())

    def spelt_as_in(self, streets: MapStreets) -> Self:
        names = list(self.choice.names)
        for at, name in enumerate(names):
            with suppress(InputError):  # the dialog says so, and lets it be unticked
                names[at] = streets.names[streets.number_of(name)]
        return replace(self, choice=replace(self.choice, names=tuple(dict.fromkeys(names))))


def new_job(streets: MapStreets, order: Order) -> Problem:
    problem = street_job(streets, order.choice, order.depots)
    return replace(problem, fleet=(_covering(Vehicle(), order.km),))


def changed_job(streets: MapStreets, order: Order, old: Problem) -> tuple[Problem, dict[str, str]]:
    """With the fleet, the rules and every edit by hand kept; and the new id of a moved depot."""
    before = Order.of(old)
    assert old.network
    new = street_job(streets, order.choice, order.depots, old.network.junctions)
    assert new.network
    network = _merged(streets, old.network, new.network, before.choice)
    depots, renamed = old.depots or new.depots, {}
    if old.depots and order.depots != before.depots:
        first, moved = old.depots[0], new.depots[0]
        renamed = {first.id: moved.id}
        others = (depot for depot in old.depots[1:] if depot.id != moved.id)
        depots = (replace(first, id=moved.id, site=moved.site, name=moved.name), *others)
    fleet = with_references(old, "depot", renamed).fleet
    if order.km != before.km:
        fleet = tuple(_covering(vehicle, order.km) for vehicle in fleet)
    problem = replace(old, travel=network, depots=depots, fleet=fleet).with_rows(network.streets)
    _ = problem.sites
    lacking = {stop.id for stop in new.stops} - {stop.id for stop in problem.stops}
    note = f"Earlier edits by hand leave out {counted(len(lacking), 'chosen street')}."
    return replace(problem, warnings=new.warnings + (note,) * bool(lacking)), renamed


def _covering(vehicle: Vehicle, km: float) -> Vehicle:
    capacity = (km, *vehicle.capacity[1:])
    return replace(vehicle, capacity=() if capacity == (math.inf,) else capacity)


def _merged(streets: MapStreets, old: Network, new: Network, before: StreetChoice) -> Network:
    """A street is as it was, unless the new choice takes it in or lets it go."""
    ids, had = street_ids(streets), {street.id: street for street in old.streets}
    try:
        chosen = set(compress(ids, streets.chosen(before)))
    except InputError:  # the map has changed since
        chosen = {street.id for street in old.streets if street.required}
    merged: list[Street] = []
    for street in new.streets:
        if was := had.pop(street.id, None):
            same = street.required == (street.id in chosen)
            merged.append(was if same else replace(was, required=street.required))
        elif not (street.start in old.junctions and street.end in old.junctions):
            merged.append(street)  # otherwise it was deleted by hand
    on_map, known = set(ids), {street.id for street in old.streets}
    rest = (replace(s, required=False) if s.id in chosen else s for s in had.values())
    by_hand = [street for street in rest if street.required or street.id not in on_map]
    ends = junctions_of(by_hand)
    junctions = {j: at for j, at in old.junctions.items() if j in ends} | dict(new.junctions)
    merged = sorted(merged + by_hand, key=lambda street: not street.required)
    shapes = {s.id: b for s in merged if (b := (old if s.id in known else new).shapes.get(s.id))}
    return replace(new, streets=tuple(merged), junctions=junctions, shapes=shapes, speed=old.speed)
