import pytest

from vrpstudio.formats import read_problem
from vrpstudio.formats.samples import SAMPLES
from vrpstudio.model import foresee, validate


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda sample: sample.path.name)
def test_a_sample_is_ready_to_solve_and_as_described(sample):
    problem = read_problem(sample.path)
    validate(problem)
    assert not problem.warnings
    assert not foresee(problem)
    assert sample.description.startswith(f"{len(problem.stops):,} ")
    assert f" take {problem.fleet[0].limit():,.0f} " in sample.description
