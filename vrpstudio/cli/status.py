"""Exit statuses, on which scripts depend."""

from enum import IntEnum


class Status(IntEnum):
    DONE = 0
    INFEASIBLE = 1
    """There is a plan, but a required stop is unserved or a rule is broken."""
    BAD_INPUT = 2
    FAULT = 3
    """An unexpected error, or too little memory."""
    INTERRUPTED = 130
    """Ctrl-C with no plan to show for it."""
