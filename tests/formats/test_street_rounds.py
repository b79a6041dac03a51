"""Sides, priorities, limits and turns: from a map, from a table, and back again."""

import math
from dataclasses import replace

import numpy as np
import pytest

import vrpstudio
from tests.extracts import degrees, town, town_with_rules
from tests.formats.test_map_streets import at, km_by_name
from vrpstudio.formats import warning
from vrpstudio.formats.osm import streets as map_streets
from vrpstudio.maps import Extract
from vrpstudio.maps.reach import Cut, reach_of
from vrpstudio.maps.street_choice import StreetChoice, streets_in
from vrpstudio.model import InputError
from vrpstudio.model.edits.places import change_places, delete_places, split_orders
from vrpstudio.model.travel import Profile, RoadUser

LORRY = {"profile": "lorry", "vehicle_height": 3.8, "vehicle_weight": 18}
TABLE = "id,from,to,length,depot,{}\na,A,B,1,A,{}\nb,B,C,1,,\nc,C,A,1,,\nd,C,D,1,,\n"


@pytest.fixture(scope="module")
def extract(tmp_path_factory):
    return town_with_rules().write(tmp_path_factory.mktemp("maps") / "town.osm.pbf")


@pytest.fixture
def table(tmp_path):
    def read(header="notes", cell="", text=TABLE, **more):
        (tmp_path / "streets.csv").write_text(text.format(header, cell), "utf-8")
        return vrpstudio.read(tmp_path / "streets.csv", **more)

    return read


def named(problem, name):
    return [street for street in problem.streets if street.name == name]


def test_a_map_gives_its_limits_and_forbidden_turns(extract):
    problem = vrpstudio.read(extract, street="High Street")
    assert (problem.travel.u_turn, problem.travel.restart) == (math.inf, 0.05)
    assert named(problem, "Low Lane")[0].max_height == 3
    assert named(problem, "Weak Bridge")[0].max_weight == 7.5
    assert named(problem, "Quiet Close")[0].closed_to == {"lorry"}
    assert named(problem, "Works Road")[0].closed_to == {"car", "bicycle"}
    turns = {(s.name, id) for s in problem.streets for id in s.no_turns}
    assert turns == {("Spur", named(problem, "Banned Row")[0].id)}


def test_what_is_cut_off_is_what_the_plan_leaves_out(extract):
    streets = streets_in(Extract(extract))
    problem = vrpstudio.read(extract, street_class="residential", depot=at(400, 400), **LORRY)
    depot = streets.labels.index(problem.depots[0].site)
    cuts = reach_of(streets, problem.travel.user).cuts((depot,))
    assert {streets.title_of(k): Cut(cuts[k]) for k in np.flatnonzero(cuts)} == {
        "Low Lane": Cut.LOW,
        "Weak Bridge": Cut.WEAK,
        "Far Bank": Cut.BEHIND_A_LIMIT,
        "Quiet Close": Cut.CLOSED,
        "Banned Row": Cut.TURNS,
        "Exit Road": Cut.NO_WAY_OUT,
        "Entry Road": Cut.NO_WAY_IN,
        "Island Road": Cut.APART,
    }
    left = {each.stop.id for each in vrpstudio.solve(problem, iterations=50).unserved}
    assert left == {streets.ids[k] for k in np.flatnonzero(cuts)}


def test_a_road_that_is_no_way_through_is_kept_only_if_chosen_or_needed(extract):
    def kept(**choice):
        names = {s.name for s in vrpstudio.read(extract, depot=at(0, 0), **choice).streets}
        return names & {"Short Cut", "Estate Drive"}

    assert kept(street="Market Street") == set()
    assert kept(street="Short Cut") == {"Short Cut"}
    assert kept(street="Estate Close") == {"Estate Drive"}
    problem = vrpstudio.read(extract, street_class="residential")
    assert km_by_name(problem).keys() & {"Short Cut", "Estate Drive"} == {"Short Cut"}
    assert "0.1 km of private roads are not required" in problem.warnings[0]


