"""A trial reading of an XLS workbook, in a child process with little memory.

Its reader sets aside room for whatever size a sheet claims, and ends the process if there is none.
"""

import io
import sys
from contextlib import suppress
from pathlib import Path

from vrpstudio.formats.limits import MOST_CELLS
from vrpstudio.formats.text.extents import SMALLER
from vrpstudio.formats.text.sizes import past
from vrpstudio.formats.text.source import Source
from vrpstudio.system.children import ChildDied, in_child

CELL_BYTES = 40  # the reader's 32 for each cell, and some to spare


def check_legacy(source: Source, data: bytes) -> None:
    try:
        cells = in_child(_count_cells, data)
    except (ChildDied, MemoryError):
        text = f"it is damaged, or claims more than the limit of {MOST_CELLS:,} cells"
        raise source.error(f"{text}: save it again as XLSX or CSV") from None
    if cells > MOST_CELLS:
        raise source.error(past(MOST_CELLS, "cells", SMALLER))


def _count_cells(data: bytes) -> int:
    from python_calamine import CalamineWorkbook

    if sys.platform == "linux":
        import resource

        with suppress(OSError, ValueError):  # a lower cap is already in force
            pages = int(Path("/proc/self/statm").read_text().split()[0])
            cap = pages * resource.getpagesize() + CELL_BYTES * MOST_CELLS + 10 * len(data)
            resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = map(book.get_sheet_by_name, book.sheet_names)
        return sum(sheet.height * sheet.width for sheet in sheets)
    except Exception:  # the real reading will meet the same fault, and put it in words
        return 0
