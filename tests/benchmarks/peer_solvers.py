"""Each peer with its default or documented settings. Place 0 is the depot; routes leave it out."""

import math
from datetime import timedelta
from typing import NamedTuple

import numpy as np


class Arrays(NamedTuple):
    legs: np.ndarray
    points: np.ndarray
    demands: list
    capacity: int

    @property
    def vehicles(self):
        """More than any good plan uses. Far more would only slow some peers down."""
        return math.ceil(1.3 * sum(self.demands) / self.capacity) + 3


def pyvrp(arrays, seconds, seed, cores):
    import pyvrp
    from pyvrp.stop import MaxRuntime

    data = pyvrp.ProblemData(
        locations=[pyvrp.Location(x, y) for x, y in arrays.points],
        clients=[pyvrp.Client(at, delivery=[d]) for at, d in enumerate(arrays.demands) if at],
        depots=[pyvrp.Depot(0)],
        vehicle_types=[pyvrp.VehicleType(arrays.vehicles, [arrays.capacity])],
        distance_matrices=[arrays.legs],
        duration_matrices=[np.zeros_like(arrays.legs)],
    )
    best = pyvrp.solve(data, MaxRuntime(seconds), seed=seed, collect_stats=False).best
    return [[visit.idx + 1 for visit in route if visit.is_client()] for route in best.routes()]


def hgs(arrays, seconds, seed, cores):
    import hygese

    solver = hygese.Solver(hygese.AlgorithmParameters(timeLimit=seconds, seed=seed), verbose=False)
    data = {
        "distance_matrix": arrays.legs,
        "x_coordinates": arrays.points[:, 0].copy(),
        "y_coordinates": arrays.points[:, 1].copy(),
        "demands": arrays.demands,
        "vehicle_capacity": arrays.capacity,
    }
    return [list(route) for route in solver.solve_cvrp(data).routes]


def ortools(arrays, seconds, seed, cores):
    """It has no seed, so each run starts from another kind of first plan."""
    from ortools.constraint_solver import pywrapcp
    from ortools.constraint_solver import routing_enums_pb2 as choices

    places = pywrapcp.RoutingIndexManager(len(arrays.legs), arrays.vehicles, 0)
    model = pywrapcp.RoutingModel(places)
    model.SetArcCostEvaluatorOfAllVehicles(model.RegisterTransitMatrix(arrays.legs.tolist()))
    model.AddDimension(
        model.RegisterUnaryTransitVector(arrays.demands), 0, arrays.capacity, True, "load"
    )
    starts = "PATH_CHEAPEST_ARC", "SAVINGS", "PARALLEL_CHEAPEST_INSERTION", "CHRISTOFIDES"
    search = pywrapcp.DefaultRoutingSearchParameters()
    search.first_solution_strategy = getattr(choices.FirstSolutionStrategy, starts[seed % 4])
    search.local_search_metaheuristic = choices.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    search.time_limit.FromMilliseconds(round(seconds * 1000))
    solution, routes = model.SolveWithParameters(search), []
    for vehicle in range(arrays.vehicles if solution else 0):
        routes.append([])
        at = model.Start(vehicle)
        while not model.IsEnd(at := solution.Value(model.NextVar(at))):
            routes[-1].append(places.IndexToNode(at))
    return routes


def vroom(arrays, seconds, seed, cores):
    import vroom

    model = vroom.Input()
    model.set_durations_matrix("car", np.ascontiguousarray(arrays.legs, np.uint32))
    for number in range(arrays.vehicles):
        model.add_vehicle(vroom.Vehicle(number, start=0, end=0, capacity=[arrays.capacity]))
    model.add_job([vroom.Job(at, at, delivery=[d]) for at, d in enumerate(arrays.demands) if at])
    steps = model.solve(5, cores, timedelta(seconds=seconds)).routes
    jobs = steps[steps["type"] == "job"]
    return [[int(id) for id in route["id"]] for _, route in jobs.groupby("vehicle_id")]


PEERS = {  # each with whether it uses all the cores by itself
    "PyVRP": (pyvrp, False),
    "HGS": (hgs, False),
    "OR-Tools": (ortools, False),
    "VROOM": (vroom, True),
}
