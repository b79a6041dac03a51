"""Monday's work as a set-up, and Tuesday's file opened into it."""

import math
from dataclasses import replace

import pytest

import vrpstudio
from vrpstudio.formats.project import Project, read_project, write_project
from vrpstudio.formats.setups.files import read_setup, write_setup
from vrpstudio.formats.setups.learning import learnt
from vrpstudio.formats.setups.opening import moved, usual_routes
from vrpstudio.model import InputError, Itinerary, Objective, Vehicle, evaluate
from vrpstudio.model.edits.orders import merge_orders
from vrpstudio.model.setup import Origin

MONDAY = """id,kind,Customer no,name,address,lat,lon,kg,window,service,Notes
D,depot,,Yard,,50,8,,,,
o1,,K1,Mill,4 Mil Lane,50.1,8,4,9:00-11:00,12,Back door
o2,,K2,Quay,9 Quay Road,50.2,8,3,,,
o3,,K3,Elm,2 Elm Close,50.3,8,2,,,
"""
FLEET = Vehicle("North", count=1, capacity=6), Vehicle("South", count=1, capacity=7, off=True)
ROUTES = Itinerary(("o2", "o1"), "North", "D", 1), Itinerary(("o3",), "South", "D", 2)


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "orders.csv").write_text(text, "utf-8")
        return vrpstudio.read(tmp_path / "orders.csv", **options)

    return read


@pytest.fixture
def monday(read):
    """The mill's address and the quay's position are corrected."""
    given = read(MONDAY)
    mill, quay, elm = given.stops
    stops = replace(mill, address="4 Mill Lane"), replace(quay, y=50.25), elm
    problem = replace(given, stops=stops, fleet=FLEET, objective=Objective.TIME, tidy=True)
    return problem, Origin(given.stops)


@pytest.fixture(params=["set-up", "project"])
def setup(request, monday, tmp_path):
    problem, origin = monday
    if request.param == "project":
        path = tmp_path / "monday.vrpstudio"
        write_project(Project(problem, ROUTES).with_origin(origin), path)
    else:
        write_setup(learnt(None, problem, ROUTES, origin, {}), path := tmp_path / "north.vrpsetup")
    return path


def test_a_list_of_addresses_gets_the_depot_fleet_settings_and_corrections(read, setup):
    day = read("name,address,kg\nMill,4 MIL LANE,1\nFlat 2,9 Quay Road,2\n", setup=setup)
    mill, neighbour = day.stops
    assert [d.name for d in day.depots] == ["Yard"] and day.objective == "time" and day.tidy
    assert [(v.id, v.capacity, v.off) for v in day.fleet] == [
        ("North", (6,), False),
        ("South", (7,), False),
    ]
    assert (mill.address, mill.y, mill.windows, mill.service) == (
        "4 Mill Lane",
        50.1,
        ((540, 660),),
        12,
    )
    assert dict(zip(day.extra_columns, mill.extra, strict=True)) == {"Notes": "Back door"}
    assert (neighbour.name, neighbour.y) == ("Flat 2", 50.25)
    assert day.travel.geographic and "the usual ones are used" in " ".join(day.warnings)
    assert neighbour.service == 12
    assert "the commonest service time, 12 min: Flat 2" in " ".join(day.warnings)


def test_today_s_file_wins_but_not_with_a_position_that_was_corrected(read, setup):
    text = "Customer no,lat,lon,kg,window,service\nK1,50.5,8,1,13:00-14:00,5\nK2,50.2,8,1,,\n"
    mill, quay = read(text, setup=setup).stops
    assert (mill.y, mill.window_start, mill.service, quay.y) == (50.5, 780, 5, 50.25)


def test_a_customer_number_alone_is_enough(read, setup):
    (elm,) = read("Customer no,kg\nK3,5\n", setup=setup).stops
    assert (elm.name, elm.y, elm.demand) == ("Elm", 50.3, (5,))


