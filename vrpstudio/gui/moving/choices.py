"""The lists that a planner picks a move from."""

from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import NamedTuple

from vrpstudio.gui.moving.proposals import Proposal, named, position, propose
from vrpstudio.gui.widgets.job_words import crew
from vrpstudio.model import Posting, Problem, Route
from vrpstudio.model.moves import change_vehicle, swap_vehicles
from vrpstudio.model.placing import assign, assign_to_new, best_places, spare_postings
from vrpstudio.model.trials import Trial, Trials

MOST_PLACES = 8


class Choice(NamedTuple):
    title: str
    proposal: Callable[[], Proposal]
    """Worked out only when its row comes into view."""
    route: int | None = None


def places_for(trials: Trials, id: str) -> tuple[str, list[Choice]]:
    """A heading, and the cheapest lawful places; if there are none, those that come nearest."""
    problem, found = trials.problem, best_places(trials, id)
    lawful, name = [trial for trial in found if not trial.broken], named(problem, [id])
    existing, choices = {route.number for route in trials.routes}, []
    for trial in (lawful or found)[:MOST_PLACES]:
        route = next(route for route in trial.routes if id in route.stops)
        is_new = route.number not in existing
        title = _new(problem, trials.posting(route)) if is_new else position(problem, trial, id)
        text = f"move {name} to route {route.number}"
        choices.append(Choice(title, partial(Proposal, trials.plan, text, trial), route.number))
    if lawful:
        return f"The best places for {name} that break no rule:", choices
    if found:
        return f"Wherever {name} goes, it breaks a rule. These come nearest:", choices
    return f"Every route is locked and no vehicle is spare. Unlock a route for {name}.", choices


def routes_for(trials: Trials, ids: Sequence[str]) -> list[Choice]:
    problem, choices = trials.problem, []
    text = f"move {named(problem, ids)} to"
    for route in trials.plan.routes:
        number, title = route.number, _titled(f"Route {route.number}", crew(problem, route))
        attempt = partial(assign, trials, ids, number)
        choices.append(_choice(trials, title, f"{text} route {number}", attempt, number))
    for posting in spare_postings(trials):
        attempt = partial(assign_to_new, trials, ids, posting)
        choices.append(_choice(trials, _new(problem, posting), f"{text} a new route", attempt))
    return choices


def vehicles_for(trials: Trials, route: Route) -> list[Choice]:
    """Each other kind of vehicle, and where none of a kind is spare, a swap with those out."""
    problem, routes, number = trials.problem, trials.routes, route.number
    spare, text = list(spare_postings(trials)), f"change the vehicle of route {number}"

    def changed(posting: Posting) -> Trial:
        return trials.of(change_vehicle(routes, number, posting))

    def swapped(other: int) -> Trial:
        return trials.of(swap_vehicles(routes, number, other))

    choices = []
    for posting in (posting for posting in problem.postings if posting != route.posting):
        name = _vehicle_name(problem, posting)
        for other in trials.plan.routes:
            if other.posting == posting and posting not in spare:
                title = _titled(name, f"swap with route {other.number}")
                attempt = partial(swapped, other.number)
                choices.append(_choice(trials, title, text, attempt, other.number))
        choices.append(_choice(trials, name, text, partial(changed, posting)))
    return choices


def _choice(
    trials: Trials, title: str, text: str, attempt: Callable[[], Trial], route: int | None = None
) -> Choice:
    return Choice(title, cache(partial(propose, trials.plan, text, attempt)), route)


def _new(problem: Problem, posting: Posting) -> str:
    return _titled("A new route", _vehicle_name(problem, posting))


def _vehicle_name(problem: Problem, posting: Posting) -> str:
    id = posting.vehicle.id
    vehicle = (f"Vehicle {id}" if id.isdigit() else id) if len(problem.fleet) > 1 else ""
    return _titled(vehicle, f"from {posting.start.label}" if len(problem.depots) > 1 else "")


def _titled(*parts: str) -> str:
    return " · ".join(filter(None, parts))
