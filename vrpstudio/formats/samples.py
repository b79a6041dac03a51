"""The made-up problems that ship with the application."""

from pathlib import Path
from typing import NamedTuple

from vrpstudio.model import Rule
from vrpstudio.system.paths import INSTANCES


class Sample(NamedTuple):
    title: str
    description: str
    path: Path


def _sample(name: str, title: str, description: str) -> Sample:
    return Sample(title, description, INSTANCES / f"{name}.csv")


SAMPLES = (
    _sample("bakery-20", "Bakery round", "20 cafés and shops, and vans that take 60 trays"),
    _sample(
        "birmingham-60",
        "Birmingham wholesaler",
        "60 stops by latitude and longitude, and vans that take 1,200 kg",
    ),
    _sample(
        "parcels-1000",
        "Regional parcels",
        "1,000 stops in a dozen towns, and vans that take 200 parcels",
    ),
    _sample(
        "greengrocer-40",
        "Greengrocer's morning",
        "40 kitchens with delivery windows, and vans that take 80 crates",
    ),
    _sample("two-depots-45", "Two depots", "45 shops, some needing a fridge van or a tail lift"),
    _sample("repairs-28", "Repair calls", "28 heating faults and 4 engineers: least waiting"),
    _sample("sales-round-45", "Sales round", "45 prospects, 2 cars and 7 hours: most profit"),
    _sample(
        "vending-36",
        "Vending machines",
        "36 machines to refill, one van and 4 hours: most profit",
    ),
    _sample(
        "sales-week-60",
        "Sales rep's week",
        "60 shops over five days, some seen twice and some closed on a day",
    ),
    _sample(
        "wholesaler-120",
        "Wholesaler's day",
        "120 order lines and 7 vehicles on roads, with second trips, breaks and paid time",
    ),
    _sample(
        "gritting-55",
        "Gritting",
        "55 streets, some one-way, and lorries that take 1,000\N{NO-BREAK SPACE}kg",
    ),
    _sample(
        "alderport-50",
        "Milk round, by road",
        "50 shops on the map of a made-up town, and vans that take 45 crates",
    ),
)
_FOR_JOBS = {
    None: "bakery-20",
    Rule.WAITING: "repairs-28",
    Rule.PROFIT: "vending-36",
    Rule.STREETS: "gritting-55",
}


def sample_for(job: Rule | None) -> Sample:
    """One that every method for that job can solve. The job of plain delivery is None."""
    return next(sample for sample in SAMPLES if sample.path.stem == _FOR_JOBS[job])
