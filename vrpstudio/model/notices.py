"""What a reader assumed or passed over, and what would mend it, as records that word themselves."""

import re
from enum import Enum, unique
from functools import cache, partial
from string import Formatter
from typing import Any, Self

LONGEST = 1000  # characters, of a text that is worth parsing


@unique
class Remedy(Enum):
    """Its words for the command line, and for the window, where a button stands for the flag.

    A `choice` is a value for `--column`: FIELD=HEADER, or FIELD= to leave the field unread.
    """

    READ_AS_TIMES = (
        " To use it, head it window, window_start, window_end or service.",
        " To use it, choose its role, or head it window, window_start, window_end or service.",
    )
    READ_AS_LOAD = ' To use it as a load, give --column "{choice}".', ""
    READ_AS_MEANT = ' If it is, give --column "{choice}".', " If it is, choose its role."
    READ_AS_SKILLS = (
        " To keep such stops to the right vehicles, list the needs under skills, here and in the "
        "fleet."
    )
    CHOOSE_ROLES = " To use one, give a flag such as {flag}.", ""
    CHOOSE_DAY = (
        ' To plan them all, give --days {days}. To plan one, give --where "{rows}".',
        " Plan them all, or keep only one day's rows.",
    )
    PLAN_DAYS = " To plan several, give --days {days}.", " Plan several days to make them all."
    GIVE_DAYS = (
        "--even-days and --one-driver count only with --days.",
        "Even days and one driver count only when several days are planned.",
    )
    READ_AS_DEGREES = " For kilometres, head them lon and lat, or name them with --column.", ""
    READ_ANYWAY = ': to insist, give --column "{choice}".', "."
    READ_UNPAIRED = ' To plan only the deliveries, give --column "pair=".', ""
    LEAVE_UNREAD = '. To leave this column unread, give --column "{choice}"', ""
    LEAVE_PICKUPS = (
        ', or give --column "pickup=" to leave it unread',
        ", or leave the pickups unread",
    )
    NAME_COLUMN = ", or name it with --column {field}=HEADER", ", or say which column it is"
    NAME_DEGREES = ", or name them with --column.", ", or say which columns they are."
    NAME_POSITIONS = (
        " (--column FIELD=HEADER names others), or must be in the VRPLIB or OR-Library layout",
        ", or must be in the VRPLIB or OR-Library layout",
    )
    CHOOSE_ROWS = ", or choose rows with --where", ""
    USE_A_TABLE = (
        "--where, --join and --depots are for tables: leave them out.",
        "only a table can take its depots or more columns from another file.",
    )

    SET_CAPACITY = "", ""
    SET_CAPACITY_IN_UNIT = (
        ", or give --capacity in the demand's unit",
        ", or type the capacity in the demand's unit",
    )
    SET_COUNT = " (--vehicles, or the fleet's count).", "."
    PLAN_SAME_DAYS = "give the --days that it was made with.", "plan the same days first."
    SET_SPEED = ": give one with --speed.", "."
    PLAN_FOR_WAITING = (
        "--waits-from counts only under --objective waiting.",
        "The time from which waits count is used only when planning for least waiting.",
    )
    MARK_DEPOT = ": mark one row as the depot, or add one."
    PLACE_DEPOT = "."
    GIVE_POSITIONS = "give x and y, or lat and lon, or a matrix of distances."

    LOOK_UP_ROW = ", or have its address looked up on a map, with --roads AREA.osm.pbf", ""
    LOOK_UP_PLACE = (
        "give a map to find its address on (--roads AREA.osm.pbf), or its lat and lon.",
        "choose a map to find its address on, or give its lat and lon.",
    )
    LOOK_UP_ON_MAP = (
        "give --roads a map of the area (.osm.pbf), or add the columns lat and lon.",
        "choose a map of the area, or add the columns lat and lon.",
    )
    CHOOSE_MAP = "name a map with --roads, or leave it out.", "choose a map, or leave it out."
    FIND_MAP = (
        ", name it with --roads, or delete this line",
        ", say where it is, or delete this line",
    )
    CHOOSE_SERVER = (
        ": give --roads with its address, or delete this line",
        ": connect to it, or delete this line",
    )
    RECONNECT = "choose it again (--roads {server}).", "connect to it."
    LEAVE_OUT_ROADS = "leave out --roads.", "leave out the roads."

    def __init__(self, flagged: str, plain: str | None = None) -> None:
        self.flagged, self.plain = flagged, flagged if plain is None else plain


class Advice:
    """A remedy with its figures. As text, it is worded for the command line."""

    def __init__(self, remedy: Remedy, **figures: str) -> None:
        self.remedy, self.figures = remedy, figures

    def __str__(self) -> str:
        return self.remedy.flagged.format(**self.figures)

    @property
    def plain(self) -> str:
        return self.remedy.plain.format(**self.figures)


