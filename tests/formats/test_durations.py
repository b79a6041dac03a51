import pytest

from vrpstudio.cli.options import duration, seconds
from vrpstudio.formats.text.cells import ExactNumber
from vrpstudio.formats.text.times import parse_duration
from vrpstudio.formats.text.vocabulary import vocabulary

SPELLINGS = {
    "90": 90,
    "7:30": 450,
    "0:10:30": 10.5,
    "36:00": 2160,
    "8h": 480,
    "8 H": 480,
    "1h30": 90,
    "1h30m": 90,
    "1.5 h": 90,
    "1,5 h": 90,
    "1,5": 1.5,
    "90 min.": 90,
    "90m": 90,
    "1 h 30 min": 90,
    "1 hour 5 minutes": 65,
    "45 s": 0.75,
    "2 min 30": 2.5,
    "1:30 hrs": 90,
    "1:30 min": 1.5,
    "1 Stunde": 60,
    "1 heure": 60,
    "1.30 uur": 90,
    "1時間30分": 90,
}


@pytest.mark.parametrize(("text", "minutes"), SPELLINGS.items())
def test_a_duration_is_the_same_wherever_it_is_typed(text, minutes, read, beside):
    assert parse_duration(text) == duration(text) == minutes
    stops = read(f"id;kind;x;y;service;max_duration\nD;depot;0;0;;{text}\nA;;1;1;{text};\n")
    streets = read(f"from;to;length;service;max_duration\na;b;1;{text};{text}\n")
    for problem in stops, streets:
        assert problem.stops[0].service == problem.fleet[0].max_duration == minutes
    fleet = beside(f"id;count;max_duration\nvan;1;{text}\n")
    legs = beside(f"from;to;duration\nD;A;{text}\n", "legs.csv")
    problem = read("id,kind\nD,depot\nA,\n", fleet=fleet, durations=legs)
    assert problem.fleet[0].max_duration == problem.travel.distance[0, 1] == minutes


def test_every_language_s_units_are_known():
    minutes = {"hours": 360, "minutes": 6, "seconds": 0.1}
    units = {word: minutes[kind] for word, kind in vocabulary().units.items() if kind in minutes}
    assert {word: parse_duration(f"6 {word}") for word in units} == units


@pytest.mark.parametrize(
    "text",
    ["8 pm", "8:30 am", "noon", "8 Uhr", "7:99", "1h75", "30 min 1 h", "5 kg", "h", "1 30", "5_"],
)
def test_what_is_no_duration_is_refused(text):
    with pytest.raises(ValueError, match="is not a duration such as"):
        parse_duration(text)


def test_only_a_bare_number_takes_the_unit():
    assert [parse_duration(text, unit=60) for text in ("2", "2 min", "2:00")] == [120, 2, 120]
    assert [seconds(text) for text in ("7", "0,5", "7 s", "2 min", "1h")] == [7, 0.5, 7, 120, 3600]


def test_a_doubtful_mark_is_refused_unless_it_is_settled():
    with pytest.raises(ValueError, match="could be"):
        parse_duration("1,500 h", None)
    assert parse_duration("1,500 h", ",") == 90
    assert parse_duration(ExactNumber("1.500"), None) == 1.5