def test_a_changed_address_is_told_and_gets_nothing_of_the_old(read, setup):
    day = read("Customer no,address,kg\nK1,1 New Road,1\n", setup=setup)
    assert not day.stops[0].has_position and not day.stops[0].has_window
    assert "is at 1 New Road, not 4 Mill Lane" in " ".join(day.warnings)


def test_order_numbers_that_are_used_again_are_not_customers(read, setup):
    day = read("id,address,kg\no1,2 Elm Close,1\no2,1 New Road,1\no3,9 Quay Road,1\n", setup=setup)
    assert [stop.y for stop in day.stops] == [50.3, None, 50.25]
    assert "changed" not in " ".join(day.warnings)


def test_a_depot_of_the_file_wins_and_a_stop_may_have_the_id_of_the_set_up_s(read, setup):
    own = read("id,kind,lat,lon,kg\nE,depot,51,8,\nA,,51.1,8,1\n", setup=setup)
    assert [depot.id for depot in own.depots] == ["E"] and len(own.vehicle_types) == 2
    clash = read("id,lat,lon,kg\nD,50.4,8,1\n", setup=setup)
    assert [place.id for place in clash.places] == ["D", "depot 1"]


def test_a_capacity_is_not_taken_for_another_load_s(read, monday):
    problem, origin = monday
    setup = learnt(None, replace(problem, loads=("kg", "m3")), (), origin, {})
    day = read("id,lat,lon,demand_pallets,demand_kg\nA,50.4,8,1,2\n", setup=setup)
    assert dict(zip(day.loads, day.fleet[0].capacity, strict=True)) == {
        "pallets": math.inf,
        "kg": 6,
    }


def test_a_plane_is_refused_for_a_set_up_in_degrees(read, setup):
    with pytest.raises(InputError, match="it has x and y, but the set-up"):
        read("id,x,y\nA,3000,4000\n", setup=setup)


def test_customers_start_on_their_usual_routes(read, setup):
    day = read("id,Customer no,kg\na,K1,1\nb,K3,1\nc,K2,1\n", setup=setup)
    routes = usual_routes(day, read_setup(setup))
    assert [(r.vehicle, r.stops) for r in routes] == [("North", ("c", "a")), ("South", ("b",))]


def test_customers_who_ordered_nothing_today_stay_known(read, setup):
    day = read("Customer no,kg\nK3,5\n", setup=setup)
    places = learnt(read_setup(setup), day, (), Origin(day.stops), {}).places
    assert sorted(place.number for place in places) == ["K1", "K2", "K3"]


def test_a_damaged_set_up_is_a_message_and_is_never_overwritten(read, setup):
    whole, damaged = read_setup(setup), setup.read_bytes()[:-40]
    setup.write_bytes(damaged)
    with pytest.raises(InputError, match=f"{setup.name} is damaged"):
        read(MONDAY, setup=setup)
    with pytest.raises(InputError, match="was not saved"):
        write_setup(whole, setup)
    assert setup.read_bytes() == damaged


def test_a_project_keeps_only_the_edited_stops_as_they_were_read(monday, tmp_path):
    problem, origin = monday
    work = replace(problem, stops=problem.stops[1:])
    write_project(Project(work).with_origin(origin), path := tmp_path / "a.vrpstudio")
    assert read_project(path).origin.stops == origin.stops[1:2]


def test_a_driver_who_is_off_gets_no_route(monday):
    problem, _ = monday
    plan = vrpstudio.solve(replace(problem, tidy=False), iterations=200, threads=1)
    assert {route.vehicle.id for route in plan.routes} == {"North"} and plan.missed == 1
    assert evaluate(problem, ROUTES[1:]).routes[0].broken