class Topic(Enum):
    """The words, and any remedy, whose own words follow them."""

    UNUSED_TIMES = "Column {header} looks like times, but is not used.", Remedy.READ_AS_TIMES
    UNUSED_AMOUNTS = "Column {header} looks like amounts, but is not used.", Remedy.READ_AS_LOAD
    UNFIT_COLUMN = (
        "Column {header} is not used, since its cells do not fit {field}",
        Remedy.READ_ANYWAY,
    )
    UNUSED_NEEDS = (
        "Column {header} looks like needs that not every vehicle meets, but is not used.",
        Remedy.READ_AS_SKILLS,
    )
    UNUSED_COLUMN = "Column {header} looks like {content}, but is not used."
    NEAR_MISS = "Column {header} is not used, but may be meant as {field}.", Remedy.READ_AS_MEANT
    SEVERAL_DAYS = (
        "Column {header} names several days, but all the rows are planned as one day.",
        Remedy.CHOOSE_DAY,
    )
    CLOSED_DAYS = (
        "Column {header} names days that will not do, but only one day is planned.",
        Remedy.PLAN_DAYS,
    )
    SEVERAL_VISITS = (
        "Column {header} asks for several visits, but only one day is planned.",
        Remedy.PLAN_DAYS,
    )
    BEYOND_THE_DAYS = "{place} cannot be served on these days: {reason}.{more}"
    UNUSED_WITH_ONE_DAY = "", Remedy.GIVE_DAYS
    UNUSED_COLUMNS = (
        "These columns are not used, but could change the plan: {columns}.",
        Remedy.CHOOSE_ROLES,
    )
    SERVICE_IN_SECONDS = (
        "Column {header} is read as minutes, so a typical stop takes {hours} hours. "
        "If seconds were meant, add (s) to its header."
    )
    DEGREES_IN_A_PLANE = (
        "{x} and {y} look like degrees, but are taken as points in a plane.",
        Remedy.READ_AS_DEGREES,
    )
    PAIRS_IN_ROWS = (
        "Read as two stops, a pickup at {headers} and its delivery: {rows}.",
        Remedy.READ_UNPAIRED,
    )
    UNUSED_WAITS_FROM = "", Remedy.PLAN_FOR_WAITING
    LEFT_OUT = "Left out, as you chose: {rows}."
    NO_CAPACITY = "No capacity is given, so a vehicle carries any amount.", Remedy.SET_CAPACITY
    NO_CAPACITY_FOR = (
        "No capacity is given for {load}, so a vehicle carries any amount.",
        Remedy.SET_CAPACITY,
    )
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
    NO_SPEED = "No speed is given, so each unit of length takes a minute", Remedy.SET_SPEED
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
    SERVER_RULES = (
        "A server gives every vehicle the same legs, so profiles, heights, weights and closures "
        "are not honoured: use an extract for those."
    )
    NOT_ON_ROADS = (
        "The vehicles' profiles, heights and weights are not used: they count only on the roads "
        "of a map file."
    )
    OTHER = "{text}"

    def __init__(self, words: str, remedy: Remedy | None = None) -> None:
        self.remedy = remedy
        self.flagged = words + (remedy.flagged if remedy else "")
        self.plain = words + (remedy.plain if remedy else "")


DAY_TOPICS = Topic.SEVERAL_DAYS, Topic.CLOSED_DAYS, Topic.SEVERAL_VISITS
"""Those that ask whether to plan several days, the most telling first."""
ROAD_TOPICS = frozenset({Topic.LONG_WALKS, Topic.SERVER_RULES})


class Notice(str):
    """It is a `str` because `Problem.warnings` is public, and holds text."""

    topic: Topic
    doubt: bool
    """Whether the planner should look before going on."""
    file: str
    """A companion file's name, if it is about that."""
    figures: dict[str, str]

    def __new__(cls, topic: Topic, doubt: bool = False, file: str = "", **figures: str) -> Self:
        notice = super().__new__(cls, _worded(topic.flagged, file, figures))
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
    def advice(self) -> Advice | None:
        return Advice(remedy, **self.figures) if (remedy := self.topic.remedy) else None

    @property
    def plain(self) -> str:
        """Its words for the window, which name no flag."""
        return _worded(self.topic.plain, self.file, self.figures)

    def doubted(self, doubt: bool = True) -> "Notice":
        return Notice(self.topic, doubt, self.file, **self.figures)

    def about(self, file: str) -> "Notice":
        return Notice(self.topic, self.doubt, file, **self.figures)


def _worded(words: str, file: str, figures: dict[str, str]) -> str:
    text = words.format(**figures)
    return f"{file}: {text}" if file else text


@cache
def _pattern(topic: Topic) -> re.Pattern[str]:
    pattern, seen = r"(?:(?P<file>[^:]+\.\w{2,7}(?:, sheet [^:]+)?): )?", set()
    for words, name, _, _ in Formatter().parse(topic.flagged):
        figure = "" if not name else f"(?P={name})" if name in seen else f"(?P<{name}>.*?)"
        pattern += re.escape(words) + figure
        seen.add(name)
    return re.compile(pattern, re.DOTALL)
