"""The made-up problems that ship with the application."""

from pathlib import Path
from typing import NamedTuple

from vrpstudio.system.paths import INSTANCES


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
    Sample(
        "Greengrocer's morning",
        "40 kitchens with delivery windows, and vans that take 80 crates",
        INSTANCES / "greengrocer-40.csv",
    ),
    Sample(
        "Two depots",
        "45 shops, some needing a fridge van or a tail lift",
        INSTANCES / "two-depots-45.csv",
    ),
    Sample(
        "Repair calls",
        "28 heating faults and 4 engineers: least waiting",
        INSTANCES / "repairs-28.csv",
    ),
    Sample(
        "Sales round",
        "45 prospects, 2 cars and 7 hours: most profit",
        INSTANCES / "sales-round-45.csv",
    ),
    Sample(
        "Gritting",
        "55 streets, some one-way, and lorries that take 1,000\N{NO-BREAK SPACE}kg",
        INSTANCES / "gritting-55.csv",
    ),
    Sample(
        "Milk round, by road",
        "50 shops on the map of a made-up town, and vans that take 45 crates",
        INSTANCES / "alderport-50.csv",
    ),
)
