"""Windows and shifts that run past midnight, put on the plan's one clock: 03:00 becomes 27:00."""

import math
from collections.abc import Sequence

from vrpstudio.formats.text.table import Row, Table, row_list
from vrpstudio.model.fields import Window
from vrpstudio.model.words import MINUTES_A_DAY, clock

NOON = 12 * 60
SMALL_HOURS = 4 * 60  # nobody's day starts by then, so an end this early is no swapped start
EARLIEST_OPENING = 6 * 60  # 20:00 to 08:00 could be a day's hours, swapped
MORNING = 9 * 60  # a span that ends by then may be the end of a night's work
LONGEST_NIGHT = 14 * 60  # 14:00 to 09:00 is more likely a slip


def overnight(spans: Sequence[Window]) -> list[Window]:
    """The spans, with each that crosses midnight ending on the next day. A blank is 0 or inf.

    If none is in the daytime, the work is one night's, and the early ones move to the next day too.
    A backward span that is no plausible night stays as it is, to be refused.
    """
    on_24_hours = any(NOON + 60 <= time < math.inf for span in spans for time in span)
    crossing = {span for span in spans if _crosses_midnight(*span)}
    if not (crossing and on_24_hours):  # on 12 hours, "11:00 to 1:00" is lunchtime
        return list(spans)
    moved = {(start, end): (start, end + MINUTES_A_DAY) for start, end in crossing}
    dawn = min(max(end for _, end in crossing), NOON)
    rest = {span: _at_night(*span, dawn) for span in set(spans) - crossing}
    if all(rest.values()) and all(start >= NOON for start, _ in crossing):
        moved |= {span: later for span, later in rest.items() if later}
    return [moved.get(span, span) for span in spans]


def read_overnight(table: Table, rows: Sequence[Row], spans: Sequence[Window]) -> list[Window]:
    """As `overnight`, with a notice. Each span has its row, and a row may have several."""
    moved = overnight(spans)
    changes = [change for change in zip(rows, spans, moved, strict=True) if change[1] != change[2]]
    crossing = [(row, span) for row, span, _ in changes if span[1] < span[0]]
    if not crossing:
        return moved
    start, end = crossing[0][1]
    text = (
        f"Times such as {clock(start)} to {clock(end)} run past midnight, and end on the next day, "
        f"at {clock(end + MINUTES_A_DAY)}: {_listed([row for row, _ in crossing])}."
    )
    if following := [row for row, span, _ in changes if span[0] <= span[1]]:
        table.warn(f"{text} The early times in {_listed(following)} are of that night too.")
    elif any(0 < end <= NOON for _, end in moved):
        table.doubt(
            f"{text} The other times are of the first day: for 02:00 after it, write 26:00."
        )
    elif any(end > EARLIEST_OPENING for _, (_, end) in crossing):
        table.doubt(f"{text} If their ends are swapped, correct them.")
    else:
        table.warn(text)
    return moved


def is_night(start: float, end: float, longest: float) -> bool:
    """Whether it runs backwards, and would last no longer than that if it ended on the next day."""
    return 0 <= end < start < MINUTES_A_DAY and end + MINUTES_A_DAY - start <= longest


def _crosses_midnight(start: float, end: float) -> bool:
    is_sure = end <= SMALL_HOURS and start >= MORNING
    return is_night(start, end, math.inf if is_sure else LONGEST_NIGHT)


def _at_night(start: float, end: float, dawn: float) -> Window | None:
    """The span as part of a night that lasts until `dawn` at least, or None if it is by day."""
    if start == 0 and MINUTES_A_DAY - 1 <= end <= MINUTES_A_DAY:  # "00:00 to 23:59" is any time
        return start, end + MINUTES_A_DAY
    if end <= MORNING or (0 < start < dawn and not NOON < end < math.inf):
        return start and start + MINUTES_A_DAY, end + MINUTES_A_DAY  # 0 may be a blank
    open_ended = end == math.inf or (start == 0 and end > NOON)
    return (start, end) if start >= NOON or open_ended else None


def _listed(rows: Sequence[Row]) -> str:
    return row_list(list({row.number: row for row in rows}.values()))
