"""Travel along a network of streets."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import ClassVar, NamedTuple

import numpy as np

from vrpstudio.model import Depot, InputError, Place, Problem, Route, Street
from vrpstudio.model.travel import Floats, Sites
from vrpstudio.travel.drawing import drawing
from vrpstudio.travel.graph import Graph, graph_of


class Passage(NamedTuple):
    """A street in the direction it is driven: from its end to its start if `turned`."""

    street: Street
    turned: bool

    @property
    def start(self) -> str:
        return self.street.end if self.turned else self.street.start

    @property
    def end(self) -> str:
        return self.street.start if self.turned else self.street.end


@dataclass(frozen=True)
class Network:
    """Every street, required or not. Sites are (row of entry, row of exit) in `graph.labels`.

    It may have up to `graph.MOST_JUNCTIONS` junctions.
    """

    streets: tuple[Street, ...] = field(repr=False)
    junctions: Mapping[str, tuple[float, float]] = field(default_factory=dict, repr=False)
    """Coordinates, which are only for drawing."""
    geographic: bool = False
    speed: float | None = None
    """Length an hour, which makes times minutes. With none, time equals distance."""
    shapes: Mapping[str, tuple[tuple[float, float], ...]] = field(default_factory=dict, repr=False)
    """By a street's id, the bends between its junctions, from start to end. Absent is straight."""
    extract_path: str = ""
    """The map that the streets came from. It is only for drawing, and may be gone."""
    choice: str = field(default="", repr=False)
    """How the required streets were chosen on that map, as `StreetChoice.as_text` writes it."""
    direct_is_shortest: ClassVar[bool] = True

    def __post_init__(self) -> None:
        object.__setattr__(self, "streets", tuple(self.streets))
        if self.speed is not None and not 0 < self.speed < math.inf:
            raise InputError(f"A speed of {self.speed:g} is not possible: give a number above 0.")

    def __hash__(self) -> int:
        return hash((len(self.streets), self.geographic, self.speed))

    @staticmethod
    def depot(label: str) -> Depot:
        """A depot at a junction, with an id that is no street's."""
        return Depot(id=f"junction {label}", site=label)

    @cached_property
    def graph(self) -> Graph:
        return graph_of(tuple((s.start, s.end, s.length, s.one_way) for s in self.streets))

    @cached_property
    def has_coordinates(self) -> bool:
        return bool(self.junctions) and all(label in self.junctions for label in self.graph.labels)

    @property
    def pace(self) -> float:
        return 60 / self.speed if self.speed else 1.0

    @cached_property
    def layout(self) -> dict[str, tuple[float, float]]:
        """Where to draw each junction: at its coordinates if all have them, else by distance."""
        if self.has_coordinates:
            return dict(self.junctions)
        points = drawing(self.graph).tolist()
        return {label: (x, y) for label, (x, y) in zip(self.graph.labels, points, strict=True)}

    def line(self, street: Street) -> tuple[tuple[float, float], ...]:
        """Where to draw a street, from its start to its end."""
        bends = self.shapes.get(street.id, ()) if self.has_coordinates else ()
        return (self.layout[street.start], *bends, self.layout[street.end])

    def landmark(self, street: Street, junction: str) -> str:
        """What a driver knows a street's end by. On a map, that is the street which meets it."""
        if not self.extract_path:
            return junction
        meeting = self._names_at[junction]
        others = (name for name in meeting if name and name != street.name)
        best = min(others, key=str.islower, default="")  # a real name before "unnamed road"
        return "end of the road" if len(meeting) == 1 else best

    @cached_property
    def _names_at(self) -> dict[str, list[str]]:
        names: dict[str, list[str]] = {}
        for street in self.streets:
            for end in street.start, street.end:
                names.setdefault(end, []).append(street.name)
        return names

    def locate(self, places: Sequence[Place]) -> Sites:
        self.graph.check_size()
        ends = [
            (place.start, place.end) if isinstance(place, Street) else (place.site or place.id,) * 2
            for place in places
        ]
        rows = [(self._row(start), self._row(end)) for start, end in ends]
        return np.array(rows, np.intp).reshape(-1, 2)

    def distances(self, origins: Sites, destinations: Sites) -> Floats:
        return self.graph.distances(origins[..., 1], destinations[..., 0])

    def durations(self, origins: Sites, destinations: Sites) -> Floats:
        return self.distances(origins, destinations) * self.pace

    def path(self, origin: str, destination: str) -> list[Passage]:
        """The shortest way between two junctions; empty if they are the same, or there is none."""
        arcs = self.graph.way(self._row(origin), self._row(destination))
        return [Passage(self.streets[arc.link], arc.turned) for arc in arcs]

    def _row(self, label: str) -> int:
        if label not in self.graph.rows:
            raise InputError(
                f"No street starts or ends at junction '{label}': "
                "choose another junction, or add a street that leads there."
            )
        return self.graph.rows[label]


def with_streets(problem: Problem, streets: Iterable[Street]) -> Problem:
    """The problem with these as its network, and the required ones as its stops."""
    streets, travel = tuple(streets), problem.travel
    network = replace(travel, streets=streets) if isinstance(travel, Network) else Network(streets)
    if isinstance(travel, Network) and travel.shapes:
        network = replace(network, shapes=_kept_shapes(travel, streets))
    return replace(problem, travel=network, stops=tuple(s for s in streets if s.required))


def _kept_shapes(
    before: Network, streets: Sequence[Street]
) -> dict[str, tuple[tuple[float, float], ...]]:
    """Bends follow a street that is renamed or turned round, but not one that leads elsewhere."""
    old, ids = {street.id: street for street in before.streets}, {street.id for street in streets}
    gone = {(s.start, s.end, s.length): s for s in before.streets if s.id not in ids}
    shapes = {}
    for street in streets:
        was = old.get(street.id) or gone.get((street.start, street.end, street.length))
        if was and was.id in before.shapes and {was.start, was.end} == {street.start, street.end}:
            shapes[street.id] = before.shapes[was.id][:: 1 if was.start == street.start else -1]
    return shapes


def driven(problem: Problem, route: Route) -> list[tuple[Passage, bool]]:
    """Every street that a route drives, in order, and whether it is served on that pass."""
    network = problem.travel
    if not isinstance(network, Network):
        return []
    passages: list[tuple[Passage, bool]] = []
    here = route.depot.site or route.depot.id
    for street, turned in zip(route.stops, route.turned, strict=True):
        assert isinstance(street, Street)
        served = Passage(street, turned)
        passages += [(passage, False) for passage in network.path(here, served.start)]
        passages.append((served, True))
        here = served.end
    if route.end:
        home = network.path(here, route.end.site or route.end.id)
        passages += [(passage, False) for passage in home]
    return passages
