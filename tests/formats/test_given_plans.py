import csv
from dataclasses import replace

import pytest
from xlsxwriter import Workbook

import vrpstudio
from vrpstudio import Depot, InputError, Plane, Problem, Stop, Vehicle, check
from vrpstudio.formats.plan_files import lists_only_routes, problem_beside
from vrpstudio.formats.text.source import HoldsRoutes, Source
from vrpstudio.model import Itinerary, evaluate

PROBLEM = Problem(
    depots=[Depot("D", 0, 0)],
    stops=[Stop("A", 3, 0, demand=4), Stop("B", 3, 4, demand=5), Stop("7", -5, 2, demand=8)],
    fleet=[Vehicle(capacity=10)],
    travel=Plane("nearest"),
)
MIXED = replace(
    PROBLEM, fleet=[Vehicle("van", count=2, capacity=5), Vehicle("lorry", count=1, capacity=20)]
)


def test_lists_of_ids_are_judged():
    plan = check(PROBLEM, [["D", "A", "B", "D"], [], (7,)])
    assert (plan.value, plan.feasible, plan.problem.warnings) == (22, True, ())
    (route,) = (plan := check(PROBLEM, [["A", "7"]])).routes
    assert "overloaded" in route.broken[0].text and plan.unserved[0].stop.id == "B"


def test_a_lists_position_is_its_vehicle_and_a_depot_in_it_is_a_reload():
    plan = check(MIXED, [["A"], [], ["B", "7"]])
    assert plan.feasible and [route.vehicle.id for route in plan.routes] == ["van", "lorry"]
    twice = replace(PROBLEM, fleet=[Vehicle(capacity=10, count=1, trips=2)])
    assert check(twice, [["A", "B", "D", "7"]]).feasible


@pytest.mark.parametrize(
    ("problem", "plan", "message"),
    [
        (PROBLEM, [["A"], ["Z"]], "route 2: stop 'Z' is not in the problem"),
        (PROBLEM, ["A", "B"], "route 1: it is not a list"),
        (PROBLEM, [["A", None]], "NoneType is no id"),
        (PROBLEM, {"van": ["A"]}, "no Plan, file or list"),
        (PROBLEM, None, "no Plan, file or list"),
        (MIXED, [[], [], [], ["A"]], "vehicle number 4"),
        (replace(PROBLEM, horizon=3), [["A"]], "Lists of ids cannot say which day"),
        (replace(PROBLEM, stops=PROBLEM.stops[1:]), check(PROBLEM, [["A"]]), "stop 'A' is not"),
    ],
)
def test_a_bad_plan_is_refused(problem, plan, message):
    with pytest.raises(InputError, match=message):
        check(problem, plan)


def test_a_plan_is_judged_by_the_problem_that_is_given():
    plan = check(PROBLEM, [["A", "B"], ["7"]])
    assert not check(replace(PROBLEM, fleet=[Vehicle(capacity=8)]), plan).feasible
    stops = (replace(PROBLEM.stops[0], excluded=True), *PROBLEM.stops[1:])
    (warning,) = check(replace(PROBLEM, stops=stops), plan).problem.warnings
    assert "as excluded: stop 'A'" in warning


@pytest.mark.parametrize(
    ("cost", "cause"),
    [
        ("22", None),
        ("22.77", "22.77, but its routes come to 22 here. They agree with the rounding 'exact'."),
        ("22.6", "Give --rounding tenths."),
        ("226", "with the rounding 'tenths', when multiplied by 10."),
        ("22772", "with the rounding 'exact', when multiplied by 1,000."),
        ("22.30", "probably rounded in another way"),
        ("31", "Rounding does not explain that"),
    ],
)
def test_a_stated_cost_that_differs_is_explained(tmp_path, cost, cause):
    (path := tmp_path / "p.sol").write_text(f"Route #1: 1 2\nRoute #2: 3\nCost: {cost}\n")
    warnings = check(PROBLEM, path).problem.warnings
    assert cause in warnings[0] if cause else not warnings


def resaved(path):
    """As spreadsheets do."""
    rows = list(csv.reader(path.read_text(encoding="utf-8-sig").splitlines()))
    for name, separator, encoding in ("eu.csv", ";", "cp1252"), ("wide.txt", "\t", "utf-16"):
        lines = (separator.join(row).replace(".", ",") for row in rows)
        path.with_name(name).write_text("\r\n".join(lines), encoding=encoding)
        yield path.with_name(name)
    with Workbook(path.with_suffix(".xlsx"), {"strings_to_numbers": True}) as book:
        book.add_worksheet("Notes").write(0, 0, "Checked")
        sheet = book.add_worksheet("routes")
        for at, row in enumerate(rows):
            sheet.write_row(at, 0, row)
    yield path.with_suffix(".xlsx")


@pytest.mark.parametrize("days", [None, "Mon..Tue"])
def test_a_routes_csv_that_was_saved_again_is_still_a_plan(tmp_path, days):
    problem = replace(MIXED, horizon=days, travel=Plane())
    routes = [Itinerary(("B", "A"), "lorry"), Itinerary(("7",), "van", day=2 if days else 1)]
    vrpstudio.write(plan := evaluate(problem, routes), tmp_path / "routes.csv")
    for path in resaved(tmp_path / "routes.csv"):
        assert check(problem, path).itineraries == plan.itineraries
        with pytest.raises(HoldsRoutes):
            vrpstudio.read(path)


def test_a_plan_written_by_hand_is_told_from_a_list_of_stops():
    plans = (
        "Route;ID\n1;A",
        "route,sequence,id,name\n1,1,A,Inn",
        '{"routes":[{"stops":[{"id":1}]}]}',
    )
    others = "route,id,x,y\n1,A,0,0", "route,id,name\n1,A,Inn", '{"routes": 3}', "{", '"\n'
    assert all(lists_only_routes(Source("f", text)) for text in plans)
    assert not any(lists_only_routes(Source("f", text)) for text in others)


def test_exports_and_notes_of_a_solutions_name_are_not_its_problem(tmp_path):
    plan = check(PROBLEM, [["A", "B"], ["7"]])
    for suffix in "sol", "csv", "xlsx":
        vrpstudio.write(plan, tmp_path / f"p.{suffix}")
    (tmp_path / "p.txt").write_text("Found on Monday.")
    assert problem_beside(tmp_path / "p.sol") is None
    with pytest.raises(InputError, match="cannot be read back"):
        check(PROBLEM, tmp_path / "p.xlsx")
    vrpstudio.write(PROBLEM, tmp_path / "p.vrp", anonymous=True)
    assert problem_beside(tmp_path / "p.sol") == tmp_path / "p.vrp"
