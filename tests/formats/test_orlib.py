from vrpstudio.model import Depot, Stop, Vehicle

TEXT = " 2 160 200 10\n 30 40\n 37 52 7\n 49 49 30\n"


def test_points_are_numbered_from_the_depot(read):
    problem = read(TEXT)
    assert problem.depots == (Depot("1", 30, 40),)
    assert problem.stops[1] == Stop("3", 49, 49, demand=(30,), service=10)
    assert problem.fleet == (Vehicle(capacity=(160,), max_duration=200),)


def test_999999_is_no_limit(read):
    assert read(TEXT.replace("200", "999999")).fleet == (Vehicle(capacity=(160,)),)


def test_a_file_cut_short_is_refused(refusal):
    assert "promises 2 customers, but 1 follow" in refusal(TEXT[:-10])
    assert "line 4: it should hold 3 numbers" in refusal(TEXT[:-4])
