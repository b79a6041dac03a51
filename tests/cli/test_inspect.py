def test_json_counts_what_was_read(run):
    answer = run("inspect stops.csv --json").json
    assert (answer["stops"], answer["depots"], answer["demand"]) == (3, 1, [17])


def test_demand_is_set_against_capacity(run):
    done = run("inspect stops.csv --capacity 10 --vehicles 2")
    assert "17 in all; 4 to 8 a stop, median 5" in done.out
    assert "at least 2 routes, and 85.0% of the fleet's capacity" in done.out


def test_a_stop_that_cannot_be_served_is_pointed_out(run):
    assert "Hill Dairy (C): needs 8" in run("inspect stops.csv --capacity 7").out


def test_a_file_without_a_depot_can_be_inspected(run, stops):
    stops.write_text("id,x,y,crates\nA,0,3,5\nB,4,0,5\n")
    done = run("inspect stops.csv --column demand=crates")
    assert done.status == 0
    assert "choose one with --depot" in done.out
    assert "demand from 'crates'" in done.out


def test_a_name_is_shown_as_text_whatever_it_holds(run, stops):
    stops.write_text("id,name,kind,x,y\nD,[/bold] :smile: \x1b[2J,depot,0,0\nA,,,1,1\n")
    assert "[/bold] :smile:  [2J" in run("inspect stops.csv").out
