"""A list of numbers in a fixed array: entry 0 is its length, and the numbers follow."""

import numpy as np

from vrpsolvers.compiled import helper
from vrpsolvers.instance import Indices


def new_stack(most: int) -> Indices:
    return np.zeros(most + 32, np.uint32)  # the slack keeps threads off each other's cache lines


@helper
def size(stack: Indices) -> int:
    return int(stack[0])


@helper
def item(stack: Indices, at: int) -> int:
    return stack[np.uint32(at + 1)]


@helper
def push(stack: Indices, number: int) -> None:
    length = stack[0] + 1
    stack[length] = number
    stack[0] = length


@helper
def push_if(stack: Indices, number: int, wanted: bool) -> None:
    """Without a branch."""
    length = stack[0]
    stack[length + 1] = number
    stack[0] = length + wanted


@helper
def pop(stack: Indices) -> int:
    stack[0] -= 1
    return stack[stack[0] + 1]


@helper
def clear(stack: Indices) -> None:
    stack[0] = 0


@helper
def holds(stack: Indices, number: int) -> bool:
    found = False
    for at in range(size(stack)):
        found |= item(stack, at) == number
    return found
