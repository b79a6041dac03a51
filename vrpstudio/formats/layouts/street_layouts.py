"""The three layouts of the arc routing benchmarks: Spanish keys, English keys, and bare numbers.

Streets have no ids, so the required ones are numbered from 1 in file order and the others follow.
The number of vehicles in such a file is the fewest that would do, not a limit.
"""

import math
import re
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

from vrpstudio.formats.layouts.keywords import (
    CUT_SHORT,
    UNSUPPORTED,
    Keywords,
    Line,
    numbered_lines,
    rows_in,
)
from vrpstudio.formats.limits import MOST_PLACES
from vrpstudio.formats.text.cells import quoted
from vrpstudio.formats.text.source import Source
from vrpstudio.model import Problem, Street, Vehicle
from vrpstudio.travel import Network

COLUMNS = ("from", "to", "cost", "demand")
TRAILER = ("vehicles", "capacity", "lower bound", "upper bound")


class Keys(NamedTuple):
    """What one language calls each part of a file."""

    name: str
    junctions: str
    required: str
    others: str
    capacity: str
    depot: str
    remarks: tuple[str, ...]
    """Keys that do not bear on the plan."""


SPANISH = Keys(
    *("NOMBRE", "VERTICES", "ARISTAS_REQ", "ARISTAS_NOREQ", "CAPACIDAD", "DEPOSITO"),
    remarks=("COMENTARIO", "VEHICULOS", "COSTE_TOTAL_REQ"),
)
ENGLISH = Keys(
    *("NAME", "VERTICES", "REQUIRED EDGES", "NON-REQUIRED EDGES", "CAPACITY", "DEPOT"),
    remarks=("COMMENT", "VEHICLES", "TOTAL COST OF REQUIRED EDGES"),
)
COST_TYPE = "TIPO_COSTES_ARISTAS"
REQUIRED_LIST, OTHER_LIST = "LISTA_ARISTAS_REQ", "LISTA_ARISTAS_NOREQ"
_ENGLISH_FRAME = re.compile(r"NODES\s+COST\s+DEMAND|END", re.IGNORECASE)
_SPANISH_STREET = re.compile(
    r"\(\s*([^\s,]+)\s*,\s*([^\s)]+)\s*\)\s*coste\s+(\S+)(?:\s+demanda\s+(\S+))?", re.IGNORECASE
)


class Edge(NamedTuple):
    line: Line
    start: int
    end: int
    cost: float
    demand: float


def read_spanish_streets(source: Source) -> Problem:
    file, body = _split(source, SPANISH, also=(COST_TYPE, REQUIRED_LIST, OTHER_LIST))
    file.choice(COST_TYPE, ("EXPLICITOS",), default="EXPLICITOS")
    divide = file.keys[OTHER_LIST].number if OTHER_LIST in file.keys else math.inf
    edges = _edges(source, [_as_numbers(line, line.number < divide) for line in body])
    required = [edge for edge in edges if edge.line.number < divide]
    return _keyed_problem(file, SPANISH, required, edges[len(required) :])


def read_english_streets(source: Source) -> Problem:
    file, body = _split(source, ENGLISH)
    edges = _edges(source, [line for line in body if not _ENGLISH_FRAME.fullmatch(line.text)])
    return _keyed_problem(file, ENGLISH, *_by_demand(edges))


def read_numeric_streets(source: Source) -> Problem:
    """Junctions, streets, a line for each street, then `TRAILER`. The depot is junction 0."""
    first, second, *rest = numbered_lines(source, "streets")
    junctions = first.numbers("junctions")[0]
    promised = second.numbers("streets")[0]
    end = 1 + max(at for at, line in enumerate(rest) if len(line.text.split()) > 1)
    edges, trailer = _edges(source, rest[:end]), rest[end:]
    second.check_promise(promised, len(edges), "streets")
    if len(trailer) != len(TRAILER):
        raise source.error(
            f"the streets should be followed by 4 lines ({', '.join(TRAILER)}), but there are "
            f"{len(trailer)}: correct them, {CUT_SHORT}"
        )
    _, capacity, *_ = (line.numbers(name)[0] for line, name in zip(trailer, TRAILER, strict=True))
    _check_junctions(edges, last=junctions - 1)
    return _problem(source, *_by_demand(edges), capacity, depot=0)


def _split(source: Source, keys: Keys, also: Sequence[str] = ()) -> tuple[Keywords, list[Line]]:
    """The `KEY : value` lines, and the rest."""
    file, body = Keywords(source), []
    known = {*keys[:-1], *keys.remarks, *also}
    for line in numbered_lines(source, "streets"):
        name, colon, value = line.text.partition(":")
        key = " ".join(name.upper().split())
        if not colon:
            body.append(line)
        elif key not in known:
            raise line.error(f"{quoted(key)} {UNSUPPORTED}")
        else:
            file.add(key, line, value.strip())
    return file, body


def _as_numbers(line: Line, required: bool) -> Line:
    match = _SPANISH_STREET.fullmatch(line.text)
    if not match or (required and not match[4]):
        example = "( 1, 2) coste 13" + " demanda 4" * required
        text = f"{quoted(line.text)} is not like '{example}': correct it, {CUT_SHORT}"
        raise line.error(text)
    return line._replace(text=" ".join(match.groups("0")))


def _edges(source: Source, lines: Sequence[Line]) -> list[Edge]:
    source.check_size(len(lines), MOST_PLACES, "streets")
    rows = rows_in(lines, COLUMNS).tolist()
    return [
        Edge(line, line.whole("from", start), line.whole("to", end), cost, demand)
        for line, (start, end, cost, demand) in zip(lines, rows, strict=True)
    ]


def _by_demand(edges: Sequence[Edge]) -> tuple[list[Edge], list[Edge]]:
    return [edge for edge in edges if edge.demand], [edge for edge in edges if not edge.demand]


def _keyed_problem(
    file: Keywords, keys: Keys, required: Sequence[Edge], others: Sequence[Edge]
) -> Problem:
    number = partial(file.count, least=0)
    for key, edges, noun in (
        (keys.required, required, "required streets"),
        (keys.others, others, "streets that are not required"),
    ):
        file.line(key).check_promise(number(key), len(edges), noun)
    _check_junctions([*required, *others], last=number(keys.junctions))
    capacity, depot = file.amount(keys.capacity), number(keys.depot)
    return _problem(file.source, required, others, capacity, depot, file.text(keys.name))


def _check_junctions(edges: Sequence[Edge], last: float) -> None:
    for edge in edges:
        if (junction := max(edge.start, edge.end)) > last:
            text = f"junction {junction} is past the last, {last:g}: correct one or other"
            raise edge.line.error(text)


def _problem(
    source: Source,
    required: Sequence[Edge],
    others: Sequence[Edge],
    capacity: float,
    depot: int,
    name: str = "",
) -> Problem:
    edges = [*required, *others]
    if not any(depot in (edge.start, edge.end) for edge in edges):
        raise source.error(f"no street meets the depot, junction {depot}: correct it")
    streets = tuple(
        Street(
            str(number),
            start=str(edge.start),
            end=str(edge.end),
            length=edge.cost,
            demand=(edge.demand,),
            required=number <= len(required),
        )
        for number, edge in enumerate(edges, 1)
    )
    network = Network(streets)
    return Problem(
        depots=(network.depot(str(depot)),),
        stops=streets[: len(required)],
        travel=network,
        fleet=(Vehicle(capacity=(capacity,)),),
        name=name,
    )
