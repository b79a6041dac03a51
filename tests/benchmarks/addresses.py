"""Respell an extract's own addresses, look them up, and count the matches that are sure but wrong.

python tests/benchmarks/addresses.py EXTRACT.osm.pbf [SEED]

Baltimore's are also retyped in American ways. The finder was tuned on seeds 1 and 2.
"""

import random
import re
import sys
import time
import unicodedata
from collections import Counter

import numpy as np

from vrpstudio.maps import Extract
from vrpstudio.maps.addresses.book import Book, book_of
from vrpstudio.maps.addresses.finder import Finder
from vrpstudio.maps.sphere import metres_between

RIGHT_METRES = 150
SHORT = {"Avenue": "Av.", "Boulevard": "Bd", "Rue": "R.", "Place": "Pl.", "Route": "Rte"}
SHORT |= {"Saint": "St", "Street": "St", "Road": "Rd", "straße": "str.", "katu": "k.", "tie": "t."}
POSTAL = {"Street": "St", "Avenue": "Ave", "Road": "Rd", "Drive": "Dr", "Highway": "Hwy"}
POSTAL |= {"Circle": "Cir", "Place": "Pl", "Parkway": "Pkwy", "Saint": "St"}
UNITS = [" #3B", " # 12", ", #204", " Apt 2", " Apt. 4C", ", Apt #5", " Apt B2", " Ste 100"]
UNITS += [", Ste. 210", " Suite A", " Unit 7", " Unit 1-A", ", 2nd Fl", " Rear", " Bldg 2, Rm 114"]
UNITS += [" Apt 1204", " Bsmt", " Unit G"]
STATE = ["MD", "MD", "Md.", "Maryland"]
NEIGHBOURING_METRES = 3_000


def plain(text):
    return unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode().upper()


def shortened(street):
    for word, short in SHORT.items():
        street = street.replace(word, short)
    return street


def mistyped(street):
    at = random.randrange(1, len(street) - 1)
    return street[:at] + random.choice(["", "x", street[at] * 2]) + street[at + 1 :]


SPELLINGS = {
    "as mapped": lambda street, number, house: f"{street} {number}",
    "number first": lambda street, number, house: f"{number}, {street.lower()}",
    "capitals, no accents": lambda street, number, house: plain(f"{number} {street}"),
    "abbreviated": lambda street, number, house: f"{shortened(street)} {number}",
    "postcode and town": lambda s, number, house: f"{s} {number}, {house.postcode} {house.town}",
    "firm and flat": lambda s, number, house: f"Acme Ltd, Flat 3, {number} {s} {house.town}",
    "one typo": lambda street, number, house: f"{mistyped(street)} {number}",
    "another town": lambda street, number, house: f"{street} {number}, 54321 Farborough",
}


class American:
    """Each habit alone, and all of them at random."""

    def __init__(self, book):
        self._houses = [house for each in book.houses.values() for house in each if house.town]
        self._points = np.array([house.point for house in self._houses])
        self.spellings = {
            "flat or suite": lambda s, n, house: f"{n} {s}{random.choice(UNITS)}, {house.town}",
            "state and ZIP+4": lambda s, n, h: f"{n} {s} {h.town} {self.state()} {self.zip(h)}",
            "short or next town": lambda s, n, house: f"{n} {s}, {self.town(house)}",
            "compass point": lambda street, number, house: f"{number} {self.compass(street)}",
            "retyped": self.retyped,
            "another state": lambda s, n, house: f"{n} {s}, {house.town}, OH 43105",
        }

    def state(self):
        return random.choice(STATE)

    def zip(self, house):
        return f"{house.postcode}-{random.randrange(10_000):04}" if house.postcode else ""

    def town(self, house):
        near = metres_between(self._points, np.array(house.point)) < NEIGHBOURING_METRES
        towns = sorted({self._houses[at].town for at in np.flatnonzero(near)}) or [""]
        own = house.town
        short = [f"{own[:4]}.", own[:4] + own[6:7], f"{own} City"] if own else []
        return random.choice([random.choice(towns), random.choice(short or towns)])

    def compass(self, street):
        if not (found := re.match(r"(North|South|East|West) (.*)", street)):
            return street
        letter, rest = found[1][0], found[2]
        return random.choice([f"{letter} {rest}", f"{letter}. {rest}", f"{rest} {letter}", rest])

    def retyped(self, street, number, house):
        def sometimes(share, text, otherwise=""):
            return text if random.random() < share else otherwise

        street, dot = sometimes(0.8, self.compass(street), street), sometimes(0.3, ".")
        short = " ".join(POSTAL[w] + dot if w in POSTAL else w for w in street.split())
        first = f"{number} {sometimes(0.75, short, street)}{sometimes(0.35, random.choice(UNITS))}"
        town = sometimes(0.85, sometimes(0.4, self.town(house), house.town))
        code = sometimes(0.7, sometimes(0.25, self.zip(house), house.postcode))
        last = f"{sometimes(0.7, self.state())} {code}".strip()
        parts = sometimes(0.1, "Acme Supply Co"), first, town, last
        text = sometimes(0.7, ", ", " ").join(filter(None, parts))
        return random.choice([str, str, str.upper, str.lower])(text)


def outcome(match, house):
    points = np.array([candidate.point for candidate in match.candidates]).reshape(-1, 2)
    near = (metres_between(points, np.array(house.point)) <= RIGHT_METRES).any()
    if match.point:
        return "sure" if near else "WRONG"
    return "offered" if near else "doubtful" if match.candidates else "failed"


def main(path, seed="1"):
    random.seed(int(seed))
    book = book_of(Extract(path))
    houses = {
        (street, house.number.partition(",")[0]): house
        for street, each in book.houses.items()
        for house in each
        if house.number[:1].isdigit()
    }
    print(f"{len(houses):,} addresses")
    is_american = "Baltimore" in {house.town for house in houses.values()}
    for name, spell in (SPELLINGS | (American(book).spellings if is_american else {})).items():
        finder, texts = Finder(book), [spell(*key, house) for key, house in houses.items()]
        start = time.process_time()
        matches = [finder.find(text) for text in texts]
        each = 1000 * (time.process_time() - start) / len(texts)
        outcomes = list(map(outcome, matches, houses.values()))
        print(f"{name:22}{each:5.2f} ms  {dict(Counter(outcomes))}")
        for text, match, how in zip(texts, matches, outcomes, strict=True):
            if how == "WRONG":
                print(f"    {text} -> {match.candidates[0].label}")
    missing = Counter()
    for (street, number), house in houses.items():
        rest = [other for other in book.houses[street] if other.number.partition(",")[0] != number]
        finder = Finder(Book({street: rest}, {}, book.towns) if rest else Book({}, {}, []))
        missing[outcome(finder.find(f"{street} {number}"), house)] += 1
    print(f"{'taken off the map':31}{dict(missing)}")


if __name__ == "__main__":
    main(*sys.argv[1:])
