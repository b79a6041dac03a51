"""Problems, plans and their evaluation: frozen data, with no files, screen or compiler."""

from vrpstudio.model.errors import InputError
from vrpstudio.model.evaluation import evaluate
from vrpstudio.model.fleet import Vehicle, VehicleType
from vrpstudio.model.foresight import unservable
from vrpstudio.model.places import Depot, Place, Stop, Street
from vrpstudio.model.plan import Cause, Itinerary, Locks, Plan, Route, Unserved, Violation, Visit
from vrpstudio.model.problem import Objective, Problem
from vrpstudio.model.rules import Rule, rules_of
from vrpstudio.model.travel import Travel
from vrpstudio.model.validation import Flaw, needs_fleet_size, place_flaws, validate, vehicle_flaws

__all__ = [
    "Cause",
    "Depot",
    "Flaw",
    "InputError",
    "Itinerary",
    "Locks",
    "Objective",
    "Place",
    "Plan",
    "Problem",
    "Route",
    "Rule",
    "Stop",
    "Street",
    "Travel",
    "Unserved",
    "Vehicle",
    "VehicleType",
    "Violation",
    "Visit",
    "evaluate",
    "needs_fleet_size",
    "place_flaws",
    "rules_of",
    "unservable",
    "validate",
    "vehicle_flaws",
]
