"""Plans and their values, read back from files."""

import re

from vrpstudio.formats.text.source import Source

ROUTE_LINE = re.compile(r"Route\s*#?\s*(\d{1,12})\s*:(.*)", re.IGNORECASE)
"""Of a `.sol` file."""


def is_solution(source: Source) -> bool:
    first = source.text.lstrip()[:200].splitlines()[0]
    return bool(ROUTE_LINE.match(first) or re.fullmatch(r"Cost:?\s+[\d.]+\s*", first))
