"""The made-up problems that ship with the application."""

from pathlib import Path
from typing import NamedTuple

from vrpstudio.paths import INSTANCES


class Sample(NamedTuple):
    title: str
    description: str
    path: Path


SAMPLES = (
    Sample(
        "Bakery round",
        "20 cafés and shops, and vans that take 60 trays",
        INSTANCES / "bakery-20.csv",
    ),
    Sample(
        "Birmingham wholesaler",
        "60 stops by latitude and longitude, and vans that take 1,200 kg",
        INSTANCES / "birmingham-60.csv",
    ),
    Sample(
        "Regional parcels",
        "1,000 stops in a dozen towns, and vans that take 200 parcels",
        INSTANCES / "parcels-1000.csv",
    ),
)