def test_both_sides_use_twice_as_much_and_each_side_is_a_row(extract):
    both = vrpstudio.read(extract, street="High Street", sides="both")
    assert [(s.length, s.demand) for s in both.stops] == [(0.2, (0.4,))] * 4
    each = vrpstudio.read(extract, street=["Banned Row", "Exit Road"], sides="each")
    one, other = named(each, "Banned Row")
    assert (one.one_way, other.one_way, one.demand) == (True, True, (one.length,))
    assert each.travel.line(one) == each.travel.line(other)[::-1]
    assert named(each, "Spur")[0].no_turns == {one.id, other.id}
    first, second = named(each, "Exit Road")
    assert (first.junctions(), second.one_way) == (second.junctions(), True)


@pytest.mark.parametrize(
    "classes", [["primary=1", "residential"], {"primary": "urgent", "residential": None}]
)
def test_a_class_has_a_priority_and_a_street_can_be_left_out(extract, classes):
    problem = vrpstudio.read(extract, street_class=classes, not_street="mill lane")
    assert {(s.name == "High Street", s.priority) for s in problem.stops} == {(True, 1), (False, 3)}
    assert {street.required for street in named(problem, "Mill Lane")} == {False}


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"street_class": "primary=soon"}, "class primary: 'soon' is not a whole number"),
        ({"street_class": ["primary=1", "primary=2"]}, "two priorities"),
        ({"street_class": "primary", "not_street": "High Street"}, "put one back"),
        ({"street_class": "primary", "not_street": "Hihg Street"}, "Did you mean"),
        ({"street": "Spur", "not_street": "SPUR"}, "both chosen and left out"),
        ({"street": "Spur", "u_turns": "-5"}, "neither 'never' nor a number of metres"),
        ({"street": "Spur", "serving_speed": 0}, "more than 0 km/h"),
        ({"street": "Spur", "vehicle_height": math.nan}, "must be a number"),
    ],
)
def test_a_mistake_is_told_with_its_remedy(extract, given, message):
    with pytest.raises(InputError, match=message):
        vrpstudio.read(extract, **given)


@pytest.mark.parametrize("name", ["job.vrpstudio", "job.csv"])
@pytest.mark.parametrize("u_turns", ["never", 0, 333.3])
def test_every_option_is_saved(extract, tmp_path, name, u_turns):
    choice = {"street_class": ["primary=1", "residential"], "not_street": "Mill Lane"}
    driving = {"u_turns": u_turns, "serving_speed": 8, "keep_whole": 70, **LORRY}
    problem = vrpstudio.read(extract, **choice, **driving, sides="each")
    network = problem.travel
    assert (network.serving_speed, network.restart) == (8, 0.07)
    assert network.user == RoadUser(Profile.LORRY, 3.8, 18)
    vrpstudio.write(problem, tmp_path / name)
    again = vrpstudio.read(tmp_path / name)
    assert (again.travel, again.stops, again.extra_columns) == (network, problem.stops, ())
    changed = vrpstudio.read(tmp_path / name, u_turns=200, vehicle_weight=7).travel
    assert (changed.u_turn, changed.user) == (0.2, RoadUser(Profile.LORRY, 3.8, 7))


def test_a_choice_saved_by_an_earlier_release_is_read():
    text = '{"names":["A"],"classes":[],"areas":[],"profile":"bicycle"}'
    assert StreetChoice.from_text(text) == StreetChoice(("A",), profile="bicycle", edition=1)


def test_a_job_too_large_for_turn_rules_says_so_once(extract, monkeypatch):
    for module in warning, map_streets:
        monkeypatch.setattr(module, "MOST_TURN_AWARE", 3)
    problem = vrpstudio.read(extract, street=["High Street", "Low Lane"], **LORRY)
    assert problem.warnings.count(warning.TURNS_IGNORED) == 1
    assert "0.1 km that the vehicle may not drive are not in the job." in problem.warnings
    assert not named(problem, "Low Lane")


def test_the_depot_is_not_guessed_to_be_on_a_trunk_road(tmp_path):
    sketch = town()
    sketch.road((0, 200), (390, 390), (800, 200), highway="trunk")
    sketch.road((390, 390), (400, 600), highway="trunk_link")
    path, area = sketch.write(tmp_path / "a.osm.pbf"), (*at(-50, -50), *at(750, 750))
    problem = vrpstudio.read(path, street_class=["residential", "primary"], area=area)
    assert problem.depots[0].name == "High Street / Market Street"


