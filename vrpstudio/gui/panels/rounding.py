"""The ways to round each leg, as the window names them, and the edit that chooses one."""

from vrpstudio.model import Problem
from vrpstudio.model.edits.edit import Edit
from vrpstudio.travel.straight import Rounding, with_rounding

ROUNDINGS = {
    Rounding.EXACT: ("Exact", "Legs are not rounded."),
    Rounding.NEAREST: ("Nearest", "Each leg to the nearest whole number, as in TSPLIB."),
    Rounding.FLOOR: ("Floor", "Each leg down to a whole number."),
    Rounding.CEILING: ("Ceiling", "Each leg up to a whole number."),
    Rounding.TENTHS: ("Tenths", "Each leg down to one decimal, as is usual for Solomon's files."),
}


def change_rounding(problem: Problem, rounding: Rounding) -> Edit:
    return Edit("change the rounding", with_rounding(problem, rounding))
