"""The unit that a header names, in the kilometres and minutes that problems use."""

from vrpstudio.formats.text.vocabulary import split_header, vocabulary

KM_A_MILE = 1.609344


def minutes_in_unit(header: str) -> float:
    """60 for "Service (h)"; 1 where the header names no unit of time."""
    return {"hours": 60, "seconds": 1 / 60}.get(_kind_of_unit(header), 1)


def km_in_unit(header: str) -> float:
    """1.609 for "Range (miles)"; 1 where the header names no unit of length."""
    return KM_A_MILE if _kind_of_unit(header) == "miles" else 1


def different_units(*headers: str) -> bool:
    units = {split_header(header).unit.removesuffix("s") for header in headers} - {""}
    return len({unit if unit in ("kg", "lb", "m3") else unit[0] for unit in units}) > 1


def _kind_of_unit(header: str) -> str:
    return vocabulary().units.get(split_header(header).unit, "")
