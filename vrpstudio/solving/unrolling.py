"""Several days as one problem: a stop for each visit, and a row of the fleet for each shift."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from itertools import chain, repeat
from typing import ClassVar, NamedTuple

from vrpstudio.model import Itinerary, Locks, Problem, Rule, Stop, Vehicle
from vrpstudio.model.days import calendars, horizon_of, on_day, shifts
from vrpstudio.model.horizon import Calendar
from vrpstudio.model.roster import TypeKey
from vrpstudio.model.travel import Sites
from vrpstudio.model.validation import MOST_VEHICLE_TYPES
from vrpstudio.solving.assignments import once_each, tied_stops
from vrpstudio.solving.settings import Replan

USUAL_SHIFTS = 500  # of an unlimited fleet, where each driver needs a row a day
Driver = tuple[TypeKey, int]


class Shift(NamedTuple):
    key: TypeKey
    day: int
    driver: Driver | None
    """Only where customers keep theirs."""
    is_limited: bool


class Visit(NamedTuple):
    row: int
    """Among the real stops."""
    calendar: Calendar
    """Shared with its siblings. A visit that is locked has none, and only its own day."""
    driver: Driver | None = None
    """The one that a locked visit has settled."""
    is_owed: bool = False
    """Whether one of its stop's visits is locked, so that leaving it out would break a rule."""


@dataclass(frozen=True, kw_only=True)
class Unrolled(Problem):
    week: Problem = field(repr=False)
    visits: tuple[Visit, ...] = field(repr=False)
    shifts: Mapping[str, Shift] = field(repr=False, hash=False)
    """By the id of the fleet's row."""
    is_stand_in: ClassVar[bool] = True

    @cached_property
    def sites(self) -> Sites:
        depots = range(len(self.week.stops), len(self.week.places))
        return self.week.sites[[*(visit.row for visit in self.visits), *depots]]

    @cached_property
    def rules(self) -> frozenset[Rule]:
        return super().rules | self.week.rules

    @property
    def has_clock(self) -> bool:
        return self.week.has_clock

    @property
    def goes_by_length(self) -> bool:
        return self.week.goes_by_length

    def is_limited(self, vehicle: Vehicle) -> bool:
        return self.shifts[vehicle.id].is_limited


