"""What a reader assumed or passed over, as records that word themselves."""

import re
from enum import Enum
from functools import cache, partial
from string import Formatter
from typing import Any, Self

LONGEST = 1000  # characters, of a text that is worth parsing


class Topic(Enum):
    """The words, and then any advice that is for a file or the command line but not a dialog."""

    UNUSED_TIMES = (
        "Column {header} looks like times, but is not used.",
        " To use it, head it window, window_start, window_end or service.",
    )
    UNUSED_AMOUNTS = (
        "Column {header} looks like amounts, but is not used.",
        ' To use it as a load, give --column "{choice}".',
    )
    DEGREES_IN_A_PLANE = (
        "{x} and {y} look like degrees, but are taken as points in a plane.",
        " For kilometres, head them lon and lat, or name them with --column.",
    )
    LEFT_OUT = "Left out, as you chose: {rows}."
    NO_CAPACITY = "No capacity is given, so a vehicle carries any amount."
    NO_CAPACITY_FOR = "No capacity is given for {load}, so a vehicle carries any amount."
    NO_DEPOT = "No depot is marked. It may be {place}, which has no demand."
    DEPOT_BY_ROW = "No depot is marked, so the first row, {place}, was taken: it has no demand."
    DEPOT_BY_NAME = "No depot is marked, so {place} was taken, by name."
    DEPOT_HAS_NEEDS = "{place} is a depot, so its {needs} will not count."
    DEPOT_IN_MATRIX = "The depot {place} is only in this matrix, and has no coordinates."
    FLEET_AT_EVERY_DEPOT = "There is no depot column, so every depot has all of these vehicles."
    ONE_MATRIX = "No {lacks}s are given, so each leg's {has} stands in for its {lacks}."
    MATRIX_UNIT = (
        "The {kind}s look like {likely}, but limits, costs and times take them as {taken}."
    )
    NO_SPEED = "No speed is given, so each unit of length takes a minute: give one with --speed."
    UNPLACED_JUNCTION = "Junction {junction} has no coordinates, so the map is drawn from lengths."
    WINDOWS_IN_HOURS = (
        "Every window closes by 00:24, because plain numbers are minutes from midnight. "
        "If hours were meant, write them as 8:00."
    )
    WINDOWS_IN_SECONDS = (
        "No window closes in the first week, because plain numbers are minutes from midnight. "
        "If seconds were meant, add (s) to their headers."
    )
    NEAR_A_POLE = "The places lie near a pole, at latitude {latitude}: are lat and lon swapped?"
    FAR_PLACE = "{place} is far from all the other places, at {position}, as if {slip}."
    STRAY_PLACE = "{place} is far from all the other places, at {position}: check its coordinates."
    MORE_FAR_PLACES = "Also far from the rest: {count}, in {rows}."
    SOME_FOUND = "Found by address on {map}: {found} of {sought}. Left without a position: {left}."
    ALL_FOUND = "Found by address on {map}: {found} of {sought}."
    LONG_WALKS = (
        "The vehicle stops over {metres} m from {count}, and that walk is not counted: {places}."
    )
    NO_OSRM = (
        "OSRM is not installed (it needs Python 3.12), so roads are measured by the built-in "
        "street graph, which knows one-way streets but not forbidden turns."
    )
    OTHER = "{text}"

    def __init__(self, words: str, advice: str = "") -> None:
        self.words, self.advice = words, advice


ROAD_TOPICS = frozenset({Topic.LONG_WALKS, Topic.NO_OSRM})


class Notice(str):
    """It is a `str` because `Problem.warnings` is public, and holds text."""

    topic: Topic
    doubt: bool
    """Whether the planner should look before going on."""
    file: str
    """A companion file's name, if it is about that."""
    figures: dict[str, str]

    def __new__(cls, topic: Topic, doubt: bool = False, file: str = "", **figures: str) -> Self:
        text = (topic.words + topic.advice).format(**figures)
        notice = super().__new__(cls, f"{file}: {text}" if file else text)
        notice.topic, notice.doubt, notice.file, notice.figures = topic, doubt, file, figures
        return notice

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(Notice, self.topic, self.doubt, self.file, **self.figures), ()

    @classmethod
    def of(cls, warning: str) -> "Notice":
        return warning if isinstance(warning, Notice) else cls(Topic.OTHER, text=warning)

    @classmethod
    def parsed(cls, text: str) -> "Notice":
        """From a project, whose format keeps a notice as its words."""
        for topic in Topic:
            if len(text) < LONGEST and (match := _pattern(topic).fullmatch(text)):
                return cls(topic, False, **match.groupdict(""))
        return cls.of(text)

    @property
    def without_advice(self) -> str:
        return self.removesuffix(self.topic.advice.format(**self.figures))

    def doubted(self, doubt: bool = True) -> "Notice":
        return Notice(self.topic, doubt, self.file, **self.figures)

    def about(self, file: str) -> "Notice":
        return Notice(self.topic, self.doubt, file, **self.figures)


@cache
def _pattern(topic: Topic) -> re.Pattern[str]:
    pattern, seen = r"(?:(?P<file>[^:]+\.\w{2,7}(?:, sheet [^:]+)?): )?", set()
    for words, name, _, _ in Formatter().parse(topic.words + topic.advice):
        figure = "" if not name else f"(?P={name})" if name in seen else f"(?P<{name}>.*?)"
        pattern += re.escape(words) + figure
        seen.add(name)
    return re.compile(pattern, re.DOTALL)
