"""A problem's travel from tables of distances and durations, matched to its places."""

from collections.abc import Sequence
from dataclasses import replace
from functools import reduce
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vrpstudio.formats.headers.claims import is_called_depot
from vrpstudio.formats.options import Companion
from vrpstudio.formats.tables.companions import opened
from vrpstudio.formats.tables.matrix_table import MatrixCells, matrix_sheet, read_legs
from vrpstudio.formats.text.source import Source
from vrpstudio.model import Depot, Place, Problem
from vrpstudio.model.notices import Notice, Topic
from vrpstudio.model.travel import Floats
from vrpstudio.model.words import counted
from vrpstudio.travel import Globe, Matrix

# No road is this many times longer, or slower, than the straight line at the usual speed.
IMPLAUSIBLE = {"distance": (100, "metres", "kilometres"), "duration": (20, "seconds", "minutes")}


def with_matrices(
    problem: Problem,
    distances: Companion | None,
    durations: Companion | None,
    order: Sequence[str | None],
    depots: Sequence[str] = (),
) -> Problem:
    """`order` has the places' ids as the file lists them, and None for each row left out.

    `depots` are those that the user named, which may be in a matrix and nowhere else.
    """
    warnings, tables = list(problem.warnings), dict[str, Floats]()
    in_km = False
    for kind, given in (("distance", distances), ("duration", durations)):
        if given is not None:
            with opened(given, f"{kind}s", matrix_sheet, warnings) as sheet:
                known = {key.casefold() for keys in _keys(problem) for key in keys if key}
                named = {depot.strip().casefold() for depot in depots}
                legs = read_legs(sheet, kind, known | named, len(problem.places))
                if not tables:
                    spare = [label for label in legs.labels or () if label.casefold() not in known]
                    problem = _with_depots_among(problem, spare, named, sheet.source)
                tables[kind] = _between_places(problem, legs, sheet.source, kind, order)
                in_km |= legs.in_km
            del sheet, legs  # to make room for the next
    if not tables:
        return problem
    if len(tables) == 1:
        has, lacks = ("distance", "duration") if "distance" in tables else ("duration", "distance")
        warnings.append(Notice(Topic.ONE_MATRIX, has=has, lacks=lacks))
    no_way = reduce(np.logical_or, map(np.isinf, tables.values()))
    for table in tables.values():
        table[no_way] = np.inf
        table.flags.writeable = False  # so that `Matrix` needs no copy
    distance, *duration = tables.values()
    travel = Matrix(
        tuple(place.id for place in problem.places),
        distance,
        duration[0] if duration else None,
        geographic=problem.travel.geographic,
        in_km=in_km,
    )
    return replace(problem, travel=travel, warnings=tuple(warnings))


def _with_depots_among(
    problem: Problem, labels: Sequence[str], named: set[str], source: Source
) -> Problem:
    """Of the labels that no place has, those that the user named, or that are called depots."""
    found = [label for label in labels if label.casefold() in named]
    if not (named or problem.depots):
        found = [label for label in labels if is_called_depot(label)]
    for label in found:
        source.warnings.append(Notice(Topic.DEPOT_IN_MATRIX, place=label))
    return replace(problem, depots=(*problem.depots, *map(Depot, found))) if found else problem


def _between_places(
    problem: Problem, legs: MatrixCells, source: Source, kind: str, order: Sequence[str | None]
) -> Floats:
    places = problem.places
    rows = _rows_by_label(problem, legs, source) or _rows_in_order(places, legs, source, order)
    values = legs.values
    np.fill_diagonal(values, np.nan)
    if _is_one_way(values):
        source.warnings.append(f"Each {kind} is given one way only, and is taken for both ways.")
        np.fmin(values, values.T, out=values)
    np.fill_diagonal(values, 0.0)
    values = values[np.ix_(rows, rows)]
    if missing := _some_legs(places, np.isnan(values)):
        more = f", and so are {missing.number - 1:,} more" if missing.number > 1 else ""
        raise source.error(
            f"the {kind} {missing.first} is missing{more}: "
            "give a number for every pair, or NA where there is no way"
        )
    if barred := _some_legs(places, np.isinf(values)):
        more = f" and {counted(barred.number - 1, 'other')}" if barred.number > 1 else ""
        source.warnings.append(f"With no {kind}, the leg {barred.first}{more} cannot be driven.")
    _mention_units(problem, values, kind, source)
    return values


