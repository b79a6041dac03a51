import numpy as np
import pytest

from vrpstudio.model import Depot, Problem, Stop, Vehicle
from vrpstudio.travel import Matrix, Plane


@pytest.fixture
def scatter():
    """Makes a random problem: in the plane, or with a lopsided matrix that has short cuts."""

    def make(seed, stops, capacity=30, vehicles=None, matrix=False):
        random = np.random.default_rng(seed)
        points, demands = random.uniform(0, 100, (stops + 1, 2)), random.integers(0, 13, stops + 1)
        labels = [str(at) for at in range(stops + 1)]
        table = random.integers(1, 60, (stops + 1, stops + 1)) if matrix else None
        return Problem(
            depots=[Depot("0", *points[0])],
            stops=[Stop(id, *points[int(id)], demand=int(demands[int(id)])) for id in labels[1:]],
            fleet=[Vehicle(capacity=capacity, count=vehicles)],
            travel=Matrix(labels, table) if matrix else Plane(),
        )

    return make
