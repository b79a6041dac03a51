"""A constraint that a route breaks, or would break with one more stop, and the words for it."""

from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass
from dataclasses import field as attribute
from enum import Enum, auto
from functools import partial

from vrpstudio.model.days import horizon_of
from vrpstudio.model.entities import Place, Stop, Street, VehicleType
from vrpstudio.model.horizon import days_text
from vrpstudio.model.problem import Problem
from vrpstudio.model.units import load_text, time_of_day, time_span
from vrpstudio.model.words import amount, counted, quantity, quoted

NO_WAY_THERE = 2.0  # in the `needs` of `Constraint.WAY`, to which no way back adds 1


class Constraint(Enum):
    """An insertion that fails a later one has come nearer to fitting."""

    WAY = auto()
    COMPATIBILITY = auto()
    ON_BOARD = auto()
    NOT_LOADED = auto()
    LOAD = auto()
    DAY_LOAD = auto()
    STOPS = auto()
    TRIPS = auto()
    ONLY_PICKUPS = auto()
    BACKHAUL = auto()
    BREAK = auto()
    DEPARTURE = auto()
    WINDOW = auto()
    RELOAD_WINDOW = auto()
    FINISH = auto()
    DISTANCE = auto()
    DURATION = auto()
    # No insertion breaks these.
    ONE_WAY = auto()
    ONE_VISIT = auto()
    FLEET_SIZE = auto()
    RELOAD_PLACE = auto()
    TIPPING = auto()
    PAIR = auto()
    TOGETHER = auto()
    # For these, `needs` is the route's day and `allowed` that of another visit.
    DAY = auto()
    SPACING = auto()
    PATTERN = auto()
    DRIVER = auto()
    VISITS = auto()
    """But for this one, they are numbers of visits."""


OF_DAYS = {
    Constraint.DAY: "days",
    Constraint.SPACING: "spacing",
    Constraint.PATTERN: "days",
    Constraint.DRIVER: "id",
    Constraint.VISITS: "visits",
}
_FIELDS = OF_DAYS | {
    Constraint.COMPATIBILITY: "skills",
    Constraint.LOAD: "capacity",
    Constraint.STOPS: "max_stops",
    Constraint.DEPARTURE: "shift_start",
    Constraint.WINDOW: "window_end",
    Constraint.FINISH: "shift_end",
    Constraint.DISTANCE: "max_distance",
    Constraint.DURATION: "max_duration",
    Constraint.ONE_WAY: "one_way",
    Constraint.FLEET_SIZE: "count",
    Constraint.DAY_LOAD: "max_load",
    Constraint.TRIPS: "trips",
    Constraint.ONLY_PICKUPS: "pickup",
    Constraint.BACKHAUL: "pickup",
    Constraint.BREAK: "break_after",
    Constraint.RELOAD_WINDOW: "window_end",
    Constraint.PAIR: "pair",
    Constraint.TOGETHER: "together",
}
_REMEDIES = {
    Constraint.ON_BOARD: "solve again, which returns it to that vehicle",
    Constraint.DAY_LOAD: "raise the limit on the day's load",
    Constraint.TRIPS: "allow more trips",
    Constraint.ONLY_PICKUPS: "let pickups and deliveries mix",
    Constraint.BACKHAUL: "let pickups and deliveries mix",
    Constraint.BREAK: "allow more work between breaks, or shorten the service",
    Constraint.RELOAD_WINDOW: "keep that place open longer",
}
_TIMES = Constraint.DEPARTURE, Constraint.WINDOW, Constraint.RELOAD_WINDOW, Constraint.FINISH


