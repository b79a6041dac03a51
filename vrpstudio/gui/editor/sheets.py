"""The editor's tabs, as data. A new tab is a new `Sheet`; a new column, one line of its list."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from operator import attrgetter

from vrpstudio.gui import edits
from vrpstudio.gui.document import Document
from vrpstudio.gui.editor.columns import (
    AMOUNT,
    TEXT,
    Column,
    Row,
    attribute,
    element,
    number,
    per_load,
)
from vrpstudio.gui.editor.standings import Standings
from vrpstudio.model import Depot, Flaw, InputError, Place, Problem, Stop, place_flaws
from vrpstudio.model.words import amount
from vrpstudio.travel import Matrix

DEGREES = number(lambda degrees: f"{degrees:.4f}")  # to about 10 m
COORDINATE = number(lambda value: amount(value, 2 if abs(value) >= 10 else 4).replace(",", ""))


@dataclass(frozen=True, kw_only=True)
class Sheet:
    """What a tab lists and how it changes the document. Edits raise InputError to refuse."""

    title: str
    noun: str
    rows: Callable[[Problem], Sequence[Row]]
    columns: Callable[[Problem, Standings], Iterable[Column]]
    flaws: Callable[[Problem, Row], Iterable[Flaw]]
    blanks: Callable[[Problem], Iterator[Row]]
    """Endless new rows with unused ids, for a paste to fill."""
    store: Callable[[Document, str, Mapping[str, Row], Sequence[Row]], None]
    """Takes the undo text, changed rows by their present ids, and added rows."""
    add: Callable[[Document], str]
    delete: Callable[[Document, Iterable[str]], None]
    commands: tuple[tuple[str, Callable[[Document, str], None]], ...] = ()
    """More entries for a row's menu."""
    shown: Callable[[Problem], bool] = lambda problem: True
    of_places: bool = True
    """Whether its ids are those of the document's selection and of the plan."""

    def check(self, problem: Problem, row: Row) -> None:
        for flaw in self.flaws(problem, row):
            ending = "" if flaw.text.endswith("?") else "."
            raise InputError(f"{flaw.text[:1].upper()}{flaw.text[1:]}{ending}")


def _stop_columns(problem: Problem, standings: Standings) -> Iterator[Column]:
    yield from _names()
    for at, load in enumerate(problem.loads):
        yield per_load("demand", at, load, 0.0, AMOUNT, mark=standings.demand_mark)
    yield from _coordinates(problem)
    yield standings.route_column(problem)
    yield from _carried(problem)


def _depot_columns(problem: Problem, standings: Standings) -> Iterator[Column]:
    yield from _names()
    yield from _coordinates(problem)
    yield from _carried(problem)


def _names() -> Iterator[Column]:
    yield attribute("id", "ID", TEXT)
    yield attribute("name", "Name", TEXT, stretches=True)


def _coordinates(problem: Problem) -> Iterator[Column]:
    shown = not isinstance(problem.travel, Matrix) or any(p.x is not None for p in problem.places)
    if problem.travel.geographic:
        yield attribute("y", "Lat", DEGREES, "lat", shown=shown)
        yield attribute("x", "Lon", DEGREES, "lon", shown=shown)
    else:
        yield attribute("x", "X", COORDINATE, shown=shown, widest="8888")
        yield attribute("y", "Y", COORDINATE, shown=shown, widest="8888")


def _carried(problem: Problem) -> Iterator[Column]:
    """What the solver has no use for, but a driver has."""
    has_address = "address" in dict(problem.columns) or any(p.address for p in problem.places)
    yield attribute("address", "Address", TEXT, shown=has_address)
    for at, header in enumerate(problem.extra_columns):
        yield element("extra", at, "", f"extra {at}", header, TEXT)


def _place_flaws(problem: Problem, place: Place) -> Iterator[Flaw]:
    geographic = problem.travel.geographic
    yield from place_flaws(place, geographic)
    if None in (place.x, place.y) and not isinstance(problem.travel, Matrix):
        first, second = ("lat", "lon") if geographic else ("x", "y")
        yield Flaw(first, f"it has no position: give both {first} and {second}")


STOPS = Sheet(
    title="Stops",
    noun="stop",
    rows=attrgetter("stops"),
    columns=_stop_columns,
    flaws=_place_flaws,
    blanks=lambda problem: map(Stop, edits.fresh_ids(problem, Stop)),
    store=edits.change_places,
    add=edits.add_stop,
    delete=edits.delete_places,
    commands=(("Make this the depot", edits.make_depot),),
)
DEPOTS = replace(
    STOPS,
    title="Depots",
    noun="depot",
    rows=attrgetter("depots"),
    columns=_depot_columns,
    blanks=lambda problem: map(Depot, edits.fresh_ids(problem, Depot)),
    add=edits.add_depot,
    commands=(),
)
SHEETS = (STOPS, DEPOTS)
