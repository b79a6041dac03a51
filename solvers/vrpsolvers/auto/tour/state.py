"""A population of tours, and what one thread needs to breed them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from vrpsolvers.instance import Indices, Record, nearest_in_rows, record
from vrpsolvers.randomness import Rng, new_rng
from vrpsolvers.stacks import new_stack

Numbers = NDArray[np.int64]
NEIGHBOURS = 10
HOST, DONOR = range(2)
CHILD = np.dtype([("gain", "i8"), ("entropy", "f8"), ("mark", "i8")])


class Population(NamedTuple):
    """Threads only read it, but for their own rows of `offspring`."""

    legs: NDArray[np.int32]
    near: Indices
    tours: Indices
    """By member, the places in order."""
    offspring: Indices
    """Each member's next tour."""
    gains: Numbers
    """How much shorter that is; 0 if it has none."""
    uses: NDArray[np.uint16]
    """How many tours have each edge, by its lower place and then its higher."""
    entropy: NDArray[np.float64]
    """What an edge adds to the population's, by its uses."""


class Workspace(NamedTuple):
    links: Indices
    """Each place's two neighbours in the child being made."""
    position: Indices
    """Of each place in the host."""
    spare: Indices
    """By parent and place, a stack of the neighbours that only this parent gives it."""
    open: Indices
    """Places that may have such neighbours left."""
    path: Indices
    """Takes an edge of each parent in turn, the host's first."""
    met: Numbers
    """By parity and place, where on the path it is."""
    cycle: Indices
    cuts: Numbers
    """The host's edges that the cycle removes, in the host's order."""
    mates: Indices
    """For the end before each cut, and the end after it, the end that it is now joined to."""
    subtour: Indices
    """Of the segment after each cut."""
    sizes: Numbers
    """Of each subtour."""
    marks: Numbers
    changes: Indices
    """For each link that the child changed: the place, the old neighbour and the new."""
    best_changes: Indices
    child: Record
    rng: Rng


def new_population(legs: NDArray[np.int32], size: int) -> Population:
    places = len(legs)
    apart = legs.astype(np.int64)
    np.fill_diagonal(apart, 2**40)
    shares = np.arange(size + 2) / size
    return Population(
        legs=legs,
        near=nearest_in_rows(apart, min(NEIGHBOURS, places - 1)),
        tours=np.zeros((size, places), np.uint32),
        offspring=np.zeros((size, places), np.uint32),
        gains=np.zeros(size, np.int64),
        uses=np.zeros((places, places), np.uint16),
        entropy=-shares * np.log(np.maximum(shares, 1e-9)),
    )


def new_workspace(places: int, generator: np.random.Generator) -> Workspace:
    return Workspace(
        links=np.zeros((places, 2), np.uint32),
        position=np.zeros(places, np.uint32),
        spare=np.zeros((2, places, 4), np.uint32),
        open=new_stack(places),
        path=new_stack(2 * places),
        met=np.zeros((2, places), np.int64),
        cycle=new_stack(2 * places),
        cuts=np.zeros(places + 1, np.int64),
        mates=np.zeros(2 * places, np.uint32),
        subtour=np.zeros(places, np.uint32),
        sizes=np.zeros(places, np.int64),
        marks=np.zeros(places, np.int64),
        changes=new_stack(12 * places),
        best_changes=new_stack(12 * places),
        child=record(CHILD),
        rng=new_rng(generator),
    )