def test_a_later_export_is_merged_and_the_planner_s_edits_stay(read, monday):
    problem, origin = monday
    later = MONDAY.replace("50.2,8,3", "50.2,8,5").replace("o3,,K3,Elm,2 Elm", "o4,,K4,Ash,2 Ash")
    edit = merge_orders(problem, read(later), origin.stops)
    mill, quay, elm, ash = edit.problem.stops
    assert mill is problem.stops[0] and (quay.y, quay.demand) == (50.25, (5,))
    assert elm.excluded and edit.added == (ash.id,)
    assert (
        edit.notice == "1 new: Ash (o4). 1 changed: Quay (o2). 1 gone, and so excluded: Elm (o3)."
    )
    assert merge_orders(edit.problem, read(later), edit.as_read).problem is edit.problem
    assert not merge_orders(edit.problem, read(MONDAY), edit.as_read).problem.place("o3").excluded


def test_rows_with_no_ids_are_matched_by_customer_and_further_orders_drop_none(read):
    day = read("name,lat,lon,kg\nMill,50.1,8,4\nQuay,50.2,8,3\n", depot=(50, 8))
    later = read("name,lat,lon,kg\nAsh,50.4,8,1\nMill,50.1,8,6\nQuay,50.2,8,3\n", depot=(50, 8))
    stops = merge_orders(day, later, day.stops).problem.stops
    assert [(s.id, s.name, s.amount()) for s in stops] == [
        ("1", "Mill", 6),
        ("2", "Quay", 3),
        ("3", "Ash", 1),
    ]
    further = merge_orders(day, replace(later, stops=later.stops[:1]), day.stops)
    assert [stop.excluded for stop in further.problem.stops] == [False] * 3


def test_the_small_hours_belong_to_the_set_up_s_night_shift(read, monday):
    problem, origin = monday
    nights = replace(problem, fleet=[Vehicle("night", shift_start=22 * 60, shift_end=30 * 60)])
    day = read(
        "id,lat,lon,window\nA,50.4,8,2:00-3:00\n", setup=learnt(None, nights, (), origin, {})
    )
    assert day.stops[0].windows == ((26 * 60, 27 * 60),)


def test_the_roles_of_columns_are_kept_for_a_table_like_the_last(read):
    roles = {"demand": "Zork", "name": ""}
    day = read("id,kind,name,lat,lon,Zork\nD,depot,,50,8,\nA,,Mill,50.1,8,3\n", column=roles)
    setup = learnt(None, day, (), Origin(day.stops, roles), {})
    assert read("id,name,lat,lon,Zork\nB,Ash,50.2,8,4\n", setup=setup).stops[0].demand == (4,)
    assert read("name,lat,lon,demand\nAsh,50.2,8,5\n", setup=setup).stops[0].name == "Ash"


def test_each_line_of_a_customer_is_known_by_its_id_or_by_the_name(read):
    day = read("id,kind,name,lat,lon,kg\nD,depot,,50,8,\na,,Inn,50.1,8,1\nb,,Inn,50.1,8,2\n")
    setup = learnt(None, day, (), Origin(day.stops), {})
    assert len(setup.places) == 1
    for text in "id,kg\na,1\nb,1\n", "name,kg\nInn,1\nINN,2\n":
        assert [stop.y for stop in read(text, setup=setup).stops] == [50.1, 50.1]


def test_a_customer_with_several_sites_has_not_moved(read):
    rows = "K1,Co-op,1 A Road,50.1,8\nK1,Co-op,2 B Road,50.2,8\nK2,Inn,3 C Road,50.3,8\n"
    day = read(f"Account,name,address,lat,lon\n{rows}", depot=(50, 8))
    setup = learnt(None, day, (), Origin(day.stops), {})
    rows = "1,K1,Co-op,2 B Road\n2,K1,Co-op,9 New Road\n3,K2,Inn,7 Far Road\n"
    later = read(f"Order no,Account,name,address\n{rows}", setup=setup)
    assert [stop.y for stop in later.stops] == [50.2, None, None]
    assert [stop.name for stop, _ in moved(later, setup)] == ["Inn"]