class Unrolling:
    """`problem` and `routes` are the solver's. The routes of locked days are kept out of both."""

    def __init__(self, week: Problem, earlier: Sequence[Itinerary], replan: str) -> None:
        """`earlier` are a plan's own: each has a number, and a vehicle that exists."""
        self._week, self._locked = week, horizon_of(week).locked
        self.settled = [route for route in earlier if route.day in self._locked]
        self._drivers = _drivers_by_number(earlier)
        self._numbers_of_drivers = {driver: number for number, driver in self._drivers.items()}
        self._fleet, self._shifts = list[Vehicle](), dict[str, Shift]()
        self._hire()
        self._stops, self._visits = list[Stop](), list[Visit]()
        self._names = dict[tuple[str, int], str]()  # by the real id and the day
        self._copy_stops(earlier, replan)
        given = {f.name: getattr(week, f.name) for f in fields(Problem)}
        given |= {"horizon": None, "stops": self._stops, "fleet": self._fleet}
        self.problem = Unrolled(
            **given,
            week=week,
            visits=tuple(self._visits),
            shifts=self._shifts,
        )
        free = [route for route in earlier if route.day not in self._locked]
        self._rows = {shift[:3]: id for id, shift in self._shifts.items()}
        self._numbers = dict(enumerate((route.number for route in free), 1))
        self._replan = replan
        self.routes = [self._unrolled(route, number) for number, route in enumerate(free, 1)]

    def rolled_up(self, route: Itinerary) -> tuple[Itinerary, Driver | None]:
        """It has a number only if its driver, or the route itself, must keep one."""
        shift, week = self._shifts[route.vehicle or ""], self._week
        index = self.problem.index
        names = {id: week.stops[self._visits[index[id]].row].id for id in route.stops}
        is_held = route.locks.is_set or self._replan != Replan.FREE
        number = self._numbers.get(route.number or 0) if is_held else None
        if shift.driver:
            number = self._numbers_of_drivers.get(shift.driver)
        real = _renamed(route, names)._replace(vehicle=shift.key[0], number=number, day=shift.day)
        return real, shift.driver

    def _hire(self) -> None:
        week = self._week
        free = [(day, each) for day, each in shifts(week) if day not in self._locked]
        usual, most = (max(n // max(len(free), 1), 2) for n in (USUAL_SHIFTS, MOST_VEHICLE_TYPES))
        known = dict(self._drivers.values())
        for day, (vehicle, start, _) in free:
            key, count = (vehicle.id, start.id), vehicle.count
            crew: list[tuple[Driver | None, int | None]] = [(None, count)]
            if week.one_driver:
                hired = min(usual if count is None else count, most, len(week.stops))
                drivers = range(max(hired, known.get(key, 0) + 1))
                crew = [((key, at), int(count is None or at < count)) for at in drivers]
            for driver, vehicles in crew:
                id = f"{vehicle.id}\n{len(self._fleet)}"
                self._fleet.append(replace(vehicle, id=id, depot=start.id, count=vehicles))
                self._shifts[id] = Shift(key, day, driver, count is not None)

    def _copy_stops(self, earlier: Sequence[Itinerary], replan: str) -> None:
        made, tied = defaultdict[str, list[int]](list), defaultdict[str, dict[int, int]](dict)
        for route in sorted(earlier, key=lambda route: route.day):
            for id in self._with_companions(route, tied_stops(route, replan)):
                tied[id][route.day] = route.number or 0
            for id in route.stops:
                made[id].append(route.day)
        rows_of = defaultdict[str | None, set[str]](set)
        for id, shift in self._shifts.items():
            rows_of[shift.key[0]].add(id)
        for row, stop in enumerate(on_day(self._week, 1).stops):
            if named := stop.allowed_vehicles:
                stop = replace(stop, allowed_vehicles=named.union(*map(rows_of.__getitem__, named)))
            if not stop.excluded:
                self._copy(row, stop, made[stop.id], tied[stop.id])

    def _copy(self, row: int, stop: Stop, made: Sequence[int], tied: Mapping[int, int]) -> None:
        """`made` has the days of its earlier visits, and `tied` the locked ones' route numbers."""
        week, horizon = self._week, horizon_of(self._week)
        driver = self._drivers.get(min(tied.values(), default=0)) if week.one_driver else None
        for day in sorted(tied.keys() - self._locked):
            self._add(stop, Visit(row, horizon.calendar([str(day)]), None, True), f"on {day}", day)
        rest = calendars(week)[row]
        if tied or self._locked:
            rest = rest.after(tied).within(set(horizon.numbers) - self._locked)
        days = chain((day for day in made if day not in tied), repeat(0))
        for at, day in zip(range(rest.visits * rest.is_possible), days, strict=False):
            self._add(stop, Visit(row, rest, driver, bool(tied)), f"{at} {sorted(tied)}", day)

    def _with_companions(self, route: Itinerary, ids: Sequence[str]) -> set[str]:
        """And the route's stops that a pair or a shared visit binds to them."""
        stops, index = on_day(self._week, route.day).stops, self._week.index
        found, rows = set(ids), [stops[index[id]] for id in route.stops if ids]
        for name in ("together", "pair", "together"):
            labels = {getattr(stop, name) for stop in rows if stop.id in found} - {""}
            found.update(stop.id for stop in rows if getattr(stop, name) in labels)
        return found

    def _add(self, stop: Stop, visit: Visit, mark: str, day: int) -> None:
        """Rows that are served together, or as a pair, have their visits of the same `mark` so."""
        id = self._names[stop.id, day] = f"{stop.id}\n{mark}"
        pair, together = (label and f"{label}\n{mark}" for label in (stop.pair, stop.together))
        self._stops.append(replace(stop, id=id, pair=pair, together=together))
        self._visits.append(visit)

    def _unrolled(self, route: Itinerary, number: int) -> Itinerary:
        names = {
            id: self._names[id, route.day] for id in route.stops if (id, route.day) in self._names
        }
        driver = self._drivers[route.number or 0] if self._week.one_driver else None
        driver = driver and (route.type_key, driver[1])
        row = self._rows.get((route.type_key, route.day, driver))
        kept = route.keeping(names if row else ())
        return _renamed(kept, names)._replace(vehicle=row, number=number)


def once_a_day(routes: Sequence[Itinerary]) -> list[Itinerary]:
    days = sorted({route.day for route in routes})
    return [each for day in days for each in once_each(r for r in routes if r.day == day)]


def _drivers_by_number(routes: Sequence[Itinerary]) -> dict[int, Driver]:
    """Those of one type count from 0."""
    keys, counts = {route.number or 0: route.type_key for route in routes}, Counter[TypeKey]()
    drivers = {}
    for number, key in sorted(keys.items()):
        drivers[number], counts[key] = (key, counts[key]), counts[key] + 1
    return drivers


def _renamed(route: Itinerary, names: Mapping[str, str]) -> Itinerary:
    def among(ids: frozenset[str]) -> frozenset[str]:
        return frozenset(names[id] for id in ids if id in names)

    whole, driven, pinned = route.locks
    return route._replace(
        stops=tuple(names[id] for id in route.stops),
        turned=None if route.turned is None else among(route.turned),
        locks=Locks(whole, among(driven), among(pinned)),
        reloads=tuple((names[id], place) for id, place in route.reloads),
    )