def _is_one_way(values: Floats) -> bool:
    """Whether no pair is given both ways. Marks such as NA may fill a triangle's other half."""
    given = ~np.isnan(values)
    if not (given & given.T).any():
        return bool(given.any())
    numbers = np.isfinite(values)
    return bool(np.triu(numbers).any() != np.tril(numbers).any())


class _Legs(NamedTuple):
    first: str
    """ "from A to B"."""
    number: int


def _some_legs(places: Sequence[Place], chosen: NDArray[np.bool_]) -> _Legs | None:
    if not chosen.any():
        return None
    origin, destination = divmod(int(chosen.argmax()), len(places))
    first = f"from {places[origin].label} to {places[destination].label}"
    return _Legs(first, int(np.count_nonzero(chosen)))


def _keys(problem: Problem) -> list[list[str]]:
    """Each way to name all the places: by id, name, address, or a column that is carried."""
    places = problem.places
    return [
        [place.id for place in places],
        [place.name or place.id for place in places],
        [place.address or place.id for place in places],
        *(
            ["".join(place.extra[at : at + 1]) or place.id for place in places]
            for at in range(len(problem.extra_columns))
        ),
    ]


def _rows_by_label(problem: Problem, legs: MatrixCells, source: Source) -> list[int] | None:
    """Each place's row, or None if there are no labels, or they only count the rows."""
    if (labels := legs.labels) is None:
        return None
    rows = {label.casefold(): at for at, label in enumerate(labels)}
    rows |= {label: at for at, label in enumerate(labels)}
    ways = [[rows.get(k, rows.get(k.casefold(), -1)) for k in keys] for keys in _keys(problem)]
    best = max(ways, key=lambda way: len(set(way) - {-1}))
    if -1 not in best:
        return best
    counting = any(labels == [str(n + first) for n in range(len(labels))] for first in (0, 1))
    unnamed = set(best) == {-1} or "id" not in dict(problem.columns)
    if counting and unnamed and len(labels) == len(best):
        source.warnings.append("Its labels only count the rows, so they go by the stops' order.")
        return None
    lacking = best.count(-1)
    raise source.error(
        f"{problem.places[best.index(-1)].label} is not in it"
        f"{f', nor are {lacking - 1:,} more' if lacking > 1 else ''}: "
        "add a row and a column under each stop's id or name, or remove the stop"
    )


def _rows_in_order(
    places: Sequence[Place], legs: MatrixCells, source: Source, order: Sequence[str | None]
) -> list[int]:
    size = len(legs.values)
    if size not in (len(order), len(places)):
        raise source.error(
            f"it is for {size:,} places, but there are {len(places):,} with the depots: "
            "give each a row, in the file's order, or label the rows with ids"
        )
    rows = {id: at for at, id in enumerate(order if size == len(order) else filter(None, order))}
    return [rows[place.id] for place in places]


def _mention_units(problem: Problem, values: Floats, kind: str, source: Source) -> None:
    placed = [at for at, p in enumerate(problem.places) if p.has_position]
    if not (problem.travel.geographic and placed):
        return
    globe, (factor, likely, taken) = Globe(), IMPLAUSIBLE[kind]
    sites = globe.locate([problem.places[at] for at in placed])
    straight = (globe.distances if kind == "distance" else globe.durations)(sites[:1], sites)
    legs = values[placed[0], placed]
    driven = np.isfinite(legs)
    if np.median(legs[driven]) > factor * np.median(straight[driven]) > 0:
        source.warnings.append(Notice(Topic.MATRIX_UNIT, kind=kind, likely=likely, taken=taken))
