import math

import pytest

from tests.model.builders import at, problem_of
from vrpstudio.model import InputError, Stop, flaws_of, validate
from vrpstudio.travel import Globe


@pytest.mark.parametrize(
    ("problem", "says"),
    [
        (problem_of(at("A", 1), depots=()), "no depot"),
        (problem_of(at("A", 1), fleet=()), "no vehicle"),
        (problem_of(at("D", 1)), "has the id 'D'"),
        (problem_of(at(" ", 1)), "not blank"),
        (problem_of(at(7, 1)), "must be text"),
        (problem_of(at("A", math.nan)), "Stop A: x nan"),
        (problem_of(Stop("A")), "A has no coordinates"),
        (problem_of(Stop("A", 10, 120), travel=Globe()), "swapped"),
        (problem_of(at("A", 1, demand=-1, name="Mill")), r"Mill \(A\): demand -1 is negative"),
        (problem_of(at("A", 1, demand=math.inf)), "demand inf"),
        (problem_of(at("A", 1, demand=(1, 2))), "more demands"),
        (problem_of(at("A", 1, window_start=9, window_end=8)), "ends before it starts"),
        (problem_of(capacity=math.nan), "capacity nan"),
        (problem_of(count=1.5), "count 1.5 must be a whole number"),
        (problem_of(depot="E"), "'E' is not a depot: use D"),
    ],
)
def test_an_impossible_problem_is_refused_with_the_reason(problem, says):
    with pytest.raises(InputError, match=says):
        validate(problem)


def test_a_flaw_names_the_field_to_mend():
    stop = Stop("A", 200, 10, service=-1)
    assert [flaw.field for flaw in flaws_of(stop, geographic=True)] == ["lon", "service"]
    assert [flaw.field for flaw in flaws_of(stop, geographic=False)] == ["service"]
