"""One input for each kind of fault that a parser has had."""

import numpy as np
import pytest

from tests.fuzz import seeds, targets
from vrpstudio.formats import read_problem
from vrpstudio.model import InputError

HUGE = b"9" * 400
SAVED = (
    b'vrpstudio.json\n@@@\n{"version": 1}\n@@@\nproblem.json\n@@@\n{"travel": {"kind": "plane"}, '
    b'"stops": [], "depots": [{"id": "D", "window_start": %s}], "fleet": [{"count": %s}]}'
)
POINT = b'{"features": [{"geometry": {"coordinates": [1, 2]}, "properties": {"name": %s}}]}'


@pytest.mark.parametrize(
    ("parse", "data", "cause"),
    [
        (targets.project, SAVED % (b"0", HUGE), "count is too large"),
        (targets.project, SAVED % (b'"inf"', b"1"), "never opens"),
        (targets.problem, b"lat,lon\n" + HUGE + b"N,1\n", "not a number"),
        (targets.problem, b"# fleet: " + HUGE + b"\nx,y\n1,2\n", "not in the same folder"),
        (targets.problem, POINT % b'"\\ud800"', "half of a character"),
        (targets.problem, POINT % (b"[" * 700 + b"]" * 700), "nested too deeply"),
        (targets.reference, b"Cost " + HUGE, "no reference|column|cannot say"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_it_is_refused_with_its_cause(parse, data, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        parse(data, tmp_path)


def test_a_whole_escaped_character_and_an_escaped_backslash_are_read(tmp_path):
    path = targets.written(POINT % rb'"\ud83d\ude9a \\ud800"', tmp_path)
    assert read_problem(path).places[0].name == "🚚 \\ud800"


@pytest.mark.parametrize("number", [b"null", b"NaN", HUGE], ids=["null", "NaN", "huge"])
def test_a_server_whose_answer_lacks_a_number_is_refused(number):
    server = targets.Recorded(seeds.ANSWERS[0].replace(b'"distance": 2', b'"distance": ' + number))
    with pytest.raises(InputError, match="part of an answer"):
        server.nearest(np.zeros((1, 2)))
