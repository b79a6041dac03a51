"""The houses that share a street's name, by number and by the stretch that they are on."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from vrpstudio.maps.addresses.book import House
from vrpstudio.maps.addresses.parsing import Number, numbers_in
from vrpstudio.maps.addresses.spelling import compass_of
from vrpstudio.maps.sphere import Point

SAME_PLACE_METRES = 150  # between the doors and shops of one address
CELL_METRES = 600  # parts of a street with an empty cell between them are different streets
METRES_A_DEGREE = 111_195
NEAREST_NUMBERS = 6
NEXT_DOOR = 20  # house numbers
IN_LINE = math.cos(math.radians(15))
Stretch = tuple[str, int]
"""Its compass point, if that tells it from others, and which of the separate parts it is."""


class Spot(NamedTuple):
    street: str
    house: House


class Street:
    """All that goes by one name, which may be several streets in several towns."""

    def __init__(self, spots: list[Spot]) -> None:
        self._numbers: dict[Number, list[Spot]] = defaultdict(list)
        self._conscribed: dict[Number, list[Spot]] = defaultdict(list)
        """By the whole of "731/35", and by the 731. Its 35 is in `_numbers`."""
        for spot in spots:
            for number in numbers_in(spot.house.number):
                if spot.house.is_conscribed and number.flat:
                    self._conscribed[number].append(spot)
                    self._conscribed[number._replace(flat="")].append(spot)
                    number = numbers_in(number.flat)[0]
                self._numbers[number].append(spot)
        self._is_conscribed = any(spot.house.is_conscribed for spot in spots)
        self._compass = {name: compass_of(name)[0] for name in {spot.street for spot in spots}}
        if len(set(self._compass.values()) - {""}) < 2:
            self._compass = dict.fromkeys(self._compass, "")
        self._shrink = math.cos(math.radians(spots[0].house.point[1]))
        self._stretches = _joined(map(self._cell, spots))
        groups: dict[Stretch, list[Spot]] = defaultdict(list)
        for spot in spots:
            groups[self.stretch_of(spot)].append(spot)
        self._groups = groups
        middles = (_central([s for s in g if not s.house.number] or g) for g in groups.values())
        self.middles = [Spot(street, house._replace(number="")) for street, house in middles]

    def stretch_of(self, spot: Spot) -> Stretch:
        return self._compass[spot.street], self._stretches[self._cell(spot)]

    def reaches(self, spot: Spot, wanted: Number) -> bool:
        """Whether that stretch has numbers on both sides of this one, or next to it."""
        houses = (each.house for each in self._groups[self.stretch_of(spot)])
        known = [number.first for house in houses for number in numbers_in(house.number)]
        return bool(known) and min(known) - NEXT_DOOR <= wanted.first <= max(known) + NEXT_DOOR

    def are_in_line(self, one: Spot, other: Spot) -> bool:
        """Whether each of their stretches, carried on, would meet the other."""
        lines = [
            np.array([each.house.point for each in self._groups[self.stretch_of(spot)]])
            * (self._shrink, 1)
            for spot in (one, other)
        ]
        gap = lines[0].mean(axis=0) - lines[1].mean(axis=0)
        axes = (
            np.linalg.svd(line - line.mean(axis=0), full_matrices=False)[2][0] for line in lines
        )
        return all(abs(axis @ gap) >= IN_LINE * np.linalg.norm(gap) for axis in axes)

    def numbered(self, wanted: Number) -> list[Spot]:
        """The very number or, failing that, its building. 12a is not 12, but 12 A 3 is in it."""
        if self._is_conscribed and (wanted.flat or wanted not in self._numbers):
            if wanted in self._conscribed:
                return self._conscribed[wanted]
            if wanted.flat:  # another conscription number would make it another house
                found = self.numbered(self._on_door(wanted))
                return [spot for spot in found if "/" not in spot.house.number]
        house = wanted._replace(flat="")
        for number in (wanted, house, house._replace(letter="") if wanted.flat else house):
            if number in self._numbers:
                return self._numbers[number]
        return [
            spot
            for number, spots in self._numbers.items()
            if (number.covers(house) or house.covers(number)) and not (number.flat and wanted.flat)
            for spot in spots
        ]

    def neighbours(self, wanted: Number) -> list[Spot]:
        nearest = sorted(self._numbers, key=self._on_door(wanted).gap_to)[:NEAREST_NUMBERS]
        return [_central(self._numbers[number]) for number in nearest]

    def _on_door(self, wanted: Number) -> Number:
        return numbers_in(wanted.flat)[0] if self._is_conscribed and wanted.flat else wanted

    def _cell(self, spot: Spot) -> tuple[int, int]:
        (lon, lat), cells = spot.house.point, METRES_A_DEGREE / CELL_METRES
        return math.floor(lon * self._shrink * cells), math.floor(lat * cells)


def _joined(cells: Iterable[tuple[int, int]]) -> dict[tuple[int, int], int]:
    """A number for each cell, shared by those that touch."""
    left, groups = set(cells), dict[tuple[int, int], int]()
    while left:
        edge, number = [left.pop()], len(groups)
        while edge:
            x, y = cell = edge.pop()
            groups[cell] = number
            touching = left & {(x + i, y + j) for i in (-1, 0, 1) for j in (-1, 0, 1)}
            left -= touching
            edge += touching
    return groups


def _metres(one: Point, other: Point) -> float:
    east = (one[0] - other[0]) * math.cos(math.radians(one[1]))
    return METRES_A_DEGREE * math.hypot(east, one[1] - other[1])


def _central(spots: Sequence[Spot]) -> Spot:
    lon, lat = (sum(spot.house.point[axis] for spot in spots) / len(spots) for axis in (0, 1))
    return min(spots, key=lambda spot: _metres(spot.house.point, (lon, lat)))


def apart(spots: Sequence[Spot]) -> list[Spot]:
    """One for each place that they are at."""
    places, left = [], list(spots)
    while left:
        places.append(middle := _central(left))
        left = [s for s in left if _metres(s.house.point, middle.house.point) > SAME_PLACE_METRES]
    return places
