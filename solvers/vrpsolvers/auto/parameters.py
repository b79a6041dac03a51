"""The default solver's parameters. None needs tuning; they are here for study."""

from dataclasses import dataclass

from vrpsolvers.contract import Parameters, parameter


@dataclass(frozen=True)
class AutoParameters(Parameters):
    removed: int = parameter(
        10, 2, 50, "Stops moved at once", "How many stops each try takes out, on average."
    )
    string: int = parameter(
        10, 1, 50, "Longest run", "The most consecutive stops taken from one place on a route."
    )
    start_heat: float = parameter(
        0.9, 0.001, 10, "Boldness at the start", "The first temperature, in typical legs."
    )
    end_heat: float = parameter(
        0.09, 0.0001, 10, "Boldness at the end", "The temperature before the final quench."
    )
