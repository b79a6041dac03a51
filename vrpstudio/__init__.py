"""VRP Studio, an offline route planner. Only what `__all__` lists is public.

Each name is imported on first use, so that `import vrpstudio` costs nothing.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from vrpstudio.api import check, read, solve, write
    from vrpstudio.model import (
        Activity,
        ActivityKind,
        Depot,
        Horizon,
        InputError,
        Plan,
        Problem,
        Route,
        Stop,
        Street,
        Vehicle,
    )
    from vrpstudio.travel import Globe, Matrix, Network, Plane, Roads

__version__ = "0.1.0"
__all__ = [
    "Activity",
    "ActivityKind",
    "Depot",
    "Globe",
    "Horizon",
    "InputError",
    "Matrix",
    "Network",
    "Plan",
    "Plane",
    "Problem",
    "Roads",
    "Route",
    "Stop",
    "Street",
    "Vehicle",
    "check",
    "read",
    "solve",
    "write",
]


def __getattr__(name: str) -> object:
    if name in __all__:
        for home in ("model", "travel", "api"):
            if name in (module := import_module(f"{__name__}.{home}")).__all__:
                return getattr(module, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