def test_a_ban_that_spans_two_junctions_is_warned_of(tmp_path):
    sketch, corners = town(), [(0, 0), (0, -100), (100, -100), (200, 0)]
    ways = [sketch.road(*corners[k : k + 2], name=f"Bend {k}") for k in range(3)]
    members = [("w", way, role) for way, role in zip(ways, ("from", "via", "to"), strict=True)]
    sketch.relation(members, type="restriction", restriction="no_u_turn")
    problem = vrpstudio.read(sketch.write(tmp_path / "a.osm.pbf"), street="Bend 1", depot=at(0, 0))
    assert problem.travel.junctions[problem.depots[0].site] == degrees(0, 0)
    assert "1 turn ban spanning several junctions, from Bend 0" in problem.warnings[0]


@pytest.mark.parametrize(
    ("header", "cell", "field", "value"),
    [
        ("no_turns", "b; c", "no_turns", {"b", "c"}),
        ("Banned turns", "b", "no_turns", {"b"}),
        ("Headroom (ft)", "10", "max_height", 3.048),
        ("Durchfahrtshöhe", "3.5", "max_height", 3.5),
        ("Weight limit (kg)", "7500", "max_weight", 7.5),
        ("max_weight", "7.5", "max_weight", 7.5),
        ("Closed to", "HGV | bikes", "closed_to", {"lorry", "bicycle"}),
    ],
)
def test_a_rule_is_read_saved_and_still_carried(table, tmp_path, header, cell, field, value):
    problem = table(header, cell)
    assert getattr(problem.streets[0], field) == value
    vrpstudio.write(problem, tmp_path / "saved.csv")
    assert vrpstudio.read(tmp_path / "saved.csv").streets == problem.streets
    vrpstudio.write(vrpstudio.solve(problem, iterations=5), tmp_path / "routes.csv")
    assert header in (tmp_path / "routes.csv").read_text("utf-8").splitlines()[0].split(",")


def test_a_limit_that_was_lifted_does_not_come_back_from_its_carried_column(table, tmp_path):
    problem = table("Headroom", "3")
    lifted = change_places(problem, "", {"a": replace(problem.streets[0], max_height=math.inf)})
    vrpstudio.write(lifted.problem, tmp_path / "saved.csv")
    assert vrpstudio.read(tmp_path / "saved.csv").streets[0].max_height == math.inf


@pytest.mark.parametrize(
    ("header", "cell", "message"),
    [
        ("Closed to", "tanks", "row 2.*Closed to.*use car, lorry or bicycle"),
        ("Headroom", "0", "row 2.*Headroom.*use more than 0"),
        ("Weight limit", "heavy", "row 2.*Weight limit.*not a number"),
    ],
)
def test_a_bad_cell_is_named(table, header, cell, message):
    with pytest.raises(InputError, match=message):
        table(header, cell)


@pytest.mark.parametrize(("cell", "why"), [("z", "no street has the id 'z'"), ("d", "not meet")])
def test_a_turn_that_cannot_be_made_is_warned_of(table, cell, why):
    assert any("row 2" in text and why in text for text in table("no_turns", cell).warnings)


def test_a_table_turns_freely_unless_told_and_options_are_put_in_its_unit(table):
    assert table().travel.u_turn is None
    text = TABLE.replace("length", "length (m)")
    network = table(text=text, speed=30, serving_speed=6, u_turns=250, profile="lorry").travel
    assert (network.speed, network.serving_speed, network.u_turn) == (30_000, 6_000, 250)
    assert network.user.profile == "lorry"
    with pytest.raises(InputError, match="give --speed as well"):
        table(serving_speed=6)


def test_forbidden_turns_follow_a_street_that_is_renamed_split_or_deleted(table):
    text = "id,from,to,length,depot,demand,no_turns\na,A,B,1,A,1,b;c\nb,B,C,1,,4,\nc,C,A,1,,1,\n"
    problem = table(text=text, capacity=2)
    for edit, left in (
        (change_places(problem, "", {"b": replace(problem.place("b"), id="x")}), {"x", "c"}),
        (split_orders(problem, ["b"]), {"b-1", "b-2", "c"}),
        (delete_places(problem, ["b"]), {"c"}),
    ):
        assert edit.problem.place("a").no_turns == left
