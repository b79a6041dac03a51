"""Edits to the fleet, and to the kinds of load that it carries."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from vrpstudio.model.edits.edit import Edit, fresh_ids, refuse_repeated_ids, with_references
from vrpstudio.model.errors import InputError
from vrpstudio.model.problem import Problem
from vrpstudio.model.validation import check_rows
from vrpstudio.model.vehicle import Vehicle
from vrpstudio.model.words import counted


def change_vehicles(
    problem: Problem, text: str, changed: Mapping[str, Vehicle], added: Sequence[Vehicle] = ()
) -> Edit:
    """Replace the rows whose present ids key `changed`, and append `added`."""
    fleet = (*(changed.get(vehicle.id, vehicle) for vehicle in problem.fleet), *added)
    if fleet == problem.fleet:
        return Edit(text, problem)
    check_rows(problem, (*changed.values(), *added))
    refuse_repeated_ids(fleet, "vehicle")
    renamed = {id: vehicle.id for id, vehicle in changed.items() if vehicle.id != id}
    problem = with_references(_with_fleet(problem, fleet, renamed), "vehicle", renamed)
    return Edit(text, problem, vehicles=renamed, added=tuple(vehicle.id for vehicle in added))


def add_vehicle_row(problem: Problem) -> Edit:
    """One vehicle, like the last row's."""
    like = problem.fleet[-1] if problem.fleet else Vehicle()
    vehicle = replace(like, id=next(fresh_ids(problem, Vehicle)), count=1)
    if home := next((depot for depot in problem.depots if depot.home_of == like.id), None):
        vehicle = replace(vehicle, depot=None, end_depot=None)
        if not problem.bases:
            vehicle = replace(vehicle, x=home.x, y=home.y, address=home.address)
    return change_vehicles(problem, f"add vehicle {vehicle.id}", {}, [vehicle])


def one_more_vehicle(problem: Problem, id: str) -> Edit:
    vehicle = next(vehicle for vehicle in problem.fleet if vehicle.id == id)
    if vehicle.count is None:
        raise InputError(f"There are already as many of vehicle {id} as are needed.")
    return change_vehicles(
        problem, "add a vehicle", {id: replace(vehicle, count=vehicle.count + 1)}
    )


def one_more_trip(problem: Problem) -> Edit:
    """For every vehicle whose trips are limited."""
    changed = {v.id: replace(v, trips=v.trips + 1) for v in problem.fleet if v.trips is not None}
    return change_vehicles(problem, "allow another trip", changed)


def delete_vehicles(problem: Problem, ids: Iterable[str]) -> Edit:
    gone = dict.fromkeys(ids)
    fleet = tuple(vehicle for vehicle in problem.fleet if vehicle.id not in gone)
    if not fleet:
        raise InputError("The fleet needs one row at least: change this one, or add another first.")
    what = f"vehicle {min(gone)}" if len(gone) == 1 else counted(len(gone), "vehicle")
    return Edit(
        f"delete {what}", with_references(_with_fleet(problem, fleet, gone), "vehicle", gone)
    )


def _with_fleet(
    problem: Problem, fleet: tuple[Vehicle, ...], new_ids: Mapping[str, str | None]
) -> Problem:
    """A home follows its vehicle to a new id, and goes with it or when it is no longer used."""
    used = {id for vehicle in fleet for id in (vehicle.depot, vehicle.end_depot)}
    kept = (depot for depot in problem.depots if not depot.home_of or depot.id in used)
    owners = ((depot, new_ids.get(depot.home_of, depot.home_of)) for depot in kept)
    depots = tuple(replace(depot, home_of=id) for depot, id in owners if id is not None)
    return replace(
        problem, fleet=fleet, depots=problem.depots if depots == problem.depots else depots
    )


def add_load(problem: Problem, name: str) -> Edit:
    """A kind of load, which no stop needs yet and no vehicle limits."""
    if not (name := " ".join(name.split())):
        raise InputError("A further load needs a name, such as volume or pallets.")
    if name.casefold() in (load.casefold() for load in problem.loads):
        raise InputError(f"There is already a load called '{name}': choose another name.")
    return Edit(f"add the load {name}", replace(problem, loads=(*problem.loads, name)))
