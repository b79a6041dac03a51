"""A table of junctions, which puts a network of streets on the map."""

from dataclasses import replace

from vrpstudio.formats.headers.columns import GEOGRAPHIC, Roles, assign_roles, header_list
from vrpstudio.formats.tables.place_rows import read_ids, read_places
from vrpstudio.formats.text.cells import quoted
from vrpstudio.formats.text.numbers import NumberReader
from vrpstudio.formats.text.table import Table
from vrpstudio.formats.text.vocabulary import words_of
from vrpstudio.travel import Network


def with_junctions(network: Network, table: Table) -> Network:
    roles = assign_roles(table, {})
    if not roles.axes:
        raise table.source.error(
            f"no coordinates were found under {header_list(table)}: "
            "head two columns lat and lon, or x and y"
        )
    headed = (at for at, header in enumerate(table.headers) if "junction" in words_of(header))
    key = roles.column.get("id", next(headed, roles.column.get("name", 0)))
    roles = Roles({"id": key, **{axis: roles.column[axis] for axis in roles.axes}}, frozenset())
    numbers = NumberReader(table, tuple(roles.column[axis] for axis in roles.axes))
    places = read_places(numbers, roles, read_ids(table, roles)[0], (), need_coordinates=True)
    junctions = {place.id: (place.x or 0.0, place.y or 0.0) for place in places}
    labels = dict.fromkeys(end for street in network.streets for end in (street.start, street.end))
    missing = [label for label in labels if label not in junctions]
    if missing and len(missing) == len(labels):
        raise table.source.error(
            f"none of the streets' junctions, such as {quoted(missing[0])}, is under "
            f"{quoted(table.headers[key])}: head the column of junctions 'id'"
        )
    if missing:
        more = f" and {len(missing) - 1:,} more" if len(missing) > 1 else ""
        table.warn(f"There are no coordinates for the junction {quoted(missing[0])}{more}.")
    return replace(network, junctions=junctions, geographic=roles.axes == GEOGRAPHIC)
