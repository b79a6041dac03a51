import pytest


def demands(problem):
    return [stop.amount() for stop in problem.stops]


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1.200", "3,5"], [1200, 3.5]),
        (["1.200", "3.5"], [1.2, 3.5]),
        (["1,200", "3,5"], [1.2, 3.5]),
        (["1,200", "1,000,000"], [1200, 1_000_000]),
    ],
)
def test_the_rest_of_a_column_decides_its_decimal_mark(read, cells, values):
    assert demands(read("x;y;demand\n" + "".join(f"1;2;{cell}\n" for cell in cells))) == values


def test_columns_may_differ_in_their_mark(read):
    (stop,) = read("lat;lon;demand\n48.827;3,095;15,6\n").stops
    assert (stop.y, stop.x, stop.demand) == (48.827, 3.095, (15.6,))


def test_other_columns_decide_a_doubtful_one_with_a_warning(read):
    problem = read("x;y;demand\n1,5;2;1.200\n")
    assert demands(problem) == [1200]
    assert "'1.200' could be read two ways, and was taken as 1200" in problem.warnings[0]


def test_a_point_between_commas_is_a_decimal_point(read):
    problem = read("x,y,demand\n1,2,1.200\n", capacity=5)
    assert (demands(problem), problem.warnings) == ([1.2], ())


@pytest.mark.parametrize("rows", ["1;2;1.200\n", "1;2;1,200\n1;2;1,5\n1;2;1.5\n"])
def test_a_number_that_nothing_decides_is_refused(refusal, rows):
    message = refusal("x;y;demand\n" + rows)
    assert "row 2, column 'demand'" in message
    assert "could be 1.2 or 1200" in message
