"""What was assumed about a fleet's columns, and which were not read."""

from collections.abc import Collection, Mapping

from vrpstudio.formats.headers.claims import fields_under
from vrpstudio.formats.headers.contents import is_time, mostly, sample
from vrpstudio.formats.headers.day_columns import OF_A_VEHICLE, day_role
from vrpstudio.formats.headers.fleet_terms import meaning_of
from vrpstudio.formats.tables import road_users
from vrpstudio.formats.tables.fleet_roles import is_position
from vrpstudio.formats.tables.vehicle_ids import id_columns
from vrpstudio.formats.text.road_users import parse_profile
from vrpstudio.formats.text.table import Table

RULES = ("limit", "capacity", "depot", "shift", "start", "end", "skill", "available", "break")
"""An unread column with one of these terms most likely bears on the plan."""


def mention_columns(
    table: Table,
    column: Mapping[str, int],
    chosen: Mapping[str, str],
    used: Collection[int],
    width: int,
) -> None:
    """`width` is that of the table as it came, before any coordinates were split."""
    guessed = {
        f: at for f, at in column.items() if f not in chosen and _is_guess(f, table.headers[at])
    }
    for field, at in guessed.items():
        if meaning_of(table.headers[at]).is_misspelt:
            table.warn(f"Column {table.header(at)} was taken as {field}.")
        else:
            table.doubt(f"By its cells, column {table.header(at)} was taken as {field}.")
    split = [at for at in range(width) if mostly(is_position, sample(table, at))][:1]
    silent = {*used, *id_columns(table, column), *split * (width < len(table.headers))}
    if "profile" not in column and "profile" not in chosen:
        _mention_kinds(table, sorted(silent.difference(used)))
    unread = [
        at
        for at in table.columns_besides(silent)
        if sample(table, at) and not meaning_of(table.headers[at]).has("aside")
    ]
    if not unread:
        return
    text = (
        f"Not used, so the plan takes no account of: {', '.join(map(table.header, unread))}. "
        "If one should count, head it with the name of a vehicle's field."
    )
    declined = {field for field, header in chosen.items() if not header}
    is_doubt = not declined and any(_is_rule(table, at) for at in unread)
    (table.doubt if is_doubt else table.warn)(text)


def _is_guess(field: str, header: str) -> bool:
    meaning = meaning_of(header)
    if field in OF_A_VEHICLE:
        return field == "days" and not day_role(header)
    if field in fields_under([header], "fleet"):
        return False
    return meaning.is_misspelt or not (field in meaning.fields() or field.startswith("capacity"))


def _is_rule(table: Table, at: int) -> bool:
    return meaning_of(table.headers[at]).has(*RULES) or mostly(is_time, sample(table, at))


def _mention_kinds(table: Table, unused: Collection[int]) -> None:
    """A "Type" over van and lorry passes for a name, and the lorry would take a van's roads."""
    for at in unused:
        kinds = {parse_profile(c) for c in sample(table, at) if road_users.fits("profile", c)}
        if kinds - {"car"}:
            table.warn(
                f"Column {table.header(at)} names kinds of vehicle, but does not choose their "
                "roads. If it should, choose its role, or head it profile."
            )
