"""Makes the sample of one van that chooses which vending machines to refill.

Run `python -m tests.samples.vending`. The sites and their takings are made up.
"""

import csv
import random
from itertools import product

from vrpstudio.system.paths import INSTANCES

MACHINES = 36
DEPOT = 52.6369, -1.1398
AREAS = ("Mill Lane", "Northgate", "Riverside", "Oakfield", "Canal Wharf", "Westfield", "Hillside")
SITES = ("Leisure Centre", "College", "Station", "Clinic", "Business Park", "Library")
HEADERS = "id name kind lat lon profit service window_start vehicles max_duration speed objective"


def rows():
    dice = random.Random(MACHINES)
    centres = {
        area: [
            at + dice.uniform(-0.09, 0.09) * wide for at, wide in zip(DEPOT, (1, 1.9), strict=True)
        ]
        for area in AREAS
    }
    yield HEADERS.split()
    yield ["STORE", "Snack store", "depot", *DEPOT, "", "", "08:00", 1, 240, 28, "profit"]
    for number, (area, site) in enumerate(dice.sample(list(product(AREAS, SITES)), MACHINES), 1):
        lat, lon = (
            f"{dice.gauss(at, spread):.5f}"
            for at, spread in zip(centres[area], (0.016, 0.028), strict=True)
        )
        profit, service = dice.randrange(20, 125, 5), dice.choice((6, 8, 10))
        yield [f"V{number:02}", f"{area} {site}", "stop", lat, lon, profit, service, *[""] * 5]


if __name__ == "__main__":
    with (INSTANCES / f"vending-{MACHINES}.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file, lineterminator="\n").writerows(rows())
