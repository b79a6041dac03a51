"""Edits to the fleet, and to the kinds of load that it carries."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from vrpstudio.gui.document import Document
from vrpstudio.gui.edits.ids import fresh_ids, problem_of, rebased, refuse_repeated_ids
from vrpstudio.model import InputError, Vehicle, vehicle_flaws
from vrpstudio.model.words import counted


def change_vehicles(
    document: Document,
    text: str,
    changed: Mapping[str, Vehicle],
    added: Sequence[Vehicle] = (),
    clock_times: bool = False,
) -> None:
    """Replace the rows whose present ids key `changed`, and append `added`.

    A row with a new id keeps its routes.
    """
    problem = problem_of(document)
    if document.backlog.edits and document.problem:
        shown = {vehicle.id: vehicle for vehicle in document.problem.fleet}
        changed = {
            latest.id: rebased(changed[latest.id], shown.get(latest.id, latest), latest)
            for latest in problem.fleet
            if latest.id in changed
        }
    fleet = (*(changed.get(vehicle.id, vehicle) for vehicle in problem.fleet), *added)
    if fleet == problem.fleet:
        return
    for vehicle in (*changed.values(), *added):
        for flaw in vehicle_flaws(vehicle, {depot.id for depot in problem.depots}):
            raise InputError(f"Vehicle {vehicle.id}: {flaw.text}.")
    refuse_repeated_ids(fleet, "vehicle")
    problem = replace(problem, fleet=fleet, clock_times=problem.clock_times or clock_times)
    document.edit(text, problem, vehicles={id: vehicle.id for id, vehicle in changed.items()})


def add_vehicle_row(document: Document) -> str:
    """Add a row of one vehicle like the last, and return its id."""
    problem = problem_of(document)
    like = problem.fleet[-1] if problem.fleet else Vehicle()
    vehicle = replace(like, id=next(fresh_ids(problem, Vehicle)), count=1)
    change_vehicles(document, f"add vehicle {vehicle.id}", {}, [vehicle])
    return vehicle.id


def one_more_vehicle(document: Document, id: str) -> None:
    vehicle = next(vehicle for vehicle in problem_of(document).fleet if vehicle.id == id)
    if vehicle.count is None:
        raise InputError(f"There are already as many of vehicle {id} as are needed.")
    change_vehicles(document, "add a vehicle", {id: replace(vehicle, count=vehicle.count + 1)})


def delete_vehicles(document: Document, ids: Iterable[str]) -> None:
    """The stops of their routes become unplanned."""
    problem, gone = problem_of(document), set(ids)
    fleet = tuple(vehicle for vehicle in problem.fleet if vehicle.id not in gone)
    if not fleet:
        raise InputError("The fleet needs one row at least: change this one, or add another first.")
    what = f"vehicle {min(gone)}" if len(gone) == 1 else counted(len(gone), "vehicle")
    document.edit(f"delete {what}", replace(problem, fleet=fleet))


def add_load(document: Document, name: str) -> None:
    """Add a kind of load, which no stop needs yet and no vehicle limits."""
    problem, name = problem_of(document), " ".join(name.split())
    if not name:
        raise InputError("A further load needs a name, such as volume or pallets.")
    if name.casefold() in (load.casefold() for load in problem.loads):
        raise InputError(f"There is already a load called '{name}': choose another name.")
    document.edit(f"add the load {name}", replace(problem, loads=(*problem.loads, name)))


def reposted(
    fleet: Iterable[Vehicle], starts: Mapping[str, str | None], ends: Mapping[str, str | None]
) -> tuple[Vehicle, ...]:
    """The fleet, with the depots it starts from and ends at replaced."""
    return tuple(
        replace(
            vehicle,
            depot=starts.get(vehicle.depot or "", vehicle.depot),
            end_depot=ends.get(vehicle.end_depot or "", vehicle.end_depot),
        )
        for vehicle in fleet
    )
