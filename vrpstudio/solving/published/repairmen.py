"""Ban (2017): travelling repairmen with a limit on each route."""

from vrpsolvers.repairmen.parameters import GraspVndParameters
from vrpstudio.model import Rule
from vrpstudio.solving.algorithm import Algorithm

REPAIRMEN = (
    Algorithm(
        "grasp-vnd",
        "Short waits for up to a few hundred stops. It builds routes from near stops, then "
        "improves and shakes them in turn (Ban 2017).",
        frozenset(
            {
                Rule.CAPACITY,
                Rule.FLEET_SIZE,
                Rule.OTHER_END,
                Rule.MAX_DISTANCE,
                Rule.MAX_DURATION,
                Rule.VEHICLE_COSTS,  # which are no part of waiting
            }
        ),
        GraspVndParameters,
        "vrpsolvers.repairmen.search:search",
        job=Rule.WAITING,
        most_stops=500,
    ),
)
