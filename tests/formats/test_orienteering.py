from vrpstudio.model import Objective, Vehicle

TEAM = "n 4\nm 2\ntmax 25.5\n0 0 0\n1 2 7\n3 4 9\n5 5 0\n"


def test_a_lone_route_ends_at_the_second_point(read):
    problem = read("15\t1\n0 -7 0\n0 7 0\n1.5 2 6\n")
    assert problem.objective == Objective.PROFIT
    assert [(stop.id, stop.profit) for stop in problem.stops] == [("3", 6)]
    assert problem.fleet == (Vehicle(count=1, depot="1", end_depot="2", max_distance=15),)


def test_a_team_ends_at_the_last_point(read):
    problem = read(TEAM)
    assert [stop.id for stop in problem.stops] == ["2", "3"]
    assert problem.fleet == (Vehicle(count=2, depot="1", end_depot="4", max_distance=25.5),)
    assert read(TEAM.replace(" ", ";")) == problem


def test_a_file_cut_short_is_refused(refusal):
    assert "line 1: it promises 4 points, but 3 follow" in refusal(TEAM[:-6])
    assert "needs a start and an end" in refusal("15 1\n0 0 0\n")
    assert "line 3: it should hold 3 numbers" in refusal("15 1\n0 0 0\n1 1\n")
