"""What puts a table of streets on the map: a table of junctions, or columns of its own.

`map_bends` has each street's bends as "lon lat lon lat". The other two are on the first row.
"""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import cast

from vrpstudio.formats.headers.columns import GEOGRAPHIC, Roles, assign_roles
from vrpstudio.formats.headers.street_columns import MAP_FIELDS
from vrpstudio.formats.tables.place_rows import read_ids, read_places
from vrpstudio.formats.text.cells import as_text, from_text, number_text, quoted
from vrpstudio.formats.text.numbers import NumberReader
from vrpstudio.formats.text.table import Row, Table
from vrpstudio.formats.text.vocabulary import words_of
from vrpstudio.model import Problem
from vrpstudio.travel import Network

BENDS, FILE, CHOICE = MAP_FIELDS
CELL_LETTERS = 30_000  # what a spreadsheet holds; a longer choice goes on in the rows below


def with_junctions(problem: Problem, table: Table) -> Problem:
    network = cast(Network, problem.network)
    roles = assign_roles(table, {})
    if not roles.axes:
        raise table.source.error(
            f"no coordinates were found under {table.header_list}: "
            "head two columns lat and lon, or x and y"
        )
    headed = (at for at, header in enumerate(table.headers) if "junction" in words_of(header))
    key = roles.column.get("id", next(headed, roles.column.get("name", 0)))
    roles = Roles({"id": key, **{axis: roles.column[axis] for axis in roles.axes}})
    numbers = NumberReader(table, tuple(roles.column[axis] for axis in roles.axes))
    places = read_places(numbers, roles, read_ids(table, roles)[0], (), need_coordinates=True)
    junctions = {place.id: (place.x or 0.0, place.y or 0.0) for place in places}
    labels = network.graph.labels
    missing = [label for label in labels if label not in junctions]
    if missing and len(missing) == len(labels):
        raise table.source.error(
            f"none of the streets' junctions, such as {quoted(missing[0])}, is under "
            f"{table.header(key)}: head the column of junctions 'id'"
        )
    if missing:
        more = f" and {len(missing) - 1:,} more" if len(missing) > 1 else ""
        table.warn(f"There are no coordinates for the junction {quoted(missing[0])}{more}.")
    network = replace(network, junctions=junctions, geographic=roles.axes == GEOGRAPHIC)
    return replace(problem, travel=network)


def with_map_cells(rows: list[list[str]], network: Network) -> list[list[str]]:
    """`rows` are the header, and then one for each street."""
    if not (network.shapes or network.extract_path or network.choice):
        return rows
    step = max(CELL_LETTERS, math.ceil(len(network.choice) / len(network.streets)))
    filled = [[*rows[0], *MAP_FIELDS]]
    for at, (row, street) in enumerate(zip(rows[1:], network.streets, strict=True)):
        bends = " ".join(number_text(x) for bend in network.shapes.get(street.id, ()) for x in bend)
        cells = bends, "" if at else network.extract_path, network.choice[at * step :][:step]
        filled.append([*row, *map(as_text, cells)])
    return filled


def with_map_columns(network: Network, table: Table, column: Mapping[str, int]) -> Network:
    """The network has a street for each row."""
    file, choice = (
        "".join(map(from_text, table.cells(column[field]))) if field in column else ""
        for field in (FILE, CHOICE)
    )
    shapes = {
        street.id: _bends(table, row, column[BENDS])
        for street, row in zip(network.streets, table.rows, strict=True)
        if BENDS in column and row.cells[column[BENDS]]
    }
    return replace(network, shapes=shapes, extract_path=file, choice=choice)


def _bends(table: Table, row: Row, column: int) -> tuple[tuple[float, float], ...]:
    try:
        numbers = [float(text) for text in from_text(row.cells[column]).split()]
        if all(map(math.isfinite, numbers)):
            return tuple(zip(numbers[::2], numbers[1::2], strict=True))
    except ValueError:
        pass
    text = "the bends are not pairs of numbers: clear the cell, and the street is drawn straight"
    raise table.error(text, row, column)
