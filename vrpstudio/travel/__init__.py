"""How far and how long: each class here is a `vrpstudio.model.Travel`."""

from vrpstudio.travel.extracts import extract_of
from vrpstudio.travel.matrix import Matrix, matrix_of
from vrpstudio.travel.network import Network, driven, network_of
from vrpstudio.travel.roads.roads import Roads, roads_of
from vrpstudio.travel.straight import Globe, Plane, Rounding, TsplibGlobe

__all__ = [
    "Globe",
    "Matrix",
    "Network",
    "Plane",
    "Roads",
    "Rounding",
    "TsplibGlobe",
    "driven",
    "extract_of",
    "matrix_of",
    "network_of",
    "roads_of",
]