@dataclass(frozen=True)
class Violation:
    problem: Problem = attribute(repr=False, compare=False)
    vehicle_type: VehicleType = attribute(repr=False)
    constraint: Constraint
    needs: float = 0.0
    allowed: float = 0.0
    _: KW_ONLY
    stop: Stop | None = None
    """None if it is the whole route's."""
    dimension: int = 0
    """Of a load."""
    leg: tuple[Place, ...] = ()
    """The two places between which there is no way, or the one place of a reload."""

    @property
    def field(self) -> str:
        """The one that sets the constraint."""
        if self._is_barred:
            return "allowed_vehicles"
        if self.constraint is Constraint.WINDOW and self._stop.further_windows:
            return "further_windows"
        return _FIELDS.get(self.constraint, "id")

    @property
    def subject(self) -> tuple[Constraint, str | None, int]:
        """What stays the same about it while its route changes."""
        return self.constraint, self.stop.id if self.stop else None, self.dimension

    @property
    def text(self) -> str:
        """What is wrong with a route that has it."""
        show, stop = self._show, self._stop
        needs, allowed = show(self.needs), show(self.allowed)
        match self.constraint:
            case Constraint.WAY:
                origin, destination = (place.label for place in self.leg)
                who = f" for {self._user}" if len(self.problem.road_users) > 1 else ""
                fault = f"no way{who} leads from {origin} to {destination}"
                return f"{fault}, so the figures leave that drive out"
            case Constraint.COMPATIBILITY if self._is_barred:
                return f"{stop.label} allows only vehicle {quoted(stop.allowed_vehicles, 'or')}"
            case Constraint.COMPATIBILITY:
                lacking = ", ".join(f"'{skill}'" for skill in sorted(self._lacking))
                return f"{stop.label} needs {lacking}, which the vehicle lacks"
            case Constraint.ON_BOARD:
                return f"the goods of {stop.label} are already on board, for another trip"
            case Constraint.NOT_LOADED:
                return f"the goods of {stop.label} were not loaded when the vehicle left"
            case Constraint.LOAD:
                return f"overloaded: carries {self._load}, but the vehicle takes {allowed}"
            case Constraint.STOPS:
                return f"too many stops: has {self.needs}, but the limit is {self.allowed}"
            case Constraint.DEPARTURE:
                return f"leaves at {needs}, but the depot closes at {allowed}"
            case Constraint.WINDOW:
                return f"late: reaches {stop.label} at {needs}, but its window closes at {allowed}"
            case Constraint.FINISH:
                ends = "the shift ends" if self._is_shift else "the depot closes"
                return f"late: finishes at {needs}, but {ends} at {allowed}"
            case Constraint.DISTANCE:
                return f"too far: drives {needs}, but the limit is {allowed}"
            case Constraint.DURATION:
                return f"too long: takes {needs}, but the limit is {allowed}"
            case Constraint.ONE_WAY:
                return "wrong way: {} is one-way, from {} to {}".format(
                    stop.label, *stop.junctions()
                )
            case Constraint.ONE_VISIT:
                return f"{stop.label} is served more than once"
            case Constraint.FLEET_SIZE if self.vehicle_type.vehicle.off:
                return f"vehicle {quoted([self.vehicle_type.vehicle.id])} is off that day"
            case Constraint.FLEET_SIZE:
                vehicles = counted(int(self.allowed), "vehicle")
                return f"no vehicle is left for it: the fleet has {vehicles}"
            case Constraint.DAY_LOAD:
                return f"too much in a day: moves {self._load}, but the limit is {allowed}"
            case Constraint.TRIPS:
                return f"too many trips: makes {needs}, but the limit is {allowed}"
            case Constraint.ONLY_PICKUPS:
                return f"the trip to {stop.label} has only pickups, but must deliver first"
            case Constraint.BACKHAUL:
                return f"picks up at {stop.label} before the trip's last delivery"
            case Constraint.BREAK:
                return f"works {needs} at {self._place}, but a break is due after {allowed}"
            case Constraint.RELOAD_WINDOW:
                return f"late: reaches {self._place} at {needs}, but it closes at {allowed}"
            case Constraint.RELOAD_PLACE:
                return f"reloads at {self._place}, where this vehicle may not"
            case Constraint.TIPPING:
                return "goes home without tipping what it collected"
            case Constraint.PAIR:
                return f"{stop.label}: pair '{stop.pair}' needs one trip, with its pickup first"
            case Constraint.TOGETHER:
                visits = counted(int(self.needs), "visit")
                return f"the rows of '{stop.together}' get {visits}, where {allowed} would do"
            case _:
                return self._of_days

    def of_one_vehicle(self) -> str:
        """What keeps this vehicle from the stop, by name if there is more than one."""
        (vehicle, depot, _), (needs, allowed) = self.vehicle_type, self._figures
        who = f"vehicle {quoted([vehicle.id])}" if len(self.problem.fleet) > 1 else "a vehicle"
        if len(self.problem.depots) > 1:
            who += f" from {depot.label}"
        match self.constraint:
            case Constraint.WAY:
                return f"{who} has no way {'there' if self.needs >= NO_WAY_THERE else 'back'}"
            case Constraint.COMPATIBILITY if self._is_barred:
                return f"{who} is not allowed there"
            case Constraint.COMPATIBILITY:
                return f"{who} lacks {quoted(self._lacking)}"
            case Constraint.ON_BOARD:
                return f"{who} lacks its goods, which are on board another"
            case Constraint.LOAD:
                return f"{who} carries {allowed} of the {self._load} needed"
            case Constraint.DEPARTURE:
                return f"{who} starts at {needs}, but its depot closes at {allowed}"
            case Constraint.WINDOW:
                return f"{who} cannot arrive before {needs}, but the window closes at {allowed}"
            case Constraint.FINISH:
                ends = "its shift ends" if self._is_shift else "the depot closes"
                return f"{who} cannot finish before {needs}, but {ends} at {allowed}"
            case Constraint.RELOAD_WINDOW:
                return (
                    f"{who} cannot reach {self._place} before {needs}, but it closes at {allowed}"
                )
            case Constraint.BREAK:
                return f"{who} would work {needs} at {self._place}, but must rest after {allowed}"
            case Constraint.ONLY_PICKUPS | Constraint.BACKHAUL:
                return f"{who} must make a trip's deliveries first, and one at least"
            case Constraint.STOPS:
                return f"{who} would make {needs} stops, but its limit is {allowed}"
            case _:
                return f"{who} would {self._verb} at least {needs}, but its limit is {allowed}"

    def of_every_vehicle(self, alike: Sequence["Violation"]) -> str:
        """What keeps them all from the stop. This is the one of `alike` that comes nearest."""
        problem, stop, (needs, allowed) = self.problem, self._stop, self._figures
        kind = "allowed vehicle" if stop.allowed_vehicles else "vehicle"
        match self.constraint:
            case Constraint.WAY if self._is_closed:
                return (
                    f"is closed to {self._user}"
                    if len(problem.road_users) == 1
                    else "is closed to the fleet"
                )
            case Constraint.WAY:
                way = "road" if problem.roads else "way"
                if any(other.needs < NO_WAY_THERE for other in alike):
                    return f"is cut off, with no {way} back from it to the depot"
                depot = "any vehicle's depot" if len(problem.depots) > 1 else "the depot"
                return f"is cut off, with no {way} to it from {depot}"
            case Constraint.COMPATIBILITY if self._is_barred:
                return (
                    f"allows only vehicle {quoted(stop.allowed_vehicles, 'or')}, and there is none"
                )
            case Constraint.COMPATIBILITY:
                lacking = frozenset.intersection(*(other._lacking for other in alike))
                which = quoted(lacking, "or") or "them together"
                return f"needs {quoted(stop.skills)}, but no {kind} has {which}"
            case Constraint.LOAD:
                return f"needs {self._load}, but the largest {kind} carries {allowed}"
            case Constraint.ONLY_PICKUPS:
                return "is a pickup, and no trip may have only pickups"
            case Constraint.WINDOW:
                return f"has a window that closes at {allowed}, but the earliest arrival is {needs}"
            case _:
                return f"is out of reach ({'at best, ' * (len(alike) > 1)}{self.of_one_vehicle()})"

    def of_route(self, route: str) -> str:
        """What keeps the stop off a route that has room for its load, given its `route_phrase`."""
        needs, allowed = self._figures
        match self.constraint:
            case Constraint.WAY:
                return "no route with room has a way there and on"
            case Constraint.NOT_LOADED:
                return f"{route} has left without its goods, and has no later trip for them"
            case Constraint.WINDOW:
                return f"{route} would arrive at {needs}, but the window closes at {allowed}"
            case Constraint.FINISH:
                late = time_span(self.problem, self.needs - self.allowed)
                return f"{route} would run {late} late with it"
            case Constraint.DISTANCE | Constraint.DURATION | Constraint.DAY_LOAD:
                return f"{route} would {self._verb} {needs} with it, but its limit is {allowed}"
            case _:
                return self.on_route(route)

    def on_route(self, route: str) -> str:
        """The same, where it may be another of the route's stops that suffers."""
        return f"with it, {route} would break a rule: {self.text}"

    def remedy(self) -> tuple[str, str]:
        """The cell to look at and what to do, for this vehicle to be able to serve the stop."""
        match self.constraint:
            case Constraint.WAY if self._is_closed:
                return "closed_to", "add a vehicle that it admits, or leave it out"
            case Constraint.WAY if self.problem.roads:
                return "x", "move it to a road that joins the others, or use a map of a larger area"
            case Constraint.WAY if self.problem.matrix:
                return "id", "give the matrix a leg to it and one from it, or exclude it"
            case Constraint.WAY if self.problem.travel.extract_path:
                return "required", "leave it out or, at the map's edge, use a map of a larger area"
            case Constraint.WAY:
                return "start", "add the street that joins it, or check the one-way streets"
            case Constraint.COMPATIBILITY if self._is_barred:
                return self.field, f"allow vehicle {quoted([self.vehicle_type.vehicle.id])} there"
            case Constraint.COMPATIBILITY:
                vehicle = quoted([self.vehicle_type.vehicle.id])
                return self.field, f"add {quoted(self._lacking)} to vehicle {vehicle}"
            case Constraint.LOAD:
                collected = self._stop.collected(self.dimension) > self._stop.amount(self.dimension)
                return (
                    "pickup" if collected else "demand",
                    "split the order" if self.allowed else "raise the capacity",
                )
            case Constraint.DEPARTURE if not self._awaits_goods:
                return self.field, "start the shift sooner, or keep the depot open longer"
            case Constraint.DEPARTURE | Constraint.WINDOW | Constraint.FINISH if self._awaits_goods:
                return "release", "have its goods ready sooner"
            case Constraint.WINDOW:
                may_start_sooner = self.vehicle_type.earliest and not self.problem.history
                return self.field, f"widen the window{', or start sooner' * bool(may_start_sooner)}"
            case Constraint.FINISH if self._is_shift:
                return self.field, "lengthen the shift"
            case Constraint.FINISH:
                sooner = ", or open its window sooner" if self._stop.window_start else ""
                return "window_start", f"keep the depot open longer{sooner}"
            case _:
                limit = f"raise the limit on {self.constraint.name.lower()}"
                return self.field, _REMEDIES.get(self.constraint, limit)

    @property
    def _show(self) -> Callable[[float], str]:
        if self.constraint in _TIMES:
            return partial(time_of_day, self.problem)
        if self.constraint in (Constraint.DURATION, Constraint.BREAK):
            return partial(time_span, self.problem)
        return quantity if self.constraint in (Constraint.LOAD, Constraint.DAY_LOAD) else amount

    @property
    def _of_days(self) -> str:
        stop, horizon = self._stop, horizon_of(self.problem)
        if self.constraint is Constraint.VISITS:
            visits = counted(int(self.needs), "visit")
            return f"{stop.label} gets {visits}, but needs {self.allowed:g}"
        day, other = (horizon.name(int(each) or 1) for each in (self.needs, self.allowed))
        own = days_text(stop.days) or "those of its pair"
        match self.constraint:
            case Constraint.DAY:
                return f"{stop.label} is not served on {day}: its days are {own}"
            case Constraint.SPACING:
                apart = f"must be {amount(stop.spacing)} days apart"
                return f"the visits to {stop.label} on {other} and {day} {apart}"
            case Constraint.DRIVER:
                return f"{stop.label} has another driver on {day} than on {other}"
        return f"the days of {stop.label} are none of its patterns: {own}"

    @property
    def _figures(self) -> tuple[str, str]:
        """What is needed and what is allowed, told apart even where they round alike."""
        needs, allowed = self._show(self.needs), self._show(self.allowed)
        return (f"just over {needs}" if needs == allowed else needs), allowed

    @property
    def _stop(self) -> Stop:
        return self.stop or Stop("")

    @property
    def _place(self) -> str:
        return (self.leg[0] if self.leg else self._stop).label

    @property
    def _awaits_goods(self) -> bool:
        return self._stop.release > self.vehicle_type.earliest

    @property
    def _load(self) -> str:
        return load_text(self.problem, self.needs, self.dimension)

    @property
    def _lacking(self) -> frozenset[str]:
        return self._stop.skills - self.vehicle_type.vehicle.skills

    @property
    def _is_closed(self) -> bool:
        network = self.problem.network_for(self.vehicle_type.vehicle)
        return bool(
            network and isinstance(self.stop, Street) and not self.stop.admits(network.user)
        )

    @property
    def _user(self) -> str:
        """ "a lorry, 18 t"."""
        ways = self.problem.roads or self.problem.network
        return f"a {self.vehicle_type.vehicle.road_user(ways.user).description}" if ways else ""

    @property
    def _is_barred(self) -> bool:
        compatibility = self.constraint is Constraint.COMPATIBILITY
        return compatibility and not self._stop.allows(self.vehicle_type.vehicle)

    @property
    def _is_shift(self) -> bool:
        return self.vehicle_type.latest == self.vehicle_type.vehicle.shift_end

    @property
    def _verb(self) -> str:
        verbs = {Constraint.DISTANCE: "drive", Constraint.DAY_LOAD: "move"}
        return verbs.get(self.constraint, "take")
