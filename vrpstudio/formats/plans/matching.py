"""The routes that a file lists, matched to a problem's stops, places and vehicles."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from vrpstudio.formats.reports.entries import BREAK, DEADHEAD, DEPOT, RELOAD, shown_id
from vrpstudio.formats.reports.figures import RELOADING
from vrpstudio.formats.text.cells import quoted
from vrpstudio.formats.text.source import Source
from vrpstudio.formats.text.table import Sheet
from vrpstudio.model import Depot, Itinerary, Place, Problem, Stop, Street


class Listed(NamedTuple):
    """One step of a route, as the file has it."""

    where: str
    id: str
    kind: str = ""
    vehicle: str = ""
    junctions: tuple[str, str] = ("", "")
    times: tuple[str, ...] = ()
    """Those of a `Timing`, as text."""


Call = tuple[Listed, Place]


@dataclass
class Matcher:
    source: Source
    problem: Problem
    strangers: list[tuple[str, str]] = field(default_factory=list)
    """Where the file names something that the problem lacks, and what that is."""
    idle_reloads: list[str] = field(default_factory=list)
    """Where the file has one that no route can hold."""
    timed: list[list[Call]] = field(default_factory=list)
    """The stops and reloads of each route."""
    sheet: Sheet | None = None
    """The rows, if the file is a workbook."""
    stated_cost: str = ""
    """As a `.sol` file writes it."""

    def note(self, where: str, what: str) -> None:
        self.strangers.append((where, what))

    def itinerary(self, steps: Sequence[Listed], number: int | None) -> Itinerary:
        """It has no stops if the problem has none of them."""
        calls = list(self._calls(steps))
        served = [(step, place) for step, place in calls if isinstance(place, Stop)]
        if not served:
            return Itinerary(())
        start, end = _base(*calls[0]), _base(*calls[-1])
        self.timed.append(list(self._between(calls[bool(start) : -1 if end else None])))
        route = self.calling_at(self.timed[-1])
        vehicle, depot = self._vehicle_type(steps[0], start, end)
        turned = self._turned(served) if isinstance(served[0][1], Street) else None
        return route._replace(vehicle=vehicle, depot=depot, number=number, turned=turned)

    def calling_at(self, calls: Sequence[Call]) -> Itinerary:
        """A depot among them is a reload, if it is between two stops or is a last tip."""
        stops, reloads = list[str](), dict[str, str]()
        last = max((at for at, (_, p) in enumerate(calls) if isinstance(p, Stop)), default=0)
        for at, (step, place) in enumerate(calls):
            if not isinstance(place, Depot):
                stops.append(place.id)
            elif stops and stops[-1] not in reloads and (at < last or place.reload):
                reloads[stops[-1]] = place.id
            else:
                self.idle_reloads.append(step.where)
        return Itinerary(tuple(stops), reloads=tuple(reloads.items()))

    def _calls(self, steps: Sequence[Listed]) -> Iterator[Call]:
        """Those that name a place. Breaks, and the way between streets, are worked out afresh."""
        problem = self.problem
        depots = {shown_id(depot): depot for depot in problem.depots}
        nouns = {DEPOT: "depot", RELOAD: "a place to reload called"}
        for step in steps:
            if step.kind in (DEADHEAD, BREAK):
                continue
            place = problem.place(step.id) if step.id in problem.index else None
            if step.kind in nouns and not isinstance(place, Depot):
                place = depots.get(step.id)
            if place:
                yield step, place
            else:
                noun = nouns.get(step.kind, "required street" if problem.has_streets else "stop")
                self.note(step.where, f"{noun} {quoted(step.id)}")

    def _between(self, calls: Sequence[Call]) -> Iterator[Call]:
        """Where vehicles reload, a depot in mid-route is a reload without saying so."""
        for step, place in calls:
            if isinstance(place, Stop) or step.kind == RELOAD or self.problem.rules & RELOADING:
                yield step, place
            else:
                self.note(step.where, f"a call at depot {quoted(shown_id(place))} in mid-route")

    def _vehicle_type(
        self, step: Listed, start: Depot | None, end: Depot | None
    ) -> tuple[str | None, str | None]:
        """The ids of the route's vehicle and depot. A fleet of one row answers to any name."""
        fleet, vehicle = [known.id for known in self.problem.fleet], step.vehicle
        if vehicle not in fleet:
            vehicle = vehicle.removesuffix(".0")  # as a data frame saves a column with blanks
        chosen = vehicle if len(fleet) > 1 else ""
        fitting = [
            vehicle_type
            for vehicle_type in self.problem.vehicle_types
            if chosen in ("", vehicle_type.vehicle.id)
            and start in (None, vehicle_type.start)
            and (end is None or vehicle_type.end in (None, end))
        ]
        if not fitting:
            ends = (("starts", start), ("ends", end)) if chosen in ("", *fleet) else ()
            how = " and ".join(f"{verb} at {quoted(shown_id(at))}" for verb, at in ends if at)
            which = f"vehicle {quoted(chosen)}" if chosen else "a vehicle"
            self.note(step.where, f"{which} that {how}" if how else which)
            return vehicle or None, start.id if start else None
        first = fitting[0]
        if len(fitting) > 1:
            self.source.warnings.append(
                f"The route at {step.where} does not say which vehicle or depot it has, so it "
                f"was given {quoted(first.vehicle.id)} at {quoted(shown_id(first.start))}."
            )
        if len(self.problem.vehicle_types) == 1:
            return vehicle or None, start.id if start else None
        return first.key

    def _turned(self, served: Sequence[Call]) -> frozenset[str] | None:
        """None, which leaves the directions to the evaluator, unless every row gives one."""
        turned, complete = set(), True
        for step, street in served:
            start, end = step.junctions
            if (start, end) == street.junctions():
                continue
            if (end, start) == street.junctions():
                turned.add(street.id)
                continue
            complete = False
            if start or end:
                ends = f"from {quoted(start)} to {quoted(end)}"
                self.note(step.where, f"street {quoted(street.id)} {ends}")
        return frozenset(turned) if complete else None


def _base(step: Listed, place: Place) -> Depot | None:
    """The place, if a route could start or end there."""
    return place if isinstance(place, Depot) and not (place.reload or step.kind == RELOAD) else None
