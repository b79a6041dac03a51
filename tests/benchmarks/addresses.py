"""Respell an extract's own addresses, look them up, and count the matches that are sure but wrong.

python tests/benchmarks/addresses.py EXTRACT.osm.pbf
"""

import random
import sys
import time
import unicodedata
from collections import Counter

import numpy as np

from vrpstudio.maps import Extract
from vrpstudio.maps.addresses.book import Book, read_book
from vrpstudio.maps.addresses.finder import Finder
from vrpstudio.maps.sphere import metres_between

RIGHT_METRES = 150
SHORT = {"Avenue": "Av.", "Boulevard": "Bd", "Rue": "R.", "Place": "Pl.", "Route": "Rte"}
SHORT |= {"Saint": "St", "Street": "St", "Road": "Rd", "straße": "str.", "katu": "k.", "tie": "t."}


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


def outcome(match, house):
    points = np.array([candidate.point for candidate in match.candidates]).reshape(-1, 2)
    near = (metres_between(points, np.array(house.point)) <= RIGHT_METRES).any()
    if match.point:
        return "sure" if near else "WRONG"
    return "offered" if near else "doubtful" if match.candidates else "failed"


def main(path):
    random.seed(1)
    book = Extract(path).layer("addresses", read_book, "Reading the addresses")
    houses = {
        (street, house.number.partition(",")[0]): house
        for street, each in book.houses.items()
        for house in each
        if house.number[:1].isdigit()
    }
    print(f"{len(houses):,} addresses")
    for name, spell in SPELLINGS.items():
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
    main(sys.argv[1])
